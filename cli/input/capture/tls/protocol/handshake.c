#include "input/capture/tls/protocol/handshake.h"

#include <string.h>

enum {
    HEADER_SIZE = 4,
    RANDOM_AT = HEADER_SIZE + 2,
    SESSION_ID_AT = RANDOM_AT + TLS_RANDOM_SIZE
};

static size_t whole_size(const handshake_reader *reader) {
    const uint8_t *head = reader->head;
    return HEADER_SIZE +
           (reader->size < HEADER_SIZE ? 0 : (size_t)(head[1] << 16 | head[2] << 8 | head[3]));
}

/* RFC 5246 section 7.4.1, RFC 8446 section 4.1 */
static handshake_message describe(const uint8_t *head, size_t size) {
    handshake_message message = {.type = head[0]};
    const bool is_hello = head[0] == HANDSHAKE_CLIENT_HELLO || head[0] == HANDSHAKE_SERVER_HELLO;
    if (!is_hello || size <= SESSION_ID_AT || head[HEADER_SIZE] != 3) {
        return message;
    }
    const size_t suite_at = SESSION_ID_AT + 1 + (size_t)head[SESSION_ID_AT];
    if (suite_at + 3 <= size) {
        message.random = head + RANDOM_AT;
        message.suite = (unsigned)(head[suite_at] << 8 | head[suite_at + 1]);
        message.is_compressed = head[suite_at + 2] != 0;
    }
    return message;
}

bool handshake_next(handshake_reader *reader, const uint8_t **data, size_t *size,
                    handshake_message *message) {
    while (*size > 0) {
        const size_t taken = smaller(whole_size(reader) - reader->size, *size);
        if (reader->size < sizeof reader->head) {
            memcpy(reader->head + reader->size, *data,
                   smaller(taken, sizeof reader->head - reader->size));
        }
        reader->size += taken;
        *data += taken;
        *size -= taken;
        if (reader->size == whole_size(reader)) {
            *message = describe(reader->head, smaller(reader->size, sizeof reader->head));
            reader->size = 0;
            return true;
        }
    }
    return false;
}
