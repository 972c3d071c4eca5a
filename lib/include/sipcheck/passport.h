/* The PASSporT of an Identity header: RFC 8224, 8225, 8443, 8588, 8946 and 9795. Part of
 * libsipcheck-json.
 *
 * No signature is verified and no certificate is fetched. A PASSporT that passes may be forged. */
#ifndef SIPCHECK_PASSPORT_H
#define SIPCHECK_PASSPORT_H

#include <sipcheck/json.h>

SIPCHECK_BEGIN_DECLS

/* Of a token, before it is decoded. */
#define SIPCHECK_PASSPORT_MAX_SIZE (16 * 1024)
/* So many Identity headers of one message are checked. */
#define SIPCHECK_PASSPORT_MAX_COUNT 16

/* Checks the structure of each PASSporT, and compares it with the header's parameters and with the
 * request's parties and Date. Calls `handler`, which may be NULL, for each finding, and returns how
 * many are not notes. All of those are warnings. */
SIPCHECK_API size_t sipcheck_passport_check(const sipcheck_message *message,
                                            sipcheck_finding_handler handler, void *context);

typedef struct sipcheck_passport sipcheck_passport;

typedef enum sipcheck_passport_field {
    SIPCHECK_PASSPORT_FIELD_HEADER = 0, /* All of it, as JSON. */
    SIPCHECK_PASSPORT_FIELD_CLAIMS = 1, /* Likewise. */
    SIPCHECK_PASSPORT_FIELD_ALG = 2,
    SIPCHECK_PASSPORT_FIELD_PPT = 3,
    SIPCHECK_PASSPORT_FIELD_X5U = 4,
    SIPCHECK_PASSPORT_FIELD_ORIG_TN = 5,
    SIPCHECK_PASSPORT_FIELD_ORIG_URI = 6,
    SIPCHECK_PASSPORT_FIELD_DEST_TN = 7, /* There may be several, as of the next. */
    SIPCHECK_PASSPORT_FIELD_DEST_URI = 8,
    SIPCHECK_PASSPORT_FIELD_ATTEST = 9,
    SIPCHECK_PASSPORT_FIELD_ORIGID = 10
} sipcheck_passport_field;

/* Decodes the `token` of an Identity value, into an object that holds its own texts. Returns
 * SIPCHECK_OK; or, with `*passport` NULL, SIPCHECK_END for the compact form, which has only a
 * signature, SIPCHECK_MALFORMED, SIPCHECK_OVER_LIMIT or SIPCHECK_NO_MEMORY. */
SIPCHECK_API sipcheck_result sipcheck_passport_new(sipcheck_passport **passport,
                                                   sipcheck_text token);

/* `passport` may be NULL. */
SIPCHECK_API void sipcheck_passport_free(sipcheck_passport *passport);

/* The field's string at `index`, counted from 0, or absent. It lasts as long as the passport. */
SIPCHECK_API sipcheck_text sipcheck_passport_get(const sipcheck_passport *passport,
                                                 sipcheck_passport_field field, size_t index);

/* "iat", in seconds since 1970. False if it is missing or no integer. */
SIPCHECK_API bool sipcheck_passport_issued_at(const sipcheck_passport *passport, int64_t *seconds);

SIPCHECK_END_DECLS
#endif
