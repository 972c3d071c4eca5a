/* How the library reads the index. */
#ifndef SIPCHECK_INDEX_INDEX_H
#define SIPCHECK_INDEX_INDEX_H

#include "base/hints.h"
#include "lex/lexer.h"

enum {
    /* The id of a line that is not "name: value". Its value is the whole line. */
    SLOT_NOT_A_HEADER = 256,
    /* `first` holds a line's index plus one. This value means that line or a later one. */
    FIRST_SATURATED = 255,
    /* So many lines fit a word of bits, beside the start line. */
    SCREENED_LINES = 63
};
#define START_LINE_BIT (UINT64_C(1) << SCREENED_LINES)

/* Keeps the fault that stands earliest in the input. */
COLD UNUSED static void note_fault(sipcheck_message *message, sipcheck_fault fault,
                                   const uint8_t *at) {
    const size_t offset = (size_t)(at - bytes_of(message->internal.input));
    if (message->fault == SIPCHECK_FAULT_NONE || offset < message->fault_offset) {
        message->fault = fault;
        message->fault_offset = offset;
    }
}

static inline sipcheck_text slot_value(const sipcheck_message *message, size_t index) {
    const sipcheck_slot *slot = &message->internal.slots[index];
    return (sipcheck_text){message->internal.input + slot->internal.value,
                           slot->internal.value_end - slot->internal.value};
}

static inline const uint8_t *input_end(const sipcheck_message *message) {
    return bytes_of(message->internal.input) + message->internal.input_size;
}

static inline bool has_header(const sipcheck_message *message, sipcheck_header_id id) {
    return message->internal.first[id] != 0;
}

/* The bit for the first line of a header, or 0 if that is not among the screened lines. */
static inline uint64_t line_bit(const sipcheck_message *message, sipcheck_header_id id) {
    const unsigned first = message->internal.first[id];
    return first <= SCREENED_LINES ? UINT64_C(1) << first >> 1 : 0;
}

/* The index of the first line of a known header, or `header_count`. */
static inline size_t find_first(const sipcheck_message *message, sipcheck_header_id id) {
    const size_t first = message->internal.first[id];
    if (first == FIRST_SATURATED) {
        return sipcheck_header_find(message, id, 0);
    }
    return first != 0 ? first - 1 : message->header_count;
}

#endif
