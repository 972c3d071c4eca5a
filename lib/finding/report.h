/* How any check in the library turns a fault into a finding. */
#ifndef SIPCHECK_CHECK_REPORT_H
#define SIPCHECK_CHECK_REPORT_H

#include <sipcheck/validate.h>

/* A folder lib/NAME with a file rules.c defines `sipcheck_NAME_rules`; the build lists them all. */
typedef struct sipcheck_rule_table {
    const sipcheck_rule *rules;
    size_t count;
} sipcheck_rule_table;

typedef struct sipcheck_reporter {
    const char *input; /* Offsets count from here. */
    sipcheck_finding_handler handler;
    void *context;
    size_t errors;
} sipcheck_reporter;

/* A finding before it is put into words. Only `rule` and `at` must be set. */
typedef struct sipcheck_draft {
    const sipcheck_rule *rule;
    sipcheck_text at; /* Inside the input. */
    sipcheck_header_id header;
    size_t header_number; /* The line's index plus one, or 0. */
    const char *fix;
    const char *reference;
} sipcheck_draft;

/* Counts the finding and, if there is a handler, words it and hands it over. `format` knows %s
 * (a C string), %u (unsigned), %zu, and %.*s for captured text, which is escaped and cut short.
 * The fix is escaped too. */
__attribute__((format(printf, 3, 4))) void
sipcheck_report(sipcheck_reporter *reporter, const sipcheck_draft *draft, const char *format, ...);

/* With no handler, only errors are worth looking for. */
static inline bool is_heard(const sipcheck_reporter *reporter, const sipcheck_rule *rule) {
    return reporter->handler != NULL || rule->severity == SIPCHECK_SEVERITY_ERROR;
}

/* All that a finding comes to if there is no handler. */
static inline void count_finding(sipcheck_reporter *reporter, const sipcheck_rule *rule) {
    reporter->errors += rule->severity == SIPCHECK_SEVERITY_ERROR;
}

#endif
