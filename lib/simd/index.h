/* The vector index, in two passes: find every line end, then name every line. Neither pass has a
 * branch that depends on the length of a line. A kernel includes this file after it has defined
 * the window_ operations (see avx2.h), block_equal and store_places (see blocks.h). */
#include "base/ascii.h"
#include "base/hints.h"
#include "index/names.h"
#include "simd/byte_class.h"

enum {
    BLOCK = 2 * WINDOW,
    MAX_USUAL_LINES = 200,
    MAX_LINES_IN_BLOCK = 16
};

typedef struct line_finder {
    uint32_t *out;
    uint64_t last_returns, last_feeds;
    uint64_t faults;
} line_finder;

/* Takes the block at `offset`, loaded from `back` bytes earlier. True if it ends the headers. */
static ALWAYS_INLINE bool take_block(line_finder *finder, const uint8_t *input, size_t offset,
                                     size_t back) {
    const uint64_t returns = block_equal(input + offset - back, '\r') >> back;
    const uint64_t feeds = block_equal(input + offset - back, '\n') >> back;
    const uint64_t empty_line = feeds & (feeds << 2 | finder->last_feeds >> 62);
    const uint64_t head = empty_line ^ (empty_line - 1);
    const uint64_t count = (uint64_t)__builtin_popcountll(feeds & head);
    finder->faults |=
        ((feeds ^ (returns << 1 | finder->last_returns >> 63)) & head) | count / MAX_LINES_IN_BLOCK;
    store_places(finder->out, feeds & head, (uint32_t)offset + 1);
    finder->out += count;
    finder->last_returns = returns;
    finder->last_feeds = feeds;
    return empty_line != 0;
}

/* Stores the offset after each CRLF, up to that of the empty line. Returns how many, or 0. */
static inline size_t find_lines(const uint8_t *input, size_t offset, size_t size,
                                uint32_t starts[MAX_USUAL_LINES + 2 * BLOCK]) {
    line_finder finder = {.out = starts};
    for (; offset <= size - BLOCK; offset += BLOCK) {
        if (take_block(&finder, input, offset, 0)) {
            return finder.faults == 0 ? (size_t)(finder.out - starts) : 0;
        }
        if (finder.out >= starts + MAX_USUAL_LINES) {
            return 0;
        }
    }
    const bool ends = offset < size && take_block(&finder, input, offset, offset + BLOCK - size);
    return ends && finder.faults == 0 ? (size_t)(finder.out - starts) : 0;
}

/* The size of a name that the table did not match at once, or 0 if the line is not usual. */
COLD static size_t other_name_size(const uint8_t *name) {
    size_t size = 0;
    while (is_header_name_byte(name[size])) {
        size++;
    }
    return name[size] == ':' ? size : 0;
}

/* The window is loaded from `back` bytes before the line, to stay inside the buffer. */
static ALWAYS_INLINE bool index_line(const uint8_t *input, const uint32_t starts[2], size_t back,
                                     sipcheck_slot *slot) {
    const size_t start = starts[0];
    size_t value_end = starts[1] - 2;
    const window bytes = window_load(input + start - back);
    size_t size = lowest_bit((window_equal(bytes, ':') | 1U << (WINDOW - 1)) >> back);
    const name_pattern *known = &sipcheck_name_patterns[first_candidate(input + start, size)];
    const uint8_t *pattern = (const uint8_t *)known - back;
    const uint64_t same = window_same(bytes, window_load(pattern + WINDOW), window_load(pattern));
    uint32_t id = known->id;
    if (UNLIKELY(lowest_bit(~same >> back) <= size)) {
        size = other_name_size(input + start);
        if (size == 0) {
            return false;
        }
        id = (uint32_t)sipcheck_header_lookup(span(input + start, input + start + size));
    }
    size_t value = start + size + 1 + (input[start + size + 1] == ' ');
    while (UNLIKELY(input[value] <= ' ') && ascii_is_blank((char)input[value])) {
        value++;
    }
    while (UNLIKELY(input[value_end - 1] <= ' ') && value_end > value &&
           ascii_is_blank((char)input[value_end - 1])) {
        value_end--;
    }
    *slot = (sipcheck_slot){{(uint32_t)start, (uint32_t)value, (uint32_t)value_end, id}};
    return true;
}

/* `first` holds a line's index plus one. */
static ALWAYS_INLINE void note_line(uint8_t *first, unsigned *later_lengths, uint32_t id,
                                    size_t index) {
    *later_lengths |= first[id] & -(unsigned)(id == SIPCHECK_HEADER_CONTENT_LENGTH);
    first[id] = (uint8_t)(index + 1);
}

static inline bool index_lines(sipcheck_message *message, size_t slot_count, const uint8_t *start,
                               const uint8_t *end, line_index *found) {
    const uint8_t *input = bytes_of(message->internal.input);
    const size_t size = (size_t)(end - input);
    uint32_t starts[MAX_USUAL_LINES + 2 * BLOCK];
    const size_t lines = find_lines(input, (size_t)(start - input), size, starts);
    if (lines < 2 || lines - 2 > slot_count) {
        return false;
    }
    message->header_count = lines - 2;
    message->internal.headers_end = starts[lines - 2];
    *found = (line_index){input + starts[0] - 2, input + starts[lines - 1], false};

    /* Backwards, so that the first line of each header is the last to be noted. The last line is
     * often near the end of the buffer, and the one before it seldom. */
    sipcheck_slot *slots = message->internal.slots;
    size_t index = lines - 2;
    unsigned later_lengths = 0;
    for (bool is_near_end = index > 0; is_near_end;
         is_near_end = index > 0 && size - starts[index - 1] < WINDOW) {
        index--;
        const size_t rest = size - starts[index];
        if (!index_line(input, &starts[index], WINDOW - (rest < WINDOW ? rest : WINDOW),
                        &slots[index])) {
            return false;
        }
        note_line(message->internal.first, &later_lengths, slots[index].internal.id, index);
    }
    while (index-- > 0) {
        if (!index_line(input, &starts[index], 0, &slots[index])) {
            return false;
        }
        note_line(message->internal.first, &later_lengths, slots[index].internal.id, index);
    }
    found->is_length_repeated = later_lengths != 0;
    return true;
}
