/* The time stamps of logs. */
#ifndef CLI_INPUT_TEXT_LINES_CLOCK_H
#define CLI_INPUT_TEXT_LINES_CLOCK_H

#include "source/sink.h"

/* The offset of the first hh:mm:ss in `text`, or `text.size`. */
size_t clock_offset(sipcheck_text text);

/* Sets the time of `where` from the stamp in `text`. One that names no zone is taken as UTC, so
 * that it comes out as it was written. One with no year counts from ORIGIN_UNDATED. */
bool clock_find(sipcheck_text text, origin *where);

/* Takes a date with its time, and the blanks after them, off the start of `text`. */
bool clock_take(sipcheck_text *text, origin *where);

/* Takes seconds since 1970, with any fraction, off the start of `text`. */
bool clock_take_epoch(sipcheck_text *text, origin *where);

#endif
