/* Tells a start line by its look, which a faulty one has too. Judging it is the library's job. */
#ifndef CLI_INPUT_START_START_LINE_H
#define CLI_INPUT_START_START_LINE_H

#include "input/start/probe.h"

#include <sipcheck/base.h>

/* On the wire: whether `bytes` start with a start line, after any line ends. */
probe_result start_line_probe(const uint8_t *bytes, size_t size);

/* On the wire: where a start line starts in `text`, or NULL. A body need not end with a line end,
 * so that may be in the middle. `text` is one line, and its line end follows it in memory. */
const char *start_line_hunt(sipcheck_text text);

/* Whether the SIP-Version stands anywhere in `text`. */
bool start_line_has_version(sipcheck_text text);

/* In a log: where in `line` a start line begins that runs to its end, or `line.size`. */
size_t start_line_find(sipcheck_text line);

/* In a log: whether `line` begins as a start line would, however it goes on. */
bool start_line_is_likely(sipcheck_text line);

#endif
