#include "report/html/overview.h"

#include "base/view.h"
#include "report/common/call_wording.h"
#include "report/html/marked_message.h"
#include "report/html/page_style.h"
#include "rules/explanation.h"
#include "source/origin_text.h"

#include <inttypes.h>

#define SHOWN_SENDERS 50

static size_t rules_with(const tally *counts, rule_impact level) {
    size_t found = 0;
    for (size_t i = 0; i < counts->rule_count; i++) {
        found += counts->rules[i].by_impact[level].count > 0;
    }
    return found;
}

static void put_call_verdict(FILE *out, const tally *counts) {
    const uint64_t calls = call_total(counts);
    const uint64_t failed =
        counts->calls[SIPCHECK_OUTCOME_REJECTED] + counts->calls[SIPCHECK_OUTCOME_UNANSWERED];
    const uint64_t harmed = counts->failed_calls - failed;
    if (counts->failed_calls == 0) {
        fputs(calls > counts->calls[SIPCHECK_OUTCOME_UNKNOWN] ? "No call failed; "
                                                              : "In this input, ",
              out);
        return;
    }
    if (calls == 1) {
        fputs("The call", out);
    } else {
        fprintf(out, "%" PRIu64 " of %" PRIu64 " calls", failed > 0 ? failed : harmed, calls);
    }
    fputs(failed > 0 ? " failed" : " went wrong on the way", out);
    if (failed > 0 && harmed > 0) {
        fprintf(out, ", and %" PRIu64 " more went wrong on the way", harmed);
    }
    fputs("; ", out);
}

static void put_verdict(FILE *out, const tally *counts, exit_status status) {
    const size_t breaking = rules_with(counts, IMPACT_BREAKS);
    const size_t risky = rules_with(counts, IMPACT_RISKY);
    const bool is_bad = breaking + counts->failed_calls > 0 || status > EXIT_FINDINGS;
    fprintf(out, "<h1 class=\"%s\">",
            is_bad ? "failed" : (risky > 0 || status != EXIT_PASSED ? "risky" : "succeeded"));
    if (counts->messages + counts->documents == 0) {
        fputs(status == EXIT_TROUBLE ? "The input could not be read.</h1>\n"
                                     : "No SIP was found.</h1>\n",
              out);
        return;
    }
    put_call_verdict(out, counts);
    if (breaking + risky > 0) {
        const size_t kinds = breaking > 0 ? breaking : risky;
        put_count(out, kinds, "kind");
        fprintf(out, " of fault %s",
                breaking > 0 ? "can break a call" : (kinds == 1 ? "is risky" : "are risky"));
    } else {
        fputs(rules_with(counts, IMPACT_COSMETIC) > 0 ? "the only faults are cosmetic"
                                                      : "no message is at fault",
              out);
    }
    fputs(status == EXIT_TROUBLE ? ", but not all could be read.</h1>\n" : ".</h1>\n", out);
}

void put_top(FILE *out, const tally *counts, exit_status status) {
    static const char *const verdicts[] = {[EXIT_PASSED] = "passed",
                                           [EXIT_FINDINGS] = "failed",
                                           [EXIT_TROUBLE] = "incomplete",
                                           [EXIT_NO_SIP] = "no SIP found"};
    fprintf(out,
            "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n"
            "<meta http-equiv=\"Content-Security-Policy\" "
            "content=\"default-src 'none'; style-src 'unsafe-inline'\">\n"
            "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
            "<title>sipcheck: %s</title>\n",
            verdicts[status]);
    put_page_style(out);
    fputs("</head><body>\n", out);
    put_verdict(out, counts, status);
    fputs("<p id=\"totals\">", out);
    put_totals(out, counts);
    fprintf(out, ". Exit status %d: %s.</p>\n", (int)status, verdicts[status]);
}

static void put_rule_row(FILE *out, const rule_count *row, rule_impact level) {
    fprintf(out,
            "<tr><td class=\"count\">%" PRIu64 "<td class=\"count\">%" PRIu64
            "<td class=\"tight\"><span class=\"badge %s\">%s</span><td class=\"tight\">%s"
            "<td class=\"tight\"><a href=\"#rule-%s\">%s</a>\n",
            row->by_impact[level].count, row->by_impact[level].copies, tone_of(level),
            tone_of(level), sipcheck_severity_name(row->rule->severity), row->rule->name,
            row->rule->name);
}

void put_rule_table(FILE *out, const tally *counts) {
    fputs("<h2>By rule</h2>\n<div class=\"wide\"><table><tr><th class=\"count\">Count"
          "<th class=\"count\">Copies<th>Impact<th>Severity<th>Rule\n",
          out);
    for (size_t level = 0; level < IMPACT_LEVELS; level++) {
        for (size_t i = 0; i < counts->rule_count; i++) {
            if (counts->rules[i].by_impact[shown_impacts[level]].count > 0) {
                put_rule_row(out, &counts->rules[i], shown_impacts[level]);
            }
        }
    }
    fputs("</table></div>\n", out);
}

static void put_sender_row(FILE *out, const sender_count *row, sipcheck_text agent) {
    fprintf(out, "<tr><td class=\"count\">%" PRIu64 "<td class=\"count\">%" PRIu64 "<td>%s<td>",
            row->findings[SIPCHECK_SEVERITY_ERROR], row->findings[SIPCHECK_SEVERITY_WARNING],
            endpoint_text(&row->sender.address).text);
    put_text(out, agent, ESCAPE_MARKUP);
    fputc('\n', out);
}

void put_sender_table(FILE *out, const tally *counts) {
    const size_t shown = smaller(counts->sender_count, SHOWN_SENDERS);
    const sender_count others = tally_senders_from(counts, shown);
    fputs("<h2>By sender</h2>\n<table><tr><th class=\"count\">Errors<th class=\"count\">Warnings"
          "<th>Address<th>User-Agent\n",
          out);
    for (size_t i = 0; i < shown; i++) {
        const sender *from = &counts->senders[i].sender;
        put_sender_row(out, &counts->senders[i],
                       from->agent_size > 0 ? (sipcheck_text){from->shown_agent, from->agent_size}
                                            : sipcheck_text_of("(unknown)"));
    }
    if (sender_is_blamed(&others)) {
        put_sender_row(out, &others, sipcheck_text_of("(all other senders)"));
    }
    fputs("</table>\n", out);
}

static void put_example(FILE *out, const char *title, const char *lines) {
    if (lines == NULL) {
        return;
    }
    fprintf(out, "<small>%s</small><pre>\n", title);
    for (sipcheck_text rest = view_of(lines); rest.size > 0;) {
        put_text(out, view_take_until(&rest, '\n'), ESCAPE_MARKUP);
        fputc('\n', out);
    }
    fputs("</pre>", out);
}

static void put_case(FILE *out, const rule_case *shown) {
    fprintf(out, "<p><span class=\"badge %s\">%s</span> ", tone_of(shown->impact),
            tone_of(shown->impact));
    const char *const sentences[] = {shown->why, shown->evidence.sentence};
    for (size_t i = 0; i < COUNT_OF(sentences); i++) {
        if (sentences[i] != NULL) {
            put_string(out, sentences[i], ESCAPE_MARKUP);
            fputc(' ', out);
        }
    }
    fputs("</p>", out);
    put_example(out, "Wrong", shown->wrong);
    put_example(out, "Right", shown->right);
    put_example(out, "Grammar", shown->grammar);
}

static bool was_met(const shortlist *faults, const sipcheck_rule *rule, const rule_case *which) {
    for (size_t i = 0; i < faults->count; i++) {
        const listed_fault *listed = &faults->faults[i];
        if (listed->rule == rule && case_of(rule, listed->fault->header) == which) {
            return true;
        }
    }
    return false;
}

void put_explanations(FILE *out, const tally *counts, const shortlist *faults) {
    fputs("<h2>What the rules ask</h2>\n", out);
    for (size_t i = 0; i < counts->rule_count; i++) {
        const sipcheck_rule *rule = counts->rules[i].rule;
        const rule_explanation explanation = explanation_of(rule);
        fprintf(out, "<div class=\"rule\" id=\"rule-%s\"><h4>%s <small>%s, ", rule->name,
                rule->name, sipcheck_severity_name(rule->severity));
        put_string(out, rule->reference, ESCAPE_MARKUP);
        fputs("</small></h4><p>", out);
        put_string(out, rule->summary, ESCAPE_MARKUP);
        fputs("</p>", out);
        for (size_t j = 0; j < explanation.case_count; j++) {
            if (was_met(faults, rule, &explanation.cases[j])) {
                put_case(out, &explanation.cases[j]);
            }
        }
        fputs("</div>\n", out);
    }
}
