#include "check/secrets/unescape.h"

#include <stdlib.h>

unescaped unescape(sipcheck_text text, const char *sign) {
    unescaped plain = {.data = allocate(text.size + 1, 1),
                       .starts = allocate(text.size + 1, sizeof *plain.starts)};
    const size_t digits = strlen(sign);
    for (size_t at = 0; at < text.size; plain.size++) {
        const sipcheck_text rest = view_from(text, at);
        plain.starts[plain.size] = at;
        if (rest.size >= digits + 2 && rest.data[0] == sign[0] && view_starts_with(rest, sign) &&
            is_hex_digit(rest.data[digits]) && is_hex_digit(rest.data[digits + 1])) {
            plain.data[plain.size] = (char)(hex_digit_value(rest.data[digits]) << 4 |
                                            hex_digit_value(rest.data[digits + 1]));
            at += digits + 2;
        } else {
            plain.data[plain.size] = text.data[at++];
        }
    }
    plain.starts[plain.size] = text.size;
    return plain;
}

void unescaped_free(unescaped *plain) {
    free(plain->data);
    free(plain->starts);
}
