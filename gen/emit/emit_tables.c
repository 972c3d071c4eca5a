/* The tables of headers, of the places in the grammar that name a finding, and of those rules. */
#include "gen/emit/emit.h"

#include <ctype.h>
#include <string.h>

static const char *const views[] = {"address", "via",   "cseq",       "call_id",
                                    "number",  "token", "media_type", "auth"};

typedef struct finding_rule {
    const char *name, *reference, *summary;
    bool is_warning;
} finding_rule;

typedef struct tables {
    grammar *g;
    arena *memory;
    list rules;
} tables;

const char *finding_name(const rule *r) {
    static const annotation_kind kinds[] = {NOTE_PART,    NOTE_DEVIANT, NOTE_TOLERATED,
                                            NOTE_REFUSED, NOTE_MUST,    NOTE_SHOULD};
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        if (has_note(r, kinds[i])) {
            return note_word(r, kinds[i]);
        }
    }
    return NULL;
}

/* Returns the rule as a C expression. Several places may share a name; the first gives its
 * reference, and one of them its summary. */
static const char *add_rule(tables *t, place where, finding_rule wanted) {
    size_t index = 0;
    while (index < t->rules.count &&
           strcmp(((finding_rule *)t->rules.items[index])->name, wanted.name) != 0) {
        index++;
    }
    if (index == t->rules.count) {
        list_add(t->memory, &t->rules,
                 memcpy(arena_alloc(t->memory, sizeof wanted), &wanted, sizeof wanted));
    } else if (((finding_rule *)t->rules.items[index])->is_warning != wanted.is_warning) {
        grammar_error(t->g, where, "'%s' is both an error and a warning", wanted.name);
    } else if (wanted.summary != NULL) {
        finding_rule *known = t->rules.items[index];
        if (known->summary != NULL && strcmp(known->summary, wanted.summary) != 0) {
            grammar_error(t->g, where, "'%s' has 'asks' in two places", wanted.name);
        }
        known->summary = wanted.summary;
    }
    return arena_format(t->memory, "&rules[%zu]", index);
}

static void put_site(tables *t, buffer *out, const rule *r) {
    const bool is_part = has_note(r, NOTE_PART);
    const char *words = is_part ? r->notes[NOTE_PART].words[1] : note_word(r, NOTE_SAY);
    const char *fix = note_word(r, NOTE_FIX);
    const finding_rule wanted = {finding_name(r), note_word(r, NOTE_REF), note_word(r, NOTE_ASKS),
                                 has_note(r, NOTE_TOLERATED) || has_note(r, NOTE_WARNING) ||
                                     has_note(r, NOTE_SHOULD)};
    put(out, "    {%s, ", add_rule(t, r->where, wanted));
    put_string(out, wanted.reference);
    put(out, ", ");
    put_string(out, words);
    put(out, ", ");
    put_string(out, fix);
    put(out, ", %d},\n", has_note(r, NOTE_REFUSED));
}

typedef struct survey {
    const char *view;
    bool has_own_range; /* One that no `part` encloses. */
    buffer ranges;      /* Those of them that valid values have, in words. */
    size_t deviation_depth;
} survey;

static void note_view(tables *t, const header *h, const rule *r, const char *field, survey *found) {
    const size_t size = strcspn(field, ".");
    if (strncmp(field, "uri.", size + 1) == 0) {
        return;
    }
    for (size_t i = 0; i < COUNT_OF(views); i++) {
        if (strlen(views[i]) == size && strncmp(views[i], field, size) == 0) {
            if (found->view != NULL && found->view != views[i]) {
                grammar_error(t->g, h->rule->where, "'%s' has the %s view, but '%s' captures %s",
                              h->name, found->view, r->name, field);
            }
            found->view = views[i];
            return;
        }
    }
    grammar_error(t->g, r->where, "'%s' is no field of a header's value", field);
}

static void note_range(tables *t, const rule *r, survey *found) {
    const char *range = arena_format(t->memory, "%s from %s to %s", r->name,
                                     r->notes[NOTE_RANGE].words[0], r->notes[NOTE_RANGE].words[1]);
    found->has_own_range = true;
    if (found->deviation_depth == 0 && strstr(buffer_text(&found->ranges), range) == NULL) {
        put(&found->ranges, "%s%s", found->ranges.size > 0 ? ", " : "", range);
    }
}

static void survey_expr(tables *t, const header *h, const expr *e, bool in_part, survey *found) {
    if (e->kind == EXPR_CAPTURE || e->kind == EXPR_SET) {
        const annotation_kind kind = e->kind == EXPR_CAPTURE ? NOTE_CAPTURE : NOTE_SET;
        note_view(t, h, e->rule, note_word(e->rule, kind), found);
    }
    if (e->kind == EXPR_RANGE && !in_part) {
        note_range(t, e->rule, found);
    }
    found->deviation_depth += e->kind == EXPR_DEVIATION;
    for (size_t i = 0; i < e->children.count && !e->is_regular; i++) {
        survey_expr(t, h, part_at(e, i), in_part || e->kind == EXPR_PART, found);
    }
    found->deviation_depth -= e->kind == EXPR_DEVIATION;
}

/* An entry has no value to store into. */
static void check_entry(tables *t, const rule *entry, const expr *e) {
    if (e->kind == EXPR_CAPTURE || e->kind == EXPR_SET) {
        const char *field = note_word(e->rule, e->kind == EXPR_CAPTURE ? NOTE_CAPTURE : NOTE_SET);
        if (is_value_field(field)) {
            grammar_error(t->g, e->rule->where,
                          "'%s' stores %s, which the entry '%s' does not have", e->rule->name,
                          field, entry->name);
        }
    }
    for (size_t i = 0; i < e->children.count && !e->is_regular; i++) {
        check_entry(t, entry, part_at(e, i));
    }
}

static const char *add_header_rule(tables *t, const header *h, const char *suffix,
                                   const char *summary) {
    char *name = arena_format(t->memory, "%s-%s", h->name, suffix);
    for (char *at = name; *at != '\0'; at++) {
        *at = (char)tolower(*at);
    }
    return add_rule(t, h->rule->where,
                    (finding_rule){name, note_word(h->rule, NOTE_REF), summary, false});
}

static void put_header(tables *t, lowering *careful, buffer *out, const header *h) {
    survey found = {.ranges.memory = t->memory};
    survey_expr(t, h, lower_element(careful, h->value), false, &found);
    const char *syntax = add_header_rule(t, h, "syntax", note_word(h->rule, NOTE_ASKS));
    const char *range =
        found.has_own_range
            ? add_header_rule(t, h, "range",
                              arena_format(t->memory, "Each number in %s lies in its range: %s.",
                                           h->name, buffer_text(&found.ranges)))
            : "NULL";
    put(out, "    {{\"%s\", ", h->name);
    put_string(out, note_word(h->rule, NOTE_REF));
    put(out, ", %d, %d, %d}, SIPCHECK_VIEW_%s, %d, %s, %s},\n",
        h->compact ? tolower(h->compact[0]) : 0, has_note(h->rule, NOTE_LIST),
        has_note(h->rule, NOTE_SINGLE), upper_name(t->memory, found.view ? found.view : "none"),
        h->may_be_empty, syntax, range);
}

void emit_tables(lowering *careful, buffer *out) {
    grammar *g = careful->g;
    tables t = {.g = g, .memory = &g->memory};
    buffer sites = {.memory = t.memory};
    buffer entries = {.memory = t.memory};
    buffer headers = {.memory = t.memory};
    for (size_t i = 0; i < g->rules.count; i++) {
        const rule *r = g->rules.items[i];
        if (finding_name(r) != NULL) {
            put_site(&t, &sites, r);
        }
        if (has_note(r, NOTE_ENTRY)) {
            check_entry(&t, r, lower_rule(careful, r));
            put(&entries, "    %s%s,\n", finding_name(r) != NULL ? "SITE_" : "0",
                finding_name(r) != NULL ? upper_name(t.memory, r->name) : "");
        }
    }
    for (size_t id = 1; id < g->header_count; id++) {
        if (g->headers[id].rule != NULL) {
            put_header(&t, careful, &headers, &g->headers[id]);
        } else {
            put(&headers, "    {.view = SIPCHECK_VIEW_NONE},\n");
        }
    }

    put(out, "static const sipcheck_rule rules[] = {\n");
    for (size_t i = 0; i < t.rules.count; i++) {
        const finding_rule *r = t.rules.items[i];
        put(out, "    {\"%s\", SIPCHECK_SEVERITY_%s, ", r->name,
            r->is_warning ? "WARNING" : "ERROR");
        put_string(out, r->reference);
        put(out, ", ");
        put_string(out, r->summary != NULL
                            ? r->summary
                            : arena_format(t.memory, "The message follows %s.", r->reference));
        put(out, "},\n");
    }
    put(out, "};\n\nconst grammar_site sipcheck_sites[SITE_COUNT] = {\n%s};\n\n",
        buffer_text(&sites));
    put(out, "const sipcheck_site_id sipcheck_entry_sites[SIPCHECK_ENTRY_COUNT] = {\n%s};\n\n",
        buffer_text(&entries));
    put(out,
        "const grammar_header sipcheck_headers[SIPCHECK_HEADER_ID_COUNT] = {\n"
        "    {.view = SIPCHECK_VIEW_NONE},\n%s};\n",
        buffer_text(&headers));
}
