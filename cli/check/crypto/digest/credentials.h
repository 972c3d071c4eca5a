/* --credentials: recomputes digest responses, to tell a wrong password from a wrong calculation. */
#ifndef CLI_CHECK_CRYPTO_DIGEST_CREDENTIALS_H
#define CLI_CHECK_CRYPTO_DIGEST_CREDENTIALS_H

#include "check/results/subject.h"

typedef struct credentials credentials;

/* Complains and returns NULL if the file will not do. */
credentials *credentials_open(const char *path);
/* `self` may be NULL. */
void credentials_close(credentials *self);

/* `about` must have a message. */
void credentials_check(credentials *self, const subject *about, sipcheck_finding_handler handler,
                       void *context);

#endif
