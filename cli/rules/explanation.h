/* A rule's explanation as data, for --explain and the reports. All of it is static. */
#ifndef CLI_RULES_EXPLANATION_H
#define CLI_RULES_EXPLANATION_H

#include "rules/impact.h"

/* A rule in some headers. Texts are ASCII, with "\n" between lines, and NULL where absent. */
typedef struct rule_case {
    const char *rule;
    const char *headers; /* "Via From To"; NULL in a rule's first case, which is for all others. */
    rule_impact impact;
    const char *topic;
    const char *why;
    const char *wrong;
    const char *right;
    const char *grammar;      /* ABNF. */
    const char *tried_header; /* Where the fault of the example is, if receivers were asked. */
    rule_evidence evidence;
} rule_case;

/* What a rule asks for is its `summary`; its cases tell the rest. A note has none. */
typedef struct rule_explanation {
    const rule_case *cases;
    size_t case_count;
} rule_explanation;

rule_explanation explanation_of(const sipcheck_rule *rule);

/* The case that holds for a finding in `header`, or NULL if the rule has none. */
const rule_case *case_of(const sipcheck_rule *rule, sipcheck_header_id header);

/* Whether `names`, a case's `headers` or `tried_header`, has this one. */
bool names_header(const char *names, sipcheck_header_id header);

/* The receivers that were asked, with their versions: "Kamailio 5.6.3, ...". */
extern const char receiver_versions[];

#endif
