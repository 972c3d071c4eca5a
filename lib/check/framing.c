/* Reports what the index found wrong, and what it left over. */
#include "base/ascii.h"
#include "check/check.h"

/* The grammar reports a bad start line and a Content-Length that is no number. */
static const struct {
    const char *text, *fix;
    rule_id rule;
    sipcheck_header_id header;
} faults[] = {
    [SIPCHECK_FAULT_EMPTY] = {"the message is empty", NULL, RULE_MESSAGE_EMPTY, 0},
    [SIPCHECK_FAULT_BARE_CR] = {"a CR has no LF after it", "end each line with CRLF", RULE_BARE_CR,
                                0},
    [SIPCHECK_FAULT_BARE_LF] = {"a line ends with LF alone", "end each line with CRLF",
                                RULE_BARE_LF, 0},
    [SIPCHECK_FAULT_LEADING_FOLD] = {"the first header line starts with white space",
                                     "start it with the header's name", RULE_LEADING_FOLD, 0},
    [SIPCHECK_FAULT_NO_EMPTY_LINE] = {"the message ends without an empty line after its headers",
                                      "end the last header with CRLF CRLF", RULE_EMPTY_LINE_MISSING,
                                      0},
    [SIPCHECK_FAULT_LENGTH_MISSING] = {"there is no Content-Length, so the stream cannot be split",
                                       "send 'Content-Length: 0' if there is no body",
                                       RULE_CONTENT_LENGTH_MISSING, SIPCHECK_HEADER_CONTENT_LENGTH},
};

static void report_conflict(check *c) {
    const sipcheck_message *message = c->message;
    const size_t first = find_first(message, SIPCHECK_HEADER_CONTENT_LENGTH);
    size_t second = first;
    while (message->internal.slots[second].internal.value < message->fault_offset) {
        second++;
    }
    sipcheck_draft draft =
        sipcheck_draft_in(c, RULE_CONTENT_LENGTH_CONFLICT, SIPCHECK_HEADER_CONTENT_LENGTH,
                          slot_value(message, second));
    draft.header_number = second + 1;
    draft.fix = "send one Content-Length";
    sipcheck_report(&c->reporter, &draft, "Content-Length is %.*s here, but %.*s above",
                    SIPCHECK_PRINTF_ARGS(draft.at),
                    SIPCHECK_PRINTF_ARGS(slot_value(message, first)));
}

static void report_short_body(check *c) {
    const sipcheck_header_id id = SIPCHECK_HEADER_CONTENT_LENGTH;
    const sipcheck_text length = slot_value(c->message, find_first(c->message, id));
    sipcheck_draft draft = sipcheck_draft_in(c, RULE_CONTENT_LENGTH_BODY, id, length);
    draft.fix = "count the bytes after the empty line";
    sipcheck_report(&c->reporter, &draft, "Content-Length is %.*s, but the body has %zu bytes",
                    SIPCHECK_PRINTF_ARGS(length), c->message->body.size);
}

static void report_trailing_bytes(check *c) {
    const sipcheck_message *message = c->message;
    const sipcheck_text rest = span(bytes_of(text_end(message->text)), input_end(message));
    sipcheck_draft draft = sipcheck_draft_in(c, RULE_TRAILING_BYTES, SIPCHECK_HEADER_OTHER, rest);
    draft.fix = "leave them out, or count them in Content-Length";
    sipcheck_report(
        &c->reporter, &draft,
        "the datagram has %zu more %s than Content-Length says, which receivers discard", rest.size,
        rest.size == 1 ? "byte" : "bytes");
}

void sipcheck_check_framing(check *c) {
    const sipcheck_message *message = c->message;
    const sipcheck_fault fault = message->fault;
    const sipcheck_text at = {message->internal.input + message->fault_offset,
                              message->fault_offset < message->internal.input_size &&
                                  fault != SIPCHECK_FAULT_LENGTH_MISSING};
    if ((size_t)fault < COUNT_OF(faults) && faults[fault].text != NULL) {
        sipcheck_draft draft = sipcheck_draft_in(c, faults[fault].rule, faults[fault].header, at);
        draft.fix = faults[fault].fix;
        sipcheck_report(&c->reporter, &draft, "%s", faults[fault].text);
    } else if (fault == SIPCHECK_FAULT_LENGTH_CONFLICT) {
        report_conflict(c);
    } else if (fault == SIPCHECK_FAULT_BODY_SHORT) {
        report_short_body(c);
    } else if (fault == SIPCHECK_FAULT_TOO_LARGE) {
        const sipcheck_draft draft = sipcheck_draft_in(c, RULE_MESSAGE_TOO_LARGE, 0, at);
        sipcheck_report(&c->reporter, &draft, "the message is larger than the limit of %u bytes",
                        message->internal.max_size);
    } else if (fault == SIPCHECK_FAULT_TOO_MANY_HEADERS) {
        const sipcheck_draft draft = sipcheck_draft_in(c, RULE_TOO_MANY_HEADERS, 0, at);
        sipcheck_report(&c->reporter, &draft, "the message has more than the limit of %zu headers",
                        message->header_count);
    } else if (fault == SIPCHECK_FAULT_NONE && message->framing == SIPCHECK_FRAMING_DATAGRAM) {
        report_trailing_bytes(c);
    }
}
