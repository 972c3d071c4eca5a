/* Follows the handshake messages of one side, and keeps the little that decryption needs. */
#ifndef CLI_INPUT_CAPTURE_TLS_PROTOCOL_HANDSHAKE_H
#define CLI_INPUT_CAPTURE_TLS_PROTOCOL_HANDSHAKE_H

#include "input/capture/tls/protocol/keylog.h"

enum {
    HANDSHAKE_CLIENT_HELLO = 1,
    HANDSHAKE_SERVER_HELLO = 2,
    HANDSHAKE_KEY_UPDATE = 24
};

/* Start from zero. */
typedef struct handshake_reader {
    /* Type, length, version, random, session ID, suite and compression of a ServerHello. */
    uint8_t head[4 + 2 + TLS_RANDOM_SIZE + 33 + 2 + 1];
    size_t size; /* Of the message so far. */
} handshake_reader;

typedef struct handshake_message {
    uint8_t type;
    const uint8_t *random; /* NULL unless it is a sound hello. */
    unsigned suite;        /* Of a ServerHello, as is `is_compressed`. */
    bool is_compressed;
} handshake_message;

/* Takes bytes off `*data`. True at the end of a message, which lasts until the next call. */
bool handshake_next(handshake_reader *reader, const uint8_t **data, size_t *size,
                    handshake_message *message);

#endif
