#include "lex/read.h"

#include "base/ascii.h"
#include "fields/params.h"
#include "simd/kernel.h"

void sipcheck_finish_params(sipcheck_value *value, const uint8_t *params) {
    value->main = text_trim(text_between(value->text.data, (const char *)params));
    value->params = text_trim(text_between((const char *)params, text_end(value->text)));
}

static sipcheck_text params_read(const lexer *lx, const uint8_t *end) {
    return lx->params != NULL && lx->params < end ? span(lx->params, end) : (sipcheck_text){0};
}

bool sipcheck_names_differ(const lexer *lx, sipcheck_header_id id, const uint8_t *end) {
    const sipcheck_uri *uri =
        sipcheck_headers[id].view == SIPCHECK_VIEW_ADDRESS ? &lx->value->address.uri : NULL;
    return sipcheck_find_repeat(params_read(lx, end), sipcheck_next_param).is_sure_none &&
           (uri == NULL || sipcheck_find_repeat(uri->params, sipcheck_uri_next_param).is_sure_none);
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
    const header_lexers lexers =
        place->id != SIPCHECK_HEADER_OTHER
            ? sipcheck_careful_lexers.headers[place->id]
            : (header_lexers){sipcheck_careful_lexers.entries[SIPCHECK_ENTRY_HEADER_VALUE], NULL};
    const uint8_t *start = place->p;
    const uint8_t *end = place->end;
    place->p = end;
    *value = (sipcheck_value){.text = span(start, end)};
    lexer lx;
    lexer_init(&lx, end, value);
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
    if (next == NULL || trace->too_deep != NULL) {
        *value = (sipcheck_value){.text = span(start, end)};
        return trace->too_deep != NULL ? SIPCHECK_OVER_LIMIT : SIPCHECK_MALFORMED;
    }
    place->p = next;
    finish_value(value, &lx, place->id, start, stop);
    const bool has_uri = value->view == SIPCHECK_VIEW_ADDRESS;
    if (lx.suspect_names != 0) {
        trace->repeated_param = sipcheck_find_repeat(value->params, sipcheck_next_param).name;
    }
    if (lx.suspect_names != 0 && has_uri) {
        trace->repeated_uri_param =
            sipcheck_find_repeat(value->address.uri.params, sipcheck_uri_next_param).name;
    }
    value->is_deviant = trace_is_deviant(trace);
    if (has_uri) {
        value->address.uri.is_deviant = value->is_deviant;
    }
    return SIPCHECK_OK;
}

static bool run_entry(lexer *lx, lexer_function *entry, sipcheck_text text, entry_output output) {
    const uint8_t *end = bytes_of(text_end(text));
    lx->uri = output.uri != NULL ? output.uri : lx->uri;
    lx->parts = output.parts;
    const uint8_t *stop = entry(lx, bytes_of(text.data), end);
    if (stop != NULL && stop != end && lx->trace != NULL) {
        sipcheck_trace_expected(lx->trace, stop, "the end of the line");
    }
    return stop == end;
}

bool sipcheck_read_entry(sipcheck_entry entry, sipcheck_text text, sipcheck_text buffer,
                         entry_output output) {
    lexer lx;
    lexer_init(&lx, bytes_of(text_end(buffer)), NULL);
    lx.trace = NULL;
    return run_entry(&lx, kernel_for(buffer.size)->lexers.entries[entry], text, output) &&
           (lx.suspect_names == 0 || output.uri == NULL ||
            sipcheck_find_repeat(output.uri->params, sipcheck_uri_next_param).is_sure_none);
}

bool sipcheck_read_entry_carefully(sipcheck_entry entry, sipcheck_text text, entry_output output,
                                   lex_trace *trace) {
    lexer lx;
    lexer_init(&lx, bytes_of(text_end(text)), NULL);
    lx.trace = trace;
    trace->context.part = &sipcheck_sites[sipcheck_entry_sites[entry]];
    if (!run_entry(&lx, sipcheck_careful_lexers.entries[entry], text, output) ||
        trace->too_deep != NULL) {
        return false;
    }
    if (output.uri != NULL) {
        trace->repeated_uri_param =
            sipcheck_find_repeat(output.uri->params, sipcheck_uri_next_param).name;
        output.uri->is_deviant = trace_is_deviant(trace);
    }
    return true;
}
