/* Random sentences of the grammar, and near misses. The same seed gives the same text. */
#ifndef CLI_GRAMMAR_SENTENCE_H
#define CLI_GRAMMAR_SENTENCE_H

#include "grammar/abnf.h"

/* Part of `out`, by offsets. */
typedef struct stretch {
    size_t begin, end;
} stretch;

/* Appends a derivation of `e`. As a rule it is valid, but only the interpreter can tell: a random
 * name may happen to be a known one. Returns one round of an unbounded repetition in it, which may
 * be empty. */
stretch add_sentence(byte_string *out, const element *e, uint64_t *random);

enum {
    MAX_PATH = 96,
    MAX_CHOICES = 2048
};

/* Steers a derivation, and learns which way it went. */
typedef struct guide {
    const element *path[MAX_PATH]; /* Each lies directly in the one before. It takes them all. */
    size_t length;
    const element *choices[MAX_CHOICES]; /* The first alternatives that it took. */
    size_t choice_count;
} guide;

/* Appends a derivation with no form that the grammar marks as deviant or tolerated. */
void add_guided_sentence(byte_string *out, const element *e, uint64_t *random, guide *way);

/* Whether `e` names a rule that only a faulty text matches. */
bool is_faulty_form(const element *e);

/* Appends a derivation with one small fault: an element left out or doubled, a byte or a number
 * just outside its range, a stray delimiter. */
void add_near_miss(byte_string *out, const element *e, uint64_t *random);

/* Appends one or the other. */
void add_text(byte_string *out, const element *e, uint64_t *random);

/* Appends "Name: value" with no line end, in any spelling of the name, or an entry's text. */
void add_line(byte_string *out, const start_rule *from, uint64_t *random);

/* Appends a request or a response with the mandatory headers, some others, and maybe a body. */
void add_message(byte_string *out, uint64_t *random);

#endif
