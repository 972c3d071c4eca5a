/* Inputs that are the bytes of the wire, with nothing around them. */
#ifndef CLI_INPUT_RAW_H
#define CLI_INPUT_RAW_H

#include "input/common/reader.h"

/* All of the source is one UDP payload. */
void datagram_read(byte_source *source, const input_options *options, sink *to);

/* The source is one direction of a TCP connection. */
void stream_read(byte_source *source, const input_options *options, sink *to);

#endif
