/* Sec-WebSocket-Accept (RFC 6455 section 4.2.2). */
#ifndef SIPCHECK_WEBSOCKET_ACCEPT_H
#define SIPCHECK_WEBSOCKET_ACCEPT_H

#include "base/base64.h"

#include <sipcheck/websocket.h>

#define KEY_SIZE SIPCHECK_BASE64_SIZE(SIPCHECK_WEBSOCKET_NONCE_SIZE)
#define ACCEPT_SIZE SIPCHECK_BASE64_SIZE(20)

/* False, with nothing written, unless `request` has a valid Sec-WebSocket-Key. */
bool sipcheck_websocket_accept_for(const sipcheck_websocket_handshake *request,
                                   char accept[ACCEPT_SIZE]);

#endif
