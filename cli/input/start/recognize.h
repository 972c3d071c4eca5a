/* May a message begin here? Asks start_line.h of the first line, and looks at the headers. */
#ifndef CLI_INPUT_START_RECOGNIZE_H
#define CLI_INPUT_START_RECOGNIZE_H

#include "input/start/start_line.h"

/* Whether `bytes` start with a SIP start line, or with something close enough to be checked as a
 * broken one. Leading line ends are passed over. */
probe_result sip_probe(const uint8_t *bytes, size_t size);

/* Whether any line before an empty one names a header that the grammar knows. */
bool has_sip_header(const uint8_t *bytes, size_t size);

/* Looks for a start line with a header after it, in bytes that may begin anywhere in a message.
 * `*offset` is where it starts, or if there is none, where one may yet turn out to start. */
bool sip_hunt(const uint8_t *bytes, size_t size, size_t *offset);

/* Only white space and NULs. */
bool is_filler(const uint8_t *bytes, size_t size);

/* No control characters but tabs and line ends. */
bool is_text(const uint8_t *bytes, size_t size);

/* Whether the loss of the rest is worth a note. */
bool may_be_part_of_sip(const uint8_t *bytes, size_t size);

#endif
