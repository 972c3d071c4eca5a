/* Cuts one side's stream into TLS records (RFC 8446 section 5.1). */
#ifndef CLI_INPUT_CAPTURE_TLS_PROTOCOL_RECORD_H
#define CLI_INPUT_CAPTURE_TLS_PROTOCOL_RECORD_H

#include "base/common.h"

#define RECORD_HEADER_SIZE 5
/* RFC 5246 section 6.2.3 */
#define RECORD_MAX_SIZE (16384 + 2048)

typedef enum tls_version {
    TLS_1_0 = 0x0301,
    TLS_1_1 = 0x0302,
    TLS_1_2 = 0x0303,
    TLS_1_3 = 0x0304
} tls_version;

enum {
    RECORD_CHANGE_CIPHER = 20,
    RECORD_ALERT = 21,
    RECORD_HANDSHAKE = 22,
    RECORD_DATA = 23,
    RECORD_HEARTBEAT = 24
};

typedef struct tls_record {
    uint8_t type;
    const uint8_t *header;
    const uint8_t *body;
    size_t size;
} tls_record;

/* Start from zero. */
typedef struct record_reader {
    uint8_t header[RECORD_HEADER_SIZE];
    size_t header_size;
    uint8_t *body; /* Of a record that came in pieces. */
    size_t body_size;
    bool is_hunting;
} record_reader;

typedef enum record_status {
    RECORD_FOUND,
    RECORD_NEED_MORE,
    RECORD_LOST /* What should have been a record was not. The next one is being looked for. */
} record_status;

/* Whether `size` bytes, which may be fewer than a header's, could start a record. */
bool record_may_start(const uint8_t *data, size_t size);

/* Takes bytes off `*data`. The record lasts until the next call. */
record_status record_next(record_reader *reader, const sipcheck_allocator *allocator,
                          const uint8_t **data, size_t *size, tls_record *record);

/* Frees and forgets the record under way, and looks for the next one in the bytes to come. */
void record_restart(record_reader *reader, const sipcheck_allocator *allocator);

#endif
