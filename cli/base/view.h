/* Helpers for views of bytes. A view given to these is present, though it may be empty. */
#ifndef CLI_BASE_VIEW_H
#define CLI_BASE_VIEW_H

#include "base/common.h"
#include "grammar_classes.h"

#include <string.h>

static inline bool is_digit(char byte) {
    return byte >= '0' && byte <= '9';
}

static inline bool is_hex_digit(char byte) {
    return is_digit(byte) || ((byte | 0x20) >= 'a' && (byte | 0x20) <= 'f');
}

static inline bool is_blank(char byte) {
    return byte == ' ' || byte == '\t';
}

static inline bool is_line_end(char byte) {
    return byte == '\r' || byte == '\n';
}

static inline bool is_space(char byte) {
    return is_blank(byte) || is_line_end(byte);
}

static inline bool is_not_space(char byte) {
    return !is_space(byte);
}

static inline bool is_one_of(char byte, const char *set) {
    return byte != '\0' && strchr(set, byte) != NULL;
}

static inline bool is_alphanumeric(char byte) {
    return is_digit(byte) || ((byte | 0x20) >= 'a' && (byte | 0x20) <= 'z');
}

static inline bool is_token_byte(char byte) {
    return grammar_token_char[(uint8_t)byte];
}

/* Unlike sipcheck_text_of, it costs nothing for a literal. */
static inline sipcheck_text view_of(const char *string) {
    return (sipcheck_text){string, strlen(string)};
}

static inline sipcheck_text view_first(sipcheck_text text, size_t size) {
    return (sipcheck_text){text.data, smaller(size, text.size)};
}

static inline sipcheck_text view_from(sipcheck_text text, size_t offset) {
    offset = smaller(offset, text.size);
    return (sipcheck_text){text.data + offset, text.size - offset};
}

/* How many bytes at the start pass the test. */
static inline size_t view_span(sipcheck_text text, bool (*test)(char)) {
    size_t size = 0;
    while (size < text.size && test(text.data[size])) {
        size++;
    }
    return size;
}

static inline sipcheck_text view_trim_end(sipcheck_text text) {
    while (text.size > 0 && is_blank(text.data[text.size - 1])) {
        text.size--;
    }
    return text;
}

static inline sipcheck_text view_trim(sipcheck_text text) {
    return view_trim_end(view_from(text, view_span(text, is_blank)));
}

static inline bool view_starts_with(sipcheck_text text, const char *start) {
    const size_t size = strlen(start);
    return text.size >= size && memcmp(text.data, start, size) == 0;
}

static inline bool view_starts_with_nocase(sipcheck_text text, const char *start) {
    return sipcheck_text_equal_nocase(view_first(text, strlen(start)), view_of(start));
}

static inline bool view_ends_with(sipcheck_text text, const char *end) {
    const size_t size = strlen(end);
    return text.size >= size && memcmp(text.data + text.size - size, end, size) == 0;
}

/* The offset of the first `part`, which is short but not empty, or `text.size`. */
size_t view_find_view(sipcheck_text text, sipcheck_text part);

static inline size_t view_find(sipcheck_text text, const char *part) {
    return view_find_view(text, view_of(part));
}

static inline bool view_contains(sipcheck_text text, const char *part) {
    return view_find(text, part) < text.size;
}

size_t view_count(sipcheck_text text, char byte);

/* Takes decimal digits off the start of `text`. False if there are none, or over 18. */
bool view_take_number(sipcheck_text *text, uint64_t *number);

/* Writes `number` in decimal, with zeros before it up to `width`, and returns the end. */
char *write_decimal(char *out, uint64_t number, size_t width);

/* Takes off `text` what stands before the first `separator`, and the separator. */
sipcheck_text view_take_until(sipcheck_text *text, char separator);

/* A copy with a NUL after it, to be freed. */
char *view_copy(sipcheck_text text);

#endif
