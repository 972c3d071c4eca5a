/* Code for a dispatch. Known names are compared as whole words, the `usual` ones first and the rest
 * picked by their first byte: a re2c trie of them all is ten times the size. Other names are lexed,
 * then tried against the keys that are patterns. */
#include "gen/emit/code.h"
#include "gen/emit/describe.h"

#include <strings.h>

enum {
    /* So many known names have a bit of their own (lib/lex/generated.h). */
    KNOWN_NAME_BITS = 64
};

typedef struct dispatcher {
    coder *c;
    const expr *e;
    const expr *any_name;
    size_t fallback;
    label key, first_branch, failed;
    dispatch_keys keys;
} dispatcher;

static unsigned initial_of(const known_word *word) {
    return byteset_next(((const expr *)word->letters.items[0])->first, 0) | 0x20;
}

/* The names of a header's own parameters are tokens. They do not clash with those of its URI. */
static size_t scope_of(const dispatcher *d) {
    return strcasecmp(note_word(d->e->rule, NOTE_DISPATCH), "token") != 0;
}

/* Marks the name as seen: by a bit of its own if it is an early known word, else by a hash. */
static void code_unique(dispatcher *d, size_t word_index) {
    if (!has_note(d->e->rule, NOTE_UNIQUE)) {
        return;
    }
    if (word_index < KNOWN_NAME_BITS) {
        line(d->c, "known_name_seen(lx, %zu, %zu);", scope_of(d), word_index);
    } else {
        line(d->c, "other_name_seen(lx, %zu, name%u, key%u);", scope_of(d), d->key, d->key);
    }
}

static const char *whole_word_test(const dispatcher *d, const known_word *word) {
    return arena_format(d->c->memory, "%s && ends_word(p + %zu, end, &%s)",
                        word_test(d->c, &word->letters), word->letters.count,
                        class_name(d->c, d->any_name->extends));
}

static void code_word(dispatcher *d, size_t index, const char *test) {
    const known_word *word = d->keys.words.items[index];
    line(d->c, "if (%s) {", test);
    line(d->c, "key%u = p + %zu;", d->key, word->letters.count);
    code_unique(d, index);
    line(d->c, "goto L%zu;", d->first_branch + word->branch);
    line(d->c, "}");
}

static void code_words(dispatcher *d) {
    coder *c = d->c;
    line(c, "switch (HAS(1) ? *p | 0x20 : 0) {");
    for (unsigned initial = 0x20; initial < 256; initial++) {
        bool is_open = false;
        for (size_t i = 0; i < d->keys.words.count; i++) {
            const known_word *word = d->keys.words.items[i];
            if (initial_of(word) != initial) {
                continue;
            }
            if (!is_open) {
                line(c, "case 0x%02X:", initial);
            }
            is_open = true;
            code_word(d, i, whole_word_test(d, word));
        }
        if (is_open) {
            line(c, "break;");
        }
    }
    line(c, "}");
}

static void code_pattern(dispatcher *d, size_t branch) {
    coder *c = d->c;
    const expr *pattern = d->e->probes.items[branch];
    if (c->careful) {
        line(c, "if (%s(p, end).end == key%u) goto L%zu;", leaf_function(c, pattern), d->key,
             d->first_branch + branch);
        return;
    }
    const label other = new_label(c);
    code_expr(c, pattern, other);
    line(c, "if (p == key%u) { p = name%u; goto L%zu; }", d->key, d->key, d->first_branch + branch);
    place_label(c, other);
    line(c, "p = name%u;", d->key);
}

static void code_other_names(dispatcher *d) {
    coder *c = d->c;
    const label refused = new_label(c);
    const bool has_fallback = part_at(d->e, d->fallback)->kind != EXPR_NOTHING;
    if (c->careful) {
        line(c, "if ((p = %s(p, end).end) == NULL) goto L%u;", leaf_function(c, d->any_name),
             refused);
    } else {
        code_expr(c, d->any_name, refused);
    }
    line(c, "key%u = p;", d->key);
    line(c, "p = name%u;", d->key);
    code_unique(d, SIZE_MAX);
    for (size_t branch = 0; branch < d->fallback; branch++) {
        if (d->keys.is_pattern[branch]) {
            code_pattern(d, branch);
        }
    }
    if (has_fallback) {
        line(c, "goto L%zu;", d->first_branch + d->fallback);
    }
    place_label(c, refused);
    if (c->careful) {
        list known = d->e->probes;
        known.count--;
        const expr *expected = has_fallback ? d->any_name : expr_choice(c->memory, known);
        line(c, "trace_expected(lx, name%u, %s);", d->key,
             quoted(c, describe_start(c->memory, expected)));
    }
    line(c, "goto L%u;", d->failed);
}

static void code_branch(dispatcher *d, size_t branch) {
    coder *c = d->c;
    const label outer_key = c->key;
    const bool is_unique = has_note(d->e->rule, NOTE_UNIQUE);
    c->key = d->key;
    place_label(c, d->first_branch + (label)branch);
    if (c->careful && is_unique && branch != d->fallback) {
        line(c, "lx->trace->context.name = span(p, key%u);", d->key);
    }
    code_expr(c, part_at(d->e, branch), d->failed);
    if (c->careful && is_unique) {
        /* So that what follows a flag is blamed on the flag. */
        line(c, "sipcheck_trace_stop(lx->trace, p);");
    }
    line(c, "goto L%u;", d->key);
    c->key = outer_key;
}

/* The one byte that must follow the key in a branch, such as "=", or NULL. */
static expr *byte_after_key(arena *memory, const expr *e) {
    while (e->kind > EXPR_DISPATCH ||
           (e->kind == EXPR_SEQUENCE && e->children.count > 0 && part_at(e, 0)->kind != EXPR_KEY)) {
        e = part_at(e, 0);
    }
    if (e->kind != EXPR_SEQUENCE || e->children.count < 2 || part_at(e, 1)->is_nullable ||
        byteset_count(part_at(e, 1)->first) != 1) {
        return NULL;
    }
    return expr_byte(memory, part_at(e, 1)->first);
}

/* With the byte that follows it, a name needs no test of its own for where it ends. */
static const char *usual_word_test(const dispatcher *d, const known_word *word) {
    coder *c = d->c;
    expr *after = byte_after_key(c->memory, part_at(d->e, word->branch));
    if (after == NULL || byteset_overlap(after->first, d->any_name->extends)) {
        return whole_word_test(d, word);
    }
    list letters = {0};
    for (size_t i = 0; i < word->letters.count; i++) {
        list_add(c->memory, &letters, word->letters.items[i]);
    }
    list_add(c->memory, &letters, after);
    return word_test(c, &letters);
}

static bool is_usual(const dispatcher *d, size_t branch) {
    return part_at(d->e, branch)->kind == EXPR_USUAL && !d->keys.is_pattern[branch];
}

static void code_usual_words(dispatcher *d) {
    for (size_t i = 0; i < d->keys.words.count; i++) {
        const known_word *word = d->keys.words.items[i];
        if (is_usual(d, word->branch) && is_first_spelling(&d->keys, i)) {
            code_word(d, i, arena_format(d->c->memory, "LIKELY(%s)", usual_word_test(d, word)));
        }
    }
}

const char *dispatch_function(coder *c, size_t index) {
    const expr *e = c->dispatches.items[index];
    return arena_format(c->memory, "%s_%zu", lower_name(c->memory, e->rule->name), index);
}

static void code_call(dispatcher *d) {
    coder *c = d->c;
    size_t index = 0;
    /* A copy shares its children with the original. */
    while (index < c->dispatches.count &&
           ((const expr *)c->dispatches.items[index])->children.items != d->e->children.items) {
        index++;
    }
    if (index == c->dispatches.count) {
        list_add(c->memory, &c->dispatches, expr_copy(c->memory, d->e));
    }
    line(c, "if (UNLIKELY((p = dispatch_%s(lx, p, end)) == NULL)) goto L%u;",
         dispatch_function(c, index), d->failed);
    line(c, "goto L%u;", d->key);
}

void code_dispatch(coder *c, const expr *e, label fail) {
    dispatcher d = {.c = c, .e = e, .fallback = e->children.count - 1};
    d.any_name = e->probes.items[d.fallback];
    d.key = new_label(c);
    d.failed = new_label(c);
    d.first_branch = c->last_label + 1;
    c->last_label += (unsigned)e->children.count;
    d.keys = dispatch_keys_sort(c->memory, e);

    const char *restore =
        c->careful ? arena_format(c->memory, "lx->trace->context = outer%u; ", d.key) : "";
    line(c, "{");
    line(c, "START(name%u) /* %s */", d.key, e->rule->name);
    line(c, "UNUSED const uint8_t *key%u = p;", d.key);
    if (c->careful) {
        line(c, "const trace_context outer%u = lx->trace->context;", d.key);
    }
    code_usual_words(&d);
    if (c->style == STYLE_COMPACT) {
        code_words(&d);
        code_other_names(&d);
    } else {
        code_call(&d);
    }
    for (size_t branch = 0; branch < e->children.count; branch++) {
        if (c->style == STYLE_COMPACT || is_usual(&d, branch)) {
            code_branch(&d, branch);
        }
    }
    place_label(c, d.failed);
    line(c, "%sgoto L%u;", restore, fail);
    place_label(c, d.key);
    line(c, "%s", restore);
    line(c, "}");
}
