/* HEP 1 to 3 in datagrams, and HEP 3 on streams. */
#ifndef CLI_INPUT_CAPTURE_HEP_HEP_H
#define CLI_INPUT_CAPTURE_HEP_HEP_H

#include "input/capture/state/decoder.h"
#include "input/capture/stream/consumer.h"

bool is_hep(payload p);
void decode_hep(decoder *d, payload p);

extern const consumer_kind hep_consumer;

#endif
