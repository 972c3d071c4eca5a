/* SIP/3 on the command line: `--input sip3`, `sipcheck encode` and `sipcheck decode`. */
#ifndef CLI_SIP3_SIP3_H
#define CLI_SIP3_SIP3_H

#include "input/input.h"

#define ENCODE_USAGE "[--table-size BYTES | --raw] [--input KIND] [--keylog FILE] [-o FILE] FILE..."
#define DECODE_USAGE "[-o FILE] FILE..."

/* Detects a recording. A bare request stream has no mark, and must be asked for. */
bool sip3_detect(byte_source *source);
void sip3_read(byte_source *source, const input_options *options, sink *to);

int encode_main(int argc, char **argv);
int decode_main(int argc, char **argv);

#endif
