/* The input kind for packet captures: files, pipes and live interfaces. */
#ifndef CLI_INPUT_CAPTURE_CAPTURE_H
#define CLI_INPUT_CAPTURE_CAPTURE_H

#include "input/common/reader.h"

bool capture_detect(byte_source *source);
void capture_read(byte_source *source, const input_options *options, sink *to);

/* Reads `options->interface` until sink_tick says to stop. */
void capture_live(const input_options *options, sink *to);

#endif
