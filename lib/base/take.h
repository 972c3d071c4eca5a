/* Takes pieces off the front of a text, where no grammar is needed. */
#ifndef SIPCHECK_BASE_TAKE_H
#define SIPCHECK_BASE_TAKE_H

#include "base/ascii.h"

#include <string.h>

/* Unlike text_trim, it does not look at the end, and so may be asked for each piece of a text. */
static inline sipcheck_text skip_space(sipcheck_text text) {
    while (text.size > 0 && ascii_is_space(text.data[0])) {
        text = (sipcheck_text){text.data + 1, text.size - 1};
    }
    return text;
}

/* What stands before the first `separator`. It takes that and the separator off `rest`, which must
 * be present, and is left absent if there is no separator. */
static inline sipcheck_text take_until(sipcheck_text *rest, char separator) {
    const sipcheck_text all = *rest;
    const char *found = memchr(all.data, separator, all.size);
    *rest = found != NULL ? text_between(found + 1, text_end(all)) : (sipcheck_text){0};
    return found != NULL ? text_between(all.data, found) : all;
}

/* sipcheck_text_equal_nocase for a constant `word`, which is as a rule spelt just so. */
static inline bool is_word(sipcheck_text text, sipcheck_text word) {
    return text.size == word.size &&
           (memcmp(text.data, word.data, word.size) == 0 || sipcheck_text_equal_nocase(text, word));
}

/* Whether `text` starts with `prefix`, in any case. If so, it takes that off. */
static inline bool take_prefix(sipcheck_text *text, sipcheck_text prefix) {
    if (text->size < prefix.size || !is_word((sipcheck_text){text->data, prefix.size}, prefix)) {
        return false;
    }
    *text = text_between(text->data + prefix.size, text_end(*text));
    return true;
}

static inline bool has_prefix(sipcheck_text text, sipcheck_text prefix) {
    return take_prefix(&text, prefix);
}

/* `text` without `open` and `close`, if it stands between them. */
static inline sipcheck_text unwrapped(sipcheck_text text, char open, char close) {
    const bool is_wrapped = text.size >= 2 && text.data[0] == open && text_end(text)[-1] == close;
    return is_wrapped ? text_between(text.data + 1, text_end(text) - 1) : text;
}

static inline sipcheck_text unquoted(sipcheck_text text) {
    return unwrapped(text, '"', '"');
}

/* False unless `digits` is a decimal number that fits. */
static inline bool read_decimal(sipcheck_text digits, uint64_t *number) {
    *number = 0;
    for (size_t i = 0; i < digits.size; i++) {
        if (!ascii_is_digit(digits.data[i]) || __builtin_mul_overflow(*number, 10, number) ||
            __builtin_add_overflow(*number, digits.data[i] - '0', number)) {
            return false;
        }
    }
    return digits.size > 0;
}

#endif
