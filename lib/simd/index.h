/* The vector index, in two passes: find every line end, then name every line. Neither pass has a
 * branch that depends on the length of a line. It takes the usual shape only: CRLF ends, no folds,
 * each name straight before its colon. */
#include "base/ascii.h"
#include "base/word.h"
#include "index/names.h"
#include "index/parse.h"
#include "lex/byte_class.h"
#include "simd/breaks.h"

enum {
    BLOCK = 2 * WINDOW,
    /* Each block is also loaded from one and two bytes earlier. */
    LOOK_BEHIND = 2,
    MAX_USUAL_LINES = 200
};

static const uint8_t plain_rows[WINDOW] = {PLAIN_ROWS PLAIN_ROWS};

typedef uint32_t line_starts[MAX_USUAL_LINES + 2 * BLOCK];

/* Stores the offset after each CRLF, up to that of the empty line. Returns how many, or 0. The
 * input must have a block after `offset`, and before it LOOK_BEHIND bytes that end no line; those
 * count as breaks. The breaks of a head that is too long wrap around, and must not be used. */
static ALWAYS_INLINE size_t find_lines(const uint8_t *input, size_t offset, size_t size,
                                       line_starts starts, uint64_t *breaks) {
    const size_t last_block = size - BLOCK;
    uint32_t *out = starts;
    block_faults faults = no_faults();
    size_t blocks = 0;
    *breaks++ = UINT64_MAX;
    for (; offset < last_block; offset += BLOCK) {
        if (has_empty_line(input + offset)) {
            break;
        }
        faults = add_unpaired(faults, input + offset);
        const uint64_t outside = block_outside(input + offset, plain_rows);
        out = store_places(out, block_equal(input + offset, '\n'), (uint32_t)offset + 1);
        breaks[blocks++ % MARKED_BLOCKS] = outside;
        if (UNLIKELY(out >= starts + MAX_USUAL_LINES)) {
            return 0;
        }
    }
    /* Only in the last block can the body hide a fault, or the buffer end. */
    const size_t back = (offset - last_block) & -(size_t)(offset > last_block);
    const uint8_t *block = input + offset - back;
    const uint64_t feeds = block_equal(block, '\n') >> back;
    const uint64_t empty_line = feeds & block_equal(block - 2, '\n') >> back;
    const uint64_t head = empty_line ^ (empty_line - 1);
    const uint64_t unpaired = (feeds ^ block_equal(block - 1, '\r') >> back) & head;
    breaks[blocks % MARKED_BLOCKS] = block_outside(block, plain_rows) >> back;
    breaks[blocks % MARKED_BLOCKS + 1] = 0;
    out = store_places(out, feeds & head, (uint32_t)offset + 1);
    return LIKELY(empty_line != 0 && unpaired == 0 && !has_faults(faults)) ? (size_t)(out - starts)
                                                                           : 0;
}

/* Completes a slot whose name is unknown or not the first of its bucket, or whose value has blanks
 * around it still. False if the line is not usual. */
NOINLINE static bool index_other_line(const uint8_t *input, size_t size, sipcheck_slot *slot) {
    const size_t start = slot->internal.line;
    const uint8_t *end = input + slot->internal.value_end;
    size_t name_size = WINDOW;
    if (start + WINDOW <= size) {
        name_size = lowest_bit(window_outside(window_load(input + start), header_name_rows));
    }
    if (name_size >= WINDOW) {
        name_size = header_name_size(span(input + start, end));
    }
    if (name_size == 0 || input[start + name_size] != ':') {
        return false;
    }
    const sipcheck_text value = text_trim(span(input + start + name_size + 1, end));
    slot->internal.value = (uint32_t)(bytes_of(value.data) - input);
    slot->internal.value_end = slot->internal.value + (uint32_t)value.size;
    slot->internal.id = sipcheck_header_lookup(span(input + start, input + start + name_size));
    return true;
}

/* What a line's name must be if it is known. */
typedef struct candidate {
    uint32_t size, pattern;
} candidate;

/* Here and below, the window is loaded from `back` bytes before the line, to stay inside the
 * buffer. */
static ALWAYS_INLINE candidate find_candidate(const uint8_t *name, size_t back) {
    const uint32_t colons = window_equal(window_load(name - back), ':');
    const size_t size = lowest_bit((colons | 1U << (WINDOW - 1)) >> back);
    const size_t bucket = hash_name(name[0], load_pair(name + size - 2), size, NAME_MULTIPLIER);
    return (candidate){(uint32_t)size, sipcheck_names.buckets[bucket]};
}

typedef struct line_namer {
    const uint8_t *input;
    size_t size;
    uint8_t *first;
    sipcheck_slot *slots;
    size_t lengths; /* How many lines are Content-Length. */
} line_namer;

static ALWAYS_INLINE bool index_line(line_namer *namer, const line_starts starts, size_t index,
                                     candidate known, size_t back) {
    const size_t start = starts[index];
    const size_t value_end = (size_t)starts[index + 1] - 2;
    const uint8_t *name = namer->input + start;
    const uint8_t *pattern = (const uint8_t *)&sipcheck_names + known.pattern;
    const uint64_t same =
        window_same(window_load(name - back), window_load(pattern - back + WINDOW),
                    window_load(pattern - back));
    const size_t matched = lowest_bit(~same >> back);
    uint32_t id = pattern[offsetof(name_pattern, id)];
    sipcheck_slot *slot = &namer->slots[index];
    *slot =
        (sipcheck_slot){{(uint32_t)start, (uint32_t)(start + matched), (uint32_t)value_end, id}};
    if (UNLIKELY(matched <= known.size) || UNLIKELY(name[matched] <= ' ') ||
        UNLIKELY(namer->input[value_end - 1] <= ' ')) {
        if (!index_other_line(namer->input, namer->size, slot)) {
            return false;
        }
        id = slot->internal.id;
    }
    namer->lengths += id == SIPCHECK_HEADER_CONTENT_LENGTH;
    namer->first[id] = (uint8_t)(index + 1);
    return true;
}

/* Two loops, because in one the steps of a line wait so long for each other that the CPU can work
 * on few lines at once. The second runs backwards, so that the first line of each header is the
 * last to be noted. */
static ALWAYS_INLINE bool name_lines(line_namer *namer, const line_starts starts, size_t count) {
    /* The last line is often near the end of the buffer, and the one before it seldom. */
    size_t with_room = count - 1;
    while (UNLIKELY(with_room > 0 && namer->size - starts[with_room - 1] < WINDOW)) {
        with_room--;
    }
    candidate candidates[MAX_USUAL_LINES];
    for (size_t index = 0; index < with_room; index++) {
        candidates[index] = find_candidate(namer->input + starts[index], 0);
    }
    size_t index = count;
    do {
        const size_t rest = namer->size - starts[--index];
        const size_t back = (WINDOW - rest) & -(size_t)(rest < WINDOW);
        if (!index_line(namer, starts, index, find_candidate(namer->input + starts[index], back),
                        back)) {
            return false;
        }
    } while (UNLIKELY(index > with_room));
    for (; index > 0; index--) {
        if (!index_line(namer, starts, index - 1, candidates[index - 1], 0)) {
            return false;
        }
    }
    return true;
}
