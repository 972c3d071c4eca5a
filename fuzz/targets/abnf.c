/* Input: a file of the grammar. */
#include "fuzz/target.h"
#include "gen/lower/lower.h"

static void require_resolved(const element *e) {
    REQUIRE(e->kind != ELEMENT_NAME || e->target != NULL, "'%s' is not resolved", e->text);
    REQUIRE(e->min <= e->max, "a range falls");
    for (size_t i = 0; i < e->children.count; i++) {
        require_resolved(child_at(e, i));
    }
}

/* Each error is one line, which names a line of the file. */
static void check_errors(sipcheck_text errors, size_t count, size_t lines) {
    for (; errors.size > 0; count--) {
        sipcheck_text error = view_take_until(&errors, '\n');
        const sipcheck_text file = view_take_until(&error, ':');
        uint64_t line = 0;
        REQUIRE(file.size == 1 && view_take_number(&error, &line) && line >= 1 && line <= lines &&
                    view_starts_with(error, ": error: "),
                "an error does not name its place: %.*s", SIPCHECK_PRINTF_ARGS(error));
    }
    REQUIRE(count == 0, "the errors are not those that were counted");
}

void fuzz_target(sipcheck_text input) {
    char *errors = NULL;
    size_t size = 0;
    grammar g = {.errors = allocated(open_memstream(&errors, &size))};
    grammar_read(&g, "f", input.data, input.size);
    grammar_check(&g);
    lowering *careful = g.error_count == 0 ? lowering_new(&g, NULL) : NULL;
    for (size_t i = 0; careful != NULL && i < g.rules.count; i++) {
        const rule *r = g.rules.items[i];
        require_resolved(r->body);
        if (!has_note(r, NOTE_HEADER)) {
            lower_rule(careful, r);
        }
    }
    fclose(g.errors);
    check_errors((sipcheck_text){errors, size}, g.error_count, view_count(input, '\n') + 1);
    free(errors);
    arena_free(&g.memory);
}
