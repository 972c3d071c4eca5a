/* What is left of a packet as its headers are taken off. */
#ifndef CLI_INPUT_CAPTURE_STATE_PAYLOAD_H
#define CLI_INPUT_CAPTURE_STATE_PAYLOAD_H

#include "base/common.h"

/* It fits in two registers, in which it passes from layer to layer. */
typedef struct payload {
    const uint8_t *data;
    uint32_t size;
    uint32_t missing; /* Bytes that followed on the wire, but were not captured. */
} payload;

/* When and where in the capture a packet stands. */
typedef struct stamp {
    uint64_t frame;
    uint64_t order; /* Rises with each packet, also where frames start again in the next file. */
    int64_t seconds;
    uint32_t nanoseconds;
    uint32_t file; /* As in `origin`. */
} stamp;

/* The limits on records, messages and pieces keep both sizes under 1 GiB. */
static inline payload payload_of(const uint8_t *data, size_t size, size_t missing) {
    return (payload){data, (uint32_t)size, (uint32_t)missing};
}

static inline size_t wire_size(payload p) {
    return (size_t)p.size + p.missing;
}

/* `count` is at most the wire size. */
static inline payload payload_after(payload p, size_t count) {
    const size_t captured = smaller(count, p.size);
    return payload_of(p.data + captured, p.size - captured, p.missing - (count - captured));
}

/* As a length field bounds it: padding goes, and what is not there counts as missing. */
static inline payload payload_first(payload p, size_t count) {
    const size_t captured = smaller(count, p.size);
    return payload_of(p.data, captured, count - captured);
}

static inline sipcheck_text text_from(const uint8_t *data, size_t size) {
    return (sipcheck_text){(const char *)data, size};
}

static inline uint16_t big16(const uint8_t *at) {
    return (uint16_t)(at[0] << 8 | at[1]);
}

static inline uint32_t big32(const uint8_t *at) {
    return (uint32_t)big16(at) << 16 | big16(at + 2);
}

static inline uint16_t little16(const uint8_t *at) {
    return __builtin_bswap16(big16(at));
}

static inline uint32_t little32(const uint8_t *at) {
    return __builtin_bswap32(big32(at));
}

/* The 64-bit place nearest to `near` whose low half is the wrapping counter `number`. */
static inline uint64_t unwrap(uint32_t number, uint64_t near) {
    const uint32_t ahead = number - (uint32_t)near;
    return ahead <= INT32_MAX ? near + ahead : near - (0U - ahead);
}

/* Where a wrapping counter is first put, so that there is room before it. */
static inline uint64_t unwrap_first(uint32_t number) {
    return (UINT64_C(1) << 40) + number;
}

#endif
