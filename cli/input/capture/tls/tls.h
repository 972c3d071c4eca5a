/* Decrypts TLS 1.0 to 1.3 with a key log, and hands the plaintext to an inner channel. */
#ifndef CLI_INPUT_CAPTURE_TLS_TLS_H
#define CLI_INPUT_CAPTURE_TLS_TLS_H

#include "input/capture/stream/consumer.h"

/* Keys come from `options->keylog`, and through `secrets`. */
extern const consumer_kind tls_consumer;
extern const rule_table tls_rules;

#endif
