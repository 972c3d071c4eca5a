#include "transcript.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

void transcript_add(transcript *log, const sipcheck_sip3 *connection,
                    const sipcheck_sip3_event *event) {
    static const char *const words[] = {
        [SIPCHECK_SIP3_EVENT_CANCEL] = "cancel",
        [SIPCHECK_SIP3_EVENT_END] = "end",
        [SIPCHECK_SIP3_EVENT_REFUSED] = "refused",
        [SIPCHECK_SIP3_EVENT_STREAM_ERROR] = "stream",
        [SIPCHECK_SIP3_EVENT_CONNECTION_ERROR] = "connection",
    };
    if (event->type == SIPCHECK_SIP3_EVENT_WRITE) {
        return;
    }
    char what[100];
    const sipcheck_message *message = event->message;
    if (event->type == SIPCHECK_SIP3_EVENT_MESSAGE) {
        assert_int_equal(message->framing, SIPCHECK_FRAMING_SIP3);
        snprintf(log->message, sizeof log->message, "%.*s", SIPCHECK_PRINTF_ARGS(message->text));
        log->never_indexed = event->never_indexed;
        if (message->is_request) {
            snprintf(what, sizeof what, "%.*s", SIPCHECK_PRINTF_ARGS(message->method_name));
        } else {
            snprintf(what, sizeof what, "%u", message->status);
        }
    } else if (event->type >= SIPCHECK_SIP3_EVENT_STREAM_ERROR) {
        snprintf(what, sizeof what, "%s/%04x/%s", words[event->type], event->code,
                 sipcheck_sip3_cause(connection)->rule->name + strlen("sip3-"));
    } else {
        snprintf(what, sizeof what, "%s", words[event->type]);
    }
    const size_t size = strlen(log->text);
    snprintf(log->text + size, sizeof log->text - size, "%" PRIu64 ":%s ", event->stream_id, what);
}

const sipcheck_message *parsed(const char *text) {
    static sipcheck_message messages[4];
    static sipcheck_slot slots[4][32];
    static size_t turn;
    turn = (turn + 1) % COUNT_OF(messages);
    sipcheck_parse(&messages[turn], slots[turn], COUNT_OF(slots[0]), text, strlen(text), NULL);
    return &messages[turn];
}
