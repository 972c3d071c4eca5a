#include "base/base64.h"

#include "base/ascii.h"

void sipcheck_base64_encode(const uint8_t *bytes, size_t size, char *out) {
    static const char alphabet[] =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for (size_t at = 0; at < size; at += 3) {
        const size_t left = size - at;
        uint32_t group = 0;
        for (size_t i = 0; i < 3; i++) {
            group = group << 8 | (i < left ? bytes[at + i] : 0U);
        }
        for (size_t i = 0; i < 4; i++) {
            *out++ = (char)(i <= left ? alphabet[group >> (18 - 6 * i) & 63] : '=');
        }
    }
}

/* -1 if it is not in the alphabet. */
static int value_of(char byte, sipcheck_base64_kind kind) {
    const char *last_two = kind == SIPCHECK_BASE64 ? "+/" : "-_";
    if (byte >= 'A' && byte <= 'Z') {
        return byte - 'A';
    }
    if (byte >= 'a' && byte <= 'z') {
        return byte - 'a' + 26;
    }
    if (ascii_is_digit(byte)) {
        return byte - '0' + 52;
    }
    return byte == last_two[0] ? 62 : byte == last_two[1] ? 63 : -1;
}

sipcheck_result sipcheck_base64_decode(sipcheck_text text, sipcheck_base64_kind kind, uint8_t *out,
                                       size_t capacity, size_t *size) {
    const bool is_padded = kind == SIPCHECK_BASE64;
    size_t end = text.size;
    while (is_padded && end > 0 && text.size - end < 2 && text.data[end - 1] == '=') {
        end--;
    }
    size_t decoded = 0;
    uint32_t bits = 0;
    unsigned bit_count = 0;
    for (size_t at = 0; at < end; at++) {
        const int value = value_of(text.data[at], kind);
        if (value < 0) {
            *size = at;
            return SIPCHECK_MALFORMED;
        }
        bits = bits << 6 | (uint32_t)value;
        bit_count += 6;
        if (bit_count >= 8) {
            bit_count -= 8;
            if (decoded < capacity) {
                out[decoded] = (uint8_t)(bits >> bit_count);
            }
            decoded++;
        }
    }
    if (end % 4 == 1 || (is_padded && text.size % 4 != 0)) {
        *size = end;
        return SIPCHECK_MALFORMED;
    }
    *size = decoded;
    return decoded <= capacity ? SIPCHECK_OK : SIPCHECK_NO_SPACE;
}
