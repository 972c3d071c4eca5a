#include "lex/read.h"

#include "base/ascii.h"
#include "lex/params.h"

void sipcheck_finish_params(sipcheck_value *value, const uint8_t *params) {
    value->main = text_trim(text_between(value->text.data, (const char *)params));
    value->params = text_trim(text_between((const char *)params, text_end(value->text)));
}

bool sipcheck_names_differ(sipcheck_text params, const sipcheck_uri *uri) {
    return sipcheck_find_repeat(params, sipcheck_next_param).is_sure_none &&
           (uri == NULL || sipcheck_find_repeat(uri->params, sipcheck_uri_next_param).is_sure_none);
}

/* A refused form makes the text fail, and is then the one fault to report. */
static bool is_spoilt(lex_trace *trace) {
    for (size_t i = 0; i < trace->deviation_count && trace->refused == NULL; i++) {
        trace->refused = trace->deviations[i].site->is_refused ? &trace->deviations[i] : NULL;
    }
    return trace->refused != NULL || trace->too_deep != NULL;
}

static const uint8_t *skip_empty_elements(lexer *lx, lexer_function *separator, const uint8_t *p,
                                          const uint8_t *end) {
    lx->trace->muted++;
    for (const uint8_t *next; p < end && (next = separator(lx, p, end)) != NULL; p = next) {
        lx->trace->empty_element = lx->trace->empty_element != NULL ? lx->trace->empty_element : p;
    }
    lx->trace->muted--;
    return p;
}

/* Returns where the next value starts, or NULL if what follows this one is no separator. */
static const uint8_t *after_value(lexer *lx, lexer_function *separator, const uint8_t *p,
                                  const uint8_t *end) {
    if (p == end) {
        return end;
    }
    const uint8_t *next = separator != NULL ? separator(lx, p, end) : NULL;
    if (next == NULL) {
        sipcheck_trace_expected(lx->trace, p, "the end of the header");
    } else if (next == end && lx->trace->empty_element == NULL) {
        lx->trace->empty_element = end - 1;
    }
    return next;
}

sipcheck_result sipcheck_read_value_carefully(value_place *place, sipcheck_value *value,
                                              lex_trace *trace) {
    const header_lexers lexers = sipcheck_careful_lexers.headers[place->id];
    const uint8_t *start = place->p;
    const uint8_t *end = place->end;
    place->p = end;
    *value = (sipcheck_value){.text = span(start, end)};
    lexer lx;
    lexer_init(&lx, value);
    lx.trace = trace;
    if (place->id == SIPCHECK_HEADER_OTHER) {
        trace->context.part = &sipcheck_sites[SITE_HEADER_VALUE];
    }
    if (lexers.separator != NULL) {
        start = skip_empty_elements(&lx, lexers.separator, start, end);
        if (start == end && trace->empty_element != NULL &&
            sipcheck_headers[place->id].may_be_empty) {
            return SIPCHECK_END;
        }
    }

    const uint8_t *stop = lexers.value(&lx, start, end);
    const uint8_t *next = stop != NULL ? after_value(&lx, lexers.separator, stop, end) : NULL;
    if (next == NULL || is_spoilt(trace)) {
        *value = (sipcheck_value){.text = span(start, end)};
        return trace->too_deep != NULL ? SIPCHECK_OVER_LIMIT : SIPCHECK_MALFORMED;
    }
    place->p = next;
    begin_value(value, place->id, start);
    finish_value(value, &lx, stop);
    const bool has_uri = value->view == SIPCHECK_VIEW_ADDRESS;
    if (lx.is_name_suspect) {
        trace->repeated_param = sipcheck_find_repeat(value->params, sipcheck_next_param).name;
    }
    if (lx.is_name_suspect && has_uri) {
        trace->repeated_uri_param =
            sipcheck_find_repeat(value->address.uri.params, sipcheck_uri_next_param).name;
    }
    value->is_deviant = trace_is_deviant(trace);
    if (has_uri) {
        value->address.uri.is_deviant = value->is_deviant;
    }
    return SIPCHECK_OK;
}

bool sipcheck_read_entry_carefully(sipcheck_entry entry, sipcheck_text text, entry_output output,
                                   lex_trace *trace) {
    const uint8_t *end = bytes_of(text_end(text));
    lexer lx;
    lexer_init_entry(&lx, output);
    lx.trace = trace;
    trace->context.part = &sipcheck_sites[sipcheck_entry_sites[entry]];
    const uint8_t *stop = sipcheck_careful_lexers.entries[entry](&lx, bytes_of(text.data), end);
    if (stop != NULL && stop != end) {
        sipcheck_trace_expected(trace, stop, "the end of the line");
    }
    if (stop != end || is_spoilt(trace)) {
        return false;
    }
    if (output.uri != NULL) {
        trace->repeated_uri_param =
            sipcheck_find_repeat(output.uri->params, sipcheck_uri_next_param).name;
        output.uri->is_deviant = trace_is_deviant(trace);
    }
    return true;
}

bool sipcheck_match_pattern(sipcheck_entry pattern, sipcheck_text text, pattern_key *key) {
    entry_parts parts;
    parts.key = (pattern_key){0};
    lex_trace trace;
    trace_init_muted(&trace, SIPCHECK_DEFAULT_MAX_NESTING);
    const bool matches =
        sipcheck_read_entry_carefully(pattern, text, (entry_output){.parts = &parts}, &trace);
    *key = parts.key;
    return matches;
}
