/* The report for CI: a test case for each rule that a file breaks, or one for a clean file. */
#include "report/junit/junit_report.h"

#include "base/view.h"
#include "report/common/call_wording.h"
#include "report/common/spool.h"

#include <inttypes.h>
#include <stdlib.h>

/* One rule's findings in the file being read. */
typedef struct rule_case {
    const sipcheck_rule *rule;
    uint64_t count;
    char *first_sentence;
    spool *findings;
} rule_case;

typedef struct junit_state {
    const report_options *options;
    spool *cases;
    rule_case *rules; /* By rule_count's index. */
    size_t rule_capacity;
    uint64_t tests, failures, errors, skipped;
    bool is_whole;
} junit_state;

static void *start(const report_options *options) {
    junit_state *state = allocate(1, sizeof *state);
    *state = (junit_state){.options = options, .cases = spool_open(), .is_whole = true};
    return state;
}

static bool wants(void *context, const subject *about, const rule_count *rule) {
    (void)about;
    junit_state *state = context;
    for (; state->rule_capacity <= rule->index; state->rule_capacity++) {
        state->rules = reallocate(state->rules, (state->rule_capacity + 1) * sizeof *state->rules);
        state->rules[state->rule_capacity] = (rule_case){0};
    }
    return ++state->rules[rule->index].count <= SHOWN_PER_RULE || state->options->shows_all;
}

static void on_finding(void *context, subject *about, const sipcheck_finding *finding,
                       const rule_count *rule) {
    rule_case *test = &((junit_state *)context)->rules[rule->index];
    if (test->findings == NULL) {
        test->rule = rule->rule;
        test->first_sentence = view_copy(sipcheck_text_of(finding->text));
        test->findings = spool_open();
    }
    put_finding(&(pen){spool_stream(test->findings), ESCAPE_MARKUP, false, false}, about, finding);
}

static FILE *open_case(junit_state *state, const char *file, const char *name) {
    FILE *out = spool_stream(state->cases);
    state->tests++;
    fputs("    <testcase classname=\"", out);
    put_string(out, file, ESCAPE_MARKUP);
    fprintf(out, "\" name=\"%s\">", name);
    return out;
}

static void put_rule_case(junit_state *state, const char *file, rule_case *test) {
    const bool has_failed = test->rule->severity >= state->options->fail_on;
    FILE *out = open_case(state, file, test->rule->name);
    if (has_failed) {
        state->failures++;
        fprintf(out, "<failure type=\"%s\" message=\"",
                sipcheck_severity_name(test->rule->severity));
        put_string(out, test->first_sentence, ESCAPE_MARKUP);
        if (test->count > 1) {
            fprintf(out, " (and %" PRIu64 " more)", test->count - 1);
        }
        fputs("\">", out);
    } else {
        fputs("<system-out>", out);
    }
    state->is_whole &= spool_drain(test->findings, out);
    if (test->count > SHOWN_PER_RULE && !state->options->shows_all) {
        fprintf(out, "--all shows %" PRIu64 " more.\n", test->count - SHOWN_PER_RULE);
    }
    fprintf(out, "</%s></testcase>\n", has_failed ? "failure" : "system-out");
    free(test->first_sentence);
    *test = (rule_case){0};
}

static void put_plain_case(junit_state *state, const char *file, const char *name,
                           const char *element, const char *message) {
    FILE *out = open_case(state, file, name);
    fprintf(out, "<%s message=\"", element);
    put_string(out, message, ESCAPE_MARKUP);
    /* Some CI systems show the attribute, and others only the text. */
    fputs("\">", out);
    put_string(out, message, ESCAPE_MARKUP);
    fprintf(out, "</%s></testcase>\n", element);
}

static void on_file_end(void *context, const file_outcome *outcome) {
    junit_state *state = context;
    const uint64_t earlier_tests = state->tests;
    for (size_t i = 0; i < state->rule_capacity; i++) {
        if (state->rules[i].count > 0) {
            put_rule_case(state, outcome->file, &state->rules[i]);
        }
    }
    if (outcome->failure != NULL) {
        state->errors++;
        put_plain_case(state, outcome->file, "input", "error", outcome->failure);
    } else if (outcome->messages == 0) {
        state->skipped++;
        put_plain_case(state, outcome->file, "messages", "skipped", "no SIP found");
    } else if (state->tests == earlier_tests) {
        fputs("</testcase>\n", open_case(state, outcome->file, "messages"));
    }
}

static void put_counts(const junit_state *state, const char *element) {
    fprintf(state->options->out,
            "%s name=\"sipcheck\" tests=\"%" PRIu64 "\" failures=\"%" PRIu64 "\" errors=\"%" PRIu64
            "\" skipped=\"%" PRIu64 "\">\n",
            element, state->tests, state->failures, state->errors, state->skipped);
}

static bool finish(void *context, const tally *counts, exit_status status) {
    junit_state *state = context;
    FILE *out = state->options->out;
    if (status == EXIT_NO_SIP) {
        state->errors++;
        put_plain_case(state, "sipcheck", "input", "error", "no SIP found in any input");
    }
    fputs("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n", out);
    put_counts(state, "<testsuites");
    put_counts(state, "  <testsuite");
    const bool is_whole = spool_drain(state->cases, out) && state->is_whole;
    fputs("    <system-out>", out);
    put_totals(out, counts);
    if (counts->skip_count > 0) {
        fputs("\nSkipped: ", out);
        put_skips(out, counts);
    }
    put_unfollowed(out, counts, "\n", "");
    fputs("</system-out>\n  </testsuite>\n</testsuites>\n", out);
    free(state->rules);
    free(state);
    return is_whole;
}

const report_format junit_report = {.name = "junit",
                                    .start = start,
                                    .wants = wants,
                                    .finding = on_finding,
                                    .file_end = on_file_end,
                                    .finish = finish};
