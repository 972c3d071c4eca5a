/* The findings of one call, or of one message before its call is known. Start from zero. */
#ifndef CLI_CHECK_CALLS_ACCOUNT_H
#define CLI_CHECK_CALLS_ACCOUNT_H

#include "check/results/standing.h"

typedef struct call_account {
    uint64_t errors, warnings;
    /* The first of the findings that are likeliest to have harmed the call. */
    struct culprit {
        const sipcheck_rule *rule;
        char *sentence;
        uint64_t number, place;
        unsigned rank;
    } culprit;
    bool is_wanted; /* One of its messages has passed the filters. */
} call_account;

/* A finding between messages explains more than one of the same impact within a message. */
static inline unsigned culprit_rank(rule_impact level, bool is_exchange) {
    return 2 * (unsigned)level + is_exchange;
}

#endif
