#include "frames.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void list_add(byte_list *list, const void *data, size_t size) {
    list->data = realloc(list->data, list->size + size + 1); /* NOLINT: a failure ends the test. */
    assert_non_null(list->data);
    if (size > 0) {
        memcpy(list->data + list->size, data, size);
    }
    list->size += size;
    list->data[list->size] = '\0';
}

void list_print(byte_list *list, const char *format, ...) {
    char text[200];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    list_add(list, text, strlen(text));
}

void add_frame(byte_list *stream, unsigned first_byte, sipcheck_text payload, const uint8_t *mask,
               size_t length_bytes) {
    if (length_bytes == 0 && payload.size > 125) {
        length_bytes = payload.size > 65535 ? 8 : 2;
    }
    const size_t length = length_bytes == 8 ? 127 : length_bytes == 2 ? 126 : payload.size;
    uint8_t header[10] = {(uint8_t)first_byte, (uint8_t)(length + (mask != NULL ? 128 : 0))};
    for (size_t i = 0; i < length_bytes; i++) {
        header[1 + length_bytes - i] = (uint8_t)((uint64_t)payload.size >> 8 * i);
    }
    list_add(stream, header, 2 + length_bytes);
    list_add(stream, mask, mask != NULL ? 4 : 0);
    list_add(stream, payload.data, payload.size);
    uint8_t *bytes = (uint8_t *)stream->data + stream->size - payload.size;
    for (size_t i = 0; mask != NULL && i < payload.size; i++) {
        bytes[i] ^= mask[i % 4];
    }
}

void describe_event(byte_list *words, const sipcheck_websocket_event *event) {
    static const char *const names[] = {"nothing", "text", "keepalive", "ping", "pong", "close"};
    const bool is_binary = event->type == SIPCHECK_WEBSOCKET_EVENT_MESSAGE && event->is_binary;
    list_print(words, "%s(", is_binary ? "binary" : names[event->type]);
    if (event->type == SIPCHECK_WEBSOCKET_EVENT_CLOSE) {
        list_print(words, event->payload.size > 0 ? "%u " : "%u", event->close_code);
    }
    list_add(words, event->payload.data, event->payload.size);
    list_print(words, ") ");
    if (event->fault != NULL) {
        list_print(words, "despite(%s at %zu) ", event->fault->rule->name, event->fault_offset);
    }
}

static sipcheck_result describe_piece(byte_list *words, sipcheck_websocket *websocket,
                                      sipcheck_text piece) {
    char *copy = malloc(piece.size);
    assert_non_null(copy);
    memcpy(copy, piece.data, piece.size);
    sipcheck_websocket_event event;
    sipcheck_result result = SIPCHECK_OK;
    size_t at = 0;
    for (size_t consumed = 0; result == SIPCHECK_OK; at += consumed) {
        result = sipcheck_websocket_read(websocket, copy + at, piece.size - at, &consumed, &event);
        if (result == SIPCHECK_OK) {
            describe_event(words, &event);
        }
    }
    if (result == SIPCHECK_NEED_MORE) {
        assert_int_equal(at, piece.size);
    } else if (result != SIPCHECK_END) {
        assert_int_equal(result,
                         event.fault->code == 1009 ? SIPCHECK_OVER_LIMIT : SIPCHECK_MALFORMED);
        list_print(words, "fail(%u %s) ", event.fault->code, event.fault->rule->name);
    }
    free(copy);
    return result;
}

byte_list describe_stream(sipcheck_text stream, size_t step,
                          const sipcheck_websocket_options *options) {
    sipcheck_websocket *websocket = NULL;
    assert_int_equal(sipcheck_websocket_new(&websocket, options), SIPCHECK_OK);
    byte_list words = {0};
    list_add(&words, "", 0);
    sipcheck_result result = SIPCHECK_NEED_MORE;
    for (size_t at = 0; at < stream.size && result == SIPCHECK_NEED_MORE; at += step) {
        const size_t size = stream.size - at < step ? stream.size - at : step;
        result = describe_piece(&words, websocket, (sipcheck_text){stream.data + at, size});
    }
    sipcheck_text so_far;
    if (result == SIPCHECK_NEED_MORE && sipcheck_websocket_unfinished(websocket, &so_far)) {
        list_print(&words, "unfinished(%.*s) ", SIPCHECK_PRINTF_ARGS(so_far));
    }
    sipcheck_websocket_free(websocket);
    return words;
}
