/* Runs the lexers on one value of a header, or on an entry of the grammar. */
#ifndef SIPCHECK_LEX_READ_H
#define SIPCHECK_LEX_READ_H

#include "lex/trace.h"

/* By the careful lexers. `trace` must be fresh. Returns SIPCHECK_OK, SIPCHECK_END if only
 * separators were left, SIPCHECK_MALFORMED or SIPCHECK_OVER_LIMIT. */
sipcheck_result sipcheck_read_value_carefully(value_place *place, sipcheck_value *value,
                                              lex_trace *trace);

/* Whether the careful lexers match all of `text`. `trace` must be fresh. */
bool sipcheck_read_entry_carefully(sipcheck_entry entry, sipcheck_text text, entry_output output,
                                   lex_trace *trace);

/* Whether it is sure that no parameter is repeated, in `params` or in those of `uri`. */
bool sipcheck_names_differ(sipcheck_text params, const sipcheck_uri *uri);

/* Fills in the members of `value` that no capture does. */
void sipcheck_finish_params(sipcheck_value *value, const uint8_t *params);

static inline void finish_value(sipcheck_value *value, const lexer *lx, sipcheck_header_id id,
                                const uint8_t *start, const uint8_t *end) {
    value->text = value->main = span(start, end);
    value->view = sipcheck_headers[id].view;
    if (lx->params != NULL && lx->params < end) {
        if (lx->params > start && *lx->params == ';') {
            value->main = span(start, lx->params);
            value->params = span(lx->params, end);
        } else {
            sipcheck_finish_params(value, lx->params);
        }
    }
}

#endif
