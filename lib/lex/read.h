/* Runs the lexers on one value of a header, or on an entry of the grammar. */
#ifndef SIPCHECK_LEX_READ_H
#define SIPCHECK_LEX_READ_H

#include "lex/trace.h"

/* Where a value stands. Reading moves `p` to the next value of the line, or to `end`. */
typedef struct value_place {
    const uint8_t *p, *end;
    sipcheck_header_id id;
} value_place;

/* By the careful lexers. `trace` must be fresh. Returns SIPCHECK_OK, SIPCHECK_END if only
 * separators were left, SIPCHECK_MALFORMED or SIPCHECK_OVER_LIMIT. */
sipcheck_result sipcheck_read_value_carefully(value_place *place, sipcheck_value *value,
                                              lex_trace *trace);

/* What an entry's captures go to. Either may be NULL if the entry has none of that kind; the
 * caller clears them. `parts` has SIPCHECK_PART_COUNT members. */
typedef struct entry_output {
    sipcheck_uri *uri;
    sipcheck_number *parts;
} entry_output;

/* Whether all of `text`, which lies inside `buffer`, is valid and of the usual shape. If not,
 * clear the output and ask the careful lexers, whose `trace` must be fresh. */
bool sipcheck_read_entry(sipcheck_entry entry, sipcheck_text text, sipcheck_text buffer,
                         entry_output output);
bool sipcheck_read_entry_carefully(sipcheck_entry entry, sipcheck_text text, entry_output output,
                                   lex_trace *trace);

/* Whether no parameter of the value that `lx` has just read, up to `end`, can be repeated. */
bool sipcheck_names_differ(const lexer *lx, sipcheck_header_id id, const uint8_t *end);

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
