/* RFC 7118's rules for one SIP message. */
#ifndef SIPCHECK_WEBSOCKET_CHECK_H
#define SIPCHECK_WEBSOCKET_CHECK_H

#include "finding/report.h"

/* Both are for a message that was parsed with SIPCHECK_FRAMING_WEBSOCKET, whatever the result. */
void sipcheck_check_websocket_headers(const sipcheck_message *message, sipcheck_reporter *reporter);
void sipcheck_check_websocket_end(const sipcheck_message *message, sipcheck_reporter *reporter);

#endif
