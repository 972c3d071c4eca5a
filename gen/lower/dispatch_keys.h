/* The keys of a dispatch, sorted into words, which can be compared, and patterns. */
#ifndef GEN_DISPATCH_KEYS_H
#define GEN_DISPATCH_KEYS_H

#include "gen/lower/expr.h"

typedef struct known_word {
    list letters;
    size_t branch;
} known_word;

typedef struct dispatch_keys {
    list words;       /* In the order of their branches. */
    bool *is_pattern; /* By branch. */
} dispatch_keys;

dispatch_keys dispatch_keys_sort(arena *memory, const expr *dispatch);

/* False if an earlier word takes some of the spellings of this one. */
bool is_first_spelling(const dispatch_keys *keys, size_t index);

/* A word is a list of such bytes: each one value, or a letter in either case. */
bool is_letter_of_word(const expr *e);

#endif
