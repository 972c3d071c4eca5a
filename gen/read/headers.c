/* Takes each header rule apart: its names, its value, and the shape of its list. */
#include "gen/read/grammar.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

static element *sequence_from(grammar *g, const element *sequence, size_t first, size_t stop) {
    if (stop - first == 1) {
        return child_at(sequence, first);
    }
    element *part = element_new(g, ELEMENT_SEQUENCE, sequence->where);
    for (size_t i = first; i < stop; i++) {
        list_add(&g->memory, &part->children, child_at(sequence, i));
    }
    return part;
}

static bool same_element(const element *a, const element *b) {
    if (a->kind != b->kind || a->min != b->min || a->max != b->max || a->target != b->target ||
        a->children.count != b->children.count ||
        (a->kind == ELEMENT_STRING && strcmp(a->text, b->text) != 0)) {
        return false;
    }
    for (size_t i = 0; i < a->children.count; i++) {
        if (!same_element(child_at(a, i), child_at(b, i))) {
            return false;
        }
    }
    return true;
}

static bool split_list(grammar *g, header *h) {
    const element *whole = h->value;
    h->may_be_empty = whole->kind == ELEMENT_REPEAT && whole->min == 0 && whole->max == 1;
    whole = h->may_be_empty ? child_at(whole, 0) : whole;
    if (whole->kind != ELEMENT_SEQUENCE) {
        return false;
    }
    const element *more = child_at(whole, whole->children.count - 1);
    if (more->kind != ELEMENT_REPEAT || more->min != 0 || more->max != UNBOUNDED ||
        child_at(more, 0)->kind != ELEMENT_SEQUENCE) {
        return false;
    }
    const element *next = child_at(more, 0);
    h->value = sequence_from(g, whole, 0, whole->children.count - 1);
    h->separator = child_at(next, 0);
    return same_element(h->value, sequence_from(g, next, 1, next->children.count));
}

static bool is_header_name(const element *e, size_t max_size) {
    if (e->kind != ELEMENT_STRING || !isalpha((unsigned char)e->text[0])) {
        return false;
    }
    size_t size = 0;
    while (isalnum((unsigned char)e->text[size]) || e->text[size] == '-') {
        size++;
    }
    return e->text[size] == '\0' && size <= max_size;
}

static bool split_header(grammar *g, header *h) {
    const element *body = h->rule->body;
    if (body->kind != ELEMENT_SEQUENCE || body->children.count < 3 ||
        child_at(body, 1)->kind != ELEMENT_NAME ||
        strcasecmp(child_at(body, 1)->text, "HCOLON") != 0) {
        return false;
    }
    const element *name = child_at(body, 0);
    if (name->kind == ELEMENT_CHOICE && name->children.count == 2 &&
        is_header_name(child_at(name, 1), 1)) {
        h->compact = child_at(name, 1)->text;
        name = child_at(name, 0);
    }
    h->name = name->text;
    h->value = sequence_from(g, body, 2, body->children.count);
    return is_header_name(name, MAX_HEADER_NAME);
}

static bool same_name(const char *a, const char *b) {
    return a != NULL && b != NULL && strcasecmp(a, b) == 0;
}

static bool is_private(const grammar *g, const rule *r) {
    for (size_t i = 0; i < g->private_files.count; i++) {
        if (strcmp(g->private_files.items[i], r->where.file) == 0) {
            return true;
        }
    }
    return false;
}

static void add_header(grammar *g, rule *r) {
    const uint32_t id = r->notes[NOTE_HEADER].numbers[0];
    header h = {.rule = r};
    if (is_private(g, r) && (id < FIRST_PRIVATE_ID || id > MAX_HEADER_ID)) {
        grammar_error(g, r->where, "a private header's number lies from %d to %d", FIRST_PRIVATE_ID,
                      MAX_HEADER_ID);
    } else if (!is_private(g, r) && (id == 0 || id >= FIRST_PRIVATE_ID)) {
        grammar_error(g, r->where, "a header's number lies from 1 to %d", FIRST_PRIVATE_ID - 1);
    } else if (g->headers[id].rule != NULL) {
        grammar_error(g, r->where, "header %u is already '%s'", id, g->headers[id].rule->name);
    } else if (!split_header(g, &h)) {
        grammar_error(g, r->where,
                      "expected '\"Name\" HCOLON value', with a name of at most %d bytes",
                      MAX_HEADER_NAME);
    } else if (has_note(r, NOTE_LIST) && !split_list(g, &h)) {
        grammar_error(g, r->where, "a list's value is 'x *( SEPARATOR x )', or that in brackets");
    } else if (!has_note(r, NOTE_LIST) && !has_note(r, NOTE_SINGLE) &&
               !has_note(r, NOTE_REPEATABLE)) {
        grammar_error(g, r->where, "header '%s' needs 'single', 'repeatable' or 'list'", r->name);
    } else {
        for (size_t other = 1; other < g->header_count; other++) {
            if (same_name(h.name, g->headers[other].name) ||
                same_name(h.compact, g->headers[other].compact)) {
                grammar_error(g, r->where, "a name of '%s' already belongs to '%s'", r->name,
                              g->headers[other].rule->name);
            }
        }
        g->headers[id] = h;
        g->header_count = id >= g->header_count ? id + 1 : g->header_count;
    }
}

void headers_collect(grammar *g) {
    g->header_count = 1;
    for (size_t i = 0; i < g->rules.count; i++) {
        if (has_note(g->rules.items[i], NOTE_HEADER)) {
            add_header(g, g->rules.items[i]);
        }
    }
    /* Callers walk the identifiers until the first that has no header. */
    size_t unused = 1;
    while (unused < FIRST_PRIVATE_ID && g->headers[unused].rule != NULL) {
        unused++;
    }
    for (size_t id = unused; id < FIRST_PRIVATE_ID && g->error_count == 0; id++) {
        if (g->headers[id].rule != NULL) {
            grammar_error(g, g->headers[id].rule->where,
                          "no header has the number %zu; take the next free one", unused);
        }
    }
}
