/* All rules of the library, from the tables that the build has listed. */
#include "base/ascii.h"
#include "finding/report.h"

#include <string.h>

#define RULE_TABLE(name) extern const sipcheck_rule_table sipcheck_##name##_rules;
#include "rule_tables.inc"
#undef RULE_TABLE

static const sipcheck_rule_table *const tables[] = {
#define RULE_TABLE(name) &sipcheck_##name##_rules,
#include "rule_tables.inc" // NOLINT(readability-duplicate-include): an X macro
#undef RULE_TABLE
};

const sipcheck_rule *sipcheck_rule_at(size_t index) {
    for (size_t i = 0; i < COUNT_OF(tables); i++) {
        if (index < tables[i]->count) {
            return &tables[i]->rules[index];
        }
        index -= tables[i]->count;
    }
    return NULL;
}

const sipcheck_rule *sipcheck_rule_lookup(const char *name) {
    const sipcheck_rule *rule = NULL;
    for (size_t i = 0; (rule = sipcheck_rule_at(i)) != NULL; i++) {
        if (strcmp(rule->name, name) == 0) {
            break;
        }
    }
    return rule;
}
