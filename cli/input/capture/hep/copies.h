/* Joins and frames an agent's copies of a stream. */
#ifndef CLI_INPUT_CAPTURE_HEP_COPIES_H
#define CLI_INPUT_CAPTURE_HEP_COPIES_H

#include "input/capture/state/decoder.h"

/* `agent` keeps apart the copies that several agents make of one connection. */
void copies_take(decoder *d, const origin *where, uint32_t agent, payload copy);

#endif
