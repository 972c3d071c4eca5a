/* The vector index, in two passes: find every line end, then name every line. Neither pass has a
 * branch that depends on the length of a line. Included by vector.h. */
#include "base/ascii.h"
#include "index/names.h"

enum {
    MAX_USUAL_LINES = 200,
    /* So many line ends of a block are stored without asking whether they are there. */
    LINES_PER_BLOCK = 4
};

static inline uint32_t *store_line_starts(uint32_t *out, uint64_t line_feeds, uint32_t base) {
    uint32_t *const next = out + __builtin_popcountll(line_feeds);
    do {
#pragma GCC unroll 4
        for (size_t i = 0; i < LINES_PER_BLOCK; i++) {
            out[i] = base + (uint32_t)__builtin_ctzll(line_feeds | UINT64_C(1) << 63);
            line_feeds &= line_feeds - 1;
        }
        out += LINES_PER_BLOCK;
    } while (line_feeds != 0);
    return next;
}

/* Stores the offset after each CRLF, up to that of the empty line. Returns how many, or 0. */
static inline size_t find_lines(const uint8_t *input, const uint8_t *p, const uint8_t *end,
                                uint32_t starts[MAX_USUAL_LINES + BLOCK]) {
    uint32_t *out = starts;
    uint64_t last_returns = 0;
    uint64_t last_feeds = 0;
    uint64_t unpaired = 0;
    for (; p < end && out < starts + MAX_USUAL_LINES; p += BLOCK) {
        const unsigned back = overhang(p, end, BLOCK);
        const uint64_t returns = block_equal(p - back, '\r') >> back;
        const uint64_t feeds = block_equal(p - back, '\n') >> back;
        const uint64_t empty_line = feeds & (feeds << 2 | last_feeds >> 62);
        const uint64_t head = empty_line ^ (empty_line - 1);
        unpaired |= (feeds ^ (returns << 1 | last_returns >> 63)) & head;
        out = store_line_starts(out, feeds & head, (uint32_t)(p - input) + 1);
        if (empty_line != 0) {
            return unpaired == 0 ? (size_t)(out - starts) : 0;
        }
        if (end - p <= BLOCK) {
            break;
        }
        last_returns = returns;
        last_feeds = feeds;
    }
    return 0;
}

static inline uint32_t identify(const uint8_t *name, size_t size, unsigned back) {
    const known_name *known = first_candidate(name, size);
    for (;;) {
        const uint8_t *table = (const uint8_t *)sipcheck_known_names;
        const window lower_case = window_load(table + ((const uint8_t *)known - table) - back);
        const uint64_t same = window_same_lower(window_load(name - back), lower_case) >> back;
        const bool matches = (known->size == size) & ((size_t)__builtin_ctzll(~same) >= size);
        if (__builtin_expect(known->next == 0, 1) || matches) {
            return matches ? known->id : SIPCHECK_HEADER_OTHER;
        }
        known = &sipcheck_known_names[known->next];
    }
}

static bool index_lines(sipcheck_message *message, size_t slot_count, const uint8_t *start,
                        const uint8_t *end, line_index *found) {
    const uint8_t *input = bytes_of(message->internal.input);
    uint32_t starts[MAX_USUAL_LINES + BLOCK];
    const size_t lines = find_lines(input, start, end, starts);
    if (lines < 2 || lines - 2 > slot_count) {
        return false;
    }
    sipcheck_slot *slots = message->internal.slots;
    size_t length_lines = 0;
    /* Backwards, so that the first line of each header is the last to be noted. */
    for (size_t i = lines - 2; i-- > 0;) {
        const uint8_t *name = input + starts[i];
        const uint8_t *value_end = input + starts[i + 1] - 2;
        const unsigned back = overhang(name, end, WINDOW);
        const size_t size = run_in_window(name, back, header_name_rows);
        if (size == 0 || name[size] != ':') {
            return false;
        }
        const uint8_t *value = name + size + 1;
        value += *value == ' ';
        if (__builtin_expect((*value <= ' ') | (value_end[-1] <= ' '), 0)) {
            const sipcheck_text trimmed = text_trim(span(value, value_end));
            value = bytes_of(trimmed.data);
            value_end = value + trimmed.size;
        }
        const uint32_t id = identify(name, size, back);
        slots[i] = (sipcheck_slot){
            {starts[i], (uint32_t)(value - input), (uint32_t)(value_end - input), id}};
        message->internal.first[id] = (uint8_t)(i + 1);
        length_lines += id == SIPCHECK_HEADER_CONTENT_LENGTH;
    }
    message->header_count = lines - 2;
    message->internal.headers_end = starts[lines - 2];
    *found = (line_index){input + starts[0] - 2, input + starts[lines - 1], length_lines};
    return true;
}
