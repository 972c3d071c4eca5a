/* What the caller and the callee both do. SIP/3 needs no CSeq, no branch and no retransmission. */
#ifndef EXAMPLES_SIP3_AGENT_H
#define EXAMPLES_SIP3_AGENT_H

#include "quic.h"

/* A session description that asks for no media, which these programs do not carry. */
#define SESSION                                                                                    \
    "v=0\r\no=- 1 1 IN IP4 127.0.0.1\r\ns=-\r\nc=IN IP4 127.0.0.1\r\nt=0 0\r\n"                    \
    "m=audio 9 RTP/AVP 0\r\na=inactive\r\n"

/* The values of three headers, as this end writes them in a request. */
typedef struct dialog {
    char local[256], remote[256], call_id[256];
} dialog;

/* Waits for the next event, prints it, and validates its message. NULL at the connection's end. */
const sipcheck_sip3_event *agent_next(quic *link);

/* Sends a request, with a session if it is an INVITE, and returns its stream. */
uint64_t agent_request(quic *link, const char *method, const char *uri, const dialog *call);

/* Sends a response. A final one closes the stream; a 200 to an INVITE has a session. */
void agent_respond(quic *link, uint64_t stream_id, const sipcheck_message *request,
                   unsigned status);

/* Copies a header's value and a suffix to a member of a dialog. */
void agent_copy(char out[256], const sipcheck_message *message, sipcheck_header_id id,
                const char *suffix);

#define CALLEE_TAG "callee"

#endif
