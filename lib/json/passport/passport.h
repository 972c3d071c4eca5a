#ifndef SIPCHECK_JSON_PASSPORT_PASSPORT_H
#define SIPCHECK_JSON_PASSPORT_PASSPORT_H

#include "json/base/document.h"

#include <sipcheck/fields.h>
#include <sipcheck/passport.h>

enum {
    SEGMENT_HEADER,
    SEGMENT_CLAIMS,
    SEGMENT_SIGNATURE,
    SEGMENT_COUNT
};

struct sipcheck_passport {
    placed_json objects[SEGMENT_SIGNATURE]; /* Their texts lie in `decoded`. */
    char decoded[];
};

/* A token's segments, as views into it. */
typedef struct passport_token {
    sipcheck_text segments[SEGMENT_COUNT];
    size_t signature_size; /* Decoded. */
} passport_token;

/* As sipcheck_passport_new, and reports why not. */
sipcheck_result sipcheck_passport_read(sipcheck_text text, passport_token *token,
                                       sipcheck_passport **passport, sipcheck_reporter *reporter);

/* Checks what can be told from one Identity value alone. Returns the passport, or NULL. */
sipcheck_passport *sipcheck_check_identity(const sipcheck_value *identity, passport_token *token,
                                           sipcheck_reporter *reporter);

#endif
