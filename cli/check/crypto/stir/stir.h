/* --stir-certs and --stir-ca: verifies the signatures in Identity (RFC 8224 section 6.2). */
#ifndef CLI_CHECK_CRYPTO_STIR_STIR_H
#define CLI_CHECK_CRYPTO_STIR_STIR_H

#include "check/results/subject.h"

typedef struct stir stir;

/* `authorities` may be NULL. Complains and returns NULL if either cannot be read. */
stir *stir_open(const char *folder, const char *authorities);
/* `self` may be NULL. */
void stir_close(stir *self);

/* `about` must have a message. */
void stir_check(const stir *self, const subject *about, sipcheck_finding_handler handler,
                void *context);

#endif
