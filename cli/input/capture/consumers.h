/* A decoder with every consumer of streams in place. */
#ifndef CLI_INPUT_CAPTURE_CONSUMERS_H
#define CLI_INPUT_CAPTURE_CONSUMERS_H

#include "input/capture/state/decoder.h"

decoder *capture_open(const input_options *options, sink *to);
/* Reports what is still incomplete, and frees the decoder. */
void capture_close(decoder *d);

#endif
