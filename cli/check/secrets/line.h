/* A line that is searched for secrets, and what the searches share. */
#ifndef CLI_CHECK_SECRETS_LINE_H
#define CLI_CHECK_SECRETS_LINE_H

#include "base/view.h"

#define MASK '*'

typedef enum line_place {
    LINE_IN_HEAD,
    LINE_IN_BODY,
    LINE_IN_SENTENCE /* Our own words, in which only a quoted URI can hold a secret. */
} line_place;

typedef struct secret_line {
    sipcheck_text text; /* With its folds, and with the pieces that a stray line end cut off. */
    char *copy;         /* Where the masks go. */
    line_place place;
} secret_line;

static inline char lower_case(char byte) {
    return (char)(byte >= 'A' && byte <= 'Z' ? byte | 0x20 : byte);
}

/* 0 past the end. */
static inline char line_byte(const secret_line *line, size_t at) {
    return (char)(at < line->text.size ? line->text.data[at] : '\0');
}

/* A space at the start. */
static inline char line_byte_before(const secret_line *line, size_t at) {
    return (char)(at > 0 ? line->text.data[at - 1] : ' ');
}

static inline size_t line_skip(const secret_line *line, size_t at, bool (*test)(char)) {
    return at + view_span(view_from(line->text, at), test);
}

static inline sipcheck_text line_part(const secret_line *line, size_t begin, size_t end) {
    return view_from(view_first(line->text, end), begin);
}

/* White space stays, so that lines keep their numbers. */
static inline void line_mask(const secret_line *line, size_t begin, size_t end) {
    for (size_t at = begin; at < end; at++) {
        if (!is_space(line->text.data[at])) {
            line->copy[at] = MASK;
        }
    }
}

/* Whether `word` is, in any case, one of `list`, in which each word has a space after it. */
bool is_listed(sipcheck_text word, const char *list);

/* Where the quoted string that opens at `at` has its closing quote, or the line's size. */
size_t line_closing_quote(const secret_line *line, size_t at);

#endif
