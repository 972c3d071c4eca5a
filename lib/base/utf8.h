/* UTF-8 (RFC 3629 section 4), for text that may stop inside a character. */
#ifndef SIPCHECK_BASE_UTF8_H
#define SIPCHECK_BASE_UTF8_H

#include <sipcheck/base.h>

typedef struct utf8_prefix {
    size_t size;    /* Of the whole characters with which the text starts. */
    bool is_broken; /* No further bytes could mend what follows them. */
} utf8_prefix;

utf8_prefix sipcheck_utf8_prefix(sipcheck_text text);

static inline bool is_utf8(sipcheck_text text) {
    return sipcheck_utf8_prefix(text).size == text.size;
}

#endif
