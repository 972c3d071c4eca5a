#include "body/headers.h"

#include "body/lines.h"
#include "check/explain.h"
#include "index/index.h"
#include "index/names.h"
#include "kernel/kernel.h"
#include "lex/read.h"

void sipcheck_split_head(sipcheck_text text, sipcheck_text *headers, sipcheck_text *body) {
    *headers = text;
    *body = (sipcheck_text){0};
    while (text.size > 0) {
        const sipcheck_text line = take_line(&text).text;
        if (line.size == 0) {
            *headers = text_between(headers->data, line.data);
            *body = text;
            return;
        }
    }
}

bool sipcheck_body_next_header(sipcheck_text *rest, sipcheck_header *header) {
    *header = (sipcheck_header){0};
    sipcheck_text after = *rest;
    sipcheck_text text = rest->size > 0 ? take_line(&after).text : *rest;
    if (text.size == 0) {
        return false;
    }
    while (after.size > 0 && ascii_is_blank(after.data[0])) {
        text = text_between(text.data, text_end(take_line(&after).text));
    }
    header->line = text_between(text.data, after.data);
    header->value = text;
    *rest = after;

    const sipcheck_text name = {text.data, header_name_size(text)};
    sipcheck_text value = text_trim(text_between(text_end(name), text_end(text)));
    if (name.size > 0 && take_prefix(&value, LITERAL(":"))) {
        header->name = name;
        header->id = sipcheck_header_lookup(name);
        header->value = text_trim(value);
    }
    return true;
}

/* Leaves `header->value` absent after the last. `trace` stays fresh if the fast lexers sufficed. */
static sipcheck_result read_value(sipcheck_header *header, sipcheck_value *value,
                                  lex_trace *trace) {
    const sipcheck_text text = header->value;
    const bool is_known = (size_t)header->id < SIPCHECK_HEADER_ID_COUNT;
    const sipcheck_header_id id = is_known ? header->id : SIPCHECK_HEADER_OTHER;
    trace_init(trace, SIPCHECK_DEFAULT_MAX_NESTING);
    header->value = (sipcheck_text){0};
    if (text.data == NULL || (text.size == 0 && sipcheck_headers[id].may_be_empty)) {
        *value = (sipcheck_value){0};
        return SIPCHECK_END;
    }
    if (header->name.data == NULL) {
        *value = (sipcheck_value){.text = text};
        return SIPCHECK_MALFORMED;
    }
    value_place place = {bytes_of(text.data), bytes_of(text_end(text)), id};
    const sipcheck_result result = kernel_in_use()->read->value(NULL, &place, value)
                                       ? SIPCHECK_OK
                                       : sipcheck_read_value_carefully(&place, value, trace);
    if (place.p < place.end) {
        header->value = span(place.p, place.end);
    }
    return result;
}

sipcheck_result sipcheck_body_next_value(sipcheck_header *header, sipcheck_value *value) {
    lex_trace trace;
    const sipcheck_result result = read_value(header, value, &trace);
    value->header_index = SIZE_MAX;
    return result;
}

void sipcheck_check_loose_header(sipcheck_reporter *reporter, sipcheck_header header) {
    const lexed_text lexed = {.text = header.value, .header = header.id};
    while (header.value.data != NULL) {
        sipcheck_value value;
        lex_trace trace;
        const sipcheck_result result = read_value(&header, &value, &trace);
        if (result == SIPCHECK_OK || result == SIPCHECK_END) {
            sipcheck_explain_deviations(reporter, &trace, lexed);
            sipcheck_explain_repeats(reporter, &trace, lexed);
        } else {
            sipcheck_explain_failure(reporter, &trace, lexed);
        }
    }
}
