/* Tells a start line by its look, which a faulty one has too. Judging it is the library's job. */
#ifndef CLI_TEXT_START_LINE_H
#define CLI_TEXT_START_LINE_H

#include <sipcheck/base.h>

/* Where in `line` a start line begins that runs to its end, or `line.size`. */
size_t start_line_find(sipcheck_text line);

/* Whether `line` begins as a start line would, however it goes on. */
bool start_line_is_likely(sipcheck_text line);

#endif
