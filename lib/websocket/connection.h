/* The state of one end of a connection, and the layout of a frame (RFC 6455 section 5.2). */
#ifndef SIPCHECK_WEBSOCKET_CONNECTION_H
#define SIPCHECK_WEBSOCKET_CONNECTION_H

#include "websocket/mask.h"

#include <sipcheck/websocket.h>

/* The first byte of a frame. */
enum {
    BIT_FINAL = 0x80,
    BIT_COMPRESSED = 0x40,
    BITS_RESERVED = 0x70,
    BITS_OPCODE = 0x0F,
    BIT_CONTROL = 0x08
};

/* The second. */
enum {
    BIT_MASKED = 0x80,
    BITS_LENGTH = 0x7F,
    MAX_SHORT_LENGTH = 125,
    LENGTH_16 = 126,
    LENGTH_64 = 127
};

enum {
    OPCODE_CONTINUATION = 0,
    OPCODE_TEXT = 1,
    OPCODE_BINARY = 2,
    OPCODE_CLOSE = 8,
    OPCODE_PING = 9,
    OPCODE_PONG = 10
};

#define CLOSE_NO_CODE 1005

/* RFC 6455 section 7.4, and 1012 to 1014 from IANA's registry. */
static inline bool may_send_close_code(unsigned code) {
    return (code >= 1000 && code <= 1003) || (code >= 1007 && code <= 1014) ||
           (code >= 3000 && code <= 4999);
}

typedef struct websocket_frame {
    size_t remaining;
    uint32_t key; /* For the next payload byte. 0 without a mask. */
    uint8_t first_byte;
} websocket_frame;

struct sipcheck_websocket {
    sipcheck_websocket_options options;
    sipcheck_allocator allocator;
    sipcheck_masker *mask;

    /* A message that did not come in one piece. */
    uint8_t *message;
    size_t message_size, message_capacity;
    size_t utf8_size;           /* So much of it is known to be whole characters. */
    uint8_t message_first_byte; /* Of its first frame, or 0 between messages. */

    websocket_frame frame;
    bool in_payload;
    uint8_t header[SIPCHECK_WEBSOCKET_MAX_OVERHEAD];
    uint8_t control[MAX_SHORT_LENGTH];
    size_t header_size, control_size;

    const sipcheck_websocket_fault *failure;
    const sipcheck_websocket_fault *tolerated; /* With keep_going: for the next event. */
    bool has_read_close, has_written_close;
};

void sipcheck_websocket_drop_message(sipcheck_websocket *websocket);

#endif
