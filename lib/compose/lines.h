/* The lines that all built requests share. */
#ifndef SIPCHECK_COMPOSE_LINES_H
#define SIPCHECK_COMPOSE_LINES_H

#include "base/output.h"

#include <sipcheck/build.h>

/* What names a transaction, in a message that was parsed. */
typedef struct message_core {
    sipcheck_value via, from, to, call_id, cseq;
} message_core;

bool sipcheck_read_core(const sipcheck_message *message, message_core *core);

/* Whether the second answers the first. */
bool sipcheck_is_answer(const message_core *request, const message_core *response);

void sipcheck_output_request_line(const text_output *to, sipcheck_text method,
                                  const sipcheck_uri *uri);

/* `text` may have folds, and no other line break. The first leaves the line open. */
void sipcheck_output_header_start(const text_output *to, sipcheck_header_id id, sipcheck_text text);
void sipcheck_output_header(const text_output *to, sipcheck_header_id id, sipcheck_text text);

void sipcheck_output_cseq(const text_output *to, uint32_t number, sipcheck_text method);

/* The Authorization and Proxy-Authorization of an INVITE, for its ACK (RFC 3261 section 22.1). */
void sipcheck_output_credentials(const text_output *to, const sipcheck_message *invite);

/* Max-Forwards, the caller's headers, Content-Length and the body. Returns SIPCHECK_OK,
 * SIPCHECK_INVALID_ARGUMENT or SIPCHECK_OVER_LIMIT. */
sipcheck_result sipcheck_output_rest(const text_output *to, const sipcheck_param *headers,
                                     size_t header_count, sipcheck_text body);

#endif
