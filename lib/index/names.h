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

/* The same name, its colon and then spaces, for one vector compare that ends where the value
 * starts: (input | case_bits) == lower_case. The last byte matches nothing. */
typedef struct name_pattern {
    _Alignas(64) char lower_case[32];
    char case_bits[31];
    uint8_t id;
} name_pattern;

/* One struct, so that one register points at all. In `patterns` and `names`, entry 0 is room for a
 * vector to start in, and entry 1 matches no name. */
typedef struct name_table {
    name_pattern patterns[NAME_COUNT];
    uint16_t buckets[NAME_BUCKETS]; /* The offset of each one's first pattern. */
    /* By identifier, 0xFF for a header of which a message may have one line only. */
    uint8_t is_single[SIPCHECK_HEADER_ID_COUNT];
    known_name names[NAME_COUNT];
} name_table;

extern const __attribute__((visibility("hidden"))) name_table sipcheck_names;

/* The grammar's header-name, as the `rows` of a byte_class. */
static const uint8_t header_name_rows[32] = {HEADER_NAME_ROWS HEADER_NAME_ROWS};

/* How many bytes at the start of `text` may stand in a header's name. */
static inline size_t header_name_size(sipcheck_text text) {
    size_t size = 0;
    for (; size < text.size; size++) {
        const uint8_t byte = (uint8_t)text.data[size];
        if (byte >= 0x80 || (header_name_rows[byte & 0xF] >> (byte >> 4) & 1) == 0) {
            break;
        }
    }
    return size;
}

#endif
