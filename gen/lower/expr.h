/* The grammar as the emitters see it: names expanded, annotations turned into nodes, and each
 * node knowing what it can start with and where it can end. */
#ifndef GEN_EXPR_H
#define GEN_EXPR_H

#include "gen/base/byteset.h"
#include "gen/read/grammar.h"

typedef enum expr_kind {
    EXPR_NOTHING, /* Never matches. */
    EXPR_BYTE,
    EXPR_SEQUENCE,
    EXPR_CHOICE,
    EXPR_REPEAT,
    EXPR_RULE, /* May become a function. */
    /* The rest are not regular. */
    EXPR_RECURSION, /* A call of the rule that encloses it. */
    EXPR_END,       /* The end of the enclosing extent. */
    EXPR_KEY,       /* The name that the enclosing dispatch has read. */
    EXPR_DISPATCH,  /* Its children are the alternatives, with the fallback last. */
    /* These have one child, and take their arguments from `rule`. */
    EXPR_RANGE,
    EXPR_WITHIN,
    EXPR_NESTING,
    EXPR_DEVIATION,
    EXPR_CAPTURE,
    EXPR_SET,
    EXPR_PARAMS,
    EXPR_MARK,
    EXPR_USUAL, /* Around an alternative of a dispatch. */
    EXPR_PART,
    EXPR_WHEN
} expr_kind;

typedef struct expr {
    expr_kind kind;
    list children;
    list probes; /* A dispatch's keys, or the one rule that WITHIN or WHEN names. All regular. */
    const rule *rule;
    const char *called;
    uint32_t min, max;

    bool is_regular;
    bool is_nullable; /* It can match no bytes. */
    byteset first;    /* Of EXPR_BYTE, its bytes. */
    byteset extends;  /* Holds every byte that can lead from one match to a longer one. */
    byteset alphabet;
    size_t weight; /* A measure of the code that it needs. */
} expr;

static inline expr *part_at(const expr *e, size_t index) {
    return e->children.items[index];
}

static inline bool expr_is_empty(const expr *e) {
    return e->kind == EXPR_SEQUENCE && e->children.count == 0;
}

/* Constructors. They simplify, so the result may be of another kind. */
expr *expr_leaf(arena *memory, expr_kind kind);
expr *expr_byte(arena *memory, byteset bytes);
expr *expr_sequence(arena *memory, list parts);
expr *expr_choice(arena *memory, list alternatives);
expr *expr_repeat(arena *memory, expr *child, uint32_t min, uint32_t max);
expr *expr_wrap(arena *memory, expr_kind kind, const rule *r, expr *child);
expr *expr_copy(arena *memory, const expr *e);

/* Adds an alternative to a dispatch. */
void expr_add_branch(arena *memory, expr *dispatch, expr *key, expr *body);
/* What `e` matches using the `allowed` bytes only. Not for an expression with recursion. */
expr *expr_restricted(arena *memory, expr *e, byteset allowed);

/* Whether `extent` is nothing but a run of `bytes`, which a match of `content` is long enough for.
 */
bool expr_is_run_for(const expr *extent, const expr *content, byteset *bytes);

/* What a rule node stands for. It stops at one that has a phrase of its own. */
const expr *expr_inside(const expr *e);

/* Whether a regular choice or repetition gives its longest match when matched step by step. */
bool expr_is_stepwise(const expr *e);

/* A sequence's parts or a choice's alternatives, with regular neighbours joined wherever only a
 * longest match can tell them apart. */
list expr_steps(arena *memory, const expr *e);

/* Splits what an unbounded repetition repeats into the single bytes, which can be skipped as one
 * run, and the `others`. */
byteset expr_run_bytes(arena *memory, const expr *repeat, list *others);

/* Whether a rule node is called as a function, and not written out where it is used. */
bool expr_is_shared(const expr *e);

#endif
