/* The lines of a body, which may end in CRLF or in LF. */
#ifndef SIPCHECK_BODY_LINES_H
#define SIPCHECK_BODY_LINES_H

#include "base/take.h"

#include <string.h>

typedef struct body_line {
    sipcheck_text text;
    size_t end_size; /* 2 for CRLF, 1 for LF, and 0 if the text ends first. */
} body_line;

/* `rest` must not be empty. */
static inline body_line take_line(sipcheck_text *rest) {
    const char *end = text_end(*rest);
    const char *feed = memchr(rest->data, '\n', rest->size);
    body_line line = {*rest, 0};
    if (feed != NULL) {
        line.end_size = feed > rest->data && feed[-1] == '\r' ? 2 : 1;
        line.text = text_between(rest->data, feed + 1 - line.end_size);
    }
    *rest = text_between(feed != NULL ? feed + 1 : end, end);
    return line;
}

/* Up to and with the last LF. `text` must be present. */
static inline sipcheck_text whole_lines(sipcheck_text text) {
    while (text.size > 0 && text.data[text.size - 1] != '\n') {
        text.size--;
    }
    return text;
}

enum {
    PAYLOAD_TYPES = 128
};

/* False unless `word` is an RTP payload type. */
static inline bool read_payload_type(sipcheck_text word, uint64_t *type) {
    return read_decimal(word, type) && *type < PAYLOAD_TYPES;
}

/* Takes the first word off a list with blanks. False at the end. */
static inline bool take_word(sipcheck_text *rest, sipcheck_text *word) {
    size_t start = 0;
    while (start < rest->size && ascii_is_blank(rest->data[start])) {
        start++;
    }
    size_t end = start;
    while (end < rest->size && !ascii_is_blank(rest->data[end])) {
        end++;
    }
    if (start == end) {
        *word = (sipcheck_text){0};
        return false;
    }
    *word = (sipcheck_text){rest->data + start, end - start};
    *rest = (sipcheck_text){rest->data + end, rest->size - end};
    return true;
}

#endif
