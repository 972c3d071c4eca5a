/* Undoes the escapes of URIs and of quoted strings. */
#include "base/ascii.h"
#include "base/output.h"

#include <sipcheck/fields.h>

sipcheck_result sipcheck_unescape(sipcheck_text text, char *out, size_t capacity, size_t *size) {
    const text_output to = output_to(out, capacity, size);
    for (size_t i = 0; i < text.size; i++) {
        const int escaped = text_escape_at(text, i);
        if (escaped < 0 && text.data[i] == '%') {
            return SIPCHECK_MALFORMED;
        }
        output_byte(&to, (char)(escaped < 0 ? text.data[i] : escaped));
        i += escaped < 0 ? 0 : 2;
    }
    return output_result(&to);
}

sipcheck_result sipcheck_unquote(sipcheck_text text, char *out, size_t capacity, size_t *size) {
    const text_output to = output_to(out, capacity, size);
    const bool is_quoted = text.size > 0 && text.data[0] == '"';
    for (size_t i = is_quoted ? 1 : 0; i < text.size; i++) {
        char byte = text.data[i];
        if (is_quoted && byte == '"') {
            return i + 1 == text.size ? output_result(&to) : SIPCHECK_MALFORMED;
        }
        if (is_quoted && byte == '\\' && i + 1 < text.size) {
            byte = text.data[++i];
        } else if (byte == '\r' || byte == '\n') {
            /* RFC 3261 section 7.3.1: the line end and the white space after it are one space. */
            while (i + 1 < text.size && ascii_is_space(text.data[i + 1])) {
                i++;
            }
            byte = ' ';
        }
        output_byte(&to, byte);
    }
    return is_quoted ? SIPCHECK_MALFORMED : output_result(&to);
}
