/* A call that has ended, as the reports see it. */
#ifndef CLI_CHECK_RESULTS_CALL_RESULT_H
#define CLI_CHECK_RESULTS_CALL_RESULT_H

#include "check/results/standing.h"
#include "source/sink.h"

#define OUTCOME_COUNT (SIPCHECK_OUTCOME_UNANSWERED + 1)

/* All of it lasts only while the report is being told. */
typedef struct call_result {
    sipcheck_call call; /* With its secrets masked, unless they are to be shown. */
    uint64_t key;       /* As subject_call_key gives it. */
    uint64_t input;
    bool is_live;
    message_place first;
    origin start; /* Only its time is set. */
    uint64_t errors, warnings;
    /* The finding that is likeliest to have harmed it, if any. Its sentence may be NULL. */
    const sipcheck_rule *culprit;
    const char *culprit_sentence;
    message_place culprit_place;
    /* It was rejected or unanswered, or a finding between its messages breaks it. */
    bool has_failed;
} call_result;

#endif
