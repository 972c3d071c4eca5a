#include "rules/impact.h"

#include "base/common.h"
#include "rules/explanation.h"

#include <string.h>

static const char *const names[] = {
    [IMPACT_COSMETIC] = "cosmetic", [IMPACT_RISKY] = "risky", [IMPACT_BREAKS] = "breaks"};

static rule_impact impact_in(const sipcheck_rule *rule, const rule_case *found) {
    if (rule->severity == SIPCHECK_SEVERITY_NOTE) {
        return IMPACT_NONE;
    }
    return found != NULL ? found->impact : IMPACT_RISKY;
}

rule_impact impact_of(const sipcheck_rule *rule, sipcheck_header_id header) {
    return impact_in(rule, case_of(rule, header));
}

rule_impact usual_impact_of(const sipcheck_rule *rule) {
    const rule_explanation explanation = explanation_of(rule);
    return impact_in(rule, explanation.case_count > 0 ? explanation.cases : NULL);
}

const char *impact_name(rule_impact impact) {
    return names[impact];
}

rule_impact impact_named(const char *name) {
    for (size_t i = IMPACT_COSMETIC; i < COUNT_OF(names); i++) {
        if (strcmp(names[i], name) == 0) {
            return (rule_impact)i;
        }
    }
    return IMPACT_NONE;
}

const rule_evidence *evidence_of(const sipcheck_rule *rule, sipcheck_header_id header) {
    const rule_case *found = case_of(rule, header);
    return found != NULL && names_header(found->tried_header, header) ? &found->evidence : NULL;
}
