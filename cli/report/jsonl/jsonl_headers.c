#include "report/jsonl/jsonl_headers.h"

#include <sipcheck/fields.h>

JSONL_INLINE void put_number(jsonl_writer *json, const char *key, sipcheck_number number) {
    if (number.text.data != NULL) {
        jsonl_number(json, key, number.value);
    }
}

static void put_parts(jsonl_writer *json, subject *about, const sipcheck_value *value) {
    switch (value->view) {
    case SIPCHECK_VIEW_ADDRESS:
        jsonl_text(json, "display_name", subject_shown(about, value->address.display_name));
        jsonl_text(json, "uri", subject_shown(about, value->address.uri.text));
        jsonl_text(json, "user", subject_shown(about, value->address.uri.user));
        jsonl_text(json, "host", subject_shown(about, value->address.uri.host));
        put_number(json, "port", value->address.uri.port);
        jsonl_text(json, "tag", subject_shown(about, value->address.tag));
        break;
    case SIPCHECK_VIEW_VIA:
        jsonl_text(json, "transport", subject_shown(about, value->via.transport));
        jsonl_text(json, "host", subject_shown(about, value->via.host));
        put_number(json, "port", value->via.port);
        jsonl_text(json, "branch", subject_shown(about, value->via.branch));
        break;
    case SIPCHECK_VIEW_CSEQ:
        put_number(json, "rseq", value->cseq.rseq);
        put_number(json, "number", value->cseq.number);
        jsonl_text(json, "method", subject_shown(about, value->cseq.method));
        break;
    case SIPCHECK_VIEW_CALL_ID:
        jsonl_text(json, "call_id", subject_shown(about, value->call_id.text));
        break;
    case SIPCHECK_VIEW_NUMBER:
        put_number(json, "number", value->number);
        break;
    case SIPCHECK_VIEW_TOKEN:
        jsonl_text(json, "token", subject_shown(about, value->token));
        break;
    case SIPCHECK_VIEW_MEDIA_TYPE:
        jsonl_text(json, "type", subject_shown(about, value->media_type.type));
        jsonl_text(json, "subtype", subject_shown(about, value->media_type.subtype));
        break;
    case SIPCHECK_VIEW_AUTH:
        jsonl_text(json, "scheme", subject_shown(about, value->auth.scheme));
        break;
    default:
        break;
    }
}

/* An array and not an object, since a name may be repeated. */
static void put_params(jsonl_writer *json, subject *about, sipcheck_text rest) {
    if (rest.size == 0) {
        return;
    }
    sipcheck_param param;
    jsonl_open(json, "params", '[');
    while (sipcheck_next_param(&rest, &param)) {
        jsonl_open(json, NULL, '{');
        jsonl_text(json, "name", subject_shown(about, param.name));
        jsonl_text(json, "value", subject_shown(about, param.value));
        jsonl_close(json, '}');
    }
    jsonl_close(json, ']');
}

static void put_values(jsonl_writer *json, subject *about, size_t index) {
    sipcheck_cursor cursor = sipcheck_line_values(about->message, index);
    sipcheck_value value;
    sipcheck_result result = SIPCHECK_OK;
    jsonl_open(json, "values", '[');
    while ((result = sipcheck_next_value(&cursor, &value)) != SIPCHECK_END) {
        jsonl_open(json, NULL, '{');
        jsonl_text(json, "text", subject_shown(about, value.text));
        if (result != SIPCHECK_OK) {
            jsonl_bool(json, "malformed", true);
        } else {
            put_parts(json, about, &value);
            put_params(json, about, value.params);
        }
        jsonl_close(json, '}');
    }
    jsonl_close(json, ']');
}

void jsonl_headers(jsonl_writer *json, subject *about) {
    sipcheck_header header;
    jsonl_open(json, "headers", '[');
    for (size_t i = 0; sipcheck_header_at(about->message, i, &header) == SIPCHECK_OK; i++) {
        const sipcheck_header_info *info = sipcheck_header_describe(header.id);
        const sipcheck_text name =
            header.name.data != NULL ? subject_shown(about, header.name) : sipcheck_text_of("");
        jsonl_open(json, NULL, '{');
        jsonl_text(json, "name", info != NULL ? sipcheck_text_of(info->name) : name);
        jsonl_text(json, "value",
                   subject_shown(about, header.name.data != NULL ? header.value : header.line));
        if (info != NULL) {
            put_values(json, about, i);
        }
        jsonl_close(json, '}');
    }
    jsonl_close(json, ']');
}
