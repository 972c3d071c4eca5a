/* Checks and encodes text that is to be written into a message. */
#ifndef SIPCHECK_FIELDS_ENCODE_H
#define SIPCHECK_FIELDS_ENCODE_H

#include "base/output.h"

/* Whether it has no control byte but HTAB, and so no line break. */
bool sipcheck_is_one_line(sipcheck_text text);
bool sipcheck_is_token(sipcheck_text text);

/* False, with nothing written, unless `text` is one line of UTF-8. */
bool sipcheck_output_quoted(const text_output *to, sipcheck_text text);

/* `text` with each byte as %XX that is neither unreserved nor one of `allowed`. */
void sipcheck_output_escaped(const text_output *to, sipcheck_text text, const char *allowed);

/* `text` with each fold as one space. */
void sipcheck_output_unfolded(const text_output *to, sipcheck_text text);

#endif
