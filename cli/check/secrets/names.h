#ifndef CLI_CHECK_SECRETS_NAMES_H
#define CLI_CHECK_SECRETS_NAMES_H

#include "check/secrets/line.h"

/* Masks what follows each name in the line that announces a secret, even if it is misspelt. If the
 * line is `plain`, only the names before an '=' are looked at. */
void mask_named_secrets(const secret_line *line, bool is_plain);

#endif
