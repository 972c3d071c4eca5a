#include "fuzz/oracles/message.h"

#include "fuzz/oracles/kernels.h"

#include <stdlib.h>

typedef enum member_kind {
    TEXT,
    NUMBER,
    FLAG
} member_kind;

#define MEMBER(view, kind, name)                                                                   \
    { #name, offsetof(sipcheck_value, name), SIPCHECK_VIEW_##view, kind }

static const struct {
    const char *name;
    size_t offset;
    sipcheck_view view;
    member_kind kind;
} members[] = {
    MEMBER(ADDRESS, TEXT, address.display_name),
    MEMBER(ADDRESS, TEXT, address.tag),
    MEMBER(ADDRESS, TEXT, address.q),
    MEMBER(ADDRESS, NUMBER, address.expires),
    MEMBER(ADDRESS, FLAG, address.is_star),
    MEMBER(VIA, TEXT, via.protocol),
    MEMBER(VIA, TEXT, via.version),
    MEMBER(VIA, TEXT, via.transport),
    MEMBER(VIA, TEXT, via.host),
    MEMBER(VIA, NUMBER, via.port),
    MEMBER(VIA, TEXT, via.branch),
    MEMBER(VIA, TEXT, via.received),
    MEMBER(VIA, TEXT, via.maddr),
    MEMBER(VIA, NUMBER, via.rport),
    MEMBER(VIA, FLAG, via.has_rport),
    MEMBER(CSEQ, NUMBER, cseq.number),
    MEMBER(CSEQ, TEXT, cseq.method),
    MEMBER(CSEQ, NUMBER, cseq.rseq),
    MEMBER(CALL_ID, TEXT, call_id.text),
    MEMBER(CALL_ID, TEXT, call_id.host),
    MEMBER(NUMBER, NUMBER, number),
    MEMBER(TOKEN, TEXT, token),
    MEMBER(MEDIA_TYPE, TEXT, media_type.type),
    MEMBER(MEDIA_TYPE, TEXT, media_type.subtype),
    MEMBER(AUTH, TEXT, auth.scheme),
    MEMBER(AUTH, TEXT, auth.username),
    MEMBER(AUTH, TEXT, auth.realm),
    MEMBER(AUTH, TEXT, auth.nonce),
    MEMBER(AUTH, TEXT, auth.uri),
    MEMBER(AUTH, TEXT, auth.response),
    MEMBER(AUTH, TEXT, auth.algorithm),
    MEMBER(AUTH, TEXT, auth.cnonce),
    MEMBER(AUTH, TEXT, auth.opaque),
    MEMBER(AUTH, TEXT, auth.qop),
    MEMBER(AUTH, TEXT, auth.nc),
    MEMBER(AUTH, TEXT, auth.token),
};

static void observe_number(record *to, const char *what, const sipcheck_number *number,
                           sipcheck_text whole) {
    record_span(to, what, number->text, whole);
    uint64_t value = 0;
    for (size_t i = 0; i < number->text.size; i++) {
        value = value * 10 + (uint64_t)(number->text.data[i] - '0');
    }
    REQUIRE(value == number->value, "%s is %u, but written as '%.*s'", what, number->value,
            SIPCHECK_PRINTF_ARGS(number->text));
}

static void observe_params(record *to, sipcheck_text params,
                           bool (*next)(sipcheck_text *, sipcheck_param *)) {
    sipcheck_param param;
    for (sipcheck_text rest = params, before = rest; next(&rest, &param); before = rest) {
        REQUIRE(rest.size < before.size, "taking a parameter leaves the rest as long as it was");
        record_span(to, "a parameter's name", param.name, before);
        record_span(to, "a parameter's value", param.value, before);
    }
}

void observe_uri(record *to, const sipcheck_uri *uri, sipcheck_text input) {
    record_span(to, "uri.text", uri->text, input);
    record_span(to, "uri.user", uri->user, uri->text);
    record_span(to, "uri.password", uri->password, uri->text);
    record_span(to, "uri.host", uri->host, uri->text);
    observe_number(to, "uri.port", &uri->port, uri->text);
    record_span(to, "uri.params", uri->params, uri->text);
    record_span(to, "uri.headers", uri->headers, uri->text);
    record_span(to, "uri.opaque", uri->opaque, uri->text);
    record_number(to, "uri.scheme", uri->scheme);
    record_number(to, "uri.is_deviant", uri->is_deviant);
    observe_params(to, uri->params, sipcheck_uri_next_param);
    observe_params(to, uri->headers, sipcheck_uri_next_header);
}

static void observe_value(record *to, const sipcheck_value *value, sipcheck_text line) {
    record_span(to, "value.text", value->text, line);
    record_span(to, "value.main", value->main, value->text);
    record_span(to, "value.params", value->params, value->text);
    record_number(to, "value.view", value->view);
    record_number(to, "value.is_deviant", value->is_deviant);
    observe_params(to, value->params, sipcheck_next_param);
    for (size_t i = 0; i < COUNT_OF(members); i++) {
        const void *member = (const char *)value + members[i].offset;
        if (members[i].view != value->view) {
            continue;
        }
        if (members[i].kind == TEXT) {
            record_span(to, members[i].name, *(const sipcheck_text *)member, value->text);
        } else if (members[i].kind == NUMBER) {
            observe_number(to, members[i].name, member, value->text);
        } else {
            record_number(to, members[i].name, *(const bool *)member);
        }
    }
    if (value->view == SIPCHECK_VIEW_ADDRESS) {
        observe_uri(to, &value->address.uri, value->text);
    }
}

void observe_index(record *to, const sipcheck_message *message, sipcheck_text input) {
    record_number(to, "fault", message->fault);
    record_number(to, "fault_offset", message->fault_offset);
    record_number(to, "consumed", message->consumed);
    record_number(to, "is_request", message->is_request);
    record_number(to, "method", message->method);
    record_number(to, "status", message->status);
    REQUIRE(message->consumed <= input.size && message->fault_offset <= input.size,
            "an offset lies past the input");
    if (input.size == 0) {
        return;
    }
    record_span(to, "text", message->text, input);
    record_span(to, "start_line", message->start_line, message->text);
    record_span(to, "method_name", message->method_name, message->start_line);
    record_span(to, "request_uri", message->request_uri, message->start_line);
    record_span(to, "reason", message->reason, message->start_line);
    record_span(to, "version", message->version, message->start_line);
    record_span(to, "body", message->body, message->text);
    sipcheck_header line;
    const char *next = NULL;
    for (size_t i = 0; sipcheck_header_at(message, i, &line) == SIPCHECK_OK; i++) {
        record_number(to, "header.id", line.id);
        record_span(to, "header.line", line.line, message->text);
        record_span(to, "header.name", line.name, line.line);
        record_span(to, "header.value", line.value, line.line);
        REQUIRE(next == NULL || line.line.data == next, "line %zu does not follow the last", i);
        REQUIRE(line.id == sipcheck_header_lookup(line.name), "line %zu has another's id", i);
        next = line.line.data + line.line.size;
    }
}

static bool is_printable(const char *text) {
    while (*text >= ' ' && *text <= '~') {
        text++;
    }
    return *text == '\0';
}

void observe_finding(record *to, const sipcheck_finding *finding, size_t input_size) {
    const char *name = finding->rule->name;
    REQUIRE(finding->offset <= input_size && finding->size <= input_size - finding->offset,
            "a finding of %s lies outside the input", name);
    REQUIRE(finding->text[0] != '\0' && is_printable(finding->text) && finding->reference != NULL &&
                (finding->fix == NULL || is_printable(finding->fix)),
            "a finding of %s lacks a printable sentence or a reference", name);
    record_number(to, name, finding->offset);
    record_number(to, "finding.size", finding->size);
    record_number(to, "finding.header_index", finding->header_index);
    record_bytes(to, "finding.text", sipcheck_text_of(finding->text));
}

typedef struct parsing {
    sipcheck_text input;
    const sipcheck_options *options;
    size_t slot_count;
} parsing;

typedef struct hearing {
    record *to;
    const sipcheck_message *message;
    size_t input_size, errors;
    bool *is_blamed; /* By line. */
} hearing;

static void hear(void *context, const sipcheck_finding *finding) {
    hearing *h = context;
    observe_finding(h->to, finding, h->input_size);
    h->errors += finding->rule->severity == SIPCHECK_SEVERITY_ERROR;
    if (finding->header_index != SIZE_MAX) {
        REQUIRE(finding->header_index < h->message->header_count,
                "%s blames no line of the message", finding->rule->name);
        h->is_blamed[finding->header_index] = true;
    }
}

static void observe_line(const hearing *h, size_t index) {
    sipcheck_header line;
    sipcheck_header_at(h->message, index, &line);
    sipcheck_cursor cursor = sipcheck_line_values(h->message, index);
    sipcheck_value value;
    for (sipcheck_result result; (result = sipcheck_next_value(&cursor, &value)) != SIPCHECK_END;) {
        record_number(h->to, "the result of a value", result);
        observe_value(h->to, &value, line.value);
        REQUIRE(value.header_index == index, "a value of line %zu names another line", index);
        REQUIRE(h->message->fault != SIPCHECK_FAULT_NONE ||
                    (result == SIPCHECK_OK ? !value.is_deviant || h->is_blamed[index]
                                           : h->is_blamed[index] && h->errors > 0),
                "line %zu validates, but reads as %s", index,
                result == SIPCHECK_OK ? "deviant" : sipcheck_result_name(result));
    }
    const size_t first = sipcheck_header_find(h->message, line.id, 0);
    REQUIRE(first <= index || line.name.data == NULL, "line %zu is not found by its id", index);
    if (first == index) {
        record_number(h->to, "the result of a first value",
                      sipcheck_first_value(h->message, line.id, &value));
        observe_value(h->to, &value, h->message->text);
    }
}

static void observe_message(record *to, const void *context) {
    const parsing *asked = context;
    sipcheck_slot *slots = reallocate(NULL, asked->slot_count * sizeof *slots);
    sipcheck_message message;
    const sipcheck_result result = sipcheck_parse(
        &message, slots, asked->slot_count, asked->input.data, asked->input.size, asked->options);
    record_number(to, "the result of parsing", result);
    REQUIRE((result == SIPCHECK_OK) == (message.fault == SIPCHECK_FAULT_NONE),
            "the result of parsing does not fit the fault");
    observe_index(to, &message, asked->input);

    hearing h = {to, &message, asked->input.size, 0, allocate(message.header_count, sizeof(bool))};
    const size_t errors = sipcheck_validate(&message, hear, &h);
    REQUIRE(errors == h.errors && errors == sipcheck_validate(&message, NULL, NULL),
            "validation returns another count of errors than it reports");
    REQUIRE(result == SIPCHECK_OK || errors > 0, "a message that does not parse validates");
    const sipcheck_header_set role =
        sipcheck_role_headers((sipcheck_role)(asked->input.size % (SIPCHECK_ROLE_USER_AGENT + 1)));
    const unsigned status = sipcheck_admit(&message, &role, NULL, NULL);
    record_number(to, "the status of admission", status);
    REQUIRE(status == 0 ? result == SIPCHECK_OK : errors > 0, "admission gives %u, with %zu errors",
            status, errors);

    sipcheck_uri uri;
    const sipcheck_result uri_result = sipcheck_request_uri(&message, &uri);
    observe_uri(to, &uri, message.request_uri);
    REQUIRE(uri_result != SIPCHECK_MALFORMED || errors > 0, "a valid Request-URI cannot be read");
    for (size_t i = 0; i < message.header_count; i++) {
        observe_line(&h, i);
    }
    free(h.is_blamed);
    free(slots);
}

void check_message(sipcheck_text input, const sipcheck_options *options, size_t slot_count) {
    char *copy = exact_copy(input);
    require_kernels_agree(observe_message, &(parsing){{copy, input.size}, options, slot_count});
    free(copy);
}
