/* How validation runs the fast lexers, on all lines in one call. */
#include "index/names.h"

#include <limits.h>

typedef struct screening {
    const sipcheck_message *message;
    const uint8_t *input, *limit;
    const sipcheck_slot *slots;
    uint64_t rest; /* A bit for each line that is still to be screened. */
    uint64_t open; /* And for each that has not passed. */
} screening;

static ALWAYS_INLINE const uint8_t *screen_text(const screening *s, lexer *lx, lexer_function *lex,
                                                const uint8_t *p, const uint8_t *end) {
    return lex(lx, p, lexer_end(end, s->limit));
}

static ALWAYS_INLINE bool passes(lexer *lx, const uint8_t *stop, const uint8_t *end) {
    if (LIKELY(stop == end) && LIKELY(!lx->is_name_suspect)) {
        return true;
    }
    KEEP_BRANCH();
    lx->is_name_suspect = false;
    return false;
}

static ALWAYS_INLINE void screen_start_line(screening *s, lexer *lx) {
    const uint8_t *p = bytes_of(s->message->start_line.data);
    const uint8_t *end = p + s->message->start_line.size;
    lx->other_uri.headers.data = NULL;
    const uint8_t *stop =
        s->message->is_request
            ? screen_text(s, lx, HEAD_ENTRY_LEXERS[SIPCHECK_ENTRY_REQUEST_LINE], p, end)
            : screen_text(s, lx, HEAD_ENTRY_LEXERS[SIPCHECK_ENTRY_STATUS_LINE], p, end);
    if (!passes(lx, stop, end) || UNLIKELY(lx->other_uri.headers.data != NULL)) {
        s->open |= START_LINE_BIT;
    }
}

/* Every message has these, and no filter names them. Taking them in a fixed order spares the CPU a
 * guess at each. */
static ALWAYS_INLINE void screen_first(screening *s, lexer *lx, sipcheck_header_id id,
                                       kept_values *kept) {
    const size_t index = (size_t)s->message->internal.first[id] - 1;
    if (LIKELY(index < SCREENED_LINES && (s->rest >> index & 1) != 0)) {
        s->rest &= ~(UINT64_C(1) << index);
        const uint8_t *end = s->input + s->slots[index].internal.value_end;
        lx->value = &kept->values[kept_for(id)];
        const uint8_t *stop = screen_text(s, lx, HEADER_LEXERS[id].screen,
                                          s->input + s->slots[index].internal.value, end);
        if (id == SIPCHECK_HEADER_VIA) {
            kept->via_marks = lx->marks;
        }
        if (HEADER_LEXERS[id].separator != NULL && UNLIKELY(stop != end) && stop != NULL &&
            (stop = next_value(lx, id, stop, end, s->limit)) != NULL) {
            lx->value = &kept->values[KEPT_NONE];
            stop = screen_text(s, lx, HEADER_LEXERS[id].screen_line, stop, end);
        }
        if (passes(lx, stop, end)) {
            return;
        }
        s->open |= UINT64_C(1) << index;
    }
    kept->present &= ~(1U << kept_for(id));
}

/* Whether there is more to say of a line than whether its value is valid. */
static ALWAYS_INLINE bool needs_more(const sipcheck_message *message, size_t id, size_t index,
                                     header_filter filter) {
    return (filter.flags[id] & filter.mask) != 0 ||
           ((message->internal.first[id] ^ (index + 1)) & sipcheck_names.is_single[id]) != 0;
}

static ALWAYS_INLINE void screen_others(screening *s, lexer *lx, header_filter leave_open) {
    for (; s->rest != 0; s->rest &= s->rest - 1) {
        const size_t index = (size_t)__builtin_ctzll(s->rest);
        const sipcheck_slot slot = s->slots[index];
        const uint8_t *end = s->input + slot.internal.value_end;
        if (UNLIKELY(needs_more(s->message, slot.internal.id, index, leave_open)) ||
            !passes(lx,
                    screen_text(s, lx, HEADER_LEXERS[slot.internal.id].screen_line,
                                s->input + slot.internal.value, end),
                    end)) {
            s->open |= s->rest & -s->rest;
        }
    }
}

/* A vector kernel does not take a line at the very end of the buffer. */
static uint64_t screen_rest(const sipcheck_message *message, uint64_t lines,
                            header_filter leave_open, lexer *lx) {
    screening s = {
        message, bytes_of(message->internal.input), input_end(message), message->internal.slots, 0,
        0};
    for (; lines != 0; lines &= lines - 1) {
        const uint32_t id = s.slots[__builtin_ctzll(lines)].internal.id;
        const bool is_plain =
            id != SLOT_NOT_A_HEADER && kept_for((sipcheck_header_id)id) == KEPT_NONE;
        *(is_plain ? &s.rest : &s.open) |= lines & -lines;
    }
    screen_others(&s, lx, leave_open);
    return s.open;
}

static uint64_t screen(const sipcheck_message *message, uint64_t lines, header_filter leave_open,
                       kept_values *kept) {
    if (UNLIKELY(!takes_head(message))) {
        return sipcheck_portable_readers.screen(message, lines, leave_open, kept);
    }
    const size_t count = lines_taken(message);
    const uint64_t taken =
        lines & ((UINT64_C(1) << (count < SCREENED_LINES ? count : SCREENED_LINES)) - 1);
    screening s = {message,
                   bytes_of(message->internal.input),
                   input_end(message),
                   message->internal.slots,
                   taken,
                   lines & ~taken};
    lexer lx;
    lexer_init(&lx, NULL);
    enter_head(&lx, message);
    lx.may_nest = message->internal.max_nesting > 1;
    lx.heeds_doubts = leave_open.with_doubts;
    lx.hints = STANDING_HINTS;
    lx.seen = 0;
    kept->present = UINT_MAX;
    kept->via_marks = 0;
    screen_start_line(&s, &lx);
    screen_first(&s, &lx, SIPCHECK_HEADER_VIA, kept);
    screen_first(&s, &lx, SIPCHECK_HEADER_FROM, kept);
    screen_first(&s, &lx, SIPCHECK_HEADER_TO, kept);
    screen_first(&s, &lx, SIPCHECK_HEADER_CSEQ, kept);
    screen_first(&s, &lx, SIPCHECK_HEADER_CALL_ID, kept);
    lx.value = &kept->values[KEPT_NONE];
    screen_others(&s, &lx, leave_open);
    if (UNLIKELY(lines != taken)) {
        s.open = (s.open & (taken | START_LINE_BIT)) |
                 sipcheck_portable_readers.screen_rest(message, lines & ~taken, leave_open, &lx);
    }
    kept->marks = lx.marks;
    kept->hints = lx.hints;
    return s.open;
}

#define FAST_READERS                                                                               \
    { read_value, read_first_value, read_request_uri, read_entry, screen, screen_rest }
