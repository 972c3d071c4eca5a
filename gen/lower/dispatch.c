/* Lowers a `dispatch` rule: each alternative is split into its key and what follows the key. */
#include "gen/lower/lower.h"

typedef struct branch {
    expr *key;
    expr *body; /* With EXPR_KEY in the key's place. */
    bool is_usual;
} branch;

typedef struct splitter {
    lowering *l;
    const rule *dispatch;
    list branches;
} splitter;

static void split_alternative(splitter *s, const element *e);

/* Splits the rule's body, and gives each branch that comes of it the rule's annotations. */
static void split_rule(splitter *s, const rule *r, void (*split)(splitter *, const element *)) {
    const size_t first = s->branches.count;
    split(s, r->body);
    for (size_t i = first; i < s->branches.count; i++) {
        branch *b = s->branches.items[i];
        b->body = lower_annotations(s->l, r, b->body);
        b->is_usual |= has_note(r, NOTE_USUAL) && s->l->kind == VARIANT_FAST;
    }
}

static bool may_enter(const splitter *s, const element *e) {
    return e->kind == ELEMENT_NAME && !e->target->is_recursive &&
           e->target != s->dispatch->notes[NOTE_DISPATCH].target;
}

/* The first element of an alternative. */
static void split_opening(splitter *s, const element *e) {
    arena *memory = &s->l->g->memory;
    expr *key = lower_element(s->l->whole, e);
    if (may_enter(s, e) && (!key->is_regular || e->target->body->kind == ELEMENT_NAME)) {
        split_rule(s, e->target, split_opening);
    } else if (!key->is_regular && (e->kind == ELEMENT_CHOICE || e->kind == ELEMENT_SEQUENCE)) {
        split_alternative(s, e);
    } else {
        if ((!key->is_regular || key->is_nullable) && s->l == s->l->whole) {
            grammar_error(s->l->g, e->where, "an alternative of '%s' must start with a name",
                          s->dispatch->name);
        }
        branch *b = arena_alloc(memory, sizeof *b);
        *b = (branch){key, expr_leaf(memory, EXPR_KEY), false};
        list_add(memory, &s->branches, b);
    }
}

static void split_alternative(splitter *s, const element *e) {
    arena *memory = &s->l->g->memory;
    if (may_enter(s, e)) {
        split_rule(s, e->target, split_alternative);
    } else if (e->kind == ELEMENT_CHOICE) {
        for (size_t i = 0; i < e->children.count; i++) {
            split_alternative(s, child_at(e, i));
        }
    } else if (e->kind == ELEMENT_SEQUENCE) {
        const size_t first = s->branches.count;
        split_opening(s, child_at(e, 0));
        for (size_t i = first; i < s->branches.count; i++) {
            branch *b = s->branches.items[i];
            list parts = {0};
            list_add(memory, &parts, b->body);
            for (size_t rest = 1; rest < e->children.count; rest++) {
                list_add(memory, &parts, lower_element(s->l, child_at(e, rest)));
            }
            b->body = expr_sequence(memory, parts);
        }
    } else {
        split_opening(s, e);
    }
}

expr *lower_dispatch(lowering *l, const rule *r) {
    arena *memory = &l->g->memory;
    splitter s = {.l = l, .dispatch = r};
    split_alternative(&s, r->body);

    expr *any_name = lower_probe(l, r, NOTE_DISPATCH);
    expr *dispatch = expr_leaf(memory, EXPR_DISPATCH);
    dispatch->rule = r;
    dispatch->first = any_name->first;
    dispatch->extends = byteset_range(0, 255);
    branch fallback = {any_name, expr_leaf(memory, EXPR_NOTHING), false};
    size_t fallbacks = 0;
    for (size_t i = 0; i < s.branches.count; i++) {
        const branch *b = s.branches.items[i];
        if (b->key == any_name) {
            fallback = *b;
            fallbacks++;
        } else if (byteset_within(b->key->alphabet, any_name->alphabet)) {
            expr_add_branch(memory, dispatch, lower_within_line(l, b->key),
                            b->is_usual ? expr_wrap(memory, EXPR_USUAL, r, b->body) : b->body);
        } else if (l == l->whole && b->key->is_regular) {
            grammar_error(l->g, r->where,
                          "an alternative of '%s' starts with more than a '%s'; put its name apart",
                          r->name, note_word(r, NOTE_DISPATCH));
        }
    }
    if (fallbacks > 1 && l == l->whole) {
        grammar_error(l->g, r->where, "'%s' has more than one fallback", r->name);
    }
    /* A name is never pruned, but the fast lexers do set the marks in it. */
    expr *marked_name = lower_rule(l, r->notes[NOTE_DISPATCH].target);
    expr_add_branch(memory, dispatch,
                    marked_name->is_regular ? lower_within_line(l, any_name) : marked_name,
                    fallback.body);
    return dispatch;
}
