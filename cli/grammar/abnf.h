/* The text of abnf/, built into the program and read by the generator's reader. */
#ifndef CLI_GRAMMAR_ABNF_H
#define CLI_GRAMMAR_ABNF_H

#include "base/bytes.h"
#include "gen/read/grammar.h"

/* Where lexing starts: a header's value, or an entry. */
typedef struct start_rule {
    const rule *rule;
    element body;    /* Of a header, what follows HCOLON. */
    unsigned header; /* Its identifier, or 0 for an entry. */
    unsigned entry;  /* A sipcheck_entry. */
    const char *name, *compact;
} start_rule;

/* Both are read on first use, and never freed. */
const grammar *abnf_grammar(void);
const start_rule *abnf_starts(size_t *count);

/* By a header's long or compact name, or an entry's name, in any case. NULL if there is none. */
const start_rule *abnf_find(sipcheck_text name);

#endif
