/* A plain interpreter of the grammar, written from docs/grammar.md. It shares nothing with the
 * generator but the reader, and it tries every parse: a choice has no order, and a repetition no
 * greed. It ignores `rare` and `when`, which must not change what is accepted. */
#ifndef CLI_GRAMMAR_INTERPRET_H
#define CLI_GRAMMAR_INTERPRET_H

#include "grammar/abnf.h"

/* From best to worst. A parse is as bad as its worst mark, and a text as good as its best parse. */
typedef enum verdict {
    VERDICT_VALID,
    VERDICT_TOLERATED,
    VERDICT_DEVIANT,
    VERDICT_INVALID
} verdict;

/* On all of `text`. A rule may be open `max_nesting` times at once. */
verdict interpret(const element *e, sipcheck_text text, unsigned max_nesting);

/* What the rule's own annotation makes of a text that it matches. */
verdict mark_of(const rule *r);

const char *verdict_name(verdict v);

#endif
