/* The input kind for SIP/3. */
#ifndef CLI_INPUT_SIP3_SIP3_H
#define CLI_INPUT_SIP3_SIP3_H

#include "input/common/reader.h"

/* Detects a recording. A bare request stream has no mark, and must be asked for. */
bool sip3_detect(byte_source *source);
void sip3_read(byte_source *source, const input_options *options, sink *to);

#endif
