#include "fields/encode.h"

#include "base/ascii.h"
#include "base/utf8.h"
#include "index/names.h"

#include <sipcheck/fields.h>

/* Eight bytes at once: a byte outside 0x20 to 0x7E sets a top bit in one of the sums. */
static bool is_printable(const char *bytes) {
    const uint64_t each = UINT64_C(0x0101010101010101);
    uint64_t word;
    memcpy(&word, bytes, sizeof word);
    return (((word - each * 0x20) | (word + each)) & each * 0x80) == 0;
}

bool sipcheck_is_one_line(sipcheck_text text) {
    size_t i = 0;
    while (text.size - i >= sizeof(uint64_t) && is_printable(text.data + i)) {
        i += sizeof(uint64_t);
    }
    for (; i < text.size; i++) {
        const unsigned char byte = (unsigned char)text.data[i];
        if ((byte < ' ' && byte != '\t') || byte == 0x7F) {
            return false;
        }
    }
    return true;
}

static bool is_alphanumeric_or(char byte, const char *others) {
    const char lower = ascii_lower(byte);
    return (lower >= 'a' && lower <= 'z') || ascii_is_digit(byte) ||
           (byte != '\0' && strchr(others, byte) != NULL);
}

bool sipcheck_is_token(sipcheck_text text) {
    return text.size > 0 && header_name_size(text) == text.size;
}

bool sipcheck_output_quoted(const text_output *to, sipcheck_text text) {
    if (!sipcheck_is_one_line(text) || !is_utf8(text)) {
        return false;
    }
    output_byte(to, '"');
    for (size_t i = 0; i < text.size; i++) {
        if (text.data[i] == '"' || text.data[i] == '\\') {
            output_byte(to, '\\');
        }
        output_byte(to, text.data[i]);
    }
    output_byte(to, '"');
    return true;
}

void sipcheck_output_escaped(const text_output *to, sipcheck_text text, const char *allowed) {
    static const char digits[] = "0123456789ABCDEF";
    for (size_t i = 0; i < text.size; i++) {
        const char byte = text.data[i];
        if (is_alphanumeric_or(byte, "-_.!~*'()") || is_alphanumeric_or(byte, allowed)) {
            output_byte(to, byte);
        } else {
            output_byte(to, '%');
            output_byte(to, digits[(uint8_t)byte >> 4]);
            output_byte(to, digits[(uint8_t)byte & 0xF]);
        }
    }
}

void sipcheck_output_unfolded(const text_output *to, sipcheck_text text) {
    for (size_t i = 0; i < text.size; i++) {
        const bool is_fold = text.data[i] == '\r' || text.data[i] == '\n';
        output_byte(to, (char)(is_fold ? ' ' : text.data[i]));
        /* RFC 3261 section 7.3.1: the line end and the white space after it are one space. */
        while (is_fold && i + 1 < text.size && ascii_is_space(text.data[i + 1])) {
            i++;
        }
    }
}

sipcheck_result sipcheck_quote(sipcheck_text text, char *out, size_t capacity, size_t *size) {
    const text_output to = output_to(out, capacity, size);
    return sipcheck_output_quoted(&to, text) ? output_result(&to) : SIPCHECK_INVALID_ARGUMENT;
}

sipcheck_result sipcheck_unfold(sipcheck_text text, char *out, size_t capacity, size_t *size) {
    const text_output to = output_to(out, capacity, size);
    sipcheck_output_unfolded(&to, text);
    return output_result(&to);
}

sipcheck_result sipcheck_escape(sipcheck_text text, sipcheck_uri_part part, char *out,
                                size_t capacity, size_t *size) {
    /* RFC 3261 section 25.1. */
    static const char *const allowed[] = {
        [SIPCHECK_URI_PART_USER] = "&=+$,;?/",
        [SIPCHECK_URI_PART_PASSWORD] = "&=+$,",
        [SIPCHECK_URI_PART_PARAM] = "[]/:&+$",
        [SIPCHECK_URI_PART_HEADER] = "[]/?:+$",
    };
    const text_output to = output_to(out, capacity, size);
    if ((size_t)part >= COUNT_OF(allowed)) {
        return SIPCHECK_INVALID_ARGUMENT;
    }
    sipcheck_output_escaped(&to, text, allowed[part]);
    return output_result(&to);
}
