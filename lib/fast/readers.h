/* How field access runs the fast lexers. This is compiled with each kernel, so that the calls are
 * direct and the stores are wide. What a kernel cannot lex goes to the portable one. */
#include "base/ascii.h"
#include "index/index.h"
#include "lex/read.h"

/* Where the next value starts, or NULL. A separator's rare white space would be left to that value,
 * so it is refused too. */
NOINLINE static const uint8_t *next_value(lexer *lx, sipcheck_header_id id, const uint8_t *stop,
                                          const uint8_t *end, const uint8_t *limit) {
    lexer_function *separator = HEADER_LEXERS[id].separator;
    const uint8_t *next = separator ? separator(lx, stop, lexer_end(end, limit)) : NULL;
    return next != NULL && end > next && *next > ' ' ? next : NULL;
}

/* What seldom follows a value: the search for a repeated name, and the next value. Returns where
 * that starts, or the end of the line, or NULL. */
NOINLINE static const uint8_t *after_value(lexer *lx, const value_place *place,
                                           const uint8_t *limit) {
    const sipcheck_value *value = lx->value;
    const uint8_t *stop = bytes_of(text_end(value->text));
    if (lx->is_name_suspect &&
        !sipcheck_names_differ(value->params,
                               value->view == SIPCHECK_VIEW_ADDRESS ? &value->address.uri : NULL)) {
        return NULL;
    }
    return stop == place->end ? stop : next_value(lx, place->id, stop, place->end, limit);
}

/* Returns the same. */
static ALWAYS_INLINE const uint8_t *lex_value(const sipcheck_message *message,
                                              const value_place *place, const uint8_t *limit,
                                              size_t index, sipcheck_value *value) {
    zero_bytes(value, sizeof *value);
    begin_value(value, place->id, place->p);
    value->header_index = index;
    lexer lx;
    lexer_init(&lx, value);
    enter_head(&lx, message);
    const uint8_t *stop =
        HEADER_LEXERS[place->id].value(&lx, place->p, lexer_end(place->end, limit));
    if (UNLIKELY(stop == NULL || stop == place->p)) {
        return NULL;
    }
    finish_value(value, &lx, stop);
    return LIKELY(stop == place->end && !lx.is_name_suspect) ? stop
                                                             : after_value(&lx, place, limit);
}

static bool read_value(const sipcheck_message *message, value_place *place, sipcheck_value *value) {
    const uint8_t *limit = message != NULL ? input_end(message) : place->end;
    if (UNLIKELY(!takes_head(message) || !takes_line(place->end, limit))) {
        return sipcheck_portable_readers.value(message, place, value);
    }
    const uint8_t *next = lex_value(message, place, limit, 0, value);
    place->p = next != NULL ? next : place->p;
    return next != NULL;
}

static sipcheck_result read_first_value(const sipcheck_message *message, sipcheck_header_id id,
                                        sipcheck_value *value) {
    if (UNLIKELY((size_t)id - 1 >= SIPCHECK_HEADER_ID_COUNT - 1)) {
        return sipcheck_first_by_cursor(message, id, value);
    }
    const size_t index = (size_t)message->internal.first[id] - 1;
    if (UNLIKELY(index >= FIRST_SATURATED - 1)) {
        return sipcheck_first_by_cursor(message, id, value);
    }
    const sipcheck_slot *slot = &message->internal.slots[index];
    const uint8_t *input = bytes_of(message->internal.input);
    const value_place place = {input + slot->internal.value, input + slot->internal.value_end, id};
    if (UNLIKELY(!takes_head(message) || !takes_line(place.end, input_end(message)) ||
                 lex_value(message, &place, input_end(message), index, value) == NULL)) {
        return sipcheck_first_by_cursor(message, place.id, value);
    }
    return SIPCHECK_OK;
}

static ALWAYS_INLINE bool lex_entry(lexer *lx, lexer_function *lex, sipcheck_text text,
                                    const uint8_t *limit) {
    const uint8_t *end = bytes_of(text_end(text));
    return lex(lx, bytes_of(text.data), lexer_end(end, limit)) == end &&
           (LIKELY(!lx->is_name_suspect) ||
            (lx->uri != &lx->other_uri && sipcheck_names_differ((sipcheck_text){0}, lx->uri)));
}

static bool read_request_uri(const sipcheck_message *message, sipcheck_uri *uri) {
    if (UNLIKELY(!takes_head(message))) {
        return sipcheck_portable_readers.request_uri(message, uri);
    }
    zero_bytes(uri, sizeof *uri);
    lexer lx;
    lexer_init_entry(&lx, (entry_output){.uri = uri});
    enter_head(&lx, message);
    return lex_entry(&lx, HEAD_ENTRY_LEXERS[SIPCHECK_ENTRY_ADDR_SPEC], message->request_uri,
                     input_end(message));
}

static bool read_entry(sipcheck_entry entry, sipcheck_text text, const uint8_t *limit,
                       entry_output output) {
    if (UNLIKELY(!takes_text(text, limit))) {
        return sipcheck_portable_readers.entry(entry, text, limit, output);
    }
    lexer lx;
    lexer_init_entry(&lx, output);
    return lex_entry(&lx, ENTRY_LEXERS[entry], text, limit);
}
