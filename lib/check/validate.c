/* The two ways into validation. */
#include "check/check.h"
#include "websocket/check.h"

sipcheck_draft sipcheck_draft_in(const check *c, rule_id rule, sipcheck_header_id id,
                                 sipcheck_text at) {
    const bool has_line = id != SIPCHECK_HEADER_OTHER && has_header(c->message, id);
    return (sipcheck_draft){.rule = &sipcheck_message_rules[rule],
                            .at = at,
                            .header = id,
                            .header_number = has_line ? find_first(c->message, id) + 1 : 0};
}

sipcheck_draft sipcheck_draft_missing(const check *c, rule_id rule, sipcheck_header_id id) {
    return sipcheck_draft_in(c, rule, id, end_of_headers(c->message));
}

/* False if a limit or the end of the input may hide some headers. */
static bool has_all_headers(const sipcheck_message *message) {
    return message->body.data != NULL || (message->fault == SIPCHECK_FAULT_NO_EMPTY_LINE &&
                                          message->framing != SIPCHECK_FRAMING_STREAM &&
                                          message->internal.input[message->consumed - 1] == '\n');
}

static ALWAYS_INLINE void run(check *c, const sipcheck_message *message,
                              const sipcheck_header_set *wanted, sipcheck_finding_handler handler,
                              void *context) {
    c->reporter = (sipcheck_reporter){message->internal.input, handler, context, 0};
    c->message = message;
    c->wanted = wanted;
    c->readable_errors = 0;
    c->has_other_version = c->has_contact_star = c->has_doubts = c->has_long_params = false;
    c->compared_uris = 0;
    c->slow_line_count = 0;
    c->kept.present = 0;

    if (message->start_line.data != NULL &&
        (message->header_count > 0 || !is_head_oversized(message))) {
        sipcheck_check_lines(c);
        sipcheck_check_values(c);
        if (has_all_headers(message)) {
            sipcheck_check_presence(c);
            if (wanted == NULL) {
                sipcheck_check_prose(c);
            }
        }
    }
    if (message->fault != SIPCHECK_FAULT_NONE ||
        message->consumed != message->internal.input_size) {
        sipcheck_check_framing(c);
    }
    if (message->framing == SIPCHECK_FRAMING_WEBSOCKET) {
        if (wanted == NULL) {
            sipcheck_check_websocket_headers(message, &c->reporter);
        }
        sipcheck_check_websocket_end(message, &c->reporter);
    }
}

size_t sipcheck_validate(const sipcheck_message *message, sipcheck_finding_handler handler,
                         void *context) {
    check c;
    run(&c, message, NULL, handler, context);
    return c.reporter.errors;
}

unsigned sipcheck_admit(const sipcheck_message *message, const sipcheck_header_set *headers,
                        sipcheck_finding_handler handler, void *context) {
    /* The framing depends on it, so it matters to everyone. */
    sipcheck_header_set wanted = *headers;
    sipcheck_header_set_add(&wanted, SIPCHECK_HEADER_CONTENT_LENGTH);
    check c;
    run(&c, message, &wanted, handler, context);
    if (message->fault == SIPCHECK_FAULT_TOO_LARGE ||
        message->fault == SIPCHECK_FAULT_TOO_MANY_HEADERS) {
        return 513;
    }
    if (c.has_other_version) {
        return 505;
    }
    return message->fault != SIPCHECK_FAULT_NONE || c.reporter.errors > c.readable_errors ? 400 : 0;
}
