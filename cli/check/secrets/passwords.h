#ifndef CLI_CHECK_SECRETS_PASSWORDS_H
#define CLI_CHECK_SECRETS_PASSWORDS_H

#include "check/secrets/line.h"

/* Masks the password of each URI in the line, whatever its scheme and its bytes. */
void mask_uri_passwords(const secret_line *line);

#endif
