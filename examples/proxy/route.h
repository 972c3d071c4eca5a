/* What the proxy does with a message (RFC 3261 section 16.11). Nothing here touches a socket. */
#ifndef PROXY_ROUTE_H
#define PROXY_ROUTE_H

#include "../net/peer.h"

typedef struct router {
    peer local;
    peer websocket; /* The same as `local` if there is no such listener. */
    peer next_hop;  /* For requests that are not in a dialog. */
    bool has_next_hop;
    uint64_t seed;
} router;

/* A message_handler, whose context is a router. */
void route_message(void *context, const sipcheck_message *message, const peer *source);

#endif
