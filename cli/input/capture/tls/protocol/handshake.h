/* Follows the handshake messages of one side, and keeps the little that decryption needs. */
#ifndef CLI_INPUT_CAPTURE_TLS_PROTOCOL_HANDSHAKE_H
#define CLI_INPUT_CAPTURE_TLS_PROTOCOL_HANDSHAKE_H

#include "input/capture/tls/protocol/keylog.h"
#include "input/common/budget.h"

#define HANDSHAKE_HEADER_SIZE 4

enum {
    HANDSHAKE_CLIENT_HELLO = 1,
    HANDSHAKE_SERVER_HELLO = 2,
    HANDSHAKE_NEW_TICKET = 4,
    HANDSHAKE_SERVER_DONE = 14,
    HANDSHAKE_KEY_UPDATE = 24
};

/* Start from zero. */
typedef struct handshake_reader {
    uint8_t header[HANDSHAKE_HEADER_SIZE];
    size_t size;  /* Of the message so far. */
    backlog body; /* Of a hello or a ticket that goes on in the next record. */
} handshake_reader;

/* Stands for a session ID or a ticket: its digest, or all zero for none. */
typedef struct session_name {
    uint8_t bytes[TLS_RANDOM_SIZE];
} session_name;

typedef struct handshake_message {
    uint8_t type;
    bool is_hello; /* And a sound one. */
    uint8_t random[TLS_RANDOM_SIZE];
    /* The ID in a ServerHello, or the ticket in a ClientHello or NewSessionTicket. */
    session_name name;
    unsigned version, suite; /* Of a ServerHello, as is `is_compressed`. */
    bool is_compressed;
} handshake_message;

/* Takes bytes off `*data`. True at the end of a message. */
bool handshake_next(handshake_reader *reader, budget *memory, const uint8_t **data, size_t *size,
                    handshake_message *message);

/* Frees and forgets the message under way. */
void handshake_restart(handshake_reader *reader, budget *memory);

#endif
