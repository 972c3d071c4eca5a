/* Turns rules into expressions, for one of the two sets of lexers. */
#ifndef GEN_LOWER_H
#define GEN_LOWER_H

#include "gen/lower/expr.h"

typedef enum variant {
    /* The whole grammar with its deviations, leaving a trace that explains a failure. */
    VARIANT_CAREFUL,
    /* Valid input of the usual shape only. Whatever it refuses goes to the careful lexers. */
    VARIANT_FAST
} variant;

typedef struct lowering {
    grammar *g;
    variant kind;
    struct lowering *whole; /* The careful one, as a key or an extent is never pruned. */
    expr **done;            /* By rule index. */
    bool *open;
    bool is_nested; /* Inside the second level of a recursive rule. */
} lowering;

/* A careful lowering if `careful` is NULL, else a fast one. */
lowering *lowering_new(grammar *g, lowering *careful);

expr *lower_rule(lowering *l, const rule *r);
expr *lower_element(lowering *l, const element *e);

/* Between lower.c and dispatch.c. */
expr *lower_annotations(lowering *l, const rule *r, expr *body);
expr *lower_dispatch(lowering *l, const rule *r);
/* For the fast lexers, without CR and LF: they rely on the line end to stop them. */
expr *lower_within_line(lowering *l, expr *e);
expr *lower_probe(lowering *l, const rule *r, annotation_kind kind);

#endif
