#include "websocket/handshake/http.h"

#include "base/take.h"

#include <string.h>

bool sipcheck_http_is_token(sipcheck_text text) {
    for (size_t i = 0; i < text.size; i++) {
        const uint8_t byte = (uint8_t)text.data[i];
        if (byte <= ' ' || byte > '~' || strchr("\"(),/:;<=>?@[\\]{}", byte) != NULL) {
            return false;
        }
    }
    return text.size > 0;
}

bool sipcheck_http_is_target(sipcheck_text text) {
    for (size_t i = 0; i < text.size; i++) {
        const uint8_t byte = (uint8_t)text.data[i];
        if (byte <= ' ' || byte > '~' || byte == '#') {
            return false;
        }
    }
    return text.size > 0;
}

bool sipcheck_http_next_line(const sipcheck_websocket_handshake *handshake, size_t *position,
                             sipcheck_param *header) {
    const sipcheck_text all = handshake->text;
    if (*position >= all.size) {
        return false;
    }
    sipcheck_text rest = text_between(all.data + *position, text_end(all));
    if (*position == 0) {
        take_until(&rest, '\n');
    }
    if (rest.size <= strlen("\r\n")) {
        return false;
    }
    /* `text` is only set when each of its lines ends in CRLF. */
    header->value = take_until(&rest, '\n');
    header->value.size--;
    header->name = take_until(&header->value, ':');
    *position = all.size - rest.size;
    return true;
}

bool sipcheck_websocket_next_header(const sipcheck_websocket_handshake *handshake, const char *name,
                                    size_t *position, sipcheck_text *value) {
    const sipcheck_text wanted = sipcheck_text_of(name);
    for (sipcheck_param header; sipcheck_http_next_line(handshake, position, &header);) {
        if (header.value.data != NULL && sipcheck_text_equal_nocase(header.name, wanted)) {
            *value = text_trim(header.value);
            return true;
        }
    }
    return false;
}

sipcheck_text sipcheck_http_header(const sipcheck_websocket_handshake *handshake,
                                   const char *name) {
    size_t position = 0;
    sipcheck_text value = {0};
    sipcheck_websocket_next_header(handshake, name, &position, &value);
    return value;
}

bool sipcheck_http_next_element(sipcheck_http_list *list, sipcheck_text *element) {
    while (
        list->rest.data != NULL ||
        sipcheck_websocket_next_header(list->handshake, list->name, &list->position, &list->rest)) {
        *element = text_trim(take_until(&list->rest, list->separator));
        if (element->size > 0) {
            return true;
        }
    }
    return false;
}

sipcheck_text sipcheck_websocket_cookie(const sipcheck_websocket_handshake *request,
                                        const char *name) {
    sipcheck_http_list cookies = {.handshake = request, .name = "Cookie", .separator = ';'};
    for (sipcheck_text pair; sipcheck_http_next_element(&cookies, &pair);) {
        const sipcheck_text found = take_until(&pair, '=');
        if (pair.data != NULL && sipcheck_text_equal(found, sipcheck_text_of(name))) {
            return pair;
        }
    }
    return (sipcheck_text){0};
}
