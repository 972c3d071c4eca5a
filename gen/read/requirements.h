/* Requirements, taken apart, and the hints by which screening leads to them (docs/grammar.md). */
#ifndef GEN_REQUIREMENTS_H
#define GEN_REQUIREMENTS_H

#include "gen/read/grammar.h"

enum {
    MAX_HINTS = 64,
    MAX_MARKS = 32,
    METHOD_SLOTS = 16,
    STATUS_LIMIT = 1024,
    STATUS_CLASSES = 7
};

/* The members are those of grammar_subject in lib/lex/requirement.h. */
typedef struct subject {
    const char *kind; /* Without "SUBJECT_". */
    size_t header;
    const char *name, *words;
    bool is_negated;
} subject;

/* It holds for a value that has all marks of `present` and none of `absent`. */
typedef struct hint_term {
    uint32_t present, absent;
    bool is_twice; /* And only for the second such value of the header. */
} hint_term;

typedef struct hint {
    size_t header;
    const char *text;
    list terms; /* Any one is enough. With none, it is always given. */
} hint;

/* A rule that is required in several headers gives one for each. */
typedef struct requirement {
    const rule *rule;
    size_t header;    /* 0 for every URI. */
    const char *kind; /* Its annotation's keyword. */
    list subjects, conditions;
    unsigned methods, classes; /* A bit for each. */
    size_t hint;               /* From MAX_HINTS on, only a doubt leads to it. */
} requirement;

static inline bool is_requirement(const rule *r) {
    return (has_note(r, NOTE_MUST) || has_note(r, NOTE_SHOULD)) && !has_note(r, NOTE_SLIP);
}

/* Fills in `marks`, `hints` and `requirements` of the grammar, whose headers are known. */
void requirements_collect(grammar *g);

/* The words of an annotation's phrase, which may be NULL. */
list split_words(arena *memory, const char *phrase, const char *separator);
/* The bits of the marks that a rule sets, less the doubt. */
uint32_t marks_of(grammar *g, const rule *r);
bool casts_doubt(grammar *g, const rule *r);
/* 0 for a request, which has the status 0. */
unsigned status_class(unsigned status);

#endif
