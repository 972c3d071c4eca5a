/* Puts the segments of each connection in order, and into its channel. */
#ifndef CLI_INPUT_CAPTURE_STREAM_TCP_H
#define CLI_INPUT_CAPTURE_STREAM_TCP_H

#include "input/capture/state/decoder.h"

void decode_tcp(decoder *d, payload p);

#endif
