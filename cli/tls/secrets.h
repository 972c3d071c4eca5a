/* The secrets of one capture: from --keylog, and from its own Decryption Secrets Blocks. */
#ifndef CLI_TLS_SECRETS_H
#define CLI_TLS_SECRETS_H

#include "tls/keylog.h"
#include "tls/tls.h"

#include <stdio.h>

typedef struct tls_secrets {
    keylog log;
    keylog_reader reader;
    FILE *growing; /* During a live capture, the key log stays open. */
} tls_secrets;

/* `secrets` starts from zero. A key log that cannot be read fails the input. */
void secrets_open(tls_secrets *secrets, const input_options *options, sink *to);
void secrets_add(tls_secrets *secrets, const uint8_t *text, size_t size, sink *to);
/* NULL if there is none. */
const tls_secret *secrets_find(tls_secrets *secrets, const uint8_t client_random[TLS_RANDOM_SIZE],
                               secret_label label);
void secrets_close(tls_secrets *secrets);

#endif
