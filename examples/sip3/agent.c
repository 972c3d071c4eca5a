#include "agent.h"

#include <sipcheck/sipcheck.h>

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#define CONTACT "<sips:localhost;transport=quic>;v=\"sips%2F3\""

enum {
    MAX_MESSAGE = 4096,
    MAX_HEADERS = 64
};

static void print_finding(void *context, const sipcheck_finding *finding) {
    (void)context;
    fprintf(stderr, "%s: %s\n", sipcheck_severity_name(finding->rule->severity), finding->text);
}

const sipcheck_sip3_event *agent_next(quic *link) {
    const sipcheck_sip3_event *event = quic_next_event(link);
    if (event != NULL && event->type == SIPCHECK_SIP3_EVENT_CANCEL) {
        printf("stream %" PRIu64 ": CANCEL frame\n", event->stream_id);
    } else if (event != NULL && event->type == SIPCHECK_SIP3_EVENT_MESSAGE) {
        if (sipcheck_validate(event->message, print_finding, NULL) > 0) {
            die("cannot go on", "the message is not valid");
        }
        printf("stream %" PRIu64 ": %.*s, %zu bytes of body\n", event->stream_id,
               SIPCHECK_PRINTF_ARGS(event->message->start_line), event->message->body.size);
    }
    return event;
}

static void check(sipcheck_result result, const char *what) {
    if (result != SIPCHECK_OK) {
        die(what, sipcheck_result_name(result));
    }
}

static void send_text(quic *link, uint64_t stream_id, const char *text, size_t size) {
    sipcheck_message message;
    sipcheck_slot slots[MAX_HEADERS];
    check(sipcheck_parse(&message, slots, MAX_HEADERS, text, size, NULL), "cannot parse");
    check(sipcheck_sip3_send(quic_sip3(link), stream_id, &message, NULL), "cannot send");
}

uint64_t agent_request(quic *link, const char *method, const char *uri, const dialog *call) {
    char text[MAX_MESSAGE];
    snprintf(text, sizeof text,
             "%s %s SIP/2.0\r\n"
             "Via: SIP/2.0/QUIC localhost\r\n"
             "Max-Forwards: 70\r\n"
             "From: %s\r\n"
             "To: %s\r\n"
             "Call-ID: %s\r\n"
             "%s",
             method, uri, call->local, call->remote, call->call_id,
             strcmp(method, "INVITE") == 0 ? "Contact: " CONTACT
                                             "\r\nContent-Type: application/sdp\r\n\r\n" SESSION
                                           : "\r\n");
    const uint64_t stream_id = quic_open_stream(link);
    send_text(link, stream_id, text, strlen(text));
    return stream_id;
}

void agent_respond(quic *link, uint64_t stream_id, const sipcheck_message *request,
                   unsigned status) {
    char room[MAX_MESSAGE];
    sipcheck_edits edits;
    sipcheck_edit_init(&edits, request, room, sizeof room);
    check(sipcheck_edit_respond(&edits, status, (sipcheck_text){0}, sipcheck_text_of(CALLEE_TAG)),
          "cannot respond");
    const size_t last = request->header_count;
    if (request->method == SIPCHECK_METHOD_INVITE && status < 300) {
        check(sipcheck_edit_insert_header(&edits, last, "Contact", sipcheck_text_of(CONTACT)),
              "cannot add Contact");
    }
    if (request->method == SIPCHECK_METHOD_INVITE && status == 200) {
        check(sipcheck_edit_insert_header(&edits, last, "Content-Type",
                                          sipcheck_text_of("application/sdp")),
              "cannot add Content-Type");
        check(sipcheck_edit_set_body(&edits, sipcheck_text_of(SESSION)), "cannot add the session");
    }
    char text[MAX_MESSAGE];
    size_t size;
    check(sipcheck_edit_write(&edits, text, sizeof text, &size), "cannot write the response");
    send_text(link, stream_id, text, size);
    if (status >= 200) {
        check(sipcheck_sip3_finish(quic_sip3(link), stream_id), "cannot close the stream");
    }
}

void agent_copy(char out[256], const sipcheck_message *message, sipcheck_header_id id,
                const char *suffix) {
    sipcheck_value value;
    check(sipcheck_first_value(message, id, &value), "a header is missing");
    if (snprintf(out, 256, "%.*s%s", SIPCHECK_PRINTF_ARGS(value.text), suffix) >= 256) {
        die("cannot go on", "a header is too long");
    }
}
