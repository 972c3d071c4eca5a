/* Sets of headers, and the ready ones for each role. */
#include "base/ascii.h"

#include <sipcheck/validate.h>

enum {
    PROXY = 1 << SIPCHECK_ROLE_PROXY,
    REGISTRAR = 1 << SIPCHECK_ROLE_REGISTRAR,
    USER_AGENT = 1 << SIPCHECK_ROLE_USER_AGENT,
    EVERYONE = PROXY | REGISTRAR | USER_AGENT
};

/* What each role must read to do its job: RFC 3261 sections 16.3, 10.3, and 8.2 with 12. */
static const uint8_t matters_to[SIPCHECK_HEADER_ID_COUNT] = {
    [SIPCHECK_HEADER_CALL_ID] = EVERYONE,
    [SIPCHECK_HEADER_CONTENT_LENGTH] = EVERYONE,
    [SIPCHECK_HEADER_CSEQ] = EVERYONE,
    [SIPCHECK_HEADER_FROM] = EVERYONE,
    [SIPCHECK_HEADER_TO] = EVERYONE,
    [SIPCHECK_HEADER_VIA] = EVERYONE,

    [SIPCHECK_HEADER_MAX_FORWARDS] = PROXY,
    [SIPCHECK_HEADER_PROXY_AUTHORIZATION] = PROXY,
    [SIPCHECK_HEADER_PROXY_REQUIRE] = PROXY,
    [SIPCHECK_HEADER_ROUTE] = PROXY,

    [SIPCHECK_HEADER_AUTHORIZATION] = REGISTRAR | USER_AGENT,
    [SIPCHECK_HEADER_CONTACT] = REGISTRAR | USER_AGENT,
    [SIPCHECK_HEADER_EXPIRES] = REGISTRAR | USER_AGENT,
    [SIPCHECK_HEADER_REQUIRE] = REGISTRAR | USER_AGENT,
    [SIPCHECK_HEADER_PATH] = REGISTRAR,

    [SIPCHECK_HEADER_CONTENT_DISPOSITION] = USER_AGENT,
    [SIPCHECK_HEADER_CONTENT_ENCODING] = USER_AGENT,
    [SIPCHECK_HEADER_CONTENT_TYPE] = USER_AGENT,
    [SIPCHECK_HEADER_EVENT] = USER_AGENT,
    [SIPCHECK_HEADER_MIN_SE] = USER_AGENT,
    [SIPCHECK_HEADER_PROXY_AUTHENTICATE] = USER_AGENT,
    [SIPCHECK_HEADER_RACK] = USER_AGENT,
    [SIPCHECK_HEADER_RECORD_ROUTE] = USER_AGENT,
    [SIPCHECK_HEADER_REFER_TO] = USER_AGENT,
    [SIPCHECK_HEADER_REPLACES] = USER_AGENT,
    [SIPCHECK_HEADER_RSEQ] = USER_AGENT,
    [SIPCHECK_HEADER_SESSION_EXPIRES] = USER_AGENT,
    [SIPCHECK_HEADER_SUBSCRIPTION_STATE] = USER_AGENT,
    [SIPCHECK_HEADER_WWW_AUTHENTICATE] = USER_AGENT,
};

static size_t word_of(sipcheck_header_id id) {
    return (size_t)id / 64 % 4;
}

static uint64_t bit_of(sipcheck_header_id id) {
    return (size_t)id <= SIPCHECK_HEADER_ID_MAX ? UINT64_C(1) << (size_t)id % 64 : 0;
}

void sipcheck_header_set_add(sipcheck_header_set *set, sipcheck_header_id id) {
    set->internal.bits[word_of(id)] |= bit_of(id);
}

void sipcheck_header_set_remove(sipcheck_header_set *set, sipcheck_header_id id) {
    set->internal.bits[word_of(id)] &= ~bit_of(id);
}

bool sipcheck_header_set_has(const sipcheck_header_set *set, sipcheck_header_id id) {
    return (set->internal.bits[word_of(id)] & bit_of(id)) != 0;
}

sipcheck_header_set sipcheck_role_headers(sipcheck_role role) {
    sipcheck_header_set set = {{{0}}};
    /* Unrolled, the table folds into the few headers that are in it. */
#pragma GCC unroll 256
    for (size_t id = 0; id < COUNT_OF(matters_to); id++) {
        if (role <= SIPCHECK_ROLE_USER_AGENT && (matters_to[id] >> role & 1) != 0) {
            set.internal.bits[id / 64] |= bit_of((sipcheck_header_id)id);
        }
    }
    return set;
}
