#ifndef CLI_CHECK_SECRETS_PASSWORDS_H
#define CLI_CHECK_SECRETS_PASSWORDS_H

#include "check/secrets/line.h"

/* Masks the password of each URI in the line, whatever its scheme and its bytes. Returns false if
 * it has no colon but those of a header's name, of "sip:" and of ports. */
bool mask_uri_passwords(const secret_line *line);

#endif
