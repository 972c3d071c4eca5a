#include "gen/lower/dispatch_keys.h"

enum {
    MAX_WORDS_PER_KEY = 200
};

bool is_letter_of_word(const expr *e) {
    const unsigned low = byteset_next(e->first, 0);
    return e->kind == EXPR_BYTE &&
           (byteset_count(e->first) == 1 || (byteset_count(e->first) == 2 && (low & 0x20) == 0 &&
                                             byteset_has(e->first, low | 0x20)));
}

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

dispatch_keys dispatch_keys_sort(arena *memory, const expr *dispatch) {
    const size_t fallback = dispatch->children.count - 1;
    dispatch_keys keys = {.is_pattern =
                              arena_alloc(memory, (fallback + 1) * sizeof *keys.is_pattern)};
    byteset pattern_starts = {{0}};
    for (size_t branch = 0; branch < fallback; branch++) {
        const expr *key = dispatch->probes.items[branch];
        list words = {0};
        list_add(memory, &words, arena_alloc(memory, sizeof(list)));
        /* A word must not overtake an earlier pattern that may match it too. */
        keys.is_pattern[branch] =
            byteset_overlap(pattern_starts, key->first) || !spell(memory, key, &words);
        if (keys.is_pattern[branch]) {
            pattern_starts = byteset_union(pattern_starts, key->first);
            continue;
        }
        for (size_t i = 0; i < words.count; i++) {
            known_word *word = arena_alloc(memory, sizeof *word);
            *word = (known_word){*(list *)words.items[i], branch};
            list_add(memory, &keys.words, word);
        }
    }
    return keys;
}

bool is_first_spelling(const dispatch_keys *keys, size_t index) {
    const list *word = &((const known_word *)keys->words.items[index])->letters;
    for (size_t i = 0; i < index; i++) {
        const list *earlier = &((const known_word *)keys->words.items[i])->letters;
        bool overlaps = earlier->count == word->count;
        for (size_t letter = 0; letter < earlier->count && overlaps; letter++) {
            overlaps = byteset_overlap(((const expr *)earlier->items[letter])->first,
                                       ((const expr *)word->items[letter])->first);
        }
        if (overlaps) {
            return false;
        }
    }
    return true;
}
