/* The vocabulary of the generated lexers that both sets share. The file that includes a set also
 * defines leaf_match and checkpoint, and may define HAS(n): whether n bytes from `p` may be read.
 */
#ifndef SIPCHECK_LEX_GENERATED_H
#define SIPCHECK_LEX_GENERATED_H

#include "base/hints.h"
#include "lex/lexer.h"
#include "simd/byte_class.h"

#include <string.h>

#ifndef HAS
#define HAS(size) (end - p >= (size))
#endif

#define LEXER(name)                                                                                \
    static const uint8_t *name(UNUSED lexer *restrict lx, const uint8_t *p,                        \
                               UNUSED const uint8_t *end)
#define LABEL(name)                                                                                \
    name:                                                                                          \
    UNUSED;
#define START(name) UNUSED const uint8_t *const name = p;
#define FORGET(field) memset(&(field), 0, sizeof(field))

/* Whether the bytes at `p`, with `case_bits` set, are `bytes`. */
#define SAME(type, p, bytes, case_bits)                                                            \
    ((load_##type(p) | load_##type(case_bits)) == load_##type(bytes))
#define DEFINE_LOAD(type)                                                                          \
    static inline type load_##type(const void *p) {                                                \
        type value;                                                                                \
        memcpy(&value, p, sizeof value);                                                           \
        return value;                                                                              \
    }
DEFINE_LOAD(uint8_t)
DEFINE_LOAD(uint16_t)
DEFINE_LOAD(uint32_t)
DEFINE_LOAD(uint64_t)

static inline bool ends_word(const uint8_t *p, UNUSED const uint8_t *end, const byte_class *more) {
    return !HAS(1) || !more->has[*p];
}

static inline void params_begin(lexer *lx, const uint8_t *at) {
    lx->params = lx->params != NULL ? lx->params : at;
}

static inline void name_seen(lexer *lx, size_t scope, unsigned bit) {
    scope %= NAME_SCOPES;
    lx->suspect_names |= lx->names[scope] & UINT64_C(1) << bit;
    lx->names[scope] |= UINT64_C(1) << bit;
}

/* A bit from 16 to 63; the generator gives the lower ones to known names. */
static inline unsigned name_bit(const uint8_t *name, const uint8_t *end) {
    const uint32_t size = (uint32_t)(end - name);
    const uint32_t key = (uint32_t)name[0] | (uint32_t)name[size / 2] << 8 |
                         (uint32_t)end[-1] << 16 | size << 24 | 0x202020U;
    return 16 + ((key * 0x9E3779B1U >> 16) * 48 >> 16);
}

/* `digits` holds nothing else, and may have any number of leading zeros. */
static inline bool read_number(lexer *lx, const uint8_t *digits, const uint8_t *end, uint32_t min,
                               uint32_t max) {
    uint64_t value = 0;
    for (; digits < end && value <= max; digits++) {
        value = value * 10 + (uint8_t)(*digits - '0');
    }
    lx->number = (uint32_t)value;
    return value >= min && value <= max;
}

#endif
