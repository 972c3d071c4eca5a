/* A set of bytes, in the two forms that the kernels look it up in. */
#ifndef SIPCHECK_SIMD_BYTE_CLASS_H
#define SIPCHECK_SIMD_BYTE_CLASS_H

#include <stdint.h>

enum {
    /* The bytes that a vector kernel classifies at once. */
    WINDOW = 32
};

typedef struct byte_class {
    /* By low nibble, a bit for each high nibble from 0 to 7: the ASCII half. Twice, for a shuffle.
     */
    _Alignas(WINDOW) uint8_t rows[WINDOW];
    uint8_t has[256];
} byte_class;

#endif
