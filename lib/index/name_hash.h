/* The hash of a header name. The generator uses it too, to lay out the table. */
#ifndef SIPCHECK_INDEX_NAME_HASH_H
#define SIPCHECK_INDEX_NAME_HASH_H

#include <stddef.h>
#include <stdint.h>

enum {
    NAME_BUCKET_BITS = 11,
    NAME_BUCKETS = 1 << NAME_BUCKET_BITS
};

/* Of the size, the first byte and the last two, in either case. */
static inline size_t hash_name(uint32_t first, uint32_t last_two, size_t size,
                               uint32_t multiplier) {
    const uint32_t key = (first << 16 | last_two | 0x202020U) * 8 + (uint32_t)size;
    return (key * multiplier) >> (32 - NAME_BUCKET_BITS);
}

/* Before a name of one byte stands the LF of the line above. */
static inline size_t name_bucket(const uint8_t *name, size_t size, uint32_t multiplier) {
    const uint32_t last_but_one = size > 1 ? name[size - 2] : '\n';
    return hash_name(name[0], last_but_one | (uint32_t)name[size - 1] << 8, size, multiplier);
}

#endif
