#include "report/common/shortlist.h"

#include <stdlib.h>

const rule_impact shown_impacts[IMPACT_LEVELS] = {IMPACT_BREAKS, IMPACT_RISKY, IMPACT_COSMETIC,
                                                  IMPACT_NONE};

bool shortlist_wants(const subject *about, const rule_count *rule) {
    const finding_standing *standing = about->standing;
    /* One example of a note on a message is enough. */
    return standing->begun != NULL && (standing->impact != IMPACT_NONE || about->message == NULL ||
                                       rule->by_impact[IMPACT_NONE].fault_count == 1);
}

void shortlist_add(shortlist *list, const pen *with, subject *about,
                   const sipcheck_finding *finding) {
    list->faults = reallocate(list->faults, (list->count + 1) * sizeof *list->faults);
    listed_fault *listed = &list->faults[list->count++];
    *listed = (listed_fault){.fault = about->standing->begun,
                             .rule = finding->rule,
                             .impact = about->standing->impact,
                             .call_key = subject_call_key(about)};
    size_t size = 0;
    pen held = *with;
    held.out = allocated(open_memstream(&listed->wording, &size));
    put_finding(&held, about, finding);
    fclose(held.out);
}

bool fails_by_substance(const tally *counts, const report_options *options) {
    for (size_t i = 0; i < counts->rule_count; i++) {
        const rule_count *row = &counts->rules[i];
        if (row->rule->severity >= options->fail_on &&
            row->by_impact[IMPACT_BREAKS].count + row->by_impact[IMPACT_RISKY].count > 0) {
            return true;
        }
    }
    return false;
}

bool shortlist_shows(const listed_fault *listed, const tally *counts,
                     const report_options *options) {
    return listed->impact != IMPACT_COSMETIC || options->shows_all ||
           (listed->rule->severity >= options->fail_on && !fails_by_substance(counts, options));
}

void put_listed_fault(const pen *with, const listed_fault *listed) {
    const fault *known = listed->fault;
    fputs(listed->wording, with->out);
    if (listed->impact == IMPACT_NONE && known->copies + known->repeats == 0) {
        return;
    }
    open_prose(with);
    fputs(listed->impact != IMPACT_NONE ? "  impact: " : "  ", with->out);
    put_impact(with, listed->impact, 0);
    if (known->copies > 0) {
        fputs("; copied ", with->out);
        put_count(with->out, known->copies, "time");
    }
    if (known->repeats > 0) {
        fputs("; repeated ", with->out);
        put_count(with->out, known->repeats, "time");
    }
    for (size_t i = 0; i < known->other_header_count; i++) {
        fprintf(with->out, "%s%s", i == 0 ? ", also in " : ", ",
                sipcheck_header_describe(known->other_headers[i])->name);
    }
    const rule_evidence *evidence = evidence_of(listed->rule, known->header);
    if (evidence != NULL && evidence->sentence != NULL) {
        fputs(". ", with->out);
        put_string(with->out, evidence->sentence, with->style);
    }
    close_prose(with);
}

void shortlist_free(shortlist *list) {
    for (size_t i = 0; i < list->count; i++) {
        free(list->faults[i].wording);
    }
    free(list->faults);
}
