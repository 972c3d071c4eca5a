/* Base64 and base64url (RFC 4648 sections 4 and 5). */
#ifndef SIPCHECK_BASE_BASE64_H
#define SIPCHECK_BASE_BASE64_H

#include <sipcheck/base.h>

#define SIPCHECK_BASE64_SIZE(bytes) (((size_t)(bytes) + 2) / 3 * 4)

typedef enum sipcheck_base64_kind {
    SIPCHECK_BASE64,    /* With '+', '/' and padding. */
    SIPCHECK_BASE64_URL /* With '-', '_' and no padding, as in JWS (RFC 7515 section 2). */
} sipcheck_base64_kind;

/* Writes SIPCHECK_BASE64_SIZE(size) characters of the padded kind, and no terminator. */
void sipcheck_base64_encode(const uint8_t *bytes, size_t size, char *out);

/* Returns SIPCHECK_OK or SIPCHECK_NO_SPACE, both with the decoded size in `*size`, or
 * SIPCHECK_MALFORMED with the offset of the fault. `text.size` bytes always suffice. Spare bits in
 * the last character are ignored. */
sipcheck_result sipcheck_base64_decode(sipcheck_text text, sipcheck_base64_kind kind, uint8_t *out,
                                       size_t capacity, size_t *size);

#endif
