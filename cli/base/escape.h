/* Writes captured text so that it stays text, in valid UTF-8. */
#ifndef CLI_BASE_ESCAPE_H
#define CLI_BASE_ESCAPE_H

#include <sipcheck/base.h>

#include <stdio.h>

typedef enum escaping {
    /* Controls, invisible or reordering characters and broken UTF-8 become \xNN. */
    ESCAPE_TERMINAL,
    /* The same, and markup becomes entities: for XML and HTML, in content and attributes. */
    ESCAPE_MARKUP,
    /* Inside a JSON string. Those characters become \uNNNN, and broken UTF-8 becomes U+FFFD. */
    ESCAPE_JSON
} escaping;

void put_text(FILE *out, sipcheck_text text, escaping style);

static inline void put_string(FILE *out, const char *string, escaping style) {
    put_text(out, sipcheck_text_of(string), style);
}

/* The columns that `text` takes on a terminal, once escaped. */
size_t text_width(sipcheck_text text);

/* Moves `offset` back to the start of the UTF-8 character that holds it. */
size_t character_start(sipcheck_text text, size_t offset);

#endif
