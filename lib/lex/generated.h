/* The vocabulary of the generated lexers that both sets share. The file that includes a set also
 * defines leaf_match and checkpoint, and may define two macros. HAS(n) is whether n bytes from `p`
 * may be read. LOAD(p, n) is at least n bytes, the first lowest. */
#ifndef SIPCHECK_LEX_GENERATED_H
#define SIPCHECK_LEX_GENERATED_H

#include "base/hints.h"
#include "base/word.h"
#include "base/zero.h"
#include "lex/byte_class.h"
#include "lex/lexer.h"

#include <string.h>

#ifndef HAS
#define HAS(size) (end - p >= (size))
#define LOAD(p, size) load_bytes(p, size)
#endif

#define LEXER(name)                                                                                \
    static const uint8_t *name(UNUSED lexer *restrict lx, const uint8_t *p,                        \
                               UNUSED const uint8_t *end)
#define LABEL(name)                                                                                \
    name:                                                                                          \
    UNUSED;
#define START(name) UNUSED const uint8_t *const name = p;
#define FORGET(field)                                                                              \
    (sizeof(field) < 32 ? (void)memset(&(field), 0, sizeof(field))                                 \
                        : zero_bytes(&(field), sizeof(field)))

static inline bool ends_word(const uint8_t *p, UNUSED const uint8_t *end, const byte_class *more) {
    return !HAS(1) || !more->has[*p];
}

static inline void params_begin(lexer *lx, const uint8_t *at) {
    lx->params = lx->params != NULL ? lx->params : at;
}

static inline void forget_names(lexer *lx) {
    for (size_t set = 0; set < 2 * (size_t)NAME_SCOPES; set++) {
        lx->names[set] = 0;
    }
}

static inline void name_seen(lexer *lx, size_t set, uint64_t bits) {
    if (UNLIKELY((lx->names[set] & bits) == bits)) {
        lx->is_name_suspect = true;
    }
    lx->names[set] |= bits;
}

static inline void known_name_seen(lexer *lx, size_t scope, unsigned number) {
    name_seen(lx, scope, UINT64_C(1) << number);
}

/* It sets two bits, as in a Bloom filter. */
static inline void other_name_seen(lexer *lx, size_t scope, const uint8_t *name,
                                   const uint8_t *end) {
    const uint32_t size = (uint32_t)(end - name);
    const uint32_t key = (uint32_t)name[0] | (uint32_t)name[size / 2] << 8 |
                         (uint32_t)end[-1] << 16 | size << 24 | 0x202020U;
    const uint64_t hash = key * UINT64_C(0x9E3779B97F4A7C15);
    name_seen(lx, NAME_SCOPES + scope,
              UINT64_C(1) << (hash >> 58) | UINT64_C(1) << (hash >> 52 & 63));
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
