#ifndef SIPCHECK_INDEX_METHOD_H
#define SIPCHECK_INDEX_METHOD_H

#include "base/word.h"

#include <sipcheck/message.h>

enum {
    METHOD_COUNT = SIPCHECK_METHOD_UPDATE + 1,
    MAX_METHOD_SIZE = sizeof "SUBSCRIBE" - 1
};

/* No two methods share their first letter and their size. */
#define METHOD_KEY(initial, size) (((initial)&0x1FU) * (MAX_METHOD_SIZE + 1) + (size))
#pragma GCC visibility push(hidden)
extern const uint8_t sipcheck_method_by_key[METHOD_KEY(0x1F, MAX_METHOD_SIZE) + 1];
extern const char sipcheck_method_names[METHOD_COUNT][16];
#pragma GCC visibility pop

/* MAX_METHOD_SIZE bytes must be readable at `name`, whatever its size. */
static inline sipcheck_method method_of(const char *name, size_t size) {
    if (size < 3 || size > MAX_METHOD_SIZE) {
        return SIPCHECK_METHOD_OTHER;
    }
    const uint8_t method = sipcheck_method_by_key[METHOD_KEY((uint8_t)name[0], size)];
    const char *known = sipcheck_method_names[method];
    const uint64_t differences = (load_word(name + 1) ^ load_word(known + 1))
                                 << 8 * (MAX_METHOD_SIZE - size);
    return differences == 0 && name[0] == known[0] ? (sipcheck_method)method
                                                   : SIPCHECK_METHOD_OTHER;
}

#endif
