#include "base/utf8.h"

#include <string.h>

/* Even a SIP message that has a name in UTF-8 is nearly all ASCII. */
static size_t skip_ascii(const uint8_t *bytes, size_t at, size_t size) {
    for (uint64_t words[4]; size - at >= sizeof words; at += sizeof words) {
        memcpy(words, bytes + at, sizeof words);
        if (((words[0] | words[1] | words[2] | words[3]) & 0x8080808080808080U) != 0) {
            break;
        }
    }
    while (at < size && bytes[at] < 0x80) {
        at++;
    }
    return at;
}

utf8_prefix sipcheck_utf8_prefix(sipcheck_text text) {
    const uint8_t *bytes = (const uint8_t *)text.data;
    size_t at = 0;
    while (at < text.size) {
        const uint8_t lead = bytes[at];
        if (lead < 0x80) {
            at = skip_ascii(bytes, at, text.size);
            continue;
        }
        if (lead < 0xC2 || lead > 0xF4) {
            return (utf8_prefix){at, true};
        }
        const size_t length = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
        /* The second byte's range rules out overlong forms, surrogates and all past U+10FFFF. */
        uint8_t low = lead == 0xE0 ? 0xA0 : lead == 0xF0 ? 0x90 : 0x80;
        uint8_t high = lead == 0xED ? 0x9F : lead == 0xF4 ? 0x8F : 0xBF;
        for (size_t i = 1; i < length; i++, low = 0x80, high = 0xBF) {
            if (at + i == text.size) {
                return (utf8_prefix){at, false};
            }
            if (bytes[at + i] < low || bytes[at + i] > high) {
                return (utf8_prefix){at, true};
            }
        }
        at += length;
    }
    return (utf8_prefix){at, false};
}
