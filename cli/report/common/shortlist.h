/* The faults that the reports for people show: each once, where it began, the worst first. */
#ifndef CLI_REPORT_COMMON_SHORTLIST_H
#define CLI_REPORT_COMMON_SHORTLIST_H

#include "check/results/report_format.h"
#include "report/common/wording.h"

typedef struct listed_fault {
    const fault *fault;
    const sipcheck_rule *rule;
    rule_impact impact;
    uint64_t call_key;
    char *wording; /* Its first finding, as put_finding writes it. */
} listed_fault;

/* It holds a few faults of each rule. Start from zero. */
typedef struct shortlist {
    listed_fault *faults;
    size_t count;
} shortlist;

/* The order in which impacts are shown. Notes have none, and come last. */
extern const rule_impact shown_impacts[IMPACT_LEVELS];

/* Whether the finding begins a fault that is worth listing. */
bool shortlist_wants(const subject *about, const rule_count *rule);

/* Only the style and colour of `with` are used. */
void shortlist_add(shortlist *list, const pen *with, subject *about,
                   const sipcheck_finding *finding);

/* Whether anything but cosmetic findings and notes fails the run, by the counts so far. */
bool fails_by_substance(const tally *counts, const report_options *options);

/* A cosmetic fault is shown only if nothing else tells why the run fails. */
bool shortlist_shows(const listed_fault *listed, const tally *counts,
                     const report_options *options);

/* Its first finding, and a line on what became of it. */
void put_listed_fault(const pen *with, const listed_fault *listed);

void shortlist_free(shortlist *list);

#endif
