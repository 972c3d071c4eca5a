/* Code for sequences, choices, repetitions and calls. */
#include "gen/emit/code.h"
#include "gen/emit/describe.h"

#include <stdarg.h>

enum {
    /* A longer count of single bytes is skipped as a run. */
    MAX_STEPPED_COUNT = 4
};

label new_label(coder *c) {
    return ++c->last_label;
}

void line(coder *c, const char *format, ...) {
    va_list arguments;
    va_list again;
    va_start(arguments, format);
    va_copy(again, arguments);
    const size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
    char *text = arena_alloc(c->memory, size);
    vsnprintf(text, size, format, again);
    va_end(again);
    va_end(arguments);
    c->indent -= text[0] == '}';
    put(&c->functions, "%*s%s\n", (int)c->indent * 4, "", text);
    c->indent += size > 1 && text[size - 2] == '{';
}

void place_label(coder *c, label which) {
    line(c, "LABEL(L%u)", which);
}

const char *quoted(coder *c, const char *string) {
    buffer text = {.memory = c->memory};
    put_string(&text, string);
    return text.data;
}

static void code_guard(coder *c, const expr *e, label fail) {
    if (!e->is_nullable) {
        line(c, "if (!%s) goto L%u;", byte_test(c, e->first), fail);
    }
}

/* Jumps to `matched`, or else goes on with everything as it was. Without a guard, the careful
 * lexers note what was expected. */
static void code_attempt(coder *c, const expr *e, bool guarded, label matched) {
    const label failed = new_label(c);
    const label next = new_label(c);
    line(c, "{");
    line(c, "const checkpoint before%u = checkpoint_at(lx, p);", failed);
    if (guarded) {
        code_guard(c, e, next);
    }
    code_expr(c, e, failed);
    line(c, "goto L%u;", matched);
    place_label(c, failed);
    line(c, "p = back_to(lx, before%u);", failed);
    code_undo(c, e);
    line(c, "}");
    place_label(c, next);
}

static void code_choice(coder *c, const expr *e, label fail) {
    const list steps = expr_steps(c->memory, e);
    const label done = new_label(c);
    for (size_t i = 0; i + 1 < steps.count; i++) {
        code_attempt(c, steps.items[i], !c->careful, done);
    }
    code_expr(c, steps.items[steps.count - 1], fail);
    place_label(c, done);
}

static bool is_word(const expr *sequence) {
    bool all = sequence->children.count > 1;
    for (size_t i = 0; i < sequence->children.count; i++) {
        all &= is_letter_of_word(part_at(sequence, i));
    }
    return all;
}

static void code_sequence(coder *c, const expr *e, label fail) {
    if (!c->careful && is_word(e)) {
        line(c, "if (!%s) goto L%u;", word_test(c, &e->children), fail);
        line(c, "p += %zu;", e->children.count);
        return;
    }
    const list steps = expr_steps(c->memory, e);
    for (size_t i = 0; i < steps.count; i++) {
        const expr *step = steps.items[i];
        const bool ends_extent =
            i + 1 < steps.count && ((const expr *)steps.items[i + 1])->kind == EXPR_END;
        if (c->careful && step->is_regular && ends_extent) {
            code_leaf(c, step, true, fail);
            i++;
        } else {
            code_expr(c, step, fail);
        }
    }
}

/* Skips runs of `bytes`, with any of the `others` between them. */
static void code_runs(coder *c, const expr *e, byteset bytes, list others, label fail) {
    const byteset ascii = byteset_range(0, 127);
    if (!c->careful && !byteset_within(bytes, ascii)) {
        /* A vector looks up ASCII only. */
        list_add(c->memory, &others, expr_byte(c->memory, byteset_minus(bytes, ascii)));
        bytes = byteset_minus(bytes, byteset_range(128, 255));
    }
    const label again = new_label(c);
    line(c, "{");
    if (e->min > 0) {
        line(c, "const uint8_t *const start%u = p;", again);
    }
    place_label(c, again);
    if (byteset_count(bytes) > 0) {
        code_run(c, bytes);
    }
    const label done = new_label(c);
    if (!c->careful && others.count > 0) {
        line(c, "if (LIKELY(!%s)) goto L%u;", byte_test(c, expr_choice(c->memory, others)->first),
             done);
    }
    for (size_t i = 0; i < others.count; i++) {
        code_attempt(c, others.items[i], true, again);
    }
    place_label(c, done);
    if (e->min > 0) {
        line(c, "if (UNLIKELY(p == start%u)) {", again);
        if (c->careful) {
            line(c, "trace_expected(lx, p, %s);", quoted(c, describe_start(c->memory, e)));
        }
        line(c, "goto L%u;", fail);
        line(c, "}");
    }
    line(c, "}");
}

static void code_loop(coder *c, const expr *e, label fail) {
    const expr *child = part_at(e, 0);
    const label stop = new_label(c);
    line(c, "{");
    line(c, "size_t count%u = 0;", stop);
    line(c, "checkpoint before%u = checkpoint_at(lx, p);", stop);
    if (e->max == UNBOUNDED) {
        line(c, "for (;;) {");
    } else {
        line(c, "while (count%u < %u) {", stop, e->max);
    }
    if (!c->careful) {
        code_guard(c, child, stop);
    }
    code_expr(c, child, stop);
    if (child->is_nullable) {
        line(c, "if (p == before%u.cursor) break;", stop);
    }
    line(c, "before%u = checkpoint_at(lx, p);", stop);
    line(c, "count%u++;", stop);
    line(c, "}");
    place_label(c, stop);
    line(c, "p = back_to(lx, before%u);", stop);
    if (!e->is_nullable) {
        line(c, "if (count%u < %u) goto L%u;", stop, e->min, fail);
    } else {
        line(c, "(void)count%u;", stop);
    }
    line(c, "}");
}

static void code_counted_run(coder *c, const expr *e, label fail) {
    const label id = new_label(c);
    line(c, "{");
    line(c, "START(start%u)", id);
    code_run(c, e->first);
    line(c, "if (UNLIKELY(p - start%u < %u)) goto L%u;", id, e->min, fail);
    if (e->max != UNBOUNDED) {
        line(c, "if (UNLIKELY(p - start%u > %u)) p = start%u + %u;", id, e->max, id, e->max);
    }
    line(c, "}");
}

static void code_repeat(coder *c, const expr *e, label fail) {
    list others = {0};
    const byteset bytes = expr_run_bytes(c->memory, e, &others);
    if (byteset_count(bytes) > 0) {
        code_runs(c, e, bytes, others, fail);
    } else if (!c->careful && e->max > MAX_STEPPED_COUNT &&
               expr_inside(part_at(e, 0))->kind == EXPR_BYTE &&
               byteset_within(e->first, byteset_range(0, 127))) {
        code_counted_run(c, e, fail);
    } else if (e->max == 1) {
        const label done = new_label(c);
        code_attempt(c, part_at(e, 0), !c->careful, done);
        place_label(c, done);
    } else {
        code_loop(c, e, fail);
    }
}

const char *rule_prefix(const coder *c) {
    return c->is_in_head ? "head_rule" : "rule";
}

static void code_call(coder *c, const rule *r, label fail) {
    rule *callee = c->l->g->rules.items[r->index];
    if (!list_has(&c->wanted, callee)) {
        list_add(c->memory, &c->wanted, callee);
    }
    line(c, "if (UNLIKELY((p = %s_%s(lx, p, end)) == NULL)) goto L%u;", rule_prefix(c),
         lower_name(c->memory, r->name), fail);
}

/* Whether `e` is matched by one re2c lexer. The fast lexers leave to re2c only what needs a
 * longest match, so that runs go to the vector unit. The careful ones cut where a finding can
 * name what it expected. */
static bool is_leaf(coder *c, const expr *e) {
    if (!e->is_regular || e->kind == EXPR_NOTHING) {
        return false;
    }
    if (c->careful && (e->called != NULL || e->kind == EXPR_BYTE || e->kind == EXPR_CHOICE)) {
        return true;
    }
    if (e->kind == EXPR_REPEAT && c->careful) {
        const expr *child = expr_inside(part_at(e, 0));
        list others = {0};
        if (byteset_count(expr_run_bytes(c->memory, e, &others)) > 0 ||
            child->kind == EXPR_REPEAT || (child->kind == EXPR_BYTE && e->max > 1)) {
            return true;
        }
    }
    if (e->kind == EXPR_SEQUENCE) {
        return expr_steps(c->memory, e).count == 1;
    }
    return (e->kind == EXPR_CHOICE || e->kind == EXPR_REPEAT) && !expr_is_stepwise(e);
}

/* `"SIP" / token` is any token. The words only say what to try first, as a compare is quicker
 * than a run and leaves the cursor known in advance. */
static bool code_likely_words(coder *c, const expr *choice, label fail) {
    const expr *run = part_at(choice, choice->children.count - 1);
    byteset bytes;
    bool applies = !c->careful && choice->is_regular && expr_is_run_for(run, run, &bytes);
    for (size_t i = 0; i + 1 < choice->children.count && applies; i++) {
        const expr *word = part_at(choice, i);
        applies =
            word->kind == EXPR_SEQUENCE && is_word(word) && byteset_within(word->alphabet, bytes);
    }
    if (!applies) {
        return false;
    }
    const label done = new_label(c);
    for (size_t i = 0; i + 1 < choice->children.count; i++) {
        const list *word = &part_at(choice, i)->children;
        line(c, "if (LIKELY(%s && ends_word(p + %zu, end, &%s))) { p += %zu; goto L%u; }",
             word_test(c, word), word->count, class_name(c, bytes), word->count, done);
    }
    code_expr(c, run, fail);
    place_label(c, done);
    return true;
}

void code_expr(coder *c, const expr *e, label fail) {
    if (e->kind == EXPR_CHOICE && code_likely_words(c, e, fail)) {
        return;
    }
    if (is_leaf(c, e)) {
        code_leaf(c, e, false, fail);
        return;
    }
    switch (e->kind) {
    case EXPR_NOTHING:
        line(c, "goto L%u;", fail);
        break;
    case EXPR_BYTE:
        line(c, "if (UNLIKELY(!%s)) goto L%u;", byte_test(c, e->first), fail);
        line(c, "p++;");
        break;
    case EXPR_SEQUENCE:
        code_sequence(c, e, fail);
        break;
    case EXPR_CHOICE:
        code_choice(c, e, fail);
        break;
    case EXPR_REPEAT:
        code_repeat(c, e, fail);
        break;
    case EXPR_RULE:
    case EXPR_RECURSION:
        if (e->kind == EXPR_RULE &&
            (c->style == STYLE_COMPACT ? !expr_is_shared(e) : !e->rule->is_recursive)) {
            code_expr(c, part_at(e, 0), fail);
        } else {
            code_call(c, e->rule, fail);
        }
        break;
    case EXPR_END:
        line(c, "if %s { %sgoto L%u; }", c->before_the_end,
             c->careful ? "trace_expected(lx, p, NULL); " : "", fail);
        break;
    case EXPR_KEY:
        line(c, "p = key%u;", c->key);
        break;
    case EXPR_USUAL:
        code_expr(c, part_at(e, 0), fail);
        break;
    case EXPR_DISPATCH:
        code_dispatch(c, e, fail);
        break;
    default:
        code_effect(c, e, fail);
        break;
    }
}
