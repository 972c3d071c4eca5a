/* How a finding stands to the others: how much it matters, and where its fault began. */
#ifndef CLI_CHECK_RESULTS_STANDING_H
#define CLI_CHECK_RESULTS_STANDING_H

#include "rules/impact.h"

#define IMPACT_LEVELS (IMPACT_BREAKS + 1)
#define MAX_OTHER_HEADERS 4

/* Where a message is. Zero means unknown. */
typedef struct message_place {
    const char *file;
    uint64_t number, frame, line;
} message_place;

/* One slip of one sender, with all the findings that it has led to so far. */
typedef struct fault {
    uint64_t key;
    uint64_t copies;  /* Its bytes were forwarded, echoed or retransmitted. */
    uint64_t repeats; /* The sender made it again. */
    sipcheck_header_id header, other_headers[MAX_OTHER_HEADERS];
    size_t other_header_count;
} fault;

typedef struct finding_standing {
    rule_impact impact;
    uint64_t copied_from; /* The message that had these bytes first, or 0. */
    uint64_t fault_key;   /* The same for all findings of one fault. */
    /* Set where one of a rule's first few faults begins. It counts on until the report ends. */
    const fault *begun;
    bool is_between_messages;
    /* Of such a finding: the earlier message, or NULL, and what disagrees in it. */
    const message_place *related;
    sipcheck_header_id related_header;
} finding_standing;

#endif
