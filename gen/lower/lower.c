#include "gen/lower/lower.h"

#include <ctype.h>

lowering *lowering_new(grammar *g, lowering *careful) {
    lowering *l = arena_alloc(&g->memory, sizeof *l);
    l->g = g;
    l->kind = careful != NULL ? VARIANT_FAST : VARIANT_CAREFUL;
    l->whole = careful != NULL ? careful : l;
    l->done = arena_alloc(&g->memory, g->rules.count * sizeof(void *));
    l->open = arena_alloc(&g->memory, g->rules.count * sizeof *l->open);
    return l;
}

expr *lower_within_line(lowering *l, expr *e) {
    const byteset line_ends = byteset_union(byteset_range('\r', '\r'), byteset_range('\n', '\n'));
    return l->kind == VARIANT_FAST
               ? expr_restricted(&l->g->memory, e, byteset_minus(byteset_range(0, 255), line_ends))
               : e;
}

static expr *lower_string(arena *memory, const element *string) {
    list bytes = {0};
    for (const char *at = string->text; *at != '\0'; at++) {
        const unsigned lower = (unsigned)(string->case_sensitive ? *at : tolower(*at));
        const unsigned upper = (unsigned)(string->case_sensitive ? *at : toupper(*at));
        const byteset both =
            byteset_union(byteset_range(lower, lower), byteset_range(upper, upper));
        list_add(memory, &bytes, expr_byte(memory, both));
    }
    expr *e = expr_sequence(memory, bytes);
    e->called = bytes.count > 1 ? arena_format(memory, "'%s'", string->text) : NULL;
    return e;
}

expr *lower_element(lowering *l, const element *e) {
    arena *memory = &l->g->memory;
    list parts = {0};
    for (size_t i = 0; i < e->children.count; i++) {
        list_add(memory, &parts, lower_element(l, child_at(e, i)));
    }
    switch (e->kind) {
    case ELEMENT_STRING:
        return lower_string(memory, e);
    case ELEMENT_BYTES:
        return lower_within_line(l, expr_byte(memory, byteset_range(e->min, e->max)));
    case ELEMENT_NAME:
        return lower_rule(l, e->target);
    case ELEMENT_SEQUENCE:
        return expr_sequence(memory, parts);
    case ELEMENT_CHOICE:
        return expr_choice(memory, parts);
    default:
        return expr_repeat(memory, expr_sequence(memory, parts), e->min, e->max);
    }
}

expr *lower_probe(lowering *l, const rule *r, annotation_kind kind) {
    expr *probe = lower_rule(l->whole, r->notes[kind].target);
    if (!probe->is_regular && l == l->whole) {
        grammar_error(l->g, r->where, "'%s' must be plain ABNF, with no annotation that acts",
                      note_word(r, kind));
    }
    return probe;
}

/* Gives each alternative its own test for the end, so that the next is tried if one stops short. */
static expr *reaching_the_end(arena *memory, expr *e) {
    const expr *inside = expr_inside(e);
    list parts = {0};
    if (!e->is_regular && inside->kind == EXPR_CHOICE) {
        const list alternatives = expr_steps(memory, inside);
        for (size_t i = 0; i < alternatives.count; i++) {
            list_add(memory, &parts, reaching_the_end(memory, alternatives.items[i]));
        }
        return expr_choice(memory, parts);
    }
    list_add(memory, &parts, e);
    list_add(memory, &parts, expr_leaf(memory, EXPR_END));
    return expr_sequence(memory, parts);
}

static expr *with_probe(arena *memory, expr_kind kind, const rule *r, expr *probe, expr *e) {
    e = expr_wrap(memory, kind, r, e);
    if (e->kind == kind) {
        list_add(memory, &e->probes, probe);
        e->alphabet = byteset_union(e->alphabet, probe->alphabet);
    }
    return e;
}

static expr *lower_within(lowering *l, const rule *r, expr *content) {
    arena *memory = &l->g->memory;
    expr *extent = lower_within_line(l, lower_probe(l, r, NOTE_WITHIN));
    if (l->kind == VARIANT_FAST) {
        content = expr_restricted(memory, content, extent->alphabet);
    }
    return with_probe(memory, EXPR_WITHIN, r, extent, reaching_the_end(memory, content));
}

expr *lower_annotations(lowering *l, const rule *r, expr *body) {
    arena *memory = &l->g->memory;
    const bool careful = l->kind == VARIANT_CAREFUL;
    const bool deviates =
        has_note(r, NOTE_DEVIANT) || has_note(r, NOTE_TOLERATED) || has_note(r, NOTE_REFUSED);
    if (!careful && (deviates || has_note(r, NOTE_RARE))) {
        const bool may_be_left_out = body->is_nullable && !deviates && !has_note(r, NOTE_ENTRY);
        return expr_leaf(memory, may_be_left_out ? EXPR_SEQUENCE : EXPR_NOTHING);
    }
    expr *e = body;
    if (careful && has_note(r, NOTE_CALLED)) {
        e = expr_copy(memory, e);
        e->called = note_word(r, NOTE_CALLED);
    }
    if (has_note(r, NOTE_RANGE)) {
        if (e->is_nullable || !byteset_within(e->alphabet, byteset_range('0', '9'))) {
            grammar_error(l->g, r->where, "rule '%s' has a range, so it must be digits", r->name);
        }
        e = expr_wrap(memory, EXPR_RANGE, r, e);
    }
    if (has_note(r, NOTE_WITHIN)) {
        e = lower_within(l, r, e);
    }
    const struct {
        bool applies;
        expr_kind kind;
    } wrappers[] = {
        {careful && r->is_recursive, EXPR_NESTING},
        {deviates, EXPR_DEVIATION},
        {has_note(r, NOTE_CAPTURE), EXPR_CAPTURE},
        {has_note(r, NOTE_SET), EXPR_SET},
        {has_note(r, NOTE_PARAMS), EXPR_PARAMS},
        {careful && has_note(r, NOTE_PART), EXPR_PART},
        {!careful && has_note(r, NOTE_MARK), EXPR_MARK},
    };
    for (size_t i = 0; i < COUNT_OF(wrappers); i++) {
        e = wrappers[i].applies ? expr_wrap(memory, wrappers[i].kind, r, e) : e;
    }
    return careful && has_note(r, NOTE_WHEN)
               ? with_probe(memory, EXPR_WHEN, r, lower_probe(l, r, NOTE_WHEN), e)
               : e;
}

/* A call of a rule that is still being lowered. It takes its first bytes from the rule's opening
 * element, which must not lead back to the rule. */
static expr *lower_recursion(lowering *l, const rule *r) {
    const element *opening = r->body->kind == ELEMENT_SEQUENCE ? child_at(r->body, 0) : r->body;
    if (opening->kind != ELEMENT_STRING || opening->text[0] == '\0') {
        grammar_error(l->g, r->where, "recursive rule '%s' must open with a string", r->name);
    } else if (l->kind == VARIANT_CAREFUL) {
        expr *call = expr_leaf(&l->g->memory, EXPR_RECURSION);
        call->rule = r;
        call->alphabet = call->first;
        call->first = lower_element(l, opening)->first;
        return call;
    } else if (!l->is_nested) {
        /* The fast lexers take one more level, written out. */
        l->is_nested = true;
        expr *inner = lower_annotations(l, r, lower_element(l, r->body));
        l->is_nested = false;
        return expr_wrap(&l->g->memory, EXPR_NESTING, r, inner);
    }
    return expr_leaf(&l->g->memory, EXPR_NOTHING);
}

expr *lower_rule(lowering *l, const rule *r) {
    if (l->open[r->index]) {
        return lower_recursion(l, r);
    }
    if (l->done[r->index] == NULL) {
        l->open[r->index] = true;
        expr *body = has_note(r, NOTE_DISPATCH) ? lower_dispatch(l, r) : lower_element(l, r->body);
        l->done[r->index] = expr_wrap(&l->g->memory, EXPR_RULE, r, lower_annotations(l, r, body));
        l->open[r->index] = false;
    }
    return l->done[r->index];
}
