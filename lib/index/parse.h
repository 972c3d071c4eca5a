/* What the general sipcheck_parse (parse.c) and that of the vector kernels share. */
#ifndef SIPCHECK_INDEX_PARSE_H
#define SIPCHECK_INDEX_PARSE_H

#include "base/zero.h"
#include "index/index.h"

/* What indexing the lines found, beside what it stores in the message. */
typedef struct line_index {
    const uint8_t *start, *start_line_end;
    const uint8_t *body; /* NULL if there is no empty line. */
    bool is_length_repeated;
} line_index;

/* Indexes lines of any shape. */
line_index sipcheck_index_lines(sipcheck_message *message, size_t slot_count, const uint8_t *start,
                                const uint8_t *end);

/* Fills in the start line's parts. False if they cannot be told apart. */
bool sipcheck_split_start_line(sipcheck_message *message);

/* The last two steps of parsing, for any message: the lines and the rest, or the rest alone. */
sipcheck_result sipcheck_parse_lines(sipcheck_message *message, size_t slot_count);
sipcheck_result sipcheck_parse_rest(sipcheck_message *message, line_index lines);

static inline bool take_options(sipcheck_message *message, const sipcheck_options *options) {
    if (options->max_size > INT32_MAX || (unsigned)options->framing > SIPCHECK_FRAMING_SIP3) {
        return false;
    }
    message->framing = options->framing;
    message->internal.accept_bare_lf = options->accept_bare_lf;
    if (options->max_size != 0) {
        message->internal.max_size = (uint32_t)options->max_size;
    }
    if (options->max_nesting != 0) {
        message->internal.max_nesting = options->max_nesting;
    }
    return true;
}

/* The same for the struct of another release. */
COLD bool sipcheck_take_other_options(sipcheck_message *message, const sipcheck_options *options);

/* The first step. False if the options are bad. */
static ALWAYS_INLINE bool begin_parse(sipcheck_message *message, sipcheck_slot *slots,
                                      const void *data, size_t size,
                                      const sipcheck_options *options) {
    zero_bytes(message, offsetof(sipcheck_message, internal.first) + SIPCHECK_HEADER_ID_COUNT);
    message->internal.input = size > 0 ? data : "";
    message->internal.slots = slots;
    message->internal.max_size = SIPCHECK_DEFAULT_MAX_SIZE;
    message->internal.max_nesting = SIPCHECK_DEFAULT_MAX_NESTING;
    if (options != NULL && !(LIKELY(options->struct_size == sizeof *options)
                                 ? take_options(message, options)
                                 : sipcheck_take_other_options(message, options))) {
        message->fault = SIPCHECK_FAULT_EMPTY;
        return false;
    }
    message->internal.input_size = size;
    return true;
}

/* Makes `message` one header line whose value is all of `text`, so that a cursor can read it. */
static inline void index_lone_value(sipcheck_message *message, sipcheck_slot *slot,
                                    sipcheck_header_id id, sipcheck_text text) {
    begin_parse(message, slot, text.data, text.size, NULL);
    *slot = (sipcheck_slot){.internal = {.value_end = (uint32_t)text.size, .id = id}};
    message->header_count = 1;
}

static inline bool is_oversized(const sipcheck_message *message) {
    return message->internal.input_size > message->internal.max_size;
}

/* How much of the input may be read. */
static inline size_t size_within_limit(const sipcheck_message *message) {
    return is_oversized(message) ? message->internal.max_size : message->internal.input_size;
}

#endif
