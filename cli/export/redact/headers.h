#ifndef CLI_EXPORT_REDACT_HEADERS_H
#define CLI_EXPORT_REDACT_HEADERS_H

#include "export/redact/words.h"

#include <sipcheck/message.h>

void redact_start_line(stand_ins *book, span line);

/* The value of a header that the grammar does not know is blanked. */
void redact_header_value(stand_ins *book, sipcheck_header_id id, span value);

#endif
