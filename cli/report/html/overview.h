/* The parts of the page that come from the counts and the rules. */
#ifndef CLI_REPORT_HTML_OVERVIEW_H
#define CLI_REPORT_HTML_OVERVIEW_H

#include "report/common/shortlist.h"

/* From the doctype to the verdict and the totals. */
void put_top(FILE *out, const tally *counts, exit_status status);

void put_rule_table(FILE *out, const tally *counts);
void put_sender_table(FILE *out, const tally *counts);

/* Links to each are "#rule-" and its name. `faults` tells which headers to give examples of. */
void put_explanations(FILE *out, const tally *counts, const shortlist *faults);

#endif
