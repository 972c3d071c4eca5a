/* Joins the lines that a mail program, a web page or a terminal has wrapped. */
#ifndef CLI_INPUT_TEXT_RESTORE_WRAP_H
#define CLI_INPUT_TEXT_RESTORE_WRAP_H

#include "input/text/restore/restoration.h"

/* "Name: value" as senders write it, which the rest of a wrapped line seldom looks like. */
bool is_plain_header(sipcheck_text text);

/* It starts with a header's name, so it is that header, even with no colon. */
bool starts_with_header_name(sipcheck_text text);

/* Whether `line` had no room for the first word of `next`. */
bool wrap_is_due(restoration *work, const text_line *line, const text_line *next);

/* A line that fills the width was cut there, and any other at a space. */
bool wrap_took_space(restoration *work, const text_line *line);

/* `work->bytes` ends with `line`, of the header that starts at `header`. Adds the lines that
 * continue it, and returns the last, or else `line`. */
text_line wrap_join(restoration *work, size_t header, const text_line *line);

#endif
