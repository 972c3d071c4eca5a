/* What the reports say of calls. */
#ifndef CLI_REPORT_COMMON_CALL_WORDING_H
#define CLI_REPORT_COMMON_CALL_WORDING_H

#include "report/common/wording.h"

/* "caller" or "callee", or NULL. */
const char *party_name(sipcheck_party party);

/* Its outcome, and a word more if it succeeded in spite of a fault that breaks calls. */
const char *outcome_wording(const call_result *result);

/* The status, who ended it and why, and the finding that is likeliest to have harmed the call. */
void put_cause(const pen *with, const call_result *result);

/* Its place, method, parties, outcome and cause. */
void put_call_line(const pen *with, const call_result *result);

uint64_t call_total(const tally *counts);

/* "3 succeeded, 1 rejected" */
void put_outcomes(FILE *out, const tally *counts);

/* A line, between `before` and `after`, on what the tracker could not follow. Nothing if none. */
void put_unfollowed(FILE *out, const tally *counts, const char *before, const char *after);

/* The order in which calls are listed: failed ones first, INVITEs first, then as they began. */
typedef struct call_order {
    unsigned group;
    uint64_t input, number;
} call_order;

/* The first `limit` calls in that order, each with its wording. Set `limit`, and the rest to 0. */
typedef struct call_list {
    struct listed_call {
        call_order order;
        uint64_t key;
        char *wording;
    } * calls;
    size_t count, limit;
} call_list;

/* Where to put the call's wording, to be freed with the list; NULL if it is not among the first. */
char **call_list_add(call_list *list, const call_result *result);
void call_list_free(call_list *list);

#endif
