/* Messages whose line ends a logger has replaced, so that each stands on one line. */
#ifndef CLI_INPUT_TEXT_UNWRAP_ONE_LINE_H
#define CLI_INPUT_TEXT_UNWRAP_ONE_LINE_H

#include "base/bytes.h"
#include "input/text/lines/line.h"

/* Undoes rsyslog's #015#012, or the \r\n of a quoted string. Takes that much off `line`.
 * False if it has neither. */
bool one_line_unescape(sipcheck_text *line, byte_string *out);

/* Adds `text` up to `quote`, with its backslash escapes undone. Returns the rest. */
sipcheck_text one_line_unquote(sipcheck_text text, char quote, byte_string *out);

/* Joins the indented lines over which ngrep wraps a packet. Returns the offset after them. */
size_t one_line_join(text_window *window, size_t offset, byte_string *out);

/* Turns back into CRLF, in place, those of ngrep's dots that stood for it. */
void one_line_undot(byte_string *packet);

#endif
