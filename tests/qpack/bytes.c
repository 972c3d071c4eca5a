#include "bytes.h"

#include "base/ascii.h"

#include <stdlib.h>

sipcheck_text hex(const char *digits) {
    static char rooms[4][1024];
    static size_t turn;
    char *out = rooms[turn++ % COUNT_OF(rooms)];
    size_t size = 0;
    size_t braces[4] = {0};
    size_t depth = 0;
    for (bool is_quoted = false; *digits != '\0'; digits++) {
        assert_true(size < sizeof rooms[0]);
        if (*digits == '\'') {
            is_quoted = !is_quoted;
        } else if (is_quoted) {
            out[size++] = *digits;
        } else if (*digits == '{') {
            braces[depth++ % COUNT_OF(braces)] = size++;
        } else if (*digits == '}') {
            const size_t start = braces[--depth % COUNT_OF(braces)];
            out[start] = (char)(size - start - 1);
        } else if (*digits != ' ') {
            assert_true(ascii_hex_value(digits[0]) >= 0 && ascii_hex_value(digits[1]) >= 0);
            out[size++] = (char)(16 * ascii_hex_value(digits[0]) + ascii_hex_value(digits[1]));
            digits++;
        }
    }
    return (sipcheck_text){out, size};
}

void check_bytes(sipcheck_text actual, const char *digits, const char *file, int line) {
    if (!sipcheck_text_equal(actual, hex(digits))) {
        print_error("expected %s, found ", digits);
        for (size_t i = 0; i < actual.size; i++) {
            print_error("%02x", (uint8_t)actual.data[i]);
        }
        print_error("\n");
        _fail(file, line);
    }
}
