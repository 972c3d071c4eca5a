/* A text with its escapes undone, which remembers where each byte was written. */
#ifndef CLI_CHECK_SECRETS_UNESCAPE_H
#define CLI_CHECK_SECRETS_UNESCAPE_H

#include "base/view.h"

typedef struct unescaped {
    char *data;
    size_t size;
    /* Byte i was written from `starts[i]` up to `starts[i + 1]`. */
    size_t *starts;
} unescaped;

static inline unsigned hex_digit_value(char byte) {
    return (unsigned)(is_digit(byte) ? byte - '0' : (byte | 0x20) - 'a' + 10);
}

/* An escape is `sign`, such as "%", and two hex digits. */
unescaped unescape(sipcheck_text text, const char *sign);
void unescaped_free(unescaped *plain);

static inline sipcheck_text unescaped_view(const unescaped *plain) {
    return (sipcheck_text){plain->data, plain->size};
}

#endif
