/* The check of SDP, as the check of a body calls it. */
#ifndef SIPCHECK_BODY_CHECKS_SDP_H
#define SIPCHECK_BODY_CHECKS_SDP_H

#include "finding/report.h"

/* What is known of where a description or a fragment ends. */
typedef enum text_extent {
    EXTENT_WHOLE,
    EXTENT_IN_PART, /* Senders commonly let the delimiter's CRLF end the last line. */
    EXTENT_CUT
} text_extent;

void sipcheck_check_description(sipcheck_reporter *reporter, sipcheck_text sdp, text_extent extent);

#endif
