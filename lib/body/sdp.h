/* What the reader and the check of SDP share. */
#ifndef SIPCHECK_BODY_SDP_H
#define SIPCHECK_BODY_SDP_H

#include "check/report.h"

#include <sipcheck/body.h>

/* Reads `text`, which is not empty, in a buffer that ends at `limit`. Faults go to `reporter`,
 * which may be NULL. Of the union, it sets only the member that `view` names. */
bool sipcheck_sdp_read_line(sipcheck_text text, const char *limit, sipcheck_sdp_line *line,
                            sipcheck_reporter *reporter);

/* What is known of where a description or a fragment ends. */
typedef enum text_extent {
    EXTENT_WHOLE,
    EXTENT_IN_PART, /* Senders commonly let the delimiter's CRLF end the last line. */
    EXTENT_CUT
} text_extent;

void sipcheck_check_description(sipcheck_reporter *reporter, sipcheck_text sdp, text_extent extent);

#endif
