#include "rules/explanation.h"

#include "base/view.h"

/* Sorted by rule, and each rule's case for all headers comes first. */
#include "rule_cases.inc"

rule_explanation explanation_of(const sipcheck_rule *rule) {
    size_t first = 0;
    for (size_t end = COUNT_OF(cases); first < end;) {
        const size_t middle = first + (end - first) / 2;
        if (strcmp(cases[middle].rule, rule->name) < 0) {
            first = middle + 1;
        } else {
            end = middle;
        }
    }
    size_t count = 0;
    while (first + count < COUNT_OF(cases) && strcmp(cases[first + count].rule, rule->name) == 0) {
        count++;
    }
    return (rule_explanation){cases + first, count};
}

bool names_header(const char *names, sipcheck_header_id header) {
    const sipcheck_header_info *info = sipcheck_header_describe(header);
    const sipcheck_text wanted = view_of(info != NULL ? info->name : "other");
    for (sipcheck_text rest = view_of(names != NULL ? names : ""); rest.size > 0;) {
        if (sipcheck_text_equal_nocase(view_take_until(&rest, ' '), wanted)) {
            return true;
        }
    }
    return false;
}

const rule_case *case_of(const sipcheck_rule *rule, sipcheck_header_id header) {
    const rule_explanation explanation = explanation_of(rule);
    for (size_t i = 1; i < explanation.case_count; i++) {
        if (names_header(explanation.cases[i].headers, header)) {
            return &explanation.cases[i];
        }
    }
    return explanation.case_count > 0 ? explanation.cases : NULL;
}
