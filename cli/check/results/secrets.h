/* Keeps credentials and keys out of the reports. */
#ifndef CLI_CHECK_RESULTS_SECRETS_H
#define CLI_CHECK_RESULTS_SECRETS_H

#include <sipcheck/base.h>

/* Overwrites with '*', in `copy` of `message`, each byte of a secret. This goes by the look of the
 * text and not by the grammar, since the messages that are shown are those that break it. */
void secrets_mask(sipcheck_text message, char *copy);

/* Masks what `sentence` quotes of the secrets that stand near `offset`. */
void secrets_mask_sentence(sipcheck_text message, const char *masked, size_t offset,
                           char *sentence);

#endif
