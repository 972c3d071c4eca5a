/* Keeps credentials and keys out of what the program writes. */
#ifndef CLI_CHECK_RESULTS_SECRETS_H
#define CLI_CHECK_RESULTS_SECRETS_H

#include <sipcheck/base.h>

/* Overwrites with '*', in `copy` of `message`, each byte of a secret. This goes by the look of the
 * text and not by the grammar, since the messages that are shown are those that break it. Where a
 * line that can hold a secret is at fault, all that could be one is masked. */
void secrets_mask(sipcheck_text message, char *copy);

/* Masks what `sentence` quotes of the secrets that stand near `offset`, and does as the next. */
void secrets_mask_sentence(sipcheck_text message, const char *masked, size_t offset,
                           char *sentence);

/* For a sentence whose message is not at hand: masks the secrets in the URIs that it quotes. */
void secrets_mask_text(char *sentence);

#endif
