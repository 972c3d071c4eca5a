/* The tables of requirements and slips. lib/lex/requirement.h has their types. */
#include "gen/emit/emit.h"
#include "gen/read/requirements.h"

#include <inttypes.h>
#include <string.h>

static uint64_t hint_bit(const requirement *needed) {
    return needed->hint < MAX_HINTS ? UINT64_C(1) << needed->hint : 0;
}

static void put_subjects(buffer *out, const list *subjects) {
    put(out, ",\n     (const grammar_subject[]){");
    for (size_t i = 0; i < subjects->count; i++) {
        const subject *s = subjects->items[i];
        put(out, "{SUBJECT_%s, %zu, ", s->kind, s->header);
        put_string(out, s->name);
        put(out, ", ");
        put_string(out, s->words);
        put(out, ", %d}, ", s->is_negated);
    }
    put(out, "{0}}");
}

static void put_requirements(grammar *g, buffer *out) {
    buffer firsts = {.memory = &g->memory};
    size_t count = 0;
    put(out, "\nconst grammar_requirement sipcheck_requirements[] = {\n");
    for (size_t id = 0; id < g->header_count; id++) {
        put(&firsts, "%zu,", count);
        for (size_t i = 0; i < g->requirements.count; i++) {
            const requirement *needed = g->requirements.items[i];
            if (needed->header != id) {
                continue;
            }
            const char *name = upper_name(&g->memory, needed->rule->name);
            const element *body = needed->rule->body;
            const bool is_any = body->kind == ELEMENT_NAME && strcmp(body->text, "anything") == 0;
            put(out, "    {0x%" PRIX64 "u, 0x%X, 0x%X, REQUIRE_%s, SIPCHECK_ENTRY_%s, SITE_%s",
                hint_bit(needed), needed->methods, needed->classes,
                upper_name(&g->memory, needed->kind), is_any ? "COUNT" : name, name);
            put_subjects(out, &needed->subjects);
            put_subjects(out, &needed->conditions);
            put(out, "},\n");
            count++;
        }
    }
    put(out, "    {0}};\n\nconst uint16_t sipcheck_first_requirement[] = {%s%zu};\n",
        buffer_text(&firsts), count);
}

static uint64_t hints_for(const grammar *g, unsigned class, unsigned method) {
    uint64_t hints = 0;
    for (size_t i = 0; i < g->requirements.count; i++) {
        const requirement *needed = g->requirements.items[i];
        if ((needed->classes >> class & needed->methods >> method & 1) != 0) {
            hints |= hint_bit(needed);
        }
    }
    return hints;
}

static void put_hints(const grammar *g, buffer *out) {
    put(out, "\nconst uint8_t sipcheck_hinted_header[] = {");
    for (size_t i = 0; i < MAX_HINTS; i++) {
        put(out, "%zu,", i < g->hints.count ? ((const hint *)g->hints.items[i])->header : 0);
    }
    put(out, "};\n\nconst uint8_t sipcheck_status_class[] = {");
    for (unsigned status = 0; status < STATUS_LIMIT; status++) {
        put(out, "%s%u,", status % 50 == 0 ? "\n    " : "", status_class(status));
    }
    put(out, "};\n\nconst uint64_t sipcheck_hints_for[][METHOD_SLOTS] = {\n");
    for (unsigned class = 0; class < STATUS_CLASSES; class ++) {
        put(out, "    {");
        for (unsigned method = 0; method < METHOD_SLOTS; method++) {
            put(out, "0x%" PRIX64 "u,", hints_for(g, class, method));
        }
        put(out, "},\n");
    }
    put(out, "};\n");
}

static void put_slip(grammar *g, buffer *out, const rule *r) {
    const char *start = arena_format(&g->memory, " %s ", note_word(r, NOTE_SLIP));
    if (strstr(" line rest previous param before ", start) == NULL) {
        grammar_error(g, r->where, "a slip starts at line, rest, previous, param or before");
    }
    const char *name = upper_name(&g->memory, r->name);
    const char *places = note_word(r, NOTE_IN);
    const char *const texts[] = {places != NULL ? arena_format(&g->memory, " %s ", places) : NULL,
                                 note_word(r, NOTE_GIVEN), note_word(r, NOTE_SAY),
                                 note_word(r, NOTE_FIX)};
    put(out, "    {SLIP_%s, SIPCHECK_ENTRY_%s, ", upper_name(&g->memory, note_word(r, NOTE_SLIP)),
        name);
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        put_string(out, texts[i]);
        put(out, ", ");
    }
    put(out, "%s},\n",
        finding_name(r) != NULL ? arena_format(&g->memory, "&sipcheck_sites[SITE_%s]", name)
                                : "NULL");
}

void emit_requirements(grammar *g, buffer *constants, buffer *out) {
    put(constants, "enum {\n    METHOD_SLOTS = %d,\n    STATUS_LIMIT = %d\n};\n", METHOD_SLOTS,
        STATUS_LIMIT);
    for (size_t i = 0; i < g->marks.count; i++) {
        put(constants, "#define MARK_%s (UINT32_C(1) << %zu)\n",
            upper_name(&g->memory, g->marks.items[i]), i);
    }
    uint64_t always = 0;
    for (size_t i = 0; i < g->hints.count && i < MAX_HINTS; i++) {
        always |= (uint64_t)(((const hint *)g->hints.items[i])->terms.count == 0) << i;
    }
    put(constants, "#define STANDING_HINTS UINT64_C(0x%" PRIX64 ")\n", always);
    put_requirements(g, out);
    put_hints(g, out);
    put(out, "\nconst grammar_slip sipcheck_slips[] = {\n");
    for (size_t i = 0; i < g->rules.count; i++) {
        if (has_note(g->rules.items[i], NOTE_SLIP)) {
            put_slip(g, out, g->rules.items[i]);
        }
    }
    put(out, "    {0}};\n");
}
