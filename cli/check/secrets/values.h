/* How far a secret reaches after the name that announces it. Each function masks from `at`, and
 * returns where the search for other names goes on. */
#ifndef CLI_CHECK_SECRETS_VALUES_H
#define CLI_CHECK_SECRETS_VALUES_H

#include "check/secrets/line.h"

/* The value of a parameter, a JSON member or an XML element. */
size_t mask_parameter(const secret_line *line, size_t at);

/* Credentials or a challenge: all but the scheme and the parameters known to be no secret. */
size_t mask_credentials(const secret_line *whole, size_t at);

/* An SDP crypto attribute: all but its tag, suite, lifetime and session parameters. */
size_t mask_crypto(const secret_line *line, size_t at);

/* The rest of the line, but for a first word that names the key's method. */
size_t mask_key(const secret_line *line, size_t at);

#endif
