/* Addresses and URIs, compared as far as routing depends on them. */
#ifndef SIPCHECK_TRACK_STATE_PLACES_H
#define SIPCHECK_TRACK_STATE_PLACES_H

#include "track/state/state.h"

static inline bool is_known(const sipcheck_endpoint *end) {
    return end->ip_version != 0;
}

static inline bool same_address(const sipcheck_endpoint *a, const sipcheck_endpoint *b) {
    return a->ip_version == b->ip_version && memcmp(a->address, b->address, sizeof a->address) == 0;
}

static inline bool same_end(const sipcheck_endpoint *a, const sipcheck_endpoint *b) {
    return a->port == b->port && same_address(a, b);
}

/* Only if both are known. */
static inline bool addresses_differ(const sipcheck_endpoint *a, const sipcheck_endpoint *b) {
    return is_known(a) && is_known(b) && !same_address(a, b);
}

static inline bool ends_differ(const sipcheck_endpoint *a, const sipcheck_endpoint *b) {
    return addresses_differ(a, b) || (a->port != 0 && b->port != 0 && a->port != b->port);
}

/* A connection may come from any port. */
static inline bool peers_differ(const sipcheck_endpoint *a, const sipcheck_endpoint *b,
                                bool is_reliable) {
    return is_reliable ? addresses_differ(a, b) : ends_differ(a, b);
}

static inline bool is_multicast(const sipcheck_endpoint *end) {
    return end->ip_version == 4 ? end->address[0] >= 224 : end->address[0] == 0xFF;
}

/* The entry of a link, which may hold another's: compare `key`. NULL if an end is unknown. */
link_use *sipcheck_track_link(sipcheck_tracker *tracker, const sipcheck_endpoint *source,
                              const sipcheck_endpoint *destination, uint64_t *key);

/* Unknown if the host is a name. */
sipcheck_endpoint sipcheck_track_host_address(sipcheck_text host);
sipcheck_endpoint sipcheck_track_uri_address(sipcheck_text uri);

/* RFC 1918, RFC 6598 and RFC 4193. */
bool sipcheck_track_is_private(const sipcheck_endpoint *end);

/* Whether `named` is private, and a message with it came from a public address. */
static inline bool is_behind_nat(const sipcheck_endpoint *named, const sipcheck_endpoint *source) {
    return sipcheck_track_is_private(named) && is_known(source) &&
           !sipcheck_track_is_private(source) &&
           (source->ip_version == 6 || source->address[0] != 127);
}

typedef struct end_text {
    char bytes[56];
} end_text;

end_text sipcheck_track_end_text(const sipcheck_endpoint *end);

/* Whether `sent` surely names another user, host or port than `expected`. */
bool sipcheck_track_leads_elsewhere(sipcheck_text expected, sipcheck_text sent);

/* The same, or it has lost or changed a parameter, whose name `lost` then gets. */
bool sipcheck_track_uris_differ(sipcheck_text expected, sipcheck_text sent, sipcheck_text *lost);

/* The part of a URI that a sentence may quote: no password, parameters or headers. */
sipcheck_text sipcheck_track_shown_uri(sipcheck_text uri);

enum {
    MAX_ROUTES = 24
};

typedef struct uri_list {
    sipcheck_text uris[MAX_ROUTES];
    size_t count;
} uri_list;

/* Reads Route or Record-Route. False if one cannot be read, or there are too many. */
bool sipcheck_track_read_routes(const sipcheck_message *message, sipcheck_header_id id,
                                uri_list *list);

#endif
