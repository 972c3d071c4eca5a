/* The table of known header names, which the generator lays out. */
#ifndef SIPCHECK_INDEX_NAMES_H
#define SIPCHECK_INDEX_NAMES_H

#include "grammar_ids.h"
#include "index/name_hash.h"

#include <sipcheck/message.h>

typedef struct known_name {
    const char *text;
    uint8_t id;
    uint8_t next; /* The next name in the bucket, or 0. */
} known_name;

/* The same name and its colon, for one vector compare: (input | case_bits) == lower_case. */
typedef struct name_pattern {
    _Alignas(64) char lower_case[32];
    char case_bits[31];
    uint8_t id;
} name_pattern;

/* In both, entry 0 is room for a vector to start in, and entry 1 matches no name. */
#pragma GCC visibility push(hidden)
extern const known_name sipcheck_known_names[];
extern const name_pattern sipcheck_name_patterns[];
extern const uint8_t sipcheck_name_buckets[NAME_BUCKETS];
#pragma GCC visibility pop

/* The grammar's header-name, as the `rows` of a byte_class. */
static const uint8_t header_name_rows[16] = {HEADER_NAME_ROWS};

static inline bool is_header_name_byte(uint8_t byte) {
    return byte < 0x80 && (header_name_rows[byte & 0xF] >> (byte >> 4) & 1) != 0;
}

static inline size_t first_candidate(const uint8_t *name, size_t size) {
    return sipcheck_name_buckets[name_bucket(name, size, NAME_MULTIPLIER)];
}

#endif
