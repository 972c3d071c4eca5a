/* A rule's explanation as text for a terminal. */
#ifndef CLI_RULES_EXPLAIN_TEXT_H
#define CLI_RULES_EXPLAIN_TEXT_H

#include <sipcheck/validate.h>

#include <stdio.h>

void write_explanation(FILE *out, const sipcheck_rule *rule);

#endif
