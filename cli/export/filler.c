#include "export/filler.h"

#include "check/secrets/line.h"
#include "check/secrets/unescape.h"

static bool is_mask(char byte) {
    return byte == MASK;
}

static bool is_lower_hex_digit(char byte) {
    return is_hex_digit(byte) && byte == lower_case(byte);
}

static void fill(char *secret, size_t size) {
    const sipcheck_text text = {secret, size};
    const int filler = view_span(text, is_lower_hex_digit) == size ? '0'
                       : view_span(text, is_hex_digit) == size     ? 'A'
                                                                   : 'X';
    for (size_t i = 0; i < size; i++) {
        if (secret[i] == '%' && i + 2 < size && is_hex_digit(secret[i + 1]) &&
            is_hex_digit(secret[i + 2])) {
            secret[++i] = '5';
            secret[++i] = '8';
        } else if (!is_one_of(secret[i], "\"#%,:;<=>?@[\\]^`{|}")) {
            /* The bytes that stay are those that delimit a secret, or are a fault in one. */
            secret[i] = (char)filler;
        }
    }
}

void fill_secrets(sipcheck_text message, const char *masked, byte_string *filled) {
    filled->size = 0;
    bytes_add(filled, message);
    if (memcmp(message.data, masked, message.size) == 0) {
        return;
    }
    for (size_t at = 0; at < message.size; at++) {
        const size_t size = view_span((sipcheck_text){masked + at, message.size - at}, is_mask);
        if (size > 0 && memcmp(message.data + at, masked + at, size) != 0) {
            fill(filled->data + at, size);
        }
        at += size;
    }
}
