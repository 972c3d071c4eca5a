/* What is said of TLS that could not be read. */
#ifndef CLI_INPUT_CAPTURE_TLS_RULES_H
#define CLI_INPUT_CAPTURE_TLS_RULES_H

#include "input/capture/tls/tls.h"

enum {
    TLS_RULE_KEYLOG,
    TLS_RULE_RECORD,
    TLS_RULE_COUNT
};

typedef enum tls_skip {
    TLS_NO_KEY,
    TLS_WRONG_KEY,
    TLS_CIPHER,
    TLS_VERSION,
    TLS_NO_HANDSHAKE,
    TLS_DAMAGED,
    TLS_SKIP_COUNT
} tls_skip;

extern const sipcheck_rule tls_rule_list[TLS_RULE_COUNT];
extern const skip_reason tls_skips[TLS_SKIP_COUNT];

#endif
