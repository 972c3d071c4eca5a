#include "value_fields.h"

#include "base/ascii.h"

static void expect(value_fields *fields, bool holds, const char *name) {
    if (!holds) {
        fields->inconsistent = name;
    }
}

static void add_text(value_fields *fields, const char *name, sipcheck_text text) {
    if (text.data) {
        fields->items[fields->count++] = (example_field){name, text};
    }
}

static void add_flag(value_fields *fields, const char *name, bool is_set) {
    if (is_set) {
        fields->items[fields->count++] = (example_field){name, {NULL, 0}};
    }
}

static void add_number(value_fields *fields, const char *name, sipcheck_number number) {
    uint64_t value = 0;
    for (size_t i = 0; i < number.text.size; i++) {
        value = value * 10 + (uint64_t)(number.text.data[i] - '0');
    }
    expect(fields, value == number.value, name);
    add_text(fields, name, number.text);
}

static sipcheck_scheme scheme_of(sipcheck_text uri) {
    const sipcheck_text prefixes[] = {
        [SIPCHECK_SCHEME_SIP] = LITERAL("sip:"),
        [SIPCHECK_SCHEME_SIPS] = LITERAL("sips:"),
        [SIPCHECK_SCHEME_TEL] = LITERAL("tel:"),
    };
    for (size_t i = SIPCHECK_SCHEME_SIP; i < COUNT_OF(prefixes); i++) {
        const sipcheck_text start = {uri.data, prefixes[i].size};
        if (uri.size >= start.size && sipcheck_text_equal_nocase(start, prefixes[i])) {
            return (sipcheck_scheme)i;
        }
    }
    return SIPCHECK_SCHEME_OTHER;
}

static void add_uri_parts(value_fields *fields, const sipcheck_uri *uri) {
    expect(fields, uri->scheme == scheme_of(uri->text), "uri.scheme");
    add_text(fields, "uri", uri->text);
    add_text(fields, "uri.user", uri->user);
    add_text(fields, "uri.password", uri->password);
    add_text(fields, "uri.host", uri->host);
    add_number(fields, "uri.port", uri->port);
    add_text(fields, "uri.params", uri->params);
    add_text(fields, "uri.headers", uri->headers);
    add_text(fields, "uri.opaque", uri->opaque);
}

/* A URI must read the same on its own as in its line. */
static void add_uri(value_fields *fields, const sipcheck_uri *uri) {
    const size_t first = fields->count;
    add_uri_parts(fields, uri);
    if (!uri->text.data || uri->is_deviant) {
        return;
    }
    sipcheck_uri alone;
    value_fields parts = {0};
    bool is_same = sipcheck_uri_parse(uri->text, &alone) == SIPCHECK_OK;
    add_uri_parts(&parts, &alone);
    is_same = is_same && parts.count == fields->count - first;
    for (size_t i = 0; is_same && i < parts.count; i++) {
        const sipcheck_text text = fields->items[first + i].text;
        is_same = text.data == parts.items[i].text.data && text.size == parts.items[i].text.size;
    }
    expect(fields, is_same, "sipcheck_uri_parse");
}

static void add_address(value_fields *fields, const sipcheck_address *address) {
    add_text(fields, "display_name", address->display_name);
    add_uri(fields, &address->uri);
    add_text(fields, "tag", address->tag);
    add_text(fields, "q", address->q);
    add_number(fields, "expires", address->expires);
    add_flag(fields, "star", address->is_star);
}

static void add_via(value_fields *fields, const sipcheck_via *via) {
    add_text(fields, "protocol", via->protocol);
    add_text(fields, "version", via->version);
    add_text(fields, "transport", via->transport);
    add_text(fields, "host", via->host);
    add_number(fields, "port", via->port);
    add_text(fields, "branch", via->branch);
    add_text(fields, "received", via->received);
    add_text(fields, "maddr", via->maddr);
    add_number(fields, "rport", via->rport);
    add_flag(fields, "has_rport", via->has_rport);
}

static void add_auth(value_fields *fields, const sipcheck_auth *auth) {
    add_text(fields, "scheme", auth->scheme);
    add_text(fields, "username", auth->username);
    add_text(fields, "realm", auth->realm);
    add_text(fields, "nonce", auth->nonce);
    add_text(fields, "uri", auth->uri);
    add_text(fields, "response", auth->response);
    add_text(fields, "algorithm", auth->algorithm);
    add_text(fields, "cnonce", auth->cnonce);
    add_text(fields, "opaque", auth->opaque);
    add_text(fields, "qop", auth->qop);
    add_text(fields, "nc", auth->nc);
    add_text(fields, "token", auth->token);
}

static void add_view(value_fields *fields, const sipcheck_value *value) {
    switch (value->view) {
    case SIPCHECK_VIEW_NONE:
        break;
    case SIPCHECK_VIEW_ADDRESS:
        add_address(fields, &value->address);
        break;
    case SIPCHECK_VIEW_VIA:
        add_via(fields, &value->via);
        break;
    case SIPCHECK_VIEW_CSEQ:
        add_number(fields, "number", value->cseq.number);
        add_text(fields, "method", value->cseq.method);
        add_number(fields, "rseq", value->cseq.rseq);
        break;
    case SIPCHECK_VIEW_CALL_ID:
        add_text(fields, "call_id", value->call_id.text);
        add_text(fields, "host", value->call_id.host);
        break;
    case SIPCHECK_VIEW_NUMBER:
        add_number(fields, "number", value->number);
        break;
    case SIPCHECK_VIEW_TOKEN:
        add_text(fields, "token", value->token);
        break;
    case SIPCHECK_VIEW_MEDIA_TYPE:
        add_text(fields, "type", value->media_type.type);
        add_text(fields, "subtype", value->media_type.subtype);
        break;
    case SIPCHECK_VIEW_AUTH:
        add_auth(fields, &value->auth);
        break;
    }
}

/* `main` opens the value, `params` closes it, and sipcheck_next_param finds each of them. */
static void check_extent(value_fields *fields, const sipcheck_value *value) {
    expect(fields, value->main.data == value->text.data, "main");
    const sipcheck_text last = value->params.data ? value->params : value->main;
    expect(fields, last.data && text_end(last) == text_end(value->text), "text");
    if (!value->params.data || value->is_deviant) {
        return;
    }
    const char *end = NULL;
    sipcheck_param param;
    for (sipcheck_text rest = value->params; sipcheck_next_param(&rest, &param);) {
        end = text_end(param.value.data ? param.value : param.name);
    }
    expect(fields, end == text_end(value->params), "sipcheck_next_param");
}

value_fields fields_of_value(const sipcheck_value *value) {
    value_fields fields = {0};
    add_text(&fields, "main", value->main);
    add_text(&fields, "params", value->params);
    add_view(&fields, value);
    add_flag(&fields, "deviant", value->is_deviant);
    check_extent(&fields, value);
    return fields;
}

value_fields fields_of_start_line(const sipcheck_message *message) {
    value_fields fields = {0};
    add_text(&fields, "version", message->version);
    add_text(&fields, "method", message->method_name);
    add_text(&fields, "reason", message->reason);
    sipcheck_uri uri;
    if (sipcheck_request_uri(message, &uri) == SIPCHECK_OK) {
        add_uri(&fields, &uri);
        add_flag(&fields, "deviant", uri.is_deviant);
    } else if (message->status != 0 && message->version.data) {
        const sipcheck_text code = {text_end(message->version) + 1, 3};
        add_number(&fields, "status", (sipcheck_number){code, message->status});
    }
    return fields;
}
