/* Reads a text that stands in no message. */
#ifndef SIPCHECK_FIELDS_LONE_H
#define SIPCHECK_FIELDS_LONE_H

#include <sipcheck/fields.h>

/* Lexes `text` as if it were a line of header `id`. Returns how many values it holds, with the
 * first in `first`; or 0 if any cannot be read. */
size_t sipcheck_count_values(sipcheck_header_id id, sipcheck_text text, sipcheck_value *first);

/* Whether all of `text` is one value of header `id`, which may be deviant. */
bool sipcheck_is_one_value(sipcheck_header_id id, sipcheck_text text, sipcheck_value *value);

#endif
