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
extern const uint8_t sipcheck_method_by_key[METHOD_KEY(0x1F, MAX_METHOD_SIZE) + 1];
extern const char sipcheck_method_names[METHOD_COUNT][16];

static inline sipcheck_method method_of(sipcheck_text name) {
    if (name.size < 3 || name.size > MAX_METHOD_SIZE) {
        return SIPCHECK_METHOD_OTHER;
    }
    const uint8_t method = sipcheck_method_by_key[METHOD_KEY((uint8_t)name.data[0], name.size)];
    return same_short_bytes(name.data, sipcheck_method_names[method], name.size)
               ? (sipcheck_method)method
               : SIPCHECK_METHOD_OTHER;
}

#endif
