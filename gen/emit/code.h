/* The state of one set of lexers while it is being written. */
#ifndef GEN_CODE_H
#define GEN_CODE_H

#include "gen/emit/emit.h"
#include "gen/lower/dispatch_keys.h"

/* How the function that is being written treats what it uses. */
typedef enum style {
    STYLE_COMPACT, /* Calls the large rules. */
    STYLE_USUAL,   /* Writes them out, and calls only a dispatch whose name is not `usual`. */
    STYLE_SCREEN   /* The same, and stores only what is `checked`. */
} style;

typedef struct coder {
    lowering *l;
    arena *memory;
    bool careful;
    style style;
    bool is_in_head;    /* The fast lexers may then use its breaks (lib/simd/breaks.h). */
    bool is_for_fields; /* In a function that screening never calls. */
    bool is_in_callee;  /* In a function for a part of a value. */
    buffer data, leaves, prototypes, functions;
    list classes;            /* The initialisers of the byte classes so far. */
    list leaf_bodies;        /* The re2c rules of the leaves so far. */
    list automata;           /* The tables of the automata so far. */
    list wanted;             /* The rules that are called as functions. */
    list dispatches;         /* The dispatches that are. */
    list bodies, body_names; /* Of the functions so far. */
    unsigned twice_count;    /* Of the hints so far that wait for a second value. */
    unsigned last_label;
    unsigned key;               /* The label of the innermost dispatch. */
    const char *before_the_end; /* Tests that the innermost extent goes on at `p`. */
    bool is_stored;             /* Inside a capture that is stored. */
    unsigned indent;
} coder;

/* Generated code moves the cursor `p` towards `end`, or jumps to the label `fail`. */
typedef unsigned label;

label new_label(coder *c);
__attribute__((format(printf, 2, 3))) void line(coder *c, const char *format, ...);
void place_label(coder *c, label which);
const char *quoted(coder *c, const char *string);

/* code.c: any expression. */
void code_expr(coder *c, const expr *e, label fail);
/* Of the function of a rule. */
const char *rule_prefix(const coder *c);

/* code_leaf.c: bytes, runs and re2c lexers. */
const char *class_name(coder *c, byteset bytes);
const char *byte_test(coder *c, byteset bytes);
void code_run(coder *c, byteset bytes);
/* Sets `p` by a re2c lexer. With `to_end`, for the careful lexers, it must reach `end`. */
void code_leaf(coder *c, const expr *e, bool to_end, label fail);
/* The name of the re2c lexer for `e`. It returns a leaf_match. */
const char *leaf_function(coder *c, const expr *e);
const char *word_test(coder *c, const list *word);

/* code_dispatch.c */
void code_dispatch(coder *c, const expr *e, label fail);
const char *dispatch_function(coder *c, size_t index);

/* code_within.c. The extent starts at the variable start<id>. */
void code_within(coder *c, const expr *e, label id, label fail);

/* code_hints.c */
void code_marked(coder *c, const expr *e, label id, label fail);
/* The function that screens a value of header `id` by `screen`, and gives that header's hints. */
const char *code_hinting(coder *c, size_t id, const char *screen);

/* code_effect.c: the nodes that come from annotations. */
void code_effect(coder *c, const expr *e, label fail);
/* The child of `e`, between `enter` and `leave`. `leave` runs on failure too. */
void code_bracketed(coder *c, const expr *e, const char *enter, const char *leave, label fail);
/* Takes back what `e` may have stored before it failed. */
void code_undo(coder *c, const expr *e);

#endif
