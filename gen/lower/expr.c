#include "gen/lower/expr.h"

enum {
    MAX_INLINED_WEIGHT = 12
};

expr *expr_copy(arena *memory, const expr *e) {
    expr *copy = arena_alloc(memory, sizeof *copy);
    *copy = *e;
    return copy;
}

expr *expr_leaf(arena *memory, expr_kind kind) {
    expr leaf = {.kind = kind, .is_regular = kind <= EXPR_RULE, .weight = 1};
    leaf.is_nullable = kind == EXPR_END || kind == EXPR_SEQUENCE;
    if (kind == EXPR_KEY || kind == EXPR_RECURSION) {
        leaf.first = byteset_range(0, 255);
    }
    return expr_copy(memory, &leaf);
}

expr *expr_byte(arena *memory, byteset bytes) {
    expr *e = expr_leaf(memory, EXPR_BYTE);
    e->first = e->alphabet = bytes;
    return e;
}

static void adopt(arena *memory, expr *parent, expr *child) {
    list_add(memory, &parent->children, child);
    parent->is_regular &= child->is_regular;
    parent->alphabet = byteset_union(parent->alphabet, child->alphabet);
    parent->weight += expr_is_shared(child) ? 1 : child->weight;
}

expr *expr_sequence(arena *memory, list parts) {
    expr *e = expr_leaf(memory, EXPR_SEQUENCE);
    e->weight = 0;
    bool is_ambiguous = false;
    for (size_t i = 0; i < parts.count; i++) {
        expr *part = parts.items[i];
        if (part->kind == EXPR_NOTHING) {
            return part;
        }
        if (expr_is_empty(part)) {
            continue;
        }
        adopt(memory, e, part);
        is_ambiguous |= byteset_overlap(e->extends, part->first);
        e->first = e->is_nullable ? byteset_union(e->first, part->first) : e->first;
        e->extends = part->is_nullable ? byteset_union(e->extends, part->extends) : part->extends;
        e->is_nullable &= part->is_nullable;
    }
    e->extends = is_ambiguous ? e->alphabet : e->extends;
    return e->children.count == 1 ? part_at(e, 0) : e;
}

static bool is_plain_byte(const expr *e) {
    return e->kind == EXPR_BYTE && e->called == NULL;
}

expr *expr_choice(arena *memory, list alternatives) {
    expr *e = expr_leaf(memory, EXPR_CHOICE);
    for (size_t i = 0; i < alternatives.count; i++) {
        expr *next = alternatives.items[i];
        if (next->kind == EXPR_NOTHING) {
            continue;
        }
        if (is_plain_byte(next) && e->children.count > 0 &&
            is_plain_byte(part_at(e, e->children.count - 1))) {
            const expr *last = part_at(e, --e->children.count);
            next = expr_byte(memory, byteset_union(last->first, next->first));
            e->weight--;
        }
        adopt(memory, e, next);
        e->first = byteset_union(e->first, next->first);
        e->extends = byteset_union(e->extends, next->extends);
        e->is_nullable |= next->is_nullable;
    }
    if (e->children.count < 2) {
        return e->children.count == 1 ? part_at(e, 0) : expr_leaf(memory, EXPR_NOTHING);
    }
    e->extends = expr_is_stepwise(e) ? e->extends : e->alphabet;
    return e;
}

expr *expr_repeat(arena *memory, expr *child, uint32_t min, uint32_t max) {
    if (child->kind == EXPR_NOTHING || expr_is_empty(child) || (min == 1 && max == 1)) {
        return min == 0 ? expr_leaf(memory, EXPR_SEQUENCE) : child;
    }
    expr *e = expr_leaf(memory, EXPR_REPEAT);
    adopt(memory, e, child);
    e->min = min;
    e->max = max;
    e->is_nullable = min == 0 || child->is_nullable;
    e->first = child->first;
    e->extends = min == max ? child->extends : byteset_union(child->extends, child->first);
    e->extends = expr_is_stepwise(e) ? e->extends : e->alphabet;
    return e;
}

expr *expr_wrap(arena *memory, expr_kind kind, const rule *r, expr *child) {
    const bool is_trivial = child->kind == EXPR_BYTE || expr_is_empty(child);
    if (child->kind == EXPR_NOTHING || (kind == EXPR_RULE && is_trivial)) {
        return child;
    }
    expr *e = expr_leaf(memory, kind);
    adopt(memory, e, child);
    e->rule = r;
    e->weight -= kind == EXPR_RULE;
    e->is_nullable = child->is_nullable;
    e->first = child->first;
    e->extends = child->extends;
    return e;
}

void expr_add_branch(arena *memory, expr *dispatch, expr *key, expr *body) {
    list_add(memory, &dispatch->probes, key);
    adopt(memory, dispatch, body);
    dispatch->alphabet = byteset_union(dispatch->alphabet, key->alphabet);
    dispatch->weight++;
}

bool expr_is_run_for(const expr *extent, const expr *content, byteset *bytes) {
    while (extent->kind == EXPR_RULE) {
        extent = part_at(extent, 0);
    }
    *bytes = extent->alphabet;
    if (extent->kind != EXPR_REPEAT || extent->max != UNBOUNDED ||
        extent->min > (content->is_nullable ? 0 : 1)) {
        return false;
    }
    const expr *repeated = expr_inside(part_at(extent, 0));
    return repeated->kind == EXPR_BYTE;
}

bool expr_is_shared(const expr *e) {
    return e->kind == EXPR_RULE &&
           (e->rule->is_recursive || (e->rule->uses > 1 && e->weight > MAX_INLINED_WEIGHT));
}

const expr *expr_inside(const expr *e) {
    while (e->kind == EXPR_RULE && e->called == NULL) {
        e = part_at(e, 0);
    }
    return e;
}

bool expr_is_stepwise(const expr *e) {
    if (e->kind == EXPR_REPEAT) {
        const expr *child = part_at(e, 0);
        return e->max == 1 ||
               (!child->is_nullable && !byteset_overlap(child->extends, child->first));
    }
    byteset seen = {{0}};
    for (size_t i = 0; i < e->children.count; i++) {
        const expr *alternative = part_at(e, i);
        if (alternative->is_nullable || byteset_overlap(seen, alternative->first)) {
            return false;
        }
        seen = byteset_union(seen, alternative->first);
    }
    return true;
}

/* What the regular parts of a sequence, from `index` on, can start with. */
static byteset regular_first(const expr *sequence, size_t index) {
    byteset first = {{0}};
    for (; index < sequence->children.count && part_at(sequence, index)->is_regular; index++) {
        first = byteset_union(first, part_at(sequence, index)->first);
        if (!part_at(sequence, index)->is_nullable) {
            break;
        }
    }
    return first;
}

list expr_steps(arena *memory, const expr *e) {
    const bool is_choice = e->kind == EXPR_CHOICE;
    list steps = {0};
    list group = {0};
    for (size_t i = 0; i < e->children.count; i++) {
        list_add(memory, &group, part_at(e, i));
        expr *step = is_choice ? expr_choice(memory, group) : expr_sequence(memory, group);
        const bool may_join =
            step->is_regular && i + 1 < e->children.count && part_at(e, i + 1)->is_regular;
        if (!may_join || (is_choice ? e->is_regular && expr_is_stepwise(e)
                                    : !byteset_overlap(step->extends, regular_first(e, i + 1)))) {
            list_add(memory, &steps, step);
            group = (list){0};
        }
    }
    return steps;
}

typedef struct run_split {
    byteset bytes, claimed;
    list *others;
} run_split;

static void split_run(arena *memory, expr *e, run_split *split) {
    const expr *inside = expr_inside(e);
    if (inside->kind == EXPR_CHOICE && inside->called == NULL) {
        for (size_t i = 0; i < inside->children.count; i++) {
            split_run(memory, part_at(inside, i), split);
        }
    } else if (inside->kind == EXPR_BYTE && !byteset_overlap(inside->first, split->claimed)) {
        split->bytes = byteset_union(split->bytes, inside->first);
    } else {
        split->claimed = byteset_union(split->claimed, e->first);
        list_add(memory, split->others, e);
    }
}

byteset expr_run_bytes(arena *memory, const expr *repeat, list *others) {
    run_split split = {.others = others};
    if (repeat->max == UNBOUNDED && repeat->min <= 1 && !part_at(repeat, 0)->is_nullable) {
        split_run(memory, part_at(repeat, 0), &split);
    }
    return split.bytes;
}
