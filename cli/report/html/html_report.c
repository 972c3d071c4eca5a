/* The report to send on: one page that needs no other file and runs no script. */
#include "report/html/html_report.h"

#include "base/view.h"
#include "report/common/spool.h"
#include "report/common/wording.h"
#include "report/html/ladder.h"
#include "report/html/page_style.h"
#include "source/origin_text.h"

#include <inttypes.h>
#include <stdlib.h>

#define SHOWN_SENDERS 50
/* Of findings that belong to no message, and of inputs that could not be read. */
#define MAX_LOOSE_ITEMS 100

typedef struct rule_share {
    size_t calls, loose;
} rule_share;

typedef struct html_state {
    const report_options *options;
    call_book book;
    rule_share *shares; /* By rule_count's index. */
    size_t share_count;
    /* Of the message being checked. */
    marking *faults;
    FILE *fault_markup;
    char *markup;
    size_t markup_size;
    size_t fault_rules[MAX_MARKS];
    spool *loose;
    uint64_t loose_shown, loose_left_out;
} html_state;

static void *start(const report_options *options) {
    html_state *state = allocate(1, sizeof *state);
    state->options = options;
    state->loose = spool_open();
    state->fault_markup = allocated(open_memstream(&state->markup, &state->markup_size));
    return state;
}

static rule_share *share_of(html_state *state, size_t index) {
    for (; state->share_count <= index; state->share_count++) {
        state->shares = reallocate(state->shares, (state->share_count + 1) * sizeof *state->shares);
        state->shares[state->share_count] = (rule_share){0};
    }
    return &state->shares[index];
}

static void put_boxed_finding(FILE *out, subject *about, const sipcheck_finding *finding) {
    fprintf(out, "<pre class=\"finding %s\">", sipcheck_severity_name(finding->rule->severity));
    /* Under its arrow, a finding needs no word on where it is. */
    (about->message != NULL ? put_fault : put_finding)(&(pen){out, ESCAPE_MARKUP, false, false},
                                                       about, finding);
    fputs("</pre>", out);
}

static bool admits_loose_item(html_state *state, bool is_wanted) {
    const bool is_shown = is_wanted && state->loose_shown < MAX_LOOSE_ITEMS;
    state->loose_shown += is_shown;
    state->loose_left_out += !is_shown;
    return is_shown;
}

static void on_finding(void *context, subject *about, const sipcheck_finding *finding,
                       const rule_count *rule) {
    html_state *state = context;
    if (about->message == NULL) {
        const bool is_early = ++share_of(state, rule->index)->loose <= SHOWN_PER_RULE;
        if (admits_loose_item(state, is_early || state->options->shows_all)) {
            put_boxed_finding(spool_stream(state->loose), about, finding);
        }
        return;
    }
    if (state->faults == NULL) {
        state->faults = allocate(1, sizeof *state->faults);
        rewind(state->fault_markup);
    }
    marking *faults = state->faults;
    if (faults->count == MAX_MARKS) {
        faults->left_out++;
        return;
    }
    state->fault_rules[faults->count] = rule->index;
    faults->marks[faults->count++] = (mark){finding->offset, finding->size, finding->rule};
    put_boxed_finding(state->fault_markup, about, finding);
}

/* A call is drawn if it shows a rule that few others show, so one common fault leaves room. */
static void on_message_end(void *context, subject *about) {
    html_state *state = context;
    marking *faults = state->faults;
    rule_share *rarest = NULL;
    if (faults != NULL) {
        fflush(state->fault_markup);
        faults->markup = view_copy((sipcheck_text){state->markup, state->markup_size});
        faults->markup_size = state->markup_size;
        size_t rarest_index = state->fault_rules[0];
        for (size_t i = 0; i < faults->count; i++) {
            const size_t calls = share_of(state, state->fault_rules[i])->calls;
            if (calls < share_of(state, rarest_index)->calls) {
                rarest_index = state->fault_rules[i];
            }
        }
        rarest = share_of(state, rarest_index);
    }
    const bool opens_call =
        rarest != NULL && (rarest->calls < CALLS_PER_RULE || state->options->shows_all);
    if (calls_add(&state->book, about, faults, opens_call) && rarest != NULL) {
        rarest->calls++;
    }
    state->faults = NULL;
}

static void on_file_end(void *context, const file_outcome *outcome) {
    html_state *state = context;
    if (outcome->failure != NULL && admits_loose_item(state, true)) {
        FILE *out = spool_stream(state->loose);
        fputs("<pre class=\"finding error\">", out);
        put_string(out, outcome->file, ESCAPE_MARKUP);
        fputs(": ", out);
        put_string(out, outcome->failure, ESCAPE_MARKUP);
        fputs("</pre>", out);
    }
}

static void put_top(FILE *out, const tally *counts, exit_status status) {
    static const char *const verdicts[] = {[EXIT_PASSED] = "passed",
                                           [EXIT_FINDINGS] = "failed",
                                           [EXIT_TROUBLE] = "incomplete",
                                           [EXIT_NO_SIP] = "no SIP found"};
    fprintf(out,
            "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n"
            "<meta http-equiv=\"Content-Security-Policy\" "
            "content=\"default-src 'none'; style-src 'unsafe-inline'\">\n"
            "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
            "<title>sipcheck: %s</title>\n<style>\n%s</style></head><body>\n"
            "<h1>sipcheck: <b class=\"%s\">%s</b></h1>\n<p id=\"totals\">",
            verdicts[status], page_style, status == EXIT_PASSED ? "passed" : "error",
            verdicts[status]);
    put_totals(out, counts);
    fputs("</p>\n", out);
    if (counts->skip_count > 0) {
        fputs("<p>Skipped: ", out);
        put_skips(out, counts);
        fputs("</p>\n", out);
    }
}

static void put_rule_table(FILE *out, const tally *counts) {
    fputs("<h2>By rule</h2>\n<table><tr><th class=\"count\">Count<th>Severity<th>Rule"
          "<th>What it asks for\n",
          out);
    for (size_t i = 0; i < counts->rule_count; i++) {
        const sipcheck_rule *rule = counts->rules[i].rule;
        const char *severity = sipcheck_severity_name(rule->severity);
        fprintf(out,
                "<tr><td class=\"count\">%" PRIu64 "<td class=\"%s\">%s<td><code>%s</code><td>",
                counts->rules[i].count, severity, severity, rule->name);
        put_string(out, rule->summary, ESCAPE_MARKUP);
        fputc('\n', out);
    }
    fputs("</table>\n", out);
}

static void put_sender_row(FILE *out, const sender_count *row, sipcheck_text agent) {
    fprintf(out, "<tr><td class=\"count\">%" PRIu64 "<td class=\"count\">%" PRIu64 "<td>%s<td>",
            row->findings[SIPCHECK_SEVERITY_ERROR], row->findings[SIPCHECK_SEVERITY_WARNING],
            endpoint_text(&row->sender.address).text);
    put_text(out, agent, ESCAPE_MARKUP);
    fputc('\n', out);
}

static void put_sender_table(FILE *out, const tally *counts) {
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

static void put_calls(FILE *out, const html_state *state) {
    const call_book *book = &state->book;
    fputs("<h2>Calls with findings</h2>\n<p>Click an arrow to open its message.</p>\n", out);
    if (book->faulty_messages_shown < book->faulty_messages) {
        fprintf(
            out,
            "<p class=\"omitted\">Left out: %" PRIu64 " of the %" PRIu64
            " messages with findings. The page draws at most %d calls, and without --all %d "
            "for each rule. --call-id picks a call, and --format jsonl has every finding.</p>\n",
            book->faulty_messages - book->faulty_messages_shown, book->faulty_messages, MAX_CALLS,
            CALLS_PER_RULE);
    }
    for (size_t i = 0; i < book->count; i++) {
        put_ladder(out, &book->calls[i], state->options->shows_secrets);
    }
}

static bool finish(void *context, const tally *counts, exit_status status) {
    html_state *state = context;
    FILE *out = state->options->out;
    put_top(out, counts, status);
    if (counts->rule_count > 0) {
        put_rule_table(out, counts);
    }
    if (counts->sender_count > 0) {
        put_sender_table(out, counts);
    }
    fputs(state->loose_shown > 0 ? "<h2>About the input</h2>\n" : "", out);
    const bool is_whole = spool_drain(state->loose, out);
    if (state->loose_left_out > 0) {
        fprintf(out, "<p class=\"omitted\">Left out: %" PRIu64 " more.</p>\n",
                state->loose_left_out);
    }
    if (state->book.count > 0) {
        put_calls(out, state);
    }
    fprintf(out, "<p class=\"omitted\">sipcheck %s. Secrets are %s.</p>\n</body></html>\n",
            sipcheck_version(), state->options->shows_secrets ? "not masked" : "masked with *");
    calls_free(&state->book);
    fclose(state->fault_markup);
    free(state->markup);
    free(state->shares);
    free(state);
    return is_whole;
}

const report_format html_report = {.name = "html",
                                   .start = start,
                                   .finding = on_finding,
                                   .message_end = on_message_end,
                                   .file_end = on_file_end,
                                   .finish = finish};
