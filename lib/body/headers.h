/* Header lines that have no index: those of a part or of a fragment. */
#ifndef SIPCHECK_BODY_HEADERS_H
#define SIPCHECK_BODY_HEADERS_H

#include "finding/report.h"

#include <sipcheck/body.h>

/* Splits `text`, which must be present, at its first empty line. `body` is absent if there is none.
 */
void sipcheck_split_head(sipcheck_text text, sipcheck_text *headers, sipcheck_text *body);

/* Reports the faults of a header's values, under the rules that they would break in a message. */
void sipcheck_check_loose_header(sipcheck_reporter *reporter, sipcheck_header header);

#endif
