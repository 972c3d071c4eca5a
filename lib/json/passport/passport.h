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

/* A finding points at the segment, as the JSON is not in the message. */
typedef struct segment_check {
    sipcheck_reporter *reporter;
    sipcheck_text at;
    json_t *object;
} segment_check;

static inline json_t *claims_of(const sipcheck_passport *passport) {
    return passport->objects[SEGMENT_CLAIMS].value;
}

/* Of a ppt. */
static inline bool is_diversion(sipcheck_text type) {
    return sipcheck_text_equal(type, LITERAL("div")) || sipcheck_text_equal(type, LITERAL("div-o"));
}

/* `kind` is a key such as "tn". False unless `identity` is a string. */
bool sipcheck_passport_check_party(const segment_check *c, const char *kind,
                                   const json_t *identity);

/* `c` holds the claims, and `type` is the header's ppt. */
void sipcheck_passport_check_extensions(const segment_check *c, sipcheck_text type);

/* Whether the claims of a diversion take up where the earlier ones end (RFC 8946 section 4.2). */
bool sipcheck_passport_follows(const json_t *claims, const json_t *earlier);

#endif
