/* Runs the lexers on one value of a header, or on an entry of the grammar. */
#ifndef SIPCHECK_LEX_READ_H
#define SIPCHECK_LEX_READ_H

#include "base/hints.h"
#include "lex/trace.h"

/* By the careful lexers. `trace` must be fresh. Returns SIPCHECK_OK, SIPCHECK_END if only
 * separators were left, SIPCHECK_MALFORMED or SIPCHECK_OVER_LIMIT. */
sipcheck_result sipcheck_read_value_carefully(value_place *place, sipcheck_value *value,
                                              lex_trace *trace);

/* Whether the careful lexers match all of `text`. `trace` must be fresh. */
bool sipcheck_read_entry_carefully(sipcheck_entry entry, sipcheck_text text, entry_output output,
                                   lex_trace *trace);

/* The same for the pattern of a requirement or a slip, with what it picks out. */
bool sipcheck_match_pattern(sipcheck_entry pattern, sipcheck_text text, pattern_key *key);

/* Whether it is sure that no parameter is repeated, in `params` or in those of `uri`. */
bool sipcheck_names_differ(sipcheck_text params, const sipcheck_uri *uri);

/* These three fill in the members of `value` that no capture does. */
static inline void begin_value(sipcheck_value *value, sipcheck_header_id id, const uint8_t *start) {
    value->text.data = value->main.data = (const char *)start;
    value->view = sipcheck_headers[id].view;
}

void sipcheck_finish_params(sipcheck_value *value, const uint8_t *params);

static ALWAYS_INLINE void finish_value(sipcheck_value *value, const lexer *lx, const uint8_t *end) {
    const uint8_t *start = bytes_of(value->text.data);
    const uint8_t *params = lx->params;
    value->text.size = (size_t)(end - start);
    if (params == NULL || params >= end) {
        value->main.size = (size_t)(end - start);
    } else if (LIKELY(params > start && *params == ';')) {
        value->main.size = (size_t)(params - start);
        value->params = span(params, end);
    } else {
        sipcheck_finish_params(value, params);
    }
}

/* sipcheck_first_value for what the fast lexers refuse. */
sipcheck_result sipcheck_first_by_cursor(const sipcheck_message *message, sipcheck_header_id id,
                                         sipcheck_value *value);

#endif
