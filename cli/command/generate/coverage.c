#include "command/generate/coverage.h"

#include "base/random.h"

#include <stdlib.h>

enum {
    /* Many times what the grammar has. Alternatives past half of it are not counted. */
    TABLE_SIZE = 1 << 15,
    MAX_FAILURES = 600
};

static alternative *entry_of(const coverage *of, const element *e) {
    size_t at = (size_t)((uintptr_t)e * UINT64_C(0x9E3779B97F4A7C15) >> 40);
    while (of->table[at % TABLE_SIZE].element != NULL && of->table[at % TABLE_SIZE].element != e) {
        at++;
    }
    return &of->table[at % TABLE_SIZE];
}

typedef struct search {
    coverage *of;
    guide *way;
    uint64_t *random; /* NULL to add every alternative, and stop at none. */
} search;

static bool visit_alternative(const search *s, const element *e) {
    alternative *entry = entry_of(s->of, e);
    if (s->random != NULL) {
        return entry->element != NULL && !entry->is_used && entry->failures < MAX_FAILURES;
    }
    if (entry->element == NULL && s->of->count < TABLE_SIZE / 2) {
        entry->element = e;
        s->of->count++;
    }
    return false;
}

/* A number is written from its range, and not from its rule. */
static bool may_enter(const search *s, const rule *r) {
    const bool is_new = s->of->visits[r->index] != s->of->walk;
    s->of->visits[r->index] = s->of->walk;
    return is_new && !has_note(r, NOTE_RANGE);
}

/* Whether every sentence of `e` has a faulty form in it. */
static bool is_always_faulty(const element *e) {
    if (e->kind == ELEMENT_NAME) {
        return is_faulty_form(e) || (!e->target->is_recursive && is_always_faulty(e->target->body));
    }
    if (e->kind == ELEMENT_REPEAT && e->min == 0) {
        return false;
    }
    const bool needs_all = e->kind == ELEMENT_CHOICE;
    for (size_t i = 0; i < e->children.count; i++) {
        if (is_always_faulty(child_at(e, i)) != needs_all) {
            return !needs_all;
        }
    }
    return needs_all;
}

static bool find_way(const search *s, const element *e, bool is_alternative) {
    if (s->way->length == MAX_PATH ||
        (s->random == NULL ? is_always_faulty(e) : is_faulty_form(e))) {
        return false;
    }
    s->way->path[s->way->length++] = e;
    if ((is_alternative && visit_alternative(s, e)) ||
        (e->kind == ELEMENT_NAME && may_enter(s, e->target) &&
         find_way(s, e->target->body, false))) {
        return true;
    }
    const size_t count = e->children.count;
    const size_t first = s->random != NULL && count > 1 ? random_below(s->random, count) : 0;
    for (size_t i = 0; i < count; i++) {
        if (find_way(s, child_at(e, (first + i) % count), e->kind == ELEMENT_CHOICE)) {
            return true;
        }
    }
    s->way->length--;
    return false;
}

bool coverage_aim(coverage *of, const start_rule *from, guide *way, uint64_t *random) {
    of->walk++;
    way->length = 0;
    return find_way(&(search){of, way, random}, &from->body, false);
}

void coverage_add_root(coverage *of, const start_rule *from) {
    if (of->table == NULL) {
        of->table = allocate(TABLE_SIZE, sizeof *of->table);
        of->visits = allocate(abnf_grammar()->rules.count, sizeof *of->visits);
    }
    guide way;
    coverage_aim(of, from, &way, NULL);
}

void coverage_miss(coverage *of, const guide *way) {
    if (way->length > 0) {
        entry_of(of, way->path[way->length - 1])->failures++;
    }
}

void coverage_take(coverage *of, const element *const *choices, size_t count) {
    for (size_t i = 0; i < count; i++) {
        alternative *entry = entry_of(of, choices[i]);
        of->used += entry->element != NULL && !entry->is_used;
        entry->is_used = entry->element != NULL;
    }
}

void coverage_free(coverage *of) {
    free(of->table);
    free(of->visits);
}
