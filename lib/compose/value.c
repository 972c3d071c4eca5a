/* Writes a header's value from its view. */
#include "base/take.h"
#include "compose/uri.h"
#include "fields/encode.h"
#include "fields/lone.h"
#include "lex/lexer.h"

#include <sipcheck/build.h>

/* A parameter for which a view has a member. */
typedef struct typed_param {
    sipcheck_text name, text;
    sipcheck_number number;
    bool is_flag_set;
} typed_param;

typedef struct typed_params {
    typed_param items[4];
    size_t count;
} typed_params;

static typed_params typed_params_of(sipcheck_header_id id, const sipcheck_value *value) {
    const sipcheck_via *const via = &value->via;
    switch (id) {
    case SIPCHECK_HEADER_FROM:
    case SIPCHECK_HEADER_TO:
        return (typed_params){{{LITERAL("tag"), .text = value->address.tag}}, 1};
    case SIPCHECK_HEADER_CONTACT:
        return (typed_params){{{LITERAL("q"), .text = value->address.q},
                               {LITERAL("expires"), .number = value->address.expires}},
                              2};
    case SIPCHECK_HEADER_VIA:
        return (typed_params){
            {{LITERAL("branch"), .text = via->branch},
             {LITERAL("received"), .text = via->received},
             {LITERAL("maddr"), .text = via->maddr},
             {LITERAL("rport"), .number = via->rport, .is_flag_set = via->has_rport}},
            4};
    default:
        return (typed_params){.count = 0};
    }
}

static void output_param(const text_output *to, sipcheck_text name, sipcheck_text text) {
    output_byte(to, ';');
    output_text(to, name);
    if (text.data != NULL) {
        output_byte(to, '=');
        sipcheck_output_unfolded(to, text);
    }
}

static void output_params(const text_output *to, const typed_params *typed, sipcheck_text others) {
    for (const typed_param *each = typed->items; each < typed->items + typed->count; each++) {
        if (has_number(each->number)) {
            output_param(to, each->name, LITERAL(""));
            output_number(to, each->number.value);
        } else if (each->text.data != NULL || each->is_flag_set) {
            output_param(to, each->name, each->text);
        }
    }
    for (sipcheck_param param; sipcheck_next_param(&others, &param);) {
        bool is_typed = false;
        for (size_t i = 0; i < typed->count; i++) {
            is_typed |= is_word(param.name, typed->items[i].name);
        }
        if (!is_typed) {
            output_param(to, param.name, param.value);
        }
    }
}

static void output_address(const text_output *to, const sipcheck_address *address) {
    if (address->is_star) {
        output_byte(to, '*');
        return;
    }
    if (address->display_name.size > 0) {
        sipcheck_output_unfolded(to, address->display_name);
        output_byte(to, ' ');
    }
    output_byte(to, '<');
    sipcheck_output_uri(to, &address->uri);
    output_byte(to, '>');
}

/* Their values are not just their view and then parameters. */
static bool is_irregular(sipcheck_header_id id) {
    static const sipcheck_header_id ids[] = {SIPCHECK_HEADER_WARNING,
                                             SIPCHECK_HEADER_GEOLOCATION_ROUTING,
                                             SIPCHECK_HEADER_ENCRYPTION,
                                             SIPCHECK_HEADER_RESPONSE_KEY,
                                             SIPCHECK_HEADER_P_CHARGING_VECTOR,
                                             SIPCHECK_HEADER_P_DCS_REDIRECT,
                                             SIPCHECK_HEADER_POLICY_ID,
                                             SIPCHECK_HEADER_RELAYED_CHARGE,
                                             SIPCHECK_HEADER_SERVICE_INTERACT_INFO,
                                             SIPCHECK_HEADER_TRIGGER_CONSENT};
    for (size_t i = 0; i < COUNT_OF(ids); i++) {
        if (ids[i] == id) {
            return true;
        }
    }
    return false;
}

/* False for a view that cannot be written. */
static bool output_main(const text_output *to, sipcheck_header_id id, const sipcheck_value *value) {
    switch (sipcheck_headers[id].view) {
    case SIPCHECK_VIEW_ADDRESS:
        output_address(to, &value->address);
        return true;
    case SIPCHECK_VIEW_VIA:
        output_text(to, LITERAL("SIP/2.0/"));
        output_text(to, value->via.transport);
        output_byte(to, ' ');
        sipcheck_output_host_port(to, value->via.host, value->via.port);
        return true;
    case SIPCHECK_VIEW_CSEQ:
        if (id == SIPCHECK_HEADER_RACK) {
            output_number(to, value->cseq.rseq.value);
            output_byte(to, ' ');
        }
        output_number(to, value->cseq.number.value);
        output_byte(to, ' ');
        output_text(to, value->cseq.method);
        return true;
    case SIPCHECK_VIEW_CALL_ID:
        output_text(to, value->call_id.text);
        return true;
    case SIPCHECK_VIEW_NUMBER:
        output_number(to, value->number.value);
        return true;
    case SIPCHECK_VIEW_TOKEN:
        sipcheck_output_unfolded(to, value->token);
        return true;
    case SIPCHECK_VIEW_MEDIA_TYPE:
        output_text(to, value->media_type.type);
        output_byte(to, '/');
        output_text(to, value->media_type.subtype);
        return true;
    default:
        return false;
    }
}

/* `read` is the unfolded `given`, and all of that. */
static bool is_same_unfolded(sipcheck_text given, sipcheck_text read) {
    size_t size = 0;
    const text_output count = output_to(NULL, 0, &size);
    sipcheck_output_unfolded(&count, given);
    return size == read.size;
}

static bool reads_back(sipcheck_header_id id, const sipcheck_value *given,
                       const sipcheck_value *read) {
    const typed_params given_params = typed_params_of(id, given);
    const typed_params read_params = typed_params_of(id, read);
    for (size_t i = 0; i < given_params.count; i++) {
        if (!sipcheck_text_equal(given_params.items[i].text, read_params.items[i].text)) {
            return false;
        }
    }
    switch (read->view) {
    case SIPCHECK_VIEW_ADDRESS:
        return given->address.is_star ||
               (is_same_unfolded(given->address.display_name, read->address.display_name) &&
                sipcheck_is_same_uri(&given->address.uri, &read->address.uri));
    case SIPCHECK_VIEW_VIA:
        return sipcheck_text_equal(given->via.transport, read->via.transport) &&
               sipcheck_is_same_host(given->via.host, read->via.host);
    case SIPCHECK_VIEW_CSEQ:
        return sipcheck_text_equal(given->cseq.method, read->cseq.method);
    case SIPCHECK_VIEW_CALL_ID:
        return sipcheck_text_equal(given->call_id.text, read->call_id.text);
    case SIPCHECK_VIEW_TOKEN:
        return is_same_unfolded(given->token, read->token);
    case SIPCHECK_VIEW_MEDIA_TYPE:
        return sipcheck_text_equal(given->media_type.type, read->media_type.type) &&
               sipcheck_text_equal(given->media_type.subtype, read->media_type.subtype);
    default:
        return true;
    }
}

sipcheck_result sipcheck_build_value(sipcheck_header_id id, const sipcheck_value *value, char *out,
                                     size_t capacity, size_t *size) {
    const text_output to = output_to(out, capacity, size);
    if (sipcheck_header_describe(id) == NULL || is_irregular(id) || !output_main(&to, id, value)) {
        return output_refused(&to, SIPCHECK_UNSUPPORTED);
    }
    const typed_params typed = typed_params_of(id, value);
    output_params(&to, &typed, value->params);
    if (output_result(&to) != SIPCHECK_OK) {
        return SIPCHECK_NO_SPACE;
    }
    const sipcheck_text text = output_so_far(&to);
    sipcheck_value read;
    return sipcheck_is_one_line(text) && sipcheck_is_one_value(id, text, &read) &&
                   reads_back(id, value, &read)
               ? SIPCHECK_OK
               : output_refused(&to, SIPCHECK_INVALID_ARGUMENT);
}
