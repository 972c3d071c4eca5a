/* The grammar as written: rules, their elements and their annotations (docs/grammar.md). */
#ifndef GEN_GRAMMAR_H
#define GEN_GRAMMAR_H

#include "gen/base/arena.h"

#include <stdint.h>
#include <stdio.h>

#define UNBOUNDED UINT32_MAX

enum {
    MAX_GROUP_DEPTH = 32,
    MAX_REPEAT = 1000,
    MAX_RULES = 10000,
    MAX_RULE_DEPTH = 200,
    /* The index keeps an identifier in a byte, and compares a name and its colon in one vector. */
    MAX_HEADER_ID = 255,
    MAX_HEADER_NAME = 30,
    FIRST_PRIVATE_ID = 224
};

typedef struct place {
    const char *file;
    unsigned line;
} place;

typedef enum element_kind {
    ELEMENT_STRING,
    ELEMENT_BYTES,
    ELEMENT_NAME,
    ELEMENT_SEQUENCE,
    ELEMENT_CHOICE,
    ELEMENT_REPEAT
} element_kind;

typedef struct element {
    element_kind kind;
    place where;
    const char *text;    /* Of a string or a name. */
    bool case_sensitive; /* Of a string. */
    uint32_t min, max;   /* The range of bytes, or the number of repeats. */
    list children;
    struct rule *target; /* Of a name, after grammar_check. */
} element;

typedef enum annotation_kind {
    NOTE_HEADER,
    NOTE_SINGLE,
    NOTE_REPEATABLE,
    NOTE_LIST,
    NOTE_ENTRY,
    NOTE_REF,
    NOTE_DISPATCH,
    NOTE_RANGE,
    NOTE_WITHIN,
    NOTE_UNIQUE,
    NOTE_DEVIANT,
    NOTE_TOLERATED,
    NOTE_REFUSED,
    NOTE_RARE,
    NOTE_USUAL,
    NOTE_CAPTURE,
    NOTE_CHECKED,
    NOTE_SET,
    NOTE_PARAMS,
    NOTE_PART,
    NOTE_WARNING,
    NOTE_WHEN,
    NOTE_CALLED,
    NOTE_SAY,
    NOTE_FIX,
    NOTE_ASKS,
    NOTE_MUST,
    NOTE_SHOULD,
    NOTE_IN,
    NOTE_EACH,
    NOTE_NEVER,
    NOTE_NEEDS,
    NOTE_ONCE,
    NOTE_ALONE,
    NOTE_LAST,
    NOTE_GIVEN,
    NOTE_HINT,
    NOTE_MARK,
    NOTE_SLIP,
    NOTE_COUNT
} annotation_kind;

typedef struct annotation {
    bool present;
    const char *words[2];
    uint32_t numbers[2];
    struct rule *target; /* Where the first word names a rule, after grammar_check. */
} annotation;

typedef struct rule {
    const char *name;
    place where;
    size_t index;
    element *body;
    bool is_addition; /* Defined with "=/"; grammar_check merges it. */
    annotation notes[NOTE_COUNT];
    size_t uses;
    bool is_recursive;
} rule;

/* A header rule, taken apart. */
typedef struct header {
    rule *rule;
    const char *name, *compact;
    element *value;     /* Of a list, one element. */
    element *separator; /* Of a list. */
    bool may_be_empty;  /* Of a list. */
} header;

/* Start with only `errors` set, and end with arena_free on `memory`. */
typedef struct grammar {
    arena memory;
    FILE *errors;
    size_t error_count;
    list rules;
    list private_files;                /* The names of those that are a user's own. */
    header headers[MAX_HEADER_ID + 1]; /* By identifier; an unused one has no rule. */
    size_t header_count;               /* The highest identifier plus one. */
    list requirements, hints, marks;   /* See requirements.h. The last are names. */
} grammar;

/* Adds the rules of one file. `file` must outlive the grammar. */
void grammar_read(grammar *g, const char *file, const char *text, size_t size);

/* Resolves names and checks the whole. Nothing may be generated if it leaves an error. */
void grammar_check(grammar *g);

__attribute__((format(printf, 3, 4))) void grammar_error(grammar *g, place where,
                                                         const char *format, ...);

static inline bool has_note(const rule *r, annotation_kind kind) {
    return r->notes[kind].present;
}

/* The annotation's first word, or NULL. */
static inline const char *note_word(const rule *r, annotation_kind kind) {
    return r->notes[kind].words[0];
}

static inline element *child_at(const element *e, size_t index) {
    return e->children.items[index];
}

/* Parts of the two functions above. */
element *element_new(grammar *g, element_kind kind, place where);
void annotations_read(grammar *g, rule *r, place where, const char *text, const char *end);
void annotations_check(grammar *g, const rule *r);
void headers_collect(grammar *g);

#endif
