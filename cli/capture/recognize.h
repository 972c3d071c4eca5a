/* Telling SIP by its content. */
#ifndef CLI_CAPTURE_RECOGNIZE_H
#define CLI_CAPTURE_RECOGNIZE_H

#include "capture/consumer.h"
#include "capture/pieces.h"

/* Whether `bytes` start with a SIP start line, or with something close enough to be checked as a
 * broken one. Leading line ends are passed over. */
probe_result sip_probe(const uint8_t *bytes, size_t size);

/* As sip_probe, but on the evidence of the first line alone. */
probe_result sip_probe_start_line(const uint8_t *bytes, size_t size);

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
bool piece_may_be_sip(const piece *part);

#endif
