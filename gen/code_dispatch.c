/* Code for a dispatch. Known names are compared as whole words, picked by their first byte: a
 * re2c trie of them all is ten times the size. Other names are lexed, then tried against the keys
 * that are patterns. */
#include "code.h"
#include "describe.h"

enum {
    MAX_WORDS_PER_KEY = 200,
    /* name_bit in lib/lex/generated.h hashes other names to the bits above these. */
    FIXED_NAME_BITS = 16
};

typedef struct known_word {
    list letters;
    size_t branch;
    bool is_only_word; /* Of its branch. */
} known_word;

typedef struct dispatcher {
    coder *c;
    const expr *e;
    const expr *any_name;
    size_t fallback;
    label key, first_branch, failed;
    list words;
    bool *is_pattern; /* By branch. */
} dispatcher;

/* Appends every spelling of `e` to each of `words`. False if it is no small set of words. */
static bool spell(arena *memory, const expr *e, list *words) {
    if (e->kind == EXPR_BYTE) {
        for (size_t i = 0; i < words->count; i++) {
            const list *word = words->items[i];
            list *longer = arena_alloc(memory, sizeof *longer);
            for (size_t letter = 0; letter < word->count; letter++) {
                list_add(memory, longer, word->items[letter]);
            }
            list_add(memory, longer, expr_copy(memory, e));
            words->items[i] = longer;
        }
        return is_letter_of_word(e);
    }
    bool is_words = e->kind != EXPR_REPEAT;
    list all = {0};
    for (size_t i = 0; i < e->children.count && is_words; i++) {
        if (e->kind != EXPR_CHOICE) {
            is_words = spell(memory, part_at(e, i), words);
            continue;
        }
        list some = {0};
        for (size_t word = 0; word < words->count; word++) {
            list_add(memory, &some, words->items[word]);
        }
        is_words =
            spell(memory, part_at(e, i), &some) && all.count + some.count <= MAX_WORDS_PER_KEY;
        for (size_t word = 0; word < some.count; word++) {
            list_add(memory, &all, some.items[word]);
        }
    }
    *words = e->kind == EXPR_CHOICE ? all : *words;
    return is_words;
}

static void sort_keys(dispatcher *d) {
    arena *memory = d->c->memory;
    byteset pattern_starts = {{0}};
    for (size_t branch = 0; branch < d->fallback; branch++) {
        const expr *key = d->e->probes.items[branch];
        list words = {0};
        list_add(memory, &words, arena_alloc(memory, sizeof(list)));
        /* A word must not overtake an earlier pattern that may match it too. */
        d->is_pattern[branch] =
            byteset_overlap(pattern_starts, key->first) || !spell(memory, key, &words);
        if (d->is_pattern[branch]) {
            pattern_starts = byteset_union(pattern_starts, key->first);
            continue;
        }
        for (size_t i = 0; i < words.count; i++) {
            known_word *word = arena_alloc(memory, sizeof *word);
            *word = (known_word){*(list *)words.items[i], branch, words.count == 1};
            list_add(memory, &d->words, word);
        }
    }
}

static unsigned initial_of(const known_word *word) {
    return byteset_next(((const expr *)word->letters.items[0])->first, 0) | 0x20;
}

static void code_words(dispatcher *d) {
    coder *c = d->c;
    line(c, "switch (HAS(1) ? *p | 0x20 : 0) {");
    for (unsigned initial = 0x20; initial < 256; initial++) {
        bool is_open = false;
        for (size_t i = 0; i < d->words.count; i++) {
            const known_word *word = d->words.items[i];
            if (initial_of(word) != initial) {
                continue;
            }
            if (!is_open) {
                line(c, "case 0x%02X:", initial);
            }
            is_open = true;
            line(c, "if (%s && ends_word(p + %zu, end, &%s)) {", word_test(c, &word->letters),
                 word->letters.count, class_name(c, d->any_name->extends));
            line(c, "key%u = p + %zu;", d->key, word->letters.count);
            line(c, "goto L%zu;", d->first_branch + word->branch);
            line(c, "}");
        }
        if (is_open) {
            line(c, "break;");
        }
    }
    line(c, "}");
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
    for (size_t branch = 0; branch < d->fallback; branch++) {
        if (d->is_pattern[branch]) {
            line(c, "if (%s(p, end).end == key%u) goto L%zu;",
                 leaf_function(c, d->e->probes.items[branch]), d->key, d->first_branch + branch);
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

/* Marks the name as seen: by a bit of its own if it is one known word, else by a hash. */
static void code_unique(dispatcher *d, size_t branch) {
    coder *c = d->c;
    const size_t scope =
        list_intern(c->memory, &c->scopes, d->e->rule->notes[NOTE_DISPATCH].target->name);
    bool has_own_bit = false;
    for (size_t i = 0; i < d->words.count && branch < FIXED_NAME_BITS; i++) {
        const known_word *word = d->words.items[i];
        has_own_bit |= word->branch == branch && word->is_only_word;
    }
    if (has_own_bit) {
        line(c, "name_seen(lx, %zu, %zu);", scope, branch);
    } else {
        line(c, "name_seen(lx, %zu, name_bit(p, key%u));", scope, d->key);
    }
    if (c->careful && branch != d->fallback) {
        line(c, "lx->trace->context.name = span(p, key%u);", d->key);
    }
}

void code_dispatch(coder *c, const expr *e, label fail) {
    dispatcher d = {.c = c, .e = e, .fallback = e->children.count - 1};
    d.any_name = e->probes.items[d.fallback];
    d.is_pattern = arena_alloc(c->memory, e->children.count * sizeof *d.is_pattern);
    d.key = new_label(c);
    d.failed = new_label(c);
    d.first_branch = c->last_label + 1;
    c->last_label += (unsigned)e->children.count;
    sort_keys(&d);

    const label outer_key = c->key;
    const char *restore =
        c->careful ? arena_format(c->memory, "lx->trace->context = outer%u; ", d.key) : "";
    line(c, "{");
    line(c, "START(name%u) /* %s */", d.key, e->rule->name);
    line(c, "const uint8_t *key%u = p;", d.key);
    if (c->careful) {
        line(c, "const trace_context outer%u = lx->trace->context;", d.key);
    }
    code_words(&d);
    code_other_names(&d);
    for (size_t branch = 0; branch < e->children.count; branch++) {
        c->key = d.key;
        place_label(c, d.first_branch + (label)branch);
        if (has_note(e->rule, NOTE_UNIQUE)) {
            code_unique(&d, branch);
        }
        code_expr(c, part_at(e, branch), d.failed);
        if (c->careful && has_note(e->rule, NOTE_UNIQUE)) {
            /* So that what follows a flag is blamed on the flag. */
            line(c, "sipcheck_trace_stop(lx->trace, p);");
        }
        line(c, "goto L%u;", d.key);
    }
    c->key = outer_key;
    place_label(c, d.failed);
    line(c, "%sgoto L%u;", restore, fail);
    place_label(c, d.key);
    line(c, "%s", restore);
    line(c, "}");
}
