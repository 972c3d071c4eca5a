/* What a fault does in practice, and what real receivers did with its example. From rules/. */
#ifndef CLI_RULES_IMPACT_H
#define CLI_RULES_IMPACT_H

#include <sipcheck/validate.h>

/* In rising order. Only a note has none. */
typedef enum rule_impact {
    IMPACT_NONE,
    IMPACT_COSMETIC,
    IMPACT_RISKY,
    IMPACT_BREAKS
} rule_impact;

/* Of a finding of `rule` in `header`. A rule that rules/ lacks is risky. */
rule_impact impact_of(const sipcheck_rule *rule, sipcheck_header_id header);
/* In the headers for which the rule has no impact of their own. */
rule_impact usual_impact_of(const sipcheck_rule *rule);

/* "cosmetic", "risky" or "breaks"; NULL for none. */
const char *impact_name(rule_impact impact);
/* IMPACT_NONE if `name` is none of those. */
rule_impact impact_named(const char *name);

/* What the receivers did with one wrong example, which may differ from a user's message. Each list
 * reads as "Kamailio, oSIP2 and libre", and is NULL if it is empty. A receiver that could not be
 * asked is in none. */
typedef struct rule_evidence {
    const char *refusing;   /* They refuse the message. */
    const char *misreading; /* They take it, but lose or change a field that routes it. */
    const char *discarding; /* They take it, but cannot read the faulty header. */
    const char *accepting;
    /* All but the last in a sentence: "Kamailio and libre refuse this rule's example." or NULL. */
    const char *sentence;
} rule_evidence;

/* NULL unless receivers were given an example of this rule in this very header. */
const rule_evidence *evidence_of(const sipcheck_rule *rule, sipcheck_header_id header);

#endif
