/* Cuts an expression down to what it matches over fewer bytes. */
#include "gen/lower/expr.h"

static expr *restricted_dispatch(arena *memory, const expr *e, byteset allowed) {
    expr *result = expr_copy(memory, e);
    result->children = result->probes = (list){0};
    result->alphabet = (byteset){{0}};
    result->weight = 1;
    for (size_t i = 0; i < e->children.count; i++) {
        expr *key = expr_restricted(memory, e->probes.items[i], allowed);
        if (key->kind != EXPR_NOTHING) {
            expr_add_branch(memory, result, key, expr_restricted(memory, part_at(e, i), allowed));
        } else if (i + 1 == e->children.count) {
            return key;
        }
    }
    return result;
}

expr *expr_restricted(arena *memory, expr *e, byteset allowed) {
    if (byteset_within(e->alphabet, allowed)) {
        return e;
    }
    if (e->kind == EXPR_DISPATCH) {
        return restricted_dispatch(memory, e, allowed);
    }
    list parts = {0};
    for (size_t i = 0; i < e->children.count; i++) {
        list_add(memory, &parts, expr_restricted(memory, part_at(e, i), allowed));
    }
    switch (e->kind) {
    case EXPR_BYTE:
        return byteset_overlap(e->first, allowed)
                   ? expr_byte(memory, byteset_minus(e->first, byteset_minus(e->first, allowed)))
                   : expr_leaf(memory, EXPR_NOTHING);
    case EXPR_CHOICE:
        return expr_choice(memory, parts);
    case EXPR_SEQUENCE:
    case EXPR_RULE: /* No longer the rule that others share. */
        return expr_sequence(memory, parts);
    case EXPR_REPEAT:
        return expr_repeat(memory, expr_sequence(memory, parts), e->min, e->max);
    default: {
        expr *result = expr_wrap(memory, e->kind, e->rule, expr_sequence(memory, parts));
        for (size_t i = 0; i < e->probes.count && result->kind == e->kind; i++) {
            expr *probe = expr_restricted(memory, e->probes.items[i], allowed);
            list_add(memory, &result->probes, probe);
            result->alphabet = byteset_union(result->alphabet, probe->alphabet);
        }
        return result;
    }
    }
}
