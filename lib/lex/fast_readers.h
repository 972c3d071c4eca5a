/* The library's three ways into the fast lexers. They are compiled with each kernel, so that the
 * calls are direct and the stores are wide. Included by fast.h. */
#include "base/ascii.h"
#include "base/zero.h"
#include "index/index.h"
#include "lex/read.h"

/* Whether this kernel can lex a line that ends at `line_end`. If not, the portable one does. */
static inline bool has_room(const uint8_t *line_end, const uint8_t *limit);
/* What this kernel's lexers take as `end`. */
static inline const uint8_t *lexer_end(const uint8_t *end, const uint8_t *limit);

/* A separator's rare white space would be left to the next value, so that is refused too. */
static const uint8_t *next_value(lexer *lx, const value_place *place, const uint8_t *stop,
                                 const uint8_t *limit) {
    lexer_function *separator = HEADER_LEXERS[place->id].separator;
    const uint8_t *next = separator ? separator(lx, stop, lexer_end(place->end, limit)) : NULL;
    return next != NULL && next<place->end && * next> ' ' ? next : NULL;
}

static bool read_value(value_place *place, const uint8_t *limit, sipcheck_value *value) {
    if (UNLIKELY(!has_room(place->end, limit))) {
        return sipcheck_portable_readers.value(place, limit, value);
    }
    zero_bytes(value, sizeof *value);
    lexer lx;
    lexer_init(&lx, value);
    const uint8_t *stop =
        HEADER_LEXERS[place->id].value(&lx, place->p, lexer_end(place->end, limit));
    if (UNLIKELY(stop == NULL || stop == place->p)) {
        return false;
    }
    const uint8_t *next = stop == place->end ? stop : next_value(&lx, place, stop, limit);
    finish_value(value, &lx, place->id, place->p, stop);
    if (UNLIKELY(next == NULL || lx.suspect_names != 0)) {
        const bool has_uri = value->view == SIPCHECK_VIEW_ADDRESS;
        if (next == NULL ||
            !sipcheck_names_differ(value->params, has_uri ? &value->address.uri : NULL)) {
            return false;
        }
    }
    place->p = next;
    return true;
}

static bool read_entry(sipcheck_entry entry, sipcheck_text text, const uint8_t *line_end,
                       const uint8_t *limit, entry_output output) {
    if (UNLIKELY(!has_room(line_end, limit))) {
        return sipcheck_portable_readers.entry(entry, text, line_end, limit, output);
    }
    const uint8_t *end = bytes_of(text_end(text));
    lexer lx;
    lexer_init_entry(&lx, output);
    return ENTRY_LEXERS[entry](&lx, bytes_of(text.data), lexer_end(end, limit)) == end &&
           (lx.suspect_names == 0 || sipcheck_names_differ((sipcheck_text){0}, output.uri));
}

typedef struct screening {
    const sipcheck_message *message;
    const uint8_t *input, *limit;
    const sipcheck_slot *slots;
} screening;

static ALWAYS_INLINE bool is_valid(const screening *s, lexer *lx, size_t index,
                                   lexer_function *lex) {
    const uint8_t *end = s->input + s->slots[index].internal.value_end;
    lexer_restart(lx);
    lx->suspect_names = 0;
    return LIKELY(has_room(end, s->limit)) &&
           lex(lx, s->input + s->slots[index].internal.value, lexer_end(end, s->limit)) == end &&
           LIKELY(lx->suspect_names == 0);
}

/* Every message has these. Taking them in a fixed order spares the CPU a guess at each. A line
 * with several values is left open, so that what is kept is the first. No filter names them. */
static ALWAYS_INLINE void screen_first(const screening *s, lexer *lx, sipcheck_header_id id,
                                       uint64_t *lines, uint64_t *open) {
    const uint64_t line = line_bit(s->message, id) & *lines;
    *lines ^= line;
    if (LIKELY(line != 0) &&
        UNLIKELY(!is_valid(s, lx, (size_t)__builtin_ctzll(line), HEADER_LEXERS[id].value))) {
        *open |= line;
    }
}

static uint64_t screen(const sipcheck_message *message, uint64_t lines, header_filter leave_open,
                       sipcheck_value kept[KEPT_COUNT]) {
    const screening s = {message, bytes_of(message->internal.input), input_end(message),
                         message->internal.slots};
    if (LIKELY(message->fault == SIPCHECK_FAULT_NONE)) {
        /* The index has read it. */
        lines &= ~line_bit(message, SIPCHECK_HEADER_CONTENT_LENGTH);
    }
    kept[KEPT_VIA].via.branch = (sipcheck_text){0};
    kept[KEPT_FROM].address.tag = kept[KEPT_TO].address.tag = (sipcheck_text){0};
    uint64_t open = 0;
    lexer lx;
    lexer_init(&lx, &kept[KEPT_VIA]);
    lx.may_nest = message->internal.max_nesting > 1;
    screen_first(&s, &lx, SIPCHECK_HEADER_VIA, &lines, &open);
    lx.value = &kept[KEPT_FROM];
    screen_first(&s, &lx, SIPCHECK_HEADER_FROM, &lines, &open);
    lx.value = &kept[KEPT_TO];
    screen_first(&s, &lx, SIPCHECK_HEADER_TO, &lines, &open);
    lx.value = &kept[KEPT_CSEQ];
    screen_first(&s, &lx, SIPCHECK_HEADER_CSEQ, &lines, &open);
    lx.value = &kept[KEPT_NONE];
    screen_first(&s, &lx, SIPCHECK_HEADER_CALL_ID, &lines, &open);
    for (; lines != 0; lines &= lines - 1) {
        const size_t index = (size_t)__builtin_ctzll(lines);
        const uint32_t id = s.slots[index].internal.id;
        if (UNLIKELY(id == SLOT_NOT_A_HEADER || (leave_open.flags[id] & leave_open.mask) != 0 ||
                     (message->internal.first[id] != index + 1) &
                         sipcheck_headers[id].info.is_single ||
                     !is_valid(&s, &lx, index, HEADER_LEXERS[id].line))) {
            open |= UINT64_C(1) << index;
        }
    }
    return open;
}
