#include "input/capture/tls/protocol/record.h"

#include <string.h>

static size_t body_size_of(const uint8_t *header) {
    return (size_t)header[3] << 8 | header[4];
}

bool record_may_start(const uint8_t *data, size_t size) {
    return data[0] >= RECORD_CHANGE_CIPHER && data[0] <= RECORD_HEARTBEAT &&
           (size < 2 || data[1] == 3) && (size < 3 || data[2] <= 4) &&
           (size < RECORD_HEADER_SIZE || body_size_of(data) <= RECORD_MAX_SIZE);
}

static void drop_body(record_reader *reader, const sipcheck_allocator *allocator) {
    if (reader->body != NULL) {
        allocator->release(allocator->context, reader->body);
    }
    reader->body = NULL;
    reader->body_size = 0;
}

void record_restart(record_reader *reader, const sipcheck_allocator *allocator) {
    drop_body(reader, allocator);
    *reader = (record_reader){.is_hunting = true};
}

/* Where a record is due, a hello is read in any version, so that an unknown one can be named. */
static bool is_header(const record_reader *reader) {
    return record_may_start(reader->header, RECORD_HEADER_SIZE) ||
           (!reader->is_hunting && reader->header[0] == RECORD_HANDSHAKE &&
            body_size_of(reader->header) <= RECORD_MAX_SIZE);
}

static record_status read_header(record_reader *reader, const uint8_t **data, size_t *size) {
    while (reader->header_size < RECORD_HEADER_SIZE) {
        if (*size == 0) {
            return RECORD_NEED_MORE;
        }
        reader->header[reader->header_size++] = *(*data)++;
        --*size;
        if (reader->header_size == RECORD_HEADER_SIZE && !is_header(reader)) {
            memmove(reader->header, reader->header + 1, --reader->header_size);
            if (!reader->is_hunting) {
                reader->is_hunting = true;
                return RECORD_LOST;
            }
        }
    }
    reader->is_hunting = false;
    return RECORD_FOUND;
}

record_status record_next(record_reader *reader, const sipcheck_allocator *allocator,
                          const uint8_t **data, size_t *size, tls_record *record) {
    if (reader->header_size == 0) {
        drop_body(reader, allocator);
    }
    const record_status status = read_header(reader, data, size);
    if (status != RECORD_FOUND) {
        return status;
    }
    *record = (tls_record){reader->header[0], reader->header, *data, body_size_of(reader->header)};
    const size_t taken = smaller(record->size - reader->body_size, *size);
    if (taken < record->size && taken > 0) {
        if (reader->body == NULL) {
            reader->body = allocator->reallocate(allocator->context, NULL, record->size);
        }
        if (reader->body == NULL) {
            record_restart(reader, allocator);
            return RECORD_LOST;
        }
        memcpy(reader->body + reader->body_size, *data, taken);
        record->body = reader->body;
    }
    *data += taken;
    *size -= taken;
    if (reader->body_size + taken < record->size) {
        reader->body_size += taken;
        return RECORD_NEED_MORE;
    }
    reader->header_size = 0;
    return RECORD_FOUND;
}
