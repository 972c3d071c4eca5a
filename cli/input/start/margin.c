#include "input/start/margin.h"

static bool is_indent(char byte) {
    return is_blank(byte) || byte == '>';
}

size_t indent_size(sipcheck_text text) {
    return view_span(text, is_indent);
}

const char *cr_marker(sipcheck_text text) {
    /* ngrep; Windows, which adds a second CR; editors and cat -v; rsyslog; string escapes. */
    static const char *const markers[] = {".",        "\r",     "^M",      "#015",
                                          "\\r",      "\\r\\n", "\\n",     "#015#012",
                                          "<CR><LF>", "[CRLF]", "\\r\\n'", "\\r\\n\""};
    for (size_t i = 0; i < COUNT_OF(markers); i++) {
        if (view_ends_with(text, markers[i])) {
            return markers[i];
        }
    }
    return NULL;
}
