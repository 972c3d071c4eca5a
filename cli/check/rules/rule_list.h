/* Every rule that the program can report: those of its own modules, then the library's. */
#ifndef CLI_CHECK_RULES_RULE_LIST_H
#define CLI_CHECK_RULES_RULE_LIST_H

#include "source/sink.h"

/* By index from 0; NULL past the last. */
const sipcheck_rule *rule_at(size_t index);

bool rule_matches(const sipcheck_rule *rule, const char *glob);

#endif
