/* sipcheck ripp: what a gateway would make of the first call in a file of SIP. */
#include "command/ripp/ripp.h"

#include "base/complain.h"
#include "base/view.h"
#include "check/results/secrets.h"
#include "input/input.h"
#include "source/origin_text.h"

#include <sipcheck/fields.h>
#include <sipcheck/ripp.h>

#include <stdio.h>
#include <stdlib.h>

typedef struct gateway {
    sink sink; /* First, so that a sink is its gateway. */
    const char *file;
    sipcheck_text uri;
    bool writes_events;
    exit_status status;
    /* Of the INVITE, once there is one. */
    char *call_id, *caller_tag;
    uint32_t cseq;
    struct way {
        uint64_t count;
        sipcheck_ripp_event_type last;
    } ways[SIPCHECK_RIPP_DIRECTION_TO_CLIENT + 1];
    sipcheck_slot slots[SIPCHECK_DEFAULT_MAX_HEADERS];
} gateway;

static void write_request(gateway *self, const sipcheck_message *invite) {
    const sipcheck_ripp_provisioning trunk = {.trunk_uri = self->uri,
                                              .token = sipcheck_text_of("TOKEN")};
    sipcheck_ripp_head *request = NULL;
    const sipcheck_result result = sipcheck_ripp_request_from_sip(invite, &trunk, &request);
    if (result == SIPCHECK_MALFORMED) {
        complain("%s: the INVITE needs an Identity with a full PASSporT, and a Request-URI with a "
                 "global number or user@domain",
                 self->file);
        self->status = EXIT_FINDINGS;
        return;
    }
    const sipcheck_param *fields = ((sipcheck_ripp_head *)allocated(request))->fields;
    printf("POST https://%.*s%.*s HTTP/3\r\n", SIPCHECK_PRINTF_ARGS(fields[2].value),
           SIPCHECK_PRINTF_ARGS(fields[3].value));
    for (size_t i = 4; i < request->count; i++) {
        printf("%.*s: ", SIPCHECK_PRINTF_ARGS(fields[i].name));
        char *shown = view_copy(fields[i].value);
        secrets_mask_text(shown);
        /* A quoted parameter may hold control characters. */
        for (size_t at = 0; at < fields[i].value.size; at++) {
            const char byte = shown[at];
            putchar(byte >= ' ' && byte <= '~' ? byte : ' ');
        }
        free(shown);
        fputs("\r\n", stdout);
    }
    fputs("\r\n", stdout);
    sipcheck_ripp_head_free(request);
}

/* A response that is sent again, or seen at a second hop, is the same event. */
static void write_event(gateway *self, sipcheck_ripp_event *event, const origin *where) {
    struct way *way = &self->ways[event->direction];
    if (event->type == way->last || way->last == SIPCHECK_RIPP_EVENT_END ||
        (way->last == SIPCHECK_RIPP_EVENT_ACCEPTED && event->type != SIPCHECK_RIPP_EVENT_END)) {
        return;
    }
    const bool is_first = self->ways[SIPCHECK_RIPP_DIRECTION_TO_SERVER].count +
                              self->ways[SIPCHECK_RIPP_DIRECTION_TO_CLIENT].count ==
                          0;
    const short_string time = time_text(where);
    way->last = event->type;
    event->has_sequence = true;
    event->sequence = way->count++;
    event->call = self->uri;
    event->timestamp = time.text[0] != '\0' ? sipcheck_text_of(time.text) : (sipcheck_text){0};
    size_t size = 0;
    sipcheck_ripp_event_write(event, NULL, 0, &size);
    char *json = allocate(size + 1, 1);
    allocated(sipcheck_ripp_event_write(event, json, size, &size) == SIPCHECK_OK ? json : NULL);
    printf("%s%s", is_first ? "\n" : ",\n", json);
    free(json);
}

static void on_message(sink *to, const found_message *found) {
    gateway *self = (gateway *)to;
    sipcheck_message message;
    sipcheck_value call_id;
    sipcheck_value from;
    sipcheck_value callee;
    sipcheck_value cseq;
    sipcheck_parse(&message, self->slots, COUNT_OF(self->slots), found->bytes.data,
                   found->bytes.size, NULL);
    sipcheck_first_value(&message, SIPCHECK_HEADER_CALL_ID, &call_id);
    sipcheck_first_value(&message, SIPCHECK_HEADER_FROM, &from);
    sipcheck_first_value(&message, SIPCHECK_HEADER_TO, &callee);
    sipcheck_first_value(&message, SIPCHECK_HEADER_CSEQ, &cseq);
    const bool is_invite =
        message.method == SIPCHECK_METHOD_INVITE && callee.address.tag.data == NULL;
    if (self->call_id == NULL && is_invite) {
        self->call_id = view_copy(call_id.text);
        self->caller_tag = view_copy(from.address.tag);
        self->status = self->status == EXIT_NO_SIP ? EXIT_PASSED : self->status;
        if (self->writes_events) {
            putchar('[');
        } else {
            write_request(self, &message);
        }
    }
    if (!self->writes_events || self->call_id == NULL ||
        !sipcheck_text_equal(call_id.text, sipcheck_text_of(self->call_id))) {
        return;
    }
    /* A challenge is the gateway's to answer, with a new INVITE. */
    self->cseq = is_invite ? cseq.cseq.number.value : self->cseq;
    const bool is_callers =
        sipcheck_text_equal(from.address.tag, sipcheck_text_of(self->caller_tag));
    sipcheck_ripp_event event;
    if (sipcheck_ripp_event_from_sip(&message, &event) != SIPCHECK_OK || message.status == 401 ||
        message.status == 407 ||
        (message.method != SIPCHECK_METHOD_BYE &&
         (!is_callers || cseq.cseq.number.value != self->cseq))) {
        return;
    }
    if (event.direction == SIPCHECK_RIPP_DIRECTION_UNKNOWN) {
        event.direction =
            is_callers ? SIPCHECK_RIPP_DIRECTION_TO_SERVER : SIPCHECK_RIPP_DIRECTION_TO_CLIENT;
    }
    write_event(self, &event, &found->origin);
}

static void on_finding(sink *to, const origin *where, const sipcheck_finding *finding) {
    (void)where;
    if (strncmp(finding->rule->name, "text-", strlen("text-")) != 0) {
        complain("%s: %s [%s]", ((gateway *)to)->file, finding->text, finding->rule->name);
    }
}

static void on_skip(sink *to, const skip_reason *reason, uint64_t count) {
    (void)to, (void)reason, (void)count;
}

static void on_failure(sink *to, const char *cause) {
    gateway *self = (gateway *)to;
    complain("%s: %s", self->file, cause);
    self->status = EXIT_TROUBLE;
}

static void complain_of_uri(void *context, const sipcheck_finding *finding) {
    (void)context;
    complain("%s [%s]", finding->text, finding->rule->name);
}

static void translate(gateway *self) {
    byte_source *source = source_open(self->file);
    input_read(NULL, source, &(input_options){0}, &self->sink);
    source_close(source);
    if (self->status == EXIT_NO_SIP) {
        complain("%s: no INVITE starts a call in this file", self->file);
    } else if (self->writes_events && self->call_id != NULL) {
        puts("\n]");
    }
}

int ripp_main(int argc, char **argv) {
    const bool writes_events = argc == 4 && strcmp(argv[1], "events") == 0;
    if (argc != 4 || (!writes_events && strcmp(argv[1], "request") != 0)) {
        const bool is_asked =
            argc == 2 && (strcmp(argv[1], "--help") == 0 || strcmp(argv[1], "-h") == 0);
        fputs("Usage: sipcheck ripp request TRUNK-URI FILE\n"
              "       sipcheck ripp events CALL-URI FILE\n\n"
              "Prints what a RIPP gateway would make of the first call in a capture, log or raw\n"
              "file: the request that creates the call, or the call's events as JSON.\n",
              is_asked ? stdout : stderr);
        return is_asked ? EXIT_PASSED : EXIT_TROUBLE;
    }
    gateway self = {.sink = {.on_message = on_message,
                             .on_finding = on_finding,
                             .on_skip = on_skip,
                             .on_failure = on_failure},
                    .file = argv[3],
                    .uri = sipcheck_text_of(argv[2]),
                    .writes_events = writes_events,
                    .status = EXIT_NO_SIP};
    if ((writes_events ? sipcheck_ripp_check_call_uri
                       : sipcheck_ripp_check_trunk_uri)(self.uri, complain_of_uri, NULL) > 0) {
        return EXIT_TROUBLE;
    }
    translate(&self);
    free(self.call_id);
    free(self.caller_tag);
    return (int)self.status;
}
