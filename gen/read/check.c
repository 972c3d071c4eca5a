/* Resolves names, and finds duplicate, undefined, unused and recursive rules. */
#include "gen/read/requirements.h"

#include <strings.h>

static const annotation_kind naming_notes[] = {NOTE_DISPATCH, NOTE_WITHIN, NOTE_WHEN};

static rule *find_rule(const list *rules, const char *name) {
    for (size_t i = 0; i < rules->count; i++) {
        rule *r = rules->items[i];
        if (strcasecmp(r->name, name) == 0) {
            return r;
        }
    }
    return NULL;
}

static void add_alternatives(grammar *g, rule *base, const rule *addition) {
    if (base->body->kind != ELEMENT_CHOICE) {
        element *choice = element_new(g, ELEMENT_CHOICE, base->where);
        list_add(&g->memory, &choice->children, base->body);
        base->body = choice;
    }
    list_add(&g->memory, &base->body->children, addition->body);
    for (size_t kind = 0; kind < NOTE_COUNT; kind++) {
        if (addition->notes[kind].present) {
            grammar_error(g, addition->where, "annotations belong to the '=' of '%s'", base->name);
        }
    }
}

static void merge_definitions(grammar *g) {
    const list written = g->rules;
    g->rules = (list){0};
    for (size_t i = 0; i < written.count; i++) {
        rule *r = written.items[i];
        if (r->is_addition) {
            continue;
        }
        const rule *earlier = find_rule(&g->rules, r->name);
        if (earlier != NULL) {
            grammar_error(g, r->where, "duplicate rule '%s', first defined at %s:%u", r->name,
                          earlier->where.file, earlier->where.line);
            continue;
        }
        r->index = g->rules.count;
        list_add(&g->memory, &g->rules, r);
    }
    for (size_t i = 0; i < written.count; i++) {
        const rule *r = written.items[i];
        rule *base = r->is_addition ? find_rule(&g->rules, r->name) : NULL;
        if (base != NULL) {
            add_alternatives(g, base, r);
        } else if (r->is_addition) {
            grammar_error(g, r->where, "'=/' adds to the undefined rule '%s'", r->name);
        }
    }
}

static rule *resolve_name(grammar *g, const char *name, place where) {
    rule *target = find_rule(&g->rules, name);
    if (target == NULL) {
        grammar_error(g, where, "undefined rule '%s'", name);
    } else if (has_note(target, NOTE_HEADER)) {
        grammar_error(g, where, "'%s' is a header, and cannot be part of a rule", target->name);
    }
    return target;
}

static void resolve(grammar *g, element *e) {
    if (e->kind == ELEMENT_NAME) {
        e->target = resolve_name(g, e->text, e->where);
    }
    for (size_t i = 0; i < e->children.count; i++) {
        resolve(g, child_at(e, i));
    }
}

typedef enum visit_state {
    UNSEEN,
    OPEN,
    DONE
} visit_state;

typedef struct walk {
    grammar *g;
    visit_state *states;
    unsigned depth;
} walk;

static void visit_rule(walk *w, rule *r);

static void visit_element(walk *w, const element *e) {
    visit_rule(w, e->target);
    for (size_t i = 0; i < e->children.count; i++) {
        visit_element(w, child_at(e, i));
    }
}

static void visit_rule(walk *w, rule *r) {
    if (r == NULL) {
        return;
    }
    r->uses++;
    r->is_recursive |= w->states[r->index] == OPEN;
    if (w->states[r->index] != UNSEEN) {
        return;
    }
    if (w->depth == MAX_RULE_DEPTH) {
        grammar_error(w->g, r->where, "rules are nested more than %d deep", MAX_RULE_DEPTH);
        return;
    }
    w->states[r->index] = OPEN;
    w->depth++;
    visit_element(w, r->body);
    for (size_t i = 0; i < COUNT_OF(naming_notes); i++) {
        visit_rule(w, r->notes[naming_notes[i]].target);
    }
    w->depth--;
    w->states[r->index] = DONE;
}

static void find_unused(grammar *g) {
    walk w = {g, arena_alloc(&g->memory, g->rules.count * sizeof *w.states), 0};
    for (size_t i = 0; i < g->rules.count; i++) {
        rule *r = g->rules.items[i];
        if (has_note(r, NOTE_HEADER) || has_note(r, NOTE_ENTRY)) {
            visit_rule(&w, r);
        }
    }
    for (size_t i = 0; i < g->rules.count; i++) {
        const rule *r = g->rules.items[i];
        if (r->uses == 0) {
            grammar_error(g, r->where, "unused rule '%s'", r->name);
        }
    }
}

void grammar_check(grammar *g) {
    if (g->error_count > 0) {
        return;
    }
    merge_definitions(g);
    for (size_t i = 0; i < g->rules.count; i++) {
        rule *r = g->rules.items[i];
        annotations_check(g, r);
        /* The pattern of a requirement or a slip is an entry that only the careful lexers have. */
        if (is_requirement(r) || has_note(r, NOTE_SLIP)) {
            r->notes[NOTE_ENTRY].present = r->notes[NOTE_RARE].present = true;
        }
        resolve(g, r->body);
        for (size_t n = 0; n < COUNT_OF(naming_notes); n++) {
            annotation *note = &r->notes[naming_notes[n]];
            note->target = note->present ? resolve_name(g, note->words[0], r->where) : NULL;
        }
    }
    find_unused(g);
    if (g->error_count == 0) {
        headers_collect(g);
    }
    if (g->error_count == 0) {
        requirements_collect(g);
    }
}
