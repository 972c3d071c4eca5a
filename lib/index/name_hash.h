/* The hash of a header name. The generator uses it too, to lay out the table. */
#ifndef SIPCHECK_INDEX_NAME_HASH_H
#define SIPCHECK_INDEX_NAME_HASH_H

#include <stddef.h>
#include <stdint.h>

enum {
    NAME_BUCKET_BITS = 11,
    NAME_BUCKETS = 1 << NAME_BUCKET_BITS
};

/* Of the size and of three bytes, in either case. With a `size` of 0 it reads the byte before. */
static inline size_t name_bucket(const uint8_t *name, size_t size, uint32_t multiplier) {
    const uint32_t bytes =
        (uint32_t)name[0] | (uint32_t)name[size / 2] << 8 | (uint32_t)(name + size)[-1] << 16;
    const uint32_t key = bytes | 0x202020U | (uint32_t)size << 24;
    return (key * multiplier) >> (32 - NAME_BUCKET_BITS);
}

#endif
