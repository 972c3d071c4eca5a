/* Code for marks, and for the hints that screening draws from them. */
#include "gen/emit/code.h"
#include "gen/read/requirements.h"

#include <inttypes.h>

static void code_taking_back(coder *c, const expr *e, label id, label fail) {
    const label failed = new_label(c);
    const label done = new_label(c);
    line(c, "const bool was_suspect%u = lx->is_name_suspect;", id);
    code_expr(c, part_at(e, 0), failed);
    line(c, "goto L%u;", done);
    place_label(c, failed);
    line(c, "lx->is_name_suspect = was_suspect%u; goto L%u;", id, fail);
    place_label(c, done);
}

void code_marked(coder *c, const expr *e, label id, label fail) {
    const uint32_t marks = c->is_for_fields ? 0 : marks_of(c->l->g, e->rule);
    if (!c->is_for_fields && note_word(e->rule, NOTE_MARK)[0] == '\0') {
        code_taking_back(c, e, id, fail);
        return;
    }
    code_expr(c, part_at(e, 0), fail);
    if (marks != 0) {
        line(c, "lx->marks |= 0x%" PRIX32 "u;", marks);
    }
    if (!c->is_for_fields && casts_doubt(c->l->g, e->rule)) {
        line(c, "cast_doubt(lx);");
    }
}

const char *code_hinting(coder *c, size_t id, const char *screen) {
    const grammar *g = c->l->g;
    buffer tests = {.memory = c->memory};
    uint32_t read = 0;
    for (size_t i = 0; i < g->hints.count; i++) {
        const hint *h = g->hints.items[i];
        for (size_t t = 0; t < h->terms.count && h->header == id; t++) {
            const hint_term *term = h->terms.items[t];
            read |= term->present | term->absent;
            put(&tests, "    if (has_marks(lx, 0x%" PRIX32 "u, 0x%" PRIX32 "u)) ", term->present,
                term->absent);
            if (i >= MAX_HINTS) {
                put(&tests, "cast_doubt(lx);\n");
            } else if (term->is_twice) {
                /* Terms that share a bit only make for a hint too many. */
                put(&tests, "hint_if_seen(lx, %zu, %u);\n", i, c->twice_count++ % MAX_HINTS);
            } else {
                put(&tests, "give_hint(lx, %zu);\n", i);
            }
        }
    }
    if (tests.size == 0) {
        return screen;
    }
    const char *name =
        arena_format(c->memory, "hinting_%s", lower_name(c->memory, g->headers[id].name));
    const char *call = arena_format(c->memory, "%s(lx, p, end)", screen);
    if (read == 0) {
        put(&c->functions, "LEXER(%s) {\n%s    return %s;\n}\n\n", name, tests.data, call);
    } else {
        put(&c->functions,
            "LEXER(%s) {\n    lx->marks &= ~0x%" PRIX32 "u;\n    p = %s;\n%s    return p;\n}\n\n",
            name, read, call, tests.data);
    }
    return name;
}
