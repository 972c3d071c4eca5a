#include "report/jsonl/jsonl_headers.h"

#include <sipcheck/fields.h>

typedef struct part {
    sipcheck_view view;
    bool is_number;
    const char *key;
    size_t offset; /* In sipcheck_value, of a sipcheck_text or a sipcheck_number. */
} part;

#define TEXT(view, key, member)                                                                    \
    { SIPCHECK_VIEW_##view, false, key, offsetof(sipcheck_value, member) }
#define NUMBER(view, key, member)                                                                  \
    { SIPCHECK_VIEW_##view, true, key, offsetof(sipcheck_value, member) }

static const part parts[] = {
    TEXT(ADDRESS, "display_name", address.display_name),
    TEXT(ADDRESS, "uri", address.uri.text),
    TEXT(ADDRESS, "user", address.uri.user),
    TEXT(ADDRESS, "host", address.uri.host),
    NUMBER(ADDRESS, "port", address.uri.port),
    TEXT(ADDRESS, "tag", address.tag),
    TEXT(VIA, "transport", via.transport),
    TEXT(VIA, "host", via.host),
    NUMBER(VIA, "port", via.port),
    TEXT(VIA, "branch", via.branch),
    NUMBER(CSEQ, "rseq", cseq.rseq),
    NUMBER(CSEQ, "number", cseq.number),
    TEXT(CSEQ, "method", cseq.method),
    TEXT(CALL_ID, "call_id", call_id.text),
    NUMBER(NUMBER, "number", number),
    TEXT(TOKEN, "token", token),
    TEXT(MEDIA_TYPE, "type", media_type.type),
    TEXT(MEDIA_TYPE, "subtype", media_type.subtype),
    TEXT(AUTH, "scheme", auth.scheme),
};

static void put_part(jsonl_writer *json, subject *about, const part *row,
                     const sipcheck_value *value) {
    const void *member = (const char *)value + row->offset;
    if (!row->is_number) {
        jsonl_text(json, row->key, subject_shown(about, *(const sipcheck_text *)member));
    } else if (((const sipcheck_number *)member)->text.data != NULL) {
        jsonl_number(json, row->key, ((const sipcheck_number *)member)->value);
    }
}

/* An array and not an object, since a name may be repeated. */
static void put_params(jsonl_writer *json, subject *about, sipcheck_text rest) {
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
        for (size_t i = 0; result == SIPCHECK_OK && i < COUNT_OF(parts); i++) {
            if (parts[i].view == value.view) {
                put_part(json, about, &parts[i], &value);
            }
        }
        if (result != SIPCHECK_OK) {
            jsonl_bool(json, "malformed", true);
        } else if (value.params.size > 0) {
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
