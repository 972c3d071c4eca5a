/* Steps over bytes that may or may not be text. */
#ifndef CLI_INPUT_START_SCAN_H
#define CLI_INPUT_START_SCAN_H

#include "base/view.h"

typedef struct range {
    const char *at, *end;
} range;

static inline size_t size_of(range r) {
    return (size_t)(r.end - r.at);
}

static inline bool is_text_byte(char c) {
    return (uint8_t)c >= ' ' ? c != 0x7f : c == '\t' || is_line_end(c);
}

static inline bool is_in_line(char c) {
    return is_text_byte(c) && !is_line_end(c);
}

static inline const char *pass(const char *at, const char *end, bool (*is_in)(char)) {
    while (at < end && is_in(*at)) {
        at++;
    }
    return at;
}

static inline const char *pass_back(const char *start, const char *at, bool (*is_in)(char)) {
    while (at > start && is_in(at[-1])) {
        at--;
    }
    return at;
}

#endif
