/* The lines of a text, and what they look like. */
#ifndef CLI_INPUT_TEXT_LINES_LINE_H
#define CLI_INPUT_TEXT_LINES_LINE_H

#include "base/view.h"
#include "input/start/margin.h"

#include <sipcheck/message.h>

/* The unread text that is in memory. Code that looks past its end sets `wants_more`; its result is
 * then void, and the reader calls it again with a longer window. */
typedef struct text_window {
    sipcheck_text bytes;
    char line_end; /* LF, or CR in a file that has no LF. */
    bool is_final, wants_more;
} text_window;

typedef struct text_line {
    sipcheck_text text;
    sipcheck_text ending; /* CRLF or LF; at the end of the text also CR or nothing. */
    size_t begin, next;   /* Offsets in the window. They are equal past the last line. */
} text_line;

text_line line_at(text_window *window, size_t offset);

static inline bool line_exists(const text_line *line) {
    return line->next > line->begin;
}

static inline bool line_has_cr(const text_line *line) {
    return line->ending.size > 0 && line->ending.data[0] == '\r';
}

/* Without the terminal's colour codes and the byte-order marks of joined files, at either end. */
sipcheck_text strip_controls(sipcheck_text text);

/* The size of "Name:" at the start, or 0. */
size_t header_name_size(sipcheck_text text);

/* SIPCHECK_HEADER_OTHER also if `text` is no header line. */
sipcheck_header_id header_of(sipcheck_text text);

static inline bool is_known_header(sipcheck_text text) {
    return header_of(text) != SIPCHECK_HEADER_OTHER;
}

/* A rule of dashes, a code fence and the like. */
bool is_separator(sipcheck_text text);

/* Without Markdown's bold around it. */
sipcheck_text strip_emphasis(sipcheck_text text);

/* "...", "[snip]" and the like, which stand for lines that the poster left out. */
bool is_elision(sipcheck_text text);

/* It has a time stamp, a level or a source file near its start, as no line of a message has. */
bool is_log_line(sipcheck_text text);

static inline bool is_sdp_text(sipcheck_text text) {
    return text.size >= 2 && text.data[0] >= 'a' && text.data[0] <= 'z' && text.data[1] == '=';
}

#endif
