/* Where secrets come from: --keylog, and a capture's own Decryption Secrets Blocks. */
#ifndef CLI_INPUT_CAPTURE_TLS_SECRETS_H
#define CLI_INPUT_CAPTURE_TLS_SECRETS_H

#include "input/capture/tls/protocol/keylog.h"
#include "input/capture/tls/tls.h"

typedef struct key_file key_file;

/* Reads a key log, once for all captures, and adds it to the list `*files`, which starts as NULL.
 * If it cannot, it complains and returns false. */
bool key_file_open(key_file **files, const char *path);
void key_file_close(key_file *files);

/* Those of one capture. */
typedef struct tls_secrets {
    key_file *given;
    keylog embedded;
} tls_secrets;

/* `secrets` starts from zero. */
void secrets_open(tls_secrets *secrets, key_file *given, sink *to);
void secrets_add(tls_secrets *secrets, const uint8_t *text, size_t size, sink *to);
/* NULL if there is none. */
const tls_secret *secrets_find(tls_secrets *secrets, const uint8_t client_random[TLS_RANDOM_SIZE],
                               secret_label label);
void secrets_close(tls_secrets *secrets);

#endif
