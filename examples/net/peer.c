#include "peer.h"

#include <arpa/inet.h>
#include <stdio.h>
#include <string.h>

const protocol_names protocols[PROTOCOL_COUNT] = {
    [PROTOCOL_UDP] = {"UDP", "udp"},
    [PROTOCOL_TCP] = {"TCP", "tcp"},
    [PROTOCOL_WS] = {"WS", "ws"},
    [PROTOCOL_WSS] = {"WSS", "ws"},
};

static bool is_ipv6(const peer *of) {
    return of->address.any.sa_family == AF_INET6;
}

bool peer_from_parts(peer *result, sipcheck_text transport, sipcheck_text host, uint32_t port) {
    memset(result, 0, sizeof *result);
    while (transport.size > 0 &&
           !sipcheck_text_equal_nocase(transport,
                                       sipcheck_text_of(protocols[result->protocol].in_via))) {
        if (++result->protocol == PROTOCOL_COUNT) {
            return false;
        }
    }
    if (result->protocol == PROTOCOL_WSS) {
        result->protocol = PROTOCOL_WS;
    }
    if (host.size > 2 && host.data[0] == '[') {
        host = (sipcheck_text){host.data + 1, host.size - 2};
    }
    char text[PEER_HOST_SIZE];
    snprintf(text, sizeof text, "%.*s", SIPCHECK_PRINTF_ARGS(host));
    result->address.any.sa_family = strchr(text, ':') != NULL ? AF_INET6 : AF_INET;
    peer_set_port(result, port != 0 ? (uint16_t)port : 5060);
    return port <= UINT16_MAX &&
           (is_ipv6(result) ? inet_pton(AF_INET6, text, &result->address.v6.sin6_addr)
                            : inet_pton(AF_INET, text, &result->address.v4.sin_addr)) == 1;
}

bool peer_from_uri(peer *result, const sipcheck_uri *uri) {
    sipcheck_param transport = {{NULL, 0}, {NULL, 0}};
    const bool has_transport = sipcheck_uri_find_param(uri, "transport", &transport);
    return uri->scheme == SIPCHECK_SCHEME_SIP &&
           peer_from_parts(result, has_transport ? transport.value : sipcheck_text_of("udp"),
                           uri->host, uri->port.value);
}

bool peer_from_text(peer *result, sipcheck_text text) {
    char room[128];
    char host[PEER_HOST_SIZE];
    sipcheck_uri uri;
    return snprintf(room, sizeof room, "sip:%.*s", SIPCHECK_PRINTF_ARGS(text)) < (int)sizeof room &&
           sipcheck_uri_parse(sipcheck_text_of(room), &uri) == SIPCHECK_OK &&
           peer_from_uri(result, &uri) && strcmp(peer_host(result, host), "0.0.0.0") != 0 &&
           strcmp(host, "[::]") != 0;
}

const char *peer_host(const peer *of, char out[PEER_HOST_SIZE]) {
    if (!is_ipv6(of)) {
        return inet_ntop(AF_INET, &of->address.v4.sin_addr, out, PEER_HOST_SIZE);
    }
    char bare[INET6_ADDRSTRLEN] = "";
    inet_ntop(AF_INET6, &of->address.v6.sin6_addr, bare, sizeof bare);
    snprintf(out, PEER_HOST_SIZE, "[%s]", bare);
    return out;
}

uint16_t peer_port(const peer *of) {
    return ntohs(is_ipv6(of) ? of->address.v6.sin6_port : of->address.v4.sin_port);
}

void peer_set_port(peer *of, uint16_t port) {
    *(is_ipv6(of) ? &of->address.v6.sin6_port : &of->address.v4.sin_port) = htons(port);
}

socklen_t peer_address_size(const peer *of) {
    return is_ipv6(of) ? sizeof of->address.v6 : sizeof of->address.v4;
}

bool peer_same_address(const peer *a, const peer *b) {
    return is_ipv6(a) == is_ipv6(b) && peer_port(a) == peer_port(b) &&
           (is_ipv6(a) ? IN6_ARE_ADDR_EQUAL(&a->address.v6.sin6_addr, &b->address.v6.sin6_addr)
                       : a->address.v4.sin_addr.s_addr == b->address.v4.sin_addr.s_addr);
}
