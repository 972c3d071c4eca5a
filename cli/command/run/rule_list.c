#include "command/run/rule_list.h"

#include "base/complain.h"
#include "check/rules/rule_list.h"
#include "report/jsonl/jsonl_report.h"
#include "report/jsonl/jsonl_writer.h"

#include <stdlib.h>
#include <string.h>

typedef void rule_writer(FILE *out, const sipcheck_rule *rule);

static int compare_names(const void *left, const void *right) {
    return strcmp(((const sipcheck_rule *)left)->name, ((const sipcheck_rule *)right)->name);
}

static const char *reference_of(const sipcheck_rule *rule) {
    return rule->reference != NULL ? rule->reference : "";
}

static void put_row(FILE *out, const sipcheck_rule *rule) {
    fprintf(out, "%-36s %-8s %s\n", rule->name, sipcheck_severity_name(rule->severity),
            reference_of(rule));
}

static void put_explanation(FILE *out, const sipcheck_rule *rule) {
    fprintf(out, "%s (%s)\n  %s\n", rule->name, sipcheck_severity_name(rule->severity),
            rule->summary);
    if (reference_of(rule)[0] != '\0') {
        fprintf(out, "  See %s.\n", rule->reference);
    }
}

static void put_record(FILE *out, const sipcheck_rule *rule) {
    jsonl_writer json = {.out = out};
    jsonl_open(&json, NULL, '{');
    jsonl_string(&json, "type", "rule");
    jsonl_string(&json, "rule", rule->name);
    jsonl_string(&json, "severity", sipcheck_severity_name(rule->severity));
    jsonl_text(&json, "ref", sipcheck_text_of(reference_of(rule)));
    jsonl_string(&json, "summary", rule->summary);
    jsonl_close(&json, '}');
    fputc('\n', out);
}

/* Returns how many rules match. */
static size_t put_rules(const settings *asked, const char *glob, rule_writer *as_text) {
    sipcheck_rule *rules = allocate(1, sizeof *rules);
    size_t count = 0;
    const sipcheck_rule *rule = NULL;
    for (size_t i = 0; (rule = rule_at(i)) != NULL; i++) {
        if (rule_matches(rule, glob)) {
            rules = reallocate(rules, (count + 1) * sizeof *rules);
            rules[count++] = *rule;
        }
    }
    qsort(rules, count, sizeof *rules, compare_names);
    rule_writer *put = asked->check.format == &jsonl_report ? put_record : as_text;
    for (size_t i = 0; i < count; i++) {
        put(asked->check.report_options.out, &rules[i]);
    }
    free(rules);
    return count;
}

exit_status list_rules(const settings *asked) {
    put_rules(asked, "*", put_row);
    return EXIT_PASSED;
}

exit_status explain_rule(const settings *asked) {
    if (put_rules(asked, asked->explained_rule, put_explanation) == 0) {
        complain("no rule matches '%s'; --list-rules names them all", asked->explained_rule);
        return EXIT_TROUBLE;
    }
    return EXIT_PASSED;
}
