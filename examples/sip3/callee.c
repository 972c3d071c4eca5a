/* Takes one SIP/3 connection. It answers a call and hangs up, but lets one for "away" ring. */
#include "agent.h"

#include <sipcheck/sipcheck.h>

#include <string.h>

/* An event's message lasts until the next event, so one that is answered later is copied. */
typedef struct ringing {
    uint64_t stream_id;
    char text[4096];
    sipcheck_slot slots[64];
    sipcheck_message invite;
} ringing;

static bool keep(ringing *kept, uint64_t stream_id, const sipcheck_message *invite) {
    if (kept->stream_id != UINT64_MAX || invite->text.size > sizeof kept->text) {
        return false;
    }
    memcpy(kept->text, invite->text.data, invite->text.size);
    if (sipcheck_parse(&kept->invite, kept->slots, sizeof kept->slots / sizeof kept->slots[0],
                       kept->text, invite->text.size, NULL) != SIPCHECK_OK) {
        return false;
    }
    kept->stream_id = stream_id;
    return true;
}

static bool is_away(const sipcheck_message *request) {
    sipcheck_uri uri;
    return sipcheck_request_uri(request, &uri) == SIPCHECK_OK &&
           sipcheck_text_equal(uri.user, sipcheck_text_of("away"));
}

static void serve(quic *link) {
    ringing waiting = {.stream_id = UINT64_MAX};
    dialog call;
    bool is_answered = false;
    for (const sipcheck_sip3_event *event; (event = agent_next(link)) != NULL;) {
        const sipcheck_message *request = event->message;
        if (event->type == SIPCHECK_SIP3_EVENT_CANCEL && event->stream_id == waiting.stream_id) {
            agent_respond(link, waiting.stream_id, &waiting.invite, 487);
            waiting.stream_id = UINT64_MAX;
        } else if (request == NULL || !request->is_request) {
            continue;
        } else if (request->method == SIPCHECK_METHOD_ACK) {
            if (is_answered) {
                agent_request(link, "BYE", "sips:localhost;transport=quic", &call);
            }
            is_answered = false;
        } else if (request->method != SIPCHECK_METHOD_INVITE) {
            agent_respond(link, event->stream_id, request, 501);
        } else if (is_away(request)) {
            agent_respond(link, event->stream_id, request,
                          keep(&waiting, event->stream_id, request) ? 180 : 486);
        } else {
            agent_copy(call.local, request, SIPCHECK_HEADER_TO, ";tag=" CALLEE_TAG);
            agent_copy(call.remote, request, SIPCHECK_HEADER_FROM, "");
            agent_copy(call.call_id, request, SIPCHECK_HEADER_CALL_ID, "");
            agent_respond(link, event->stream_id, request, 180);
            agent_respond(link, event->stream_id, request, 200);
            is_answered = true;
        }
    }
}

int main(int argc, char **argv) {
    if (argc != 4) {
        die("usage", "callee PORT CERTIFICATE KEY");
    }
    quic *link = quic_accept(argv[1], argv[2], argv[3]);
    serve(link);
    quic_close(link);
    return 0;
}
