/* The rules of RFC 6455 and RFC 7118, and the ways in which a peer can break them. */
#ifndef SIPCHECK_WEBSOCKET_RULES_H
#define SIPCHECK_WEBSOCKET_RULES_H

#include "finding/report.h"

#include <sipcheck/websocket.h>

typedef enum websocket_rule {
    WS_RULE_HANDSHAKE,
    WS_RULE_UPGRADE,
    WS_RULE_KEY,
    WS_RULE_VERSION,
    WS_RULE_ACCEPT,
    WS_RULE_SUBPROTOCOL,
    WS_RULE_EXTENSION,
    WS_RULE_RESERVED_BIT,
    WS_RULE_OPCODE,
    WS_RULE_MASK,
    WS_RULE_LENGTH,
    WS_RULE_FRAGMENT,
    WS_RULE_CONTROL_FRAME,
    WS_RULE_CLOSE,
    WS_RULE_AFTER_CLOSE,
    WS_RULE_UTF8,
    WS_RULE_DEFLATE,
    WS_RULE_LIMIT,
    WS_RULE_SECOND_MESSAGE,
    WS_RULE_TRAILING_BYTES,
    WS_RULE_VIA_TRANSPORT,
    WS_RULE_URI_WSS,
    WS_RULE_CONTACT_TRANSPORT,
    WS_RULE_COUNT
} websocket_rule;

extern const sipcheck_rule sipcheck_websocket_rule_list[WS_RULE_COUNT];
extern const sipcheck_rule_table sipcheck_websocket_rules;

#define WS_RULE(name) (&sipcheck_websocket_rule_list[WS_RULE_##name])

/* Returns a fault from the function at hand, so that its words stand beside its condition. */
#define RETURN_FAULT(rule, code, text)                                                             \
    do {                                                                                           \
        static const sipcheck_websocket_fault fault_ = {WS_RULE(rule), (text), (code)};            \
        return &fault_;                                                                            \
    } while (0)

#endif
