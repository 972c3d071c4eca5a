/* The table of known header names, which the generator lays out. */
#ifndef SIPCHECK_INDEX_NAMES_H
#define SIPCHECK_INDEX_NAMES_H

#include "grammar_ids.h"
#include "index/name_hash.h"

#include <sipcheck/message.h>

typedef struct known_name {
    char lower_case[32]; /* Each byte with 0x20 set; no terminator is needed. */
    uint8_t size, id;
    uint8_t next; /* The next name in the bucket, or 0. */
} known_name;

/* Entry 0 is room for a vector to start in, and entry 1 matches no name. */
extern const known_name sipcheck_known_names[];
extern const uint8_t sipcheck_name_buckets[NAME_BUCKETS];

/* The grammar's header-name, as the `rows` of a byte_class. */
_Alignas(16) static const uint8_t header_name_rows[16] = {HEADER_NAME_ROWS};

static inline bool is_header_name_byte(uint8_t byte) {
    return byte < 0x80 && (header_name_rows[byte & 0xF] >> (byte >> 4) & 1) != 0;
}

static inline const known_name *first_candidate(const uint8_t *name, size_t size) {
    return &sipcheck_known_names[sipcheck_name_buckets[name_bucket(name, size, NAME_MULTIPLIER)]];
}

#endif
