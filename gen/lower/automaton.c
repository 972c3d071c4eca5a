/* Glushkov's positions, the subset construction, then Moore's minimisation. */
#include "gen/lower/automaton.h"

#include <string.h>

enum {
    MAX_POSITIONS = 1024,
    MAX_SUBSETS = 2048
};

typedef struct position_set {
    uint64_t words[MAX_POSITIONS / 64];
} position_set;

typedef struct builder {
    /* A position is one byte of the expression. Position 0 stands before the first. */
    size_t position_count;
    byteset bytes[MAX_POSITIONS];
    position_set follows[MAX_POSITIONS];
    size_t subset_count;
    position_set subsets[MAX_SUBSETS];
    uint16_t next[MAX_SUBSETS][256];
} builder;

static bool holds(const position_set *set, size_t position) {
    return (set->words[position / 64] >> position % 64 & 1) != 0;
}

static void include(position_set *set, size_t position) {
    set->words[position / 64] |= UINT64_C(1) << position % 64;
}

static position_set joined(position_set a, position_set b) {
    for (size_t i = 0; i < COUNT_OF(a.words); i++) {
        a.words[i] |= b.words[i];
    }
    return a;
}

static position_set append(builder *b, const expr *e, position_set before);

static position_set append_repeat(builder *b, const expr *e, position_set before) {
    for (uint32_t i = 0; i < e->min; i++) {
        before = append(b, part_at(e, 0), before);
    }
    position_set ends = before;
    if (e->max != UNBOUNDED) {
        for (uint32_t i = e->min; i < e->max; i++) {
            before = append(b, part_at(e, 0), before);
            ends = joined(ends, before);
        }
        return ends;
    }
    /* A position that matches no byte collects how the repeated part starts. */
    const size_t hub = b->position_count < MAX_POSITIONS ? b->position_count++ : 0;
    position_set only_hub = {{0}};
    include(&only_hub, hub);
    ends = joined(ends, append(b, part_at(e, 0), only_hub));
    for (size_t position = 0; position < b->position_count; position++) {
        if (holds(&ends, position)) {
            b->follows[position] = joined(b->follows[position], b->follows[hub]);
        }
    }
    return ends;
}

/* Lets `e` follow the positions `before`, and returns those at which it may end. */
static position_set append(builder *b, const expr *e, position_set before) {
    position_set ends = {{0}};
    if (b->position_count == MAX_POSITIONS || e->kind == EXPR_NOTHING) {
        return ends;
    }
    if (e->kind == EXPR_BYTE) {
        const size_t added = b->position_count++;
        b->bytes[added] = e->first;
        for (size_t position = 0; position < added; position++) {
            if (holds(&before, position)) {
                include(&b->follows[position], added);
            }
        }
        include(&ends, added);
        return ends;
    }
    if (e->kind == EXPR_REPEAT) {
        return append_repeat(b, e, before);
    }
    for (size_t i = 0; i < e->children.count; i++) {
        const position_set after = append(b, part_at(e, i), before);
        ends = joined(ends, after);
        before = e->kind == EXPR_CHOICE ? before : after;
    }
    return e->kind == EXPR_CHOICE ? ends : before;
}

/* The empty set is STATE_REJECT. */
static uint16_t subset_number(builder *b, const position_set *set) {
    size_t number = 0;
    while (number < b->subset_count && memcmp(&b->subsets[number], set, sizeof *set) != 0) {
        number++;
    }
    if (number == b->subset_count && number < MAX_SUBSETS) {
        b->subsets[b->subset_count++] = *set;
    }
    return (uint16_t)number;
}

static void add_transitions(builder *b, size_t subset, const position_set *ends, byteset run) {
    position_set candidates = {{0}};
    bool may_end = false;
    for (size_t position = 0; position < b->position_count; position++) {
        if (holds(&b->subsets[subset], position)) {
            candidates = joined(candidates, b->follows[position]);
            may_end |= holds(ends, position);
        }
    }
    for (unsigned byte = 0; byte < 256; byte++) {
        position_set reached = {{0}};
        for (size_t position = 0; position < b->position_count && byteset_has(run, byte);
             position++) {
            if (holds(&candidates, position) && byteset_has(b->bytes[position], byte)) {
                include(&reached, position);
            }
        }
        b->next[subset][byte] =
            may_end && !byteset_has(run, byte) ? STATE_ACCEPT : subset_number(b, &reached);
    }
}

static bool act_alike(const builder *b, const size_t *group, size_t first, size_t second) {
    bool alike = group[first] == group[second];
    for (unsigned byte = 0; byte < 256 && alike; byte++) {
        alike = group[b->next[first][byte]] == group[b->next[second][byte]];
    }
    return alike;
}

/* Gives subsets that act alike one number, and returns how many numbers there are. */
static size_t merge_alike(const builder *b, size_t group[MAX_SUBSETS]) {
    for (size_t subset = 0; subset < b->subset_count; subset++) {
        group[subset] = subset <= STATE_START ? subset : STATE_START + 1;
    }
    for (size_t known = 0;;) {
        size_t leaders[MAX_SUBSETS];
        size_t finer[MAX_SUBSETS];
        size_t count = 0;
        for (size_t subset = 0; subset < b->subset_count; subset++) {
            size_t found = 0;
            while (found < count && !act_alike(b, group, leaders[found], subset)) {
                found++;
            }
            leaders[found] = found == count ? subset : leaders[found];
            count += found == count;
            finer[subset] = found;
        }
        memcpy(group, finer, b->subset_count * sizeof *group);
        if (count == known) {
            return count;
        }
        known = count;
    }
}

automaton *automaton_build(arena *memory, const expr *e, byteset run) {
    builder *b = arena_alloc(memory, sizeof *b);
    b->position_count = 1;
    b->subset_count = STATE_START + 1;
    include(&b->subsets[STATE_START], 0);
    const position_set ends = append(b, e, b->subsets[STATE_START]);
    for (unsigned byte = 0; byte < 256; byte++) {
        b->next[STATE_ACCEPT][byte] = STATE_ACCEPT;
    }
    for (size_t subset = STATE_START; subset < b->subset_count; subset++) {
        add_transitions(b, subset, &ends, run);
    }
    if (b->position_count == MAX_POSITIONS || b->subset_count == MAX_SUBSETS) {
        return NULL;
    }
    size_t group[MAX_SUBSETS];
    automaton *result = arena_alloc(memory, sizeof *result);
    result->state_count = merge_alike(b, group);
    if (result->state_count > MAX_STATES) {
        return NULL;
    }
    for (size_t subset = 0; subset < b->subset_count; subset++) {
        for (unsigned byte = 0; byte < 256; byte++) {
            result->next[byte][group[subset]] = (uint8_t)group[b->next[subset][byte]];
        }
    }
    return result;
}
