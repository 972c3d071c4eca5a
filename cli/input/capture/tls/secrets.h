/* Where secrets come from: --keylog, and a capture's own Decryption Secrets Blocks. */
#ifndef CLI_INPUT_CAPTURE_TLS_SECRETS_H
#define CLI_INPUT_CAPTURE_TLS_SECRETS_H

#include "input/capture/tls/protocol/handshake.h"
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
    keylog resumable[2]; /* By session name. When the first is full, it replaces the second. */
} tls_secrets;

/* `secrets` starts from zero. */
void secrets_open(tls_secrets *secrets, key_file *given, sink *to);
void secrets_add(tls_secrets *secrets, const uint8_t *text, size_t size, sink *to);
/* NULL if there is none. */
const tls_secret *secrets_find(tls_secrets *secrets, const uint8_t client_random[TLS_RANDOM_SIZE],
                               secret_label label);

/* For sessions of TLS 1.2 that are resumed, since GnuTLS and others log no line for those. */
void secrets_remember(tls_secrets *secrets, const session_name *name, const tls_secret *master);
const tls_secret *secrets_recall(const tls_secrets *secrets, const session_name *name);
/* As keylog_latest_masters, over all logs. */
size_t secrets_latest_masters(const tls_secrets *secrets, const tls_secret **masters,
                              size_t capacity);

void secrets_close(tls_secrets *secrets);

#endif
