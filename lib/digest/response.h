/* The computation behind credentials: RFC 7616 section 3.4. */
#ifndef SIPCHECK_DIGEST_RESPONSE_H
#define SIPCHECK_DIGEST_RESPONSE_H

#include <sipcheck/digest.h>

/* Copies a caller's secret of any release. False if it cannot be used. */
bool sipcheck_digest_take_secret(const sipcheck_digest_secret *given,
                                 sipcheck_digest_secret *secret);

/* As sipcheck_digest_response, for a secret that was taken. A `plain_cnonce` that is present stands
 * for that of `parts`. */
sipcheck_result sipcheck_digest_compute(const sipcheck_digest_secret *secret, sipcheck_auth parts,
                                        sipcheck_text plain_cnonce, sipcheck_text method,
                                        sipcheck_text body, char out[SIPCHECK_DIGEST_MAX_SIZE],
                                        size_t *size);

/* Whether it ends in "-sess". It may have quotes. */
bool sipcheck_digest_is_session(sipcheck_text algorithm);

#endif
