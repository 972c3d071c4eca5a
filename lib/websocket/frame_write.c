/* Writes frames (RFC 6455 section 5). */
#include "base/ascii.h"
#include "base/utf8.h"
#include "websocket/connection.h"

#include <string.h>

static size_t write_header(uint8_t *header, unsigned opcode, uint64_t size, const uint8_t *mask) {
    const size_t length_bytes = size <= MAX_SHORT_LENGTH ? 0 : size <= UINT16_MAX ? 2 : 8;
    const uint64_t length = length_bytes == 0 ? size : length_bytes == 2 ? LENGTH_16 : LENGTH_64;
    size_t at = 0;
    header[at++] = (uint8_t)(BIT_FINAL | opcode);
    header[at++] = (uint8_t)(mask != NULL ? BIT_MASKED | length : length);
    for (size_t i = length_bytes; i-- > 0;) {
        header[at++] = (uint8_t)(size >> 8 * i);
    }
    if (mask != NULL) {
        memcpy(header + at, mask, SIPCHECK_WEBSOCKET_MASK_SIZE);
        at += SIPCHECK_WEBSOCKET_MASK_SIZE;
    }
    return at;
}

static sipcheck_result write_frame(sipcheck_websocket *websocket, unsigned opcode,
                                   sipcheck_text payload, const uint8_t *mask, uint8_t *out,
                                   size_t capacity, size_t *size) {
    *size = 0;
    const size_t most = opcode & BIT_CONTROL ? MAX_SHORT_LENGTH : PTRDIFF_MAX;
    if ((mask != NULL) != websocket->options.is_client || payload.size > most) {
        return SIPCHECK_INVALID_ARGUMENT;
    }
    if (websocket->has_written_close) {
        return SIPCHECK_END;
    }
    uint8_t header[SIPCHECK_WEBSOCKET_MAX_OVERHEAD];
    const size_t header_size = write_header(header, opcode, payload.size, mask);
    *size = header_size + payload.size;
    if (*size > capacity) {
        return SIPCHECK_NO_SPACE;
    }
    if (payload.size > 0) {
        memmove(out + header_size, payload.data, payload.size);
    }
    memcpy(out, header, header_size);
    if (mask != NULL) {
        uint32_t key = 0;
        memcpy(&key, header + header_size - sizeof key, sizeof key);
        websocket->mask(out + header_size, out + header_size, payload.size, key);
    }
    websocket->has_written_close = opcode == OPCODE_CLOSE;
    return SIPCHECK_OK;
}

sipcheck_result sipcheck_websocket_write_message(sipcheck_websocket *websocket,
                                                 sipcheck_text message, const uint8_t *mask,
                                                 void *out, size_t capacity, size_t *size) {
    const unsigned opcode = is_utf8(message) ? OPCODE_TEXT : OPCODE_BINARY;
    return write_frame(websocket, opcode, message, mask, out, capacity, size);
}

sipcheck_result sipcheck_websocket_write_ping(sipcheck_websocket *websocket, sipcheck_text payload,
                                              const uint8_t *mask, void *out, size_t capacity,
                                              size_t *size) {
    return write_frame(websocket, OPCODE_PING, payload, mask, out, capacity, size);
}

sipcheck_result sipcheck_websocket_write_close(sipcheck_websocket *websocket, unsigned code,
                                               sipcheck_text reason, const uint8_t *mask, void *out,
                                               size_t capacity, size_t *size) {
    uint8_t payload[MAX_SHORT_LENGTH] = {(uint8_t)(code >> 8), (uint8_t)code};
    if (!may_send_close_code(code) || reason.size > sizeof payload - 2 || !is_utf8(reason)) {
        *size = 0;
        return SIPCHECK_INVALID_ARGUMENT;
    }
    if (reason.size > 0) {
        memcpy(payload + 2, reason.data, reason.size);
    }
    const sipcheck_text all = {(const char *)payload, 2 + reason.size};
    return write_frame(websocket, OPCODE_CLOSE, all, mask, out, capacity, size);
}

sipcheck_result sipcheck_websocket_write_answer(sipcheck_websocket *websocket,
                                                const sipcheck_websocket_event *event,
                                                const uint8_t *mask, void *out, size_t capacity,
                                                size_t *size) {
    const sipcheck_text nothing = {0};
    if (event->fault != NULL) {
        return sipcheck_websocket_write_close(websocket, event->fault->code,
                                              sipcheck_text_of(event->fault->text), mask, out,
                                              capacity, size);
    }
    if (event->type == SIPCHECK_WEBSOCKET_EVENT_CLOSE) {
        return event->close_code == CLOSE_NO_CODE
                   ? write_frame(websocket, OPCODE_CLOSE, nothing, mask, out, capacity, size)
                   : sipcheck_websocket_write_close(websocket, event->close_code, nothing, mask,
                                                    out, capacity, size);
    }
    if (event->type == SIPCHECK_WEBSOCKET_EVENT_PING) {
        return write_frame(websocket, OPCODE_PONG, event->payload, mask, out, capacity, size);
    }
    /* RFC 5626 section 4.4.1 */
    if (event->type == SIPCHECK_WEBSOCKET_EVENT_KEEPALIVE && !websocket->options.is_client &&
        event->payload.size >= strlen("\r\n\r\n")) {
        return write_frame(websocket, OPCODE_TEXT, LITERAL("\r\n"), mask, out, capacity, size);
    }
    *size = 0;
    return SIPCHECK_OK;
}
