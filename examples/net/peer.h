/* Where a message comes from or goes to. */
#ifndef NET_PEER_H
#define NET_PEER_H

#include <sipcheck/uri.h>

#include <netinet/in.h>

typedef enum protocol {
    PROTOCOL_UDP,
    PROTOCOL_TCP,
    PROTOCOL_WS,
    PROTOCOL_WSS, /* Only in the Via of a client whose TLS ends before the proxy. */
    PROTOCOL_COUNT
} protocol;

typedef struct protocol_names {
    const char *in_via, *in_uri;
} protocol_names;

extern const protocol_names protocols[PROTOCOL_COUNT];

typedef struct peer {
    protocol protocol;
    union {
        struct sockaddr any;
        struct sockaddr_in v4;
        struct sockaddr_in6 v6;
    } address;
} peer;

/* False for a host name, since the example has no resolver, and for an unknown transport. No
 * transport means UDP, and port 0 means 5060. */
bool peer_from_parts(peer *result, sipcheck_text transport, sipcheck_text host, uint32_t port);
bool peer_from_uri(peer *result, const sipcheck_uri *uri);

/* "ADDRESS:PORT", maybe with ";transport=tcp". Not the wildcard address: it goes into Via, where
 * others must be able to reach it. */
bool peer_from_text(peer *result, sipcheck_text text);

/* An IPv6 address gets its brackets. */
#define PEER_HOST_SIZE (INET6_ADDRSTRLEN + 2)
const char *peer_host(const peer *of, char out[PEER_HOST_SIZE]);
uint16_t peer_port(const peer *of);
void peer_set_port(peer *of, uint16_t port);
socklen_t peer_address_size(const peer *of);
bool peer_same_address(const peer *a, const peer *b);

#endif
