/* Each step takes the set of places where an element may start to the set where it may end. */
#include "grammar/interpret.h"

#include <ctype.h>

/* An offset, and the best verdict with which a parse gets there. */
typedef struct reach {
    size_t at;
    verdict mark;
} reach;

/* In rising order. Sets are used again, as allocating them would take most of the time. */
typedef struct reach_set {
    reach *items;
    size_t count, capacity;
    struct reach_set *next_spare;
} reach_set;

/* The name that a dispatch has read, and whether an alternative knows it. */
typedef struct key {
    const rule *rule;
    size_t begin, end;
    bool is_known;
} key;

typedef struct scope {
    const unsigned char *text;
    size_t end; /* Of the text, or of the innermost `within`. */
    unsigned nesting_left;
} scope;

static reach_set *spare_sets;

static reach_set *set_new(void) {
    reach_set *set = spare_sets != NULL ? spare_sets : allocate(1, sizeof *set);
    spare_sets = set->next_spare;
    set->count = 0;
    return set;
}

static void set_free(reach_set *set) {
    set->next_spare = spare_sets;
    spare_sets = set;
}

/* Returns whether the place is new, or now reached with a better verdict. */
static bool set_add(reach_set *set, reach added) {
    size_t low = 0;
    for (size_t high = set->count; low < high;) {
        const size_t middle = (low + high) / 2;
        if (set->items[middle].at < added.at) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    if (low == set->count || set->items[low].at != added.at) {
        if (set->count == set->capacity) {
            set->capacity = 2 * set->capacity + 8;
            set->items = reallocate(set->items, set->capacity * sizeof added);
        }
        for (size_t i = set->count++; i > low; i--) {
            set->items[i] = set->items[i - 1];
        }
    } else if (set->items[low].mark <= added.mark) {
        return false;
    }
    set->items[low] = added;
    return true;
}

static void set_add_all(reach_set *set, const reach_set *added) {
    for (size_t i = 0; i < added->count; i++) {
        set_add(set, added->items[i]);
    }
}

#define ONLY(place) (&(reach_set){.items = (reach[]){place}, .count = 1})

/* Adds to `to`. With a key, `e` is an alternative of a dispatch that claims the key. */
static void match(scope s, const element *e, const key *k, const reach_set *from, reach_set *to);

/* The end of the longest match of `e` at `at`, or SIZE_MAX. */
static size_t longest(scope s, const element *e, size_t at) {
    reach_set *ends = set_new();
    match(s, e, NULL, ONLY((reach){.at = at}), ends);
    const size_t end = ends->count > 0 ? ends->items[ends->count - 1].at : SIZE_MAX;
    set_free(ends);
    return end;
}

static size_t longest_of_note(scope s, const annotation *note, size_t at) {
    return longest(s, &(element){.kind = ELEMENT_NAME, .target = note->target}, at);
}

static bool is_key_rule(const element *e, const key *k) {
    return e->kind == ELEMENT_NAME && (e->target == k->rule || is_key_rule(e->target->body, k));
}

static bool has_alternatives(const element *e, const key *k) {
    return e->kind == ELEMENT_CHOICE || (e->kind == ELEMENT_NAME && e->target != k->rule);
}

/* Whether the alternative, or one nested in it, is the one for this name. */
static bool claims(scope s, const element *e, const key *k) {
    if (!has_alternatives(e, k)) {
        const element *first = e->kind == ELEMENT_SEQUENCE ? child_at(e, 0) : e;
        s.end = k->end;
        return is_key_rule(first, k) ? !k->is_known
                                     : k->is_known && longest(s, first, k->begin) == k->end;
    }
    bool is_claimed = e->kind == ELEMENT_NAME && claims(s, e->target->body, k);
    for (size_t i = 0; i < e->children.count && !is_claimed; i++) {
        is_claimed = claims(s, child_at(e, i), k);
    }
    return is_claimed;
}

static void match_dispatch(scope s, const rule *r, reach from, reach_set *to) {
    const annotation *note = &r->notes[NOTE_DISPATCH];
    key k = {note->target, from.at, longest_of_note(s, note, from.at), true};
    if (k.end == SIZE_MAX) {
        return;
    }
    k.is_known = claims(s, r->body, &k);
    if (k.is_known || claims(s, r->body, &k)) {
        match(s, r->body, &k, ONLY(from), to);
    }
}

static bool is_in_range(scope s, const annotation *range, size_t begin, size_t end) {
    uint64_t value = 0;
    for (size_t at = begin; at < end && value <= UINT32_MAX; at++) {
        value = value * 10 + (uint64_t)(s.text[at] - '0');
    }
    return value >= range->numbers[0] && value <= range->numbers[1];
}

/* For the rules whose annotations need to know where the match began. */
static void match_annotated(scope s, const rule *r, const key *k, reach from, reach_set *to) {
    const bool is_bounded = has_note(r, NOTE_WITHIN);
    s.end = is_bounded ? longest_of_note(s, &r->notes[NOTE_WITHIN], from.at) : s.end;
    from.mark = mark_of(r) > from.mark ? mark_of(r) : from.mark;
    if (s.end == SIZE_MAX) {
        return;
    }
    reach_set *ends = set_new();
    if (k == NULL && has_note(r, NOTE_DISPATCH)) {
        match_dispatch(s, r, from, ends);
    } else {
        match(s, r->body, k, ONLY(from), ends);
    }
    for (size_t i = 0; i < ends->count; i++) {
        const size_t end = ends->items[i].at;
        if ((!is_bounded || end == s.end) &&
            (!has_note(r, NOTE_RANGE) || is_in_range(s, &r->notes[NOTE_RANGE], from.at, end))) {
            set_add(to, ends->items[i]);
        }
    }
    set_free(ends);
}

static void match_rule(scope s, const rule *r, const key *k, const reach_set *from, reach_set *to) {
    if (r->is_recursive && s.nesting_left-- == 0) {
        return;
    }
    if (!has_note(r, NOTE_DISPATCH) && !has_note(r, NOTE_WITHIN) && !has_note(r, NOTE_RANGE) &&
        mark_of(r) == VERDICT_VALID) {
        match(s, r->body, k, from, to);
        return;
    }
    for (size_t i = 0; i < from->count; i++) {
        match_annotated(s, r, k, from->items[i], to);
    }
}

/* The first element of an alternative must take all of the name. */
static void match_name(scope s, const element *e, const key *k, const reach_set *from,
                       reach_set *to) {
    reach_set *ends = set_new();
    s.end = k->end;
    match(s, e, NULL, from, ends);
    if (ends->count > 0 && ends->items[ends->count - 1].at == k->end) {
        set_add(to, ends->items[ends->count - 1]);
    }
    set_free(ends);
}

static void match_sequence(scope s, const element *e, const key *k, const reach_set *from,
                           reach_set *to) {
    reach_set *here = set_new();
    if (k != NULL) {
        match_name(s, child_at(e, 0), k, from, here);
    } else {
        match(s, child_at(e, 0), NULL, from, here);
    }
    for (size_t i = 1; i < e->children.count && here->count > 0; i++) {
        reach_set *next = set_new();
        match(s, child_at(e, i), NULL, here, next);
        set_free(here);
        here = next;
    }
    set_add_all(to, here);
    set_free(here);
}

/* Once the minimum is met, a place that was reached before need not be left from again. */
static void match_repeat(scope s, const element *e, const reach_set *from, reach_set *to) {
    reach_set *reached = set_new();
    reach_set *here = set_new();
    reach_set *fresh = set_new();
    set_add_all(here, from);
    for (uint32_t count = 0; here->count > 0; count++) {
        fresh->count = 0;
        for (size_t i = 0; i < here->count; i++) {
            if (count < e->min || set_add(reached, here->items[i])) {
                set_add(fresh, here->items[i]);
            }
        }
        here->count = 0;
        if (count < e->max && fresh->count > 0) {
            match(s, child_at(e, 0), NULL, fresh, here);
        }
    }
    set_add_all(to, reached);
    set_free(fresh);
    set_free(here);
    set_free(reached);
}

/* The end of a string or a byte at `at`, or SIZE_MAX. */
static size_t terminal_end(scope s, const element *e, size_t at) {
    if (e->kind == ELEMENT_BYTES) {
        return at < s.end && s.text[at] >= e->min && s.text[at] <= e->max ? at + 1 : SIZE_MAX;
    }
    for (const unsigned char *wanted = (const void *)e->text; *wanted != '\0'; wanted++, at++) {
        if (at == s.end || (s.text[at] != *wanted &&
                            (e->case_sensitive || tolower(s.text[at]) != tolower(*wanted)))) {
            return SIZE_MAX;
        }
    }
    return at;
}

static void match(scope s, const element *e, const key *k, const reach_set *from, reach_set *to) {
    if (k != NULL && e->kind != ELEMENT_SEQUENCE && !has_alternatives(e, k)) {
        match_name(s, e, k, from, to);
        return;
    }
    switch (e->kind) {
    case ELEMENT_STRING:
    case ELEMENT_BYTES:
        for (size_t i = 0; i < from->count; i++) {
            const size_t end = terminal_end(s, e, from->items[i].at);
            if (end != SIZE_MAX) {
                set_add(to, (reach){end, from->items[i].mark});
            }
        }
        break;
    case ELEMENT_NAME:
        match_rule(s, e->target, k, from, to);
        break;
    case ELEMENT_SEQUENCE:
        match_sequence(s, e, k, from, to);
        break;
    case ELEMENT_CHOICE:
        for (size_t i = 0; i < e->children.count; i++) {
            if (k == NULL) {
                match(s, child_at(e, i), NULL, from, to);
            } else if (claims(s, child_at(e, i), k)) {
                match(s, child_at(e, i), k, from, to);
                break;
            }
        }
        break;
    case ELEMENT_REPEAT:
        match_repeat(s, e, from, to);
        break;
    }
}

verdict interpret(const element *e, sipcheck_text text, unsigned max_nesting) {
    reach_set *ends = set_new();
    const scope whole = {(const unsigned char *)text.data, text.size, max_nesting};
    match(whole, e, NULL, ONLY((reach){0}), ends);
    const bool is_whole = ends->count > 0 && ends->items[ends->count - 1].at == text.size;
    const verdict best = is_whole ? ends->items[ends->count - 1].mark : VERDICT_INVALID;
    set_free(ends);
    return best;
}

verdict mark_of(const rule *r) {
    if (has_note(r, NOTE_REFUSED)) {
        return VERDICT_INVALID;
    }
    if (has_note(r, NOTE_DEVIANT)) {
        return VERDICT_DEVIANT;
    }
    return has_note(r, NOTE_TOLERATED) ? VERDICT_TOLERATED : VERDICT_VALID;
}

const char *verdict_name(verdict v) {
    static const char *const names[] = {"valid", "tolerated", "deviant", "invalid"};
    return names[v];
}
