#include "input/capture/tls/protocol/handshake.h"

#include "input/capture/state/payload.h"

#include <openssl/evp.h>
#include <string.h>

/* A hello's extensions and a ticket have 64 KiB at most. */
#define MAX_KEPT_SIZE ((size_t)128 * 1024)

enum {
    EXTENSION_TICKET = 35,
    EXTENSION_VERSIONS = 43
};

static size_t body_size(const handshake_reader *reader) {
    return big32(reader->header) & 0xffffff;
}

/* Takes off a vector whose length has 1 or 2 bytes. If it does not fit, nothing is left of either.
 */
static payload take_vector(payload *rest, size_t length_size) {
    const size_t size = rest->size < length_size ? SIZE_MAX / 2
                        : length_size == 1       ? rest->data[0]
                                                 : big16(rest->data);
    if (length_size + size > rest->size) {
        rest->size = 0;
        return *rest;
    }
    const payload vector = payload_of(rest->data + length_size, size, 0);
    *rest = payload_after(*rest, length_size + size);
    return vector;
}

static payload find_extension(payload rest, uint16_t type) {
    payload all = take_vector(&rest, 2);
    while (all.size >= 2) {
        const bool is_wanted = big16(all.data) == type;
        all = payload_after(all, 2);
        const payload value = take_vector(&all, 2);
        if (is_wanted) {
            return value;
        }
    }
    return (payload){0};
}

static session_name name_of(payload bytes) {
    session_name name = {0};
    if (bytes.size > 0) {
        EVP_Digest(bytes.data, bytes.size, name.bytes, NULL, EVP_sha256(), NULL);
    }
    return name;
}

/* RFC 5246 section 7.4.1, RFC 8446 section 4.1 */
static void read_hello(handshake_message *message, payload body) {
    const size_t suite_and_compression = 3;
    if (body.size < 2 + TLS_RANDOM_SIZE) {
        return;
    }
    payload rest = payload_after(body, 2 + TLS_RANDOM_SIZE);
    const payload session_id = take_vector(&rest, 1);
    if (rest.size < suite_and_compression || session_id.size > TLS_RANDOM_SIZE) {
        return;
    }
    message->is_hello = true;
    memcpy(message->random, body.data + 2, TLS_RANDOM_SIZE);
    if (message->type == HANDSHAKE_CLIENT_HELLO) {
        take_vector(&rest, 2); /* Suites */
        take_vector(&rest, 1); /* Compression */
        message->name = name_of(find_extension(rest, EXTENSION_TICKET));
        return;
    }
    message->name = name_of(session_id);
    message->suite = big16(rest.data);
    message->is_compressed = rest.data[2] != 0;
    const payload chosen =
        find_extension(payload_after(rest, suite_and_compression), EXTENSION_VERSIONS);
    message->version = big16(chosen.size == 2 ? chosen.data : body.data);
}

static handshake_message describe(uint8_t type, payload body) {
    const size_t lifetime_size = 4; /* RFC 5077 section 3.3 */
    handshake_message message = {.type = type};
    if (type == HANDSHAKE_CLIENT_HELLO || type == HANDSHAKE_SERVER_HELLO) {
        read_hello(&message, body);
    } else if (type == HANDSHAKE_NEW_TICKET && body.size > lifetime_size) {
        body = payload_after(body, lifetime_size);
        message.name = name_of(take_vector(&body, 2));
    }
    return message;
}

bool handshake_next(handshake_reader *reader, budget *memory, const uint8_t **data, size_t *size,
                    handshake_message *message) {
    for (; reader->size < HANDSHAKE_HEADER_SIZE; --*size) {
        if (*size == 0) {
            return false;
        }
        reader->header[reader->size++] = *(*data)++;
    }
    const size_t due = HANDSHAKE_HEADER_SIZE + body_size(reader) - reader->size;
    const size_t taken = smaller(due, *size);
    const uint8_t *body = *data;
    size_t known = taken;
    *data += taken;
    *size -= taken;
    reader->size += taken;
    const bool is_kept = reader->header[0] <= HANDSHAKE_NEW_TICKET &&
                         body_size(reader) <= MAX_KEPT_SIZE &&
                         backlog_join(&reader->body, memory, &body, &known);
    if (taken < due) {
        if (is_kept) {
            backlog_keep(&reader->body, memory, body, known);
        }
        return false;
    }
    *message =
        describe(reader->header[0], payload_of(body, known == body_size(reader) ? known : 0, 0));
    handshake_restart(reader, memory);
    return true;
}

void handshake_restart(handshake_reader *reader, budget *memory) {
    backlog_clear(&reader->body, memory);
    reader->size = 0;
}
