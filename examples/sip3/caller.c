/* Makes two calls over SIP/3: one that is answered, and one that it cancels while it rings. */
#include "agent.h"

#include <stdio.h>

static const sipcheck_sip3_event *next(quic *link) {
    const sipcheck_sip3_event *event = agent_next(link);
    if (event == NULL) {
        die("the call is cut off", "the callee closed the connection");
    }
    return event;
}

static void call(quic *link, const char *user, bool is_patient) {
    char uri[64];
    dialog state = {.local = "<sips:alice@localhost>;tag=caller"};
    snprintf(uri, sizeof uri, "sips:%s@localhost", user);
    snprintf(state.remote, sizeof state.remote, "<%s>", uri);
    snprintf(state.call_id, sizeof state.call_id, "call-to-%s", user);
    const uint64_t invite = agent_request(link, "INVITE", uri, &state);
    if (!is_patient) {
        /* The layer holds the frame back until the callee has responded. */
        sipcheck_sip3_cancel(quic_sip3(link), invite);
    }
    uint64_t ack = UINT64_MAX;
    for (bool is_up = false, is_acknowledged = false; is_up || !is_acknowledged;) {
        const sipcheck_sip3_event *event = next(link);
        const sipcheck_message *message = event->message;
        if (message == NULL) {
            is_acknowledged |= event->stream_id == ack;
        } else if (message->is_request) {
            const bool is_bye = message->method == SIPCHECK_METHOD_BYE;
            is_up &= !is_bye;
            agent_respond(link, event->stream_id, message, is_bye ? 200 : 501);
        } else if (event->stream_id == invite && message->status >= 200) {
            is_up = message->status < 300;
            agent_copy(state.remote, message, SIPCHECK_HEADER_TO, "");
            ack = agent_request(link, "ACK", uri, &state);
        }
    }
}

int main(int argc, char **argv) {
    if (argc != 3) {
        die("usage", "caller PORT TRUSTED_CERTIFICATE");
    }
    quic *link = quic_connect(argv[1], argv[2]);
    call(link, "bob", true);
    call(link, "away", false);
    quic_close(link);
    return 0;
}
