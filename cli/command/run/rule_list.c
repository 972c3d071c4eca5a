#include "command/run/rule_list.h"

#include "base/complain.h"
#include "base/view.h"
#include "check/rules/rule_list.h"
#include "report/jsonl/jsonl_report.h"
#include "report/jsonl/jsonl_writer.h"
#include "rules/explain_text.h"
#include "rules/explanation.h"

#include <stdlib.h>
#include <string.h>

typedef void rule_writer(FILE *out, const sipcheck_rule *rule);

static int compare_names(const void *left, const void *right) {
    return strcmp(((const sipcheck_rule *)left)->name, ((const sipcheck_rule *)right)->name);
}

static const char *reference_of(const sipcheck_rule *rule) {
    return rule->reference != NULL ? rule->reference : "";
}

/* The impact comes last, where it moves no column of release 0.1. */
static void put_row(FILE *out, const sipcheck_rule *rule) {
    const rule_impact usual = usual_impact_of(rule);
    fprintf(out, "%-36s %-8s %-*s", rule->name, sipcheck_severity_name(rule->severity),
            usual != IMPACT_NONE ? 30 : 0, reference_of(rule));
    if (usual != IMPACT_NONE) {
        fprintf(out, "  %s%s", impact_name(usual),
                explanation_of(rule).case_count > 1 ? ", or by header" : "");
    }
    fputc('\n', out);
}

/* `names` are apart by spaces, or as in "A, B and C". */
static void put_names(jsonl_writer *json, const char *key, const char *names) {
    if (names == NULL) {
        return;
    }
    jsonl_open(json, key, '[');
    for (sipcheck_text rest = view_of(names); rest.size > 0;) {
        sipcheck_text word = view_take_until(&rest, ' ');
        const sipcheck_text name = view_take_until(&word, ',');
        if (!sipcheck_text_equal_nocase(name, view_of("and"))) {
            jsonl_text(json, NULL, name);
        }
    }
    jsonl_close(json, ']');
}

static void put_cases(jsonl_writer *json, rule_explanation explanation) {
    jsonl_string(json, "topic", explanation.cases->topic);
    jsonl_string(json, "abnf", explanation.cases->grammar);
    jsonl_open(json, "cases", '[');
    for (size_t i = 0; i < explanation.case_count; i++) {
        const rule_case *each = &explanation.cases[i];
        jsonl_open(json, NULL, '{');
        put_names(json, "headers", each->headers);
        jsonl_string(json, "impact", impact_name(each->impact));
        jsonl_string(json, "why", each->why);
        jsonl_string(json, "wrong", each->wrong);
        jsonl_string(json, "right", each->right);
        put_names(json, "refused_by", each->evidence.refusing);
        put_names(json, "misread_by", each->evidence.misreading);
        put_names(json, "discarded_by", each->evidence.discarding);
        put_names(json, "accepted_by", each->evidence.accepting);
        jsonl_close(json, '}');
    }
    jsonl_close(json, ']');
}

static void put_record(FILE *out, const sipcheck_rule *rule) {
    jsonl_writer json = {.out = out};
    jsonl_open(&json, NULL, '{');
    jsonl_string(&json, "type", "rule");
    jsonl_string(&json, "rule", rule->name);
    jsonl_string(&json, "severity", sipcheck_severity_name(rule->severity));
    jsonl_text(&json, "ref", sipcheck_text_of(reference_of(rule)));
    jsonl_string(&json, "summary", rule->summary);
    jsonl_string(&json, "impact", impact_name(usual_impact_of(rule)));
    const rule_explanation explanation = explanation_of(rule);
    if (explanation.case_count > 0) {
        put_cases(&json, explanation);
    }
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
        if (i > 0 && put == write_explanation) {
            fputc('\n', asked->check.report_options.out);
        }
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
    if (put_rules(asked, asked->explained_rule, write_explanation) == 0) {
        complain("no rule matches '%s'; --list-rules names them all", asked->explained_rule);
        return EXIT_TROUBLE;
    }
    return EXIT_PASSED;
}
