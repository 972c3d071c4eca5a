/* Small helpers for bytes and views. <ctype.h> would bring in the locale. */
#ifndef SIPCHECK_BASE_ASCII_H
#define SIPCHECK_BASE_ASCII_H

#include <sipcheck/base.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define LITERAL(string) ((sipcheck_text){"" string, sizeof(string) - 1})

static inline char ascii_lower(char byte) {
    return (char)(byte >= 'A' && byte <= 'Z' ? byte + ('a' - 'A') : byte);
}

static inline bool ascii_is_digit(char byte) {
    return byte >= '0' && byte <= '9';
}

static inline bool ascii_is_blank(char byte) {
    return byte == ' ' || byte == '\t';
}

/* A blank, or the line end of a fold. */
static inline bool ascii_is_space(char byte) {
    return ascii_is_blank(byte) || byte == '\r' || byte == '\n';
}

/* -1 if it is no hex digit. */
static inline int ascii_hex_value(char byte) {
    const char lower = ascii_lower(byte);
    if (ascii_is_digit(byte)) {
        return byte - '0';
    }
    return lower >= 'a' && lower <= 'f' ? lower - 'a' + 10 : -1;
}

/* The byte that a %XX at `index` stands for, or -1 if none starts there. */
static inline int text_escape_at(sipcheck_text text, size_t index) {
    if (text.data[index] != '%' || text.size - index < 3) {
        return -1;
    }
    const int high = ascii_hex_value(text.data[index + 1]);
    const int low = ascii_hex_value(text.data[index + 2]);
    return high < 0 || low < 0 ? -1 : high << 4 | low;
}

static inline sipcheck_text text_between(const char *begin, const char *end) {
    return (sipcheck_text){begin, (size_t)(end - begin)};
}

/* `text` must be present. */
static inline const char *text_end(sipcheck_text text) {
    return text.data + text.size;
}

/* `text` must be present. */
static inline sipcheck_text text_trim(sipcheck_text text) {
    const char *begin = text.data;
    const char *end = text_end(text);
    while (begin < end && ascii_is_space(*begin)) {
        begin++;
    }
    while (begin < end && ascii_is_space(end[-1])) {
        end--;
    }
    return text_between(begin, end);
}

#endif
