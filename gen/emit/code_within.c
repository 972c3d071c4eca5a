/* Code for `within`. The careful lexers find the extent, and shorten `end` to it. The fast ones
 * need one pass where the extent is a run: lowering has kept the rule to the bytes of the run, so
 * it has matched all of the extent if no such byte follows. */
#include "gen/emit/code.h"
#include "gen/emit/describe.h"
#include "gen/lower/automaton.h"

#include <inttypes.h>

enum {
    MIN_REPEATS_FOR_TABLE = 4
};

static void code_carefully(coder *c, const expr *e, label id, label fail) {
    const expr *extent = e->probes.items[0];
    const char *called = note_word(e->rule, NOTE_CALLED);
    line(c, "if ((p = %s(p, end).end) == NULL) {", leaf_function(c, extent));
    line(c, "trace_expected(lx, start%u, %s);", id,
         quoted(c, called != NULL ? called : describe_start(c->memory, extent)));
    line(c, "goto L%u;", fail);
    line(c, "}");
    line(c, "const uint8_t *const outer_end%u = end;", id);
    code_bracketed(c, e, arena_format(c->memory, "end = p; p = start%u;", id),
                   arena_format(c->memory, "end = outer_end%u;", id), fail);
}

static const char *narrow_rows(coder *c, const automaton *a) {
    uint64_t rows[256];
    automaton_narrow(a, rows);
    buffer text = {.memory = c->memory};
    for (unsigned byte = 0; byte < 256; byte++) {
        put(&text, "%s0x%" PRIX64 "u,", byte % 4 == 0 ? "\n    " : " ", rows[byte]);
    }
    return text.data;
}

static const char *automaton_name(coder *c, const automaton *a) {
    list columns = {0};
    buffer by_byte = {.memory = c->memory};
    for (unsigned byte = 0; byte < 256; byte++) {
        buffer column = {.memory = c->memory};
        for (size_t state = 0; state < a->state_count; state++) {
            put(&column, "%u,", a->next[byte][state]);
        }
        put(&by_byte, "%sCOLUMN(%zu),", byte % 8 == 0 ? "\n    " : " ",
            list_intern(c->memory, &columns, buffer_text(&column)));
    }
    buffer rows = {.memory = c->memory};
    for (size_t i = 0; i < columns.count; i++) {
        put(&rows, "    {%s},\n", (const char *)columns.items[i]);
    }
    const size_t known = c->automata.count;
    const size_t index = list_intern(
        c->memory, &c->automata, arena_format(c->memory, "%s%s", buffer_text(&rows), by_byte.data));
    if (index == known) {
        put(&c->data, "static const uint8_t columns_%zu[][%zu] = {\n%s};\n", index, a->state_count,
            buffer_text(&rows));
        put(&c->data, "#define COLUMN(n) columns_%zu[n]\n", index);
        put(&c->data, "static const automaton automaton_%zu = {{%s},\n    {%s}};\n#undef COLUMN\n",
            index, by_byte.data, narrow_rows(c, a));
    }
    return arena_format(c->memory, "automaton_%zu", index);
}

static size_t count_nodes(const expr *e, expr_kind kind) {
    size_t count = e->kind == kind;
    for (size_t i = 0; i < e->children.count; i++) {
        count += count_nodes(part_at(e, i), kind);
    }
    return count;
}

/* A host or an address would cost a re2c lexer a mispredicted branch at each label. A table costs
 * none, and the CPU goes on with the next field while it walks it. */
static bool code_by_table(coder *c, const expr *e, byteset run, label fail) {
    const expr *whole = part_at(e, 0);
    const expr *content = whole->kind == EXPR_SEQUENCE ? expr_inside(part_at(whole, 0)) : whole;
    if (!content->is_regular || count_nodes(content, EXPR_REPEAT) < MIN_REPEATS_FOR_TABLE ||
        !byteset_within(run, byteset_range(0, 127))) {
        return false;
    }
    /* The table refuses a run that a plain byte has made too long. */
    const bool is_plain = c->is_in_head && byteset_within(run, plain_bytes());
    run = is_plain ? plain_bytes() : run;
    const automaton *a = automaton_build(c->memory, content, run);
    if (a != NULL) {
        line(c, "if (UNLIKELY((p = %sp, end, &%s, &%s)) == NULL)) goto L%u;",
             is_plain ? "match_plain_run(lx, " : "match_run(", class_name(c, run),
             automaton_name(c, a), fail);
    }
    return a != NULL;
}

void code_within(coder *c, const expr *e, label id, label fail) {
    const char *outer_test = c->before_the_end;
    byteset run;
    if (c->careful) {
        c->before_the_end = "(p != end)";
        code_carefully(c, e, id, fail);
    } else if (!expr_is_run_for(e->probes.items[0], part_at(e, 0), &run)) {
        code_expr(c, e->probes.items[0], fail);
        line(c, "START(extent%u)", id);
        line(c, "p = start%u;", id);
        c->before_the_end = arena_format(c->memory, "(p != extent%u)", id);
        code_expr(c, part_at(e, 0), fail);
    } else if (!code_by_table(c, e, run, fail)) {
        c->before_the_end = byte_test(c, run);
        code_expr(c, part_at(e, 0), fail);
    }
    c->before_the_end = outer_test;
}
