/* Telephone numbers in the user part of a URI. */
#ifndef SIPCHECK_JSON_BASE_NUMBER_H
#define SIPCHECK_JSON_BASE_NUMBER_H

#include <sipcheck/uri.h>

enum {
    MAX_DIALLED = 64
};

typedef struct dialled_number {
    char keys[MAX_DIALLED]; /* Digits, '*' and '#': RFC 8224 section 8.3. */
    size_t size;
    bool is_global;      /* It starts with '+'. */
    bool has_separators; /* RFC 3966's visual ones. */
} dialled_number;

/* Reads up to the first ';'. False unless that is a number of up to MAX_DIALLED keys. */
bool sipcheck_read_dialled(sipcheck_text user, dialled_number *number);

static inline sipcheck_text keys_of(const dialled_number *number) {
    return (sipcheck_text){number->keys, number->size};
}

/* Whether the URI's user parameter has that value. */
bool sipcheck_user_is(const sipcheck_uri *uri, const char *kind);

/* RFC 3323 section 4.1.1.3 */
bool sipcheck_is_anonymous(const sipcheck_uri *uri);

#endif
