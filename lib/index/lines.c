/* The general index: folds, bare line ends, broken lines and cut input. */
#include "base/ascii.h"
#include "index/names.h"
#include "index/parse.h"

#include <string.h>

typedef struct line {
    const uint8_t *text_end;
    const uint8_t *next; /* NULL if the input ends first. */
} line;

/* An LF ends a line even where it is a fault, so that the rest can still be checked. */
static line read_line(sipcheck_message *message, const uint8_t *p, const uint8_t *end) {
    const uint8_t *feed = memchr(p, '\n', (size_t)(end - p));
    const uint8_t *text_end = feed != NULL ? feed : end;
    const bool has_return = text_end > p && text_end[-1] == '\r';
    text_end -= has_return;
    const uint8_t *stray = memchr(p, '\r', (size_t)(text_end - p));
    if (stray != NULL) {
        note_fault(message, SIPCHECK_FAULT_BARE_CR, stray);
    }
    if (feed != NULL && !has_return && !message->internal.accept_bare_lf) {
        note_fault(message, SIPCHECK_FAULT_BARE_LF, feed);
    }
    return (line){text_end, feed != NULL ? feed + 1 : NULL};
}

static line read_folded_line(sipcheck_message *message, line first, const uint8_t *end) {
    line last = first;
    while (last.next != NULL && last.next < end && ascii_is_blank((char)*last.next)) {
        last = read_line(message, last.next, end);
    }
    return last;
}

static sipcheck_slot split_header(const uint8_t *input, const uint8_t *start, const uint8_t *end) {
    const uint8_t *name_end = start + header_name_size(span(start, end));
    const uint8_t *colon = name_end;
    while (colon < end && ascii_is_blank((char)*colon)) {
        colon++;
    }
    const bool is_header = name_end > start && colon < end && *colon == ':';
    const sipcheck_text value = is_header ? text_trim(span(colon + 1, end)) : span(start, end);
    const uint32_t offset = (uint32_t)(bytes_of(value.data) - input);
    const uint32_t id =
        is_header ? (uint32_t)sipcheck_header_lookup(span(start, name_end)) : SLOT_NOT_A_HEADER;
    return (sipcheck_slot){{(uint32_t)(start - input), offset, offset + (uint32_t)value.size, id}};
}

static void add_slot(sipcheck_message *message, sipcheck_slot slot) {
    message->internal.slots[message->header_count++] = slot;
    uint8_t *first = &message->internal.first[slot.internal.id % SLOT_NOT_A_HEADER];
    if (*first == 0) {
        *first = (uint8_t)(message->header_count < FIRST_SATURATED ? message->header_count
                                                                   : FIRST_SATURATED);
    }
}

line_index sipcheck_index_lines(sipcheck_message *message, size_t slot_count, const uint8_t *start,
                                const uint8_t *end) {
    const uint8_t *input = bytes_of(message->internal.input);
    const line start_line = read_line(message, start, end);
    line_index found = {.start = start, .start_line_end = start_line.text_end};
    const uint8_t *p = start_line.next != NULL ? start_line.next : end;
    if (p < end && ascii_is_blank((char)*p)) {
        note_fault(message, SIPCHECK_FAULT_LEADING_FOLD, p);
    }
    while (p < end) {
        const line first = read_line(message, p, end);
        if (first.text_end == p) {
            found.body = first.next;
            break;
        }
        if (message->header_count == slot_count) {
            note_fault(message, SIPCHECK_FAULT_TOO_MANY_HEADERS, p);
            break;
        }
        const line last = read_folded_line(message, first, end);
        const sipcheck_slot slot = split_header(input, p, last.text_end);
        found.is_length_repeated |= slot.internal.id == SIPCHECK_HEADER_CONTENT_LENGTH &&
                                    has_header(message, SIPCHECK_HEADER_CONTENT_LENGTH);
        add_slot(message, slot);
        p = last.next != NULL ? last.next : end;
    }
    message->internal.headers_end = (uint32_t)(p - input);
    return found;
}
