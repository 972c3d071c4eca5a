/* Makes whole messages: it adds random sentences to a plain one, and keeps those that leave it
 * valid. */
#ifndef CLI_COMMAND_GENERATE_COMPOSE_H
#define CLI_COMMAND_GENERATE_COMPOSE_H

#include "command/generate/coverage.h"
#include "command/generate/draft.h"

enum {
    MAX_METHODS = 32
};

/* Start from zero, but for `random` and what was asked for. */
typedef struct composer {
    uint64_t random;
    sipcheck_text methods[MAX_METHODS]; /* With none, all that the library knows. */
    size_t method_count;
    sipcheck_header_set headers; /* Each message has one of these, if `is_narrowed`. */
    bool is_narrowed;

    coverage used;
    sipcheck_header_set seen;
    const start_rule *roots[SIPCHECK_HEADER_ID_COUNT];
    size_t root_count, turn;
    uint64_t serial;
    draft message;
    byte_string pool, text;
    byte_string choices;       /* The alternatives of the message so far, as pointers. */
    const start_rule *subject; /* The header whose turn it is. */
} composer;

void composer_start(composer *self);
/* These leave the message in `text`. False if none can be made of what was asked for. */
bool compose_valid(composer *self);
bool compose_faulty(composer *self, judgement *fault);
void composer_free(composer *self);

#endif
