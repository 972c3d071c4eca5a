/* The secrets of a key log in the SSLKEYLOGFILE format: "LABEL CLIENT_RANDOM SECRET" a line. */
#ifndef CLI_INPUT_CAPTURE_TLS_PROTOCOL_KEYLOG_H
#define CLI_INPUT_CAPTURE_TLS_PROTOCOL_KEYLOG_H

#include "base/common.h"

#define TLS_RANDOM_SIZE 32
#define TLS_MAX_SECRET_SIZE 48
#define KEYLOG_MAX_SECRETS 4000000
#define KEYLOG_MAX_LINE 1024

/* Each side's TLS 1.3 secrets stand in the order of their use. */
typedef enum secret_label {
    SECRET_CLIENT_EARLY,
    SECRET_CLIENT_HANDSHAKE,
    SECRET_CLIENT_APPLICATION,
    SECRET_SERVER_HANDSHAKE,
    SECRET_SERVER_APPLICATION,
    SECRET_MASTER
} secret_label;

typedef struct tls_secret {
    uint8_t bytes[TLS_MAX_SECRET_SIZE];
    size_t size;
} tls_secret;

/* Start from zero. */
typedef struct keylog {
    void *tree;
    struct keylog_entry *newest;
    size_t count;
} keylog;

/* One text that is being read into a key log. Start from zero. */
typedef struct keylog_reader {
    char line[KEYLOG_MAX_LINE];
    size_t line_size;
    bool follows_return;
    uint64_t line_count;
    uint64_t bad_lines, first_bad_line;
    uint64_t secrets_over_limit;
} keylog_reader;

/* The text may come in any split. A line counts once its line end has come. */
void keylog_read(keylog *log, keylog_reader *reader, const void *data, size_t size);

/* NULL if there is none. */
const tls_secret *keylog_find(const keylog *log, const uint8_t client_random[TLS_RANDOM_SIZE],
                              secret_label label);

/* As a CLIENT_RANDOM line would. */
void keylog_add_master(keylog *log, const uint8_t name[TLS_RANDOM_SIZE], const tls_secret *master);

/* Fills `masters` from the last lines, and returns how many it found. */
size_t keylog_latest_masters(const keylog *log, const tls_secret **masters, size_t capacity);

void keylog_free(keylog *log);

#endif
