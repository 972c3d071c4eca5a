/* Input: SIP/2.0 messages, with a separator between them. Each goes to SIP/3 and back. */
#include "fuzz/target.h"

#include <sipcheck/sip3.h>

enum {
    SLOTS = 64,
    MAX_MESSAGES = 6
};

/* Its text is NULL if SIP/3 cannot carry the message. */
typedef struct parsed {
    byte_string text;
    sipcheck_message message;
    sipcheck_slot slots[SLOTS];
} parsed;

static bool parse(parsed *p, sipcheck_text text, sipcheck_framing framing) {
    sipcheck_options options = SIPCHECK_OPTIONS_INIT;
    options.framing = framing;
    p->text = (byte_string){exact_copy(text), text.size, text.size};
    return sipcheck_parse(&p->message, p->slots, SLOTS, p->text.data, text.size, &options) ==
           SIPCHECK_OK;
}

static void carry(const sipcheck_message *message, parsed *arrived) {
    sipcheck_sip3_options options = SIPCHECK_SIP3_OPTIONS_INIT;
    options.is_detached = true;
    sipcheck_sip3 *ends[2] = {0};
    sipcheck_sip3_new(&ends[0], &options);
    options.is_server = true;
    sipcheck_sip3_new(&ends[1], &options);
    const bool is_sent = sipcheck_sip3_send(ends[0], 0, message, NULL) == SIPCHECK_OK;
    REQUIRE(is_sent || sipcheck_sip3_cause(ends[0]) != NULL, "a refusal has no cause");
    const sipcheck_sip3_event *event = NULL;
    while ((event = sipcheck_sip3_next_event(ends[0])) != NULL) {
        sipcheck_sip3_receive(ends[1], event->stream_id, event->bytes.data, event->bytes.size,
                              event->is_end);
    }
    sipcheck_sip3_receive(ends[1], 0, "", 0, true);
    while ((event = sipcheck_sip3_next_event(ends[1])) != NULL) {
        REQUIRE(event->type < SIPCHECK_SIP3_EVENT_REFUSED || !is_sent,
                "what one end sends, the other refuses: %s", sipcheck_sip3_cause(ends[1])->text);
        if (event->type == SIPCHECK_SIP3_EVENT_MESSAGE) {
            parse(arrived, event->message->text, SIPCHECK_FRAMING_SIP3);
        }
    }
    REQUIRE(is_sent == (arrived->text.data != NULL), "a message is lost on the way");
    sipcheck_sip3_free(ends[0]);
    sipcheck_sip3_free(ends[1]);
}

static bool equal_but_for_space(sipcheck_text a, sipcheck_text b) {
    for (;;) {
        a = view_from(a, view_span(a, is_space));
        b = view_from(b, view_span(b, is_space));
        if (a.size == 0 || b.size == 0) {
            return a.size == b.size;
        }
        if (take_byte(&a) != take_byte(&b)) {
            return false;
        }
    }
}

static bool next_carried(const sipcheck_message *message, size_t *index, sipcheck_header *header) {
    while (sipcheck_header_at(message, (*index)++, header) == SIPCHECK_OK) {
        if (header->id != SIPCHECK_HEADER_CSEQ && header->id != SIPCHECK_HEADER_CONTENT_LENGTH) {
            return true;
        }
    }
    return false;
}

static void require_equivalent(const sipcheck_message *a, const sipcheck_message *b) {
    REQUIRE(sipcheck_text_equal(a->method_name, b->method_name) && a->status == b->status &&
                sipcheck_text_equal(a->request_uri, b->request_uri) &&
                sipcheck_text_equal(a->body, b->body),
            "the start line or the body has changed");
    sipcheck_header in;
    sipcheck_header out;
    size_t to = 0;
    for (size_t from = 0; next_carried(a, &from, &in);) {
        REQUIRE(next_carried(b, &to, &out) && in.id == out.id &&
                    equal_but_for_space(in.value, out.value),
                "header line %zu has changed", from);
    }
    REQUIRE(!next_carried(b, &to, &out), "a header has appeared");
}

static void check_versions(const sipcheck_message *message) {
    sipcheck_value contact;
    if (sipcheck_first_value(message, SIPCHECK_HEADER_CONTACT, &contact) == SIPCHECK_OK) {
        REQUIRE(sipcheck_sip3_version_rank(&contact, "sips/3") == SIZE_MAX ||
                    sipcheck_find_param(&contact, "v", NULL),
                "a Contact with no versions lists one");
    }
}

static void restore(sipcheck_sip3_gateway *gateway, uint64_t stream, const parsed *arrived) {
    char room[16384];
    char out[2 * sizeof room];
    size_t size = 0;
    sipcheck_edits edits;
    sipcheck_edit_init(&edits, &arrived->message, room, sizeof room);
    if (sipcheck_sip3_gateway_restore(gateway, stream, &edits) != SIPCHECK_OK ||
        sipcheck_edit_write(&edits, out, sizeof out, &size) != SIPCHECK_OK) {
        return;
    }
    parsed restored;
    sipcheck_value cseq;
    REQUIRE((parse(&restored, (sipcheck_text){out, size}, SIPCHECK_FRAMING_STREAM) &&
             sipcheck_first_value(&restored.message, SIPCHECK_HEADER_CSEQ, &cseq) == SIPCHECK_OK) ||
                restored.message.fault == SIPCHECK_FAULT_TOO_MANY_HEADERS,
            "a restored message lacks its length or its CSeq");
    const sipcheck_text cancel = sipcheck_sip3_gateway_cancel(gateway, stream);
    free(restored.text.data);
    if (cancel.data != NULL) {
        REQUIRE(parse(&restored, cancel, SIPCHECK_FRAMING_STREAM) &&
                    restored.message.method == SIPCHECK_METHOD_CANCEL,
                "the CANCEL of an INVITE does not parse");
        free(restored.text.data);
    }
}

/* One gateway stands where the messages enter SIP/3, and one where they leave it. */
static void pass_gateways(const parsed *sent, const parsed *arrived, size_t count,
                          memory_meter *meter) {
    const sipcheck_allocator allocator = metered_allocator(meter);
    sipcheck_sip3_gateway_options options = SIPCHECK_SIP3_GATEWAY_OPTIONS_INIT;
    options.allocator = &allocator;
    options.max_streams = MAX_MESSAGES - 2;
    sipcheck_sip3_gateway *ingress = NULL;
    sipcheck_sip3_gateway *egress = NULL;
    if (sipcheck_sip3_gateway_new(&ingress, &options) != SIPCHECK_OK ||
        sipcheck_sip3_gateway_new(&egress, &options) != SIPCHECK_OK) {
        count = 0;
    }
    uint64_t stream = 0;
    for (size_t i = 0; i < count; i++) {
        const sipcheck_message *message = &sent[i].message;
        uint64_t found = 0;
        stream = message->is_request ? 4 * i : stream;
        sipcheck_sip3_gateway_find(egress, message, &found);
        if (sipcheck_sip3_gateway_remember(ingress, stream, message) == SIPCHECK_OK) {
            REQUIRE(sipcheck_sip3_gateway_find(ingress, message, &found) == SIPCHECK_OK ||
                        message->method == SIPCHECK_METHOD_ACK ||
                        message->method == SIPCHECK_METHOD_CANCEL,
                    "a remembered request is not found");
        }
        if (arrived[i].text.data != NULL) {
            restore(message->is_request ? egress : ingress, stream, &arrived[i]);
        }
        if (message->status >= 600) {
            sipcheck_sip3_gateway_forget(ingress, stream);
            sipcheck_sip3_gateway_forget(egress, stream);
        }
    }
    sipcheck_sip3_gateway_free(ingress);
    sipcheck_sip3_gateway_free(egress);
    REQUIRE(meter->in_use == 0, "a gateway leaks %zu bytes", meter->in_use);
}

void fuzz_target(sipcheck_text input) {
    uint64_t *random = SEEDED_BY(input);
    parsed *sent = allocate(MAX_MESSAGES, sizeof *sent);
    parsed *arrived = allocate(MAX_MESSAGES, sizeof *arrived);
    size_t count = 0;
    for (; count < MAX_MESSAGES && input.size > 0; count++) {
        parse(&sent[count], view_take_until(&input, FIELD_SEPARATOR), SIPCHECK_FRAMING_DATAGRAM);
        check_versions(&sent[count].message);
        carry(&sent[count].message, &arrived[count]);
        if (arrived[count].text.data != NULL &&
            arrived[count].message.fault != SIPCHECK_FAULT_TOO_MANY_HEADERS) {
            require_equivalent(&sent[count].message, &arrived[count].message);
        }
    }
    memory_meter meter = {0};
    pass_gateways(sent, arrived, count, &meter);
    pass_gateways(sent, arrived, count,
                  &(memory_meter){.failing_call = 1 + random_below(random, meter.calls)});
    for (size_t i = 0; i < count; i++) {
        free(sent[i].text.data);
        free(arrived[i].text.data);
    }
    free(sent);
    free(arrived);
}
