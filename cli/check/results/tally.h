/* The counts of a run. Its tables are bounded, however long the run. Start from zero. */
#ifndef CLI_CHECK_RESULTS_TALLY_H
#define CLI_CHECK_RESULTS_TALLY_H

#include "check/results/call_result.h"
#include "check/results/subject.h"

#define SEVERITY_COUNT 3
#define MAX_SENDERS 4096
#define MAX_AGENT_SIZE 64
/* How many faults of one rule and impact are shown, unless all findings are asked for. */
#define SHOWN_PER_RULE 5

typedef struct rule_count {
    const sipcheck_rule *rule;
    size_t index; /* Rules are numbered from 0 as they are met. */
    uint64_t count;
    struct impact_count {
        uint64_t count, copies;
        fault *faults[SHOWN_PER_RULE];
        size_t fault_count;
    } by_impact[IMPACT_LEVELS];
    bool is_ignored;
} rule_count;

/* An address, without its port, and a User-Agent or Server. Either may be unknown. */
typedef struct sender {
    endpoint address;
    char agent[MAX_AGENT_SIZE], shown_agent[MAX_AGENT_SIZE]; /* As sent, and masked. */
    size_t agent_size;
} sender;

typedef struct sender_count {
    sender sender;
    uint64_t findings[SEVERITY_COUNT];
} sender_count;

typedef struct skip_count {
    const skip_reason *reason;
    uint64_t count;
} skip_count;

typedef struct tally {
    uint64_t files, unreadable, messages, documents, invalid, ignored;
    uint64_t findings[SEVERITY_COUNT];
    uint64_t calls[OUTCOME_COUNT], failed_calls;
    uint64_t evicted;    /* Calls, dialogs and transactions that the tracker dropped for a limit. */
    uint64_t unfollowed; /* Messages that it could not follow. */
    rule_count *rules;
    size_t rule_count;
    sender_count *senders;
    size_t sender_count;
    sender_count other_senders; /* Those that came when the table was full. */
    uint16_t *sender_slots;     /* A hash table of indexes into `senders`, plus one. */
    skip_count *skips;
    size_t skip_count;
} tally;

/* The rule's row, or NULL if it has none yet. Rows last until the next one is added. */
rule_count *tally_find_rule(tally *counts, const sipcheck_rule *rule);
rule_count *tally_add_rule(tally *counts, const sipcheck_rule *rule);

/* Counts a finding in its rule's row and for its fault, and sets `standing->begun`. */
void tally_finding(tally *counts, rule_count *row, const sipcheck_finding *finding,
                   finding_standing *standing);

/* The row lasts until tally_sort. */
sender_count *tally_sender(tally *counts, subject *about);
void tally_skip(tally *counts, const skip_reason *reason, uint64_t count);

/* Drops the rules with no count, and puts the gravest and commonest rows first. Count no more after
 * it.
 */
void tally_sort(tally *counts);

/* The sum of the senders from `index` on, and of those for which the table had no room. */
sender_count tally_senders_from(const tally *counts, size_t index);

static inline bool sender_is_blamed(const sender_count *row) {
    return row->findings[SIPCHECK_SEVERITY_ERROR] + row->findings[SIPCHECK_SEVERITY_WARNING] > 0;
}

void tally_free(tally *counts);

#endif
