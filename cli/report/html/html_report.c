/* The report to send on: one page that needs no other file and runs no script. */
#include "report/html/html_report.h"

#include "base/view.h"
#include "report/common/call_wording.h"
#include "report/common/spool.h"
#include "report/html/ladder.h"
#include "report/html/marked_message.h"
#include "report/html/overview.h"
#include "source/origin_text.h"

#include <inttypes.h>
#include <stdlib.h>

#define MAX_LISTED_CALLS 500
#define UNFOLDED_CALLS 15
#define MAX_UNREADABLE_INPUTS 100
/* Of the failed calls that are no INVITEs, so that a scanner's leave room for the rest. */
#define MAX_LESSER_FAILURES 20
/* What findings between messages may add to a message's own. */
#define MAX_EXCHANGE_MARKS 8

typedef struct html_state {
    const report_options *options;
    call_book book;
    call_list calls;
    shortlist faults;
    size_t *calls_of_rule; /* How many each has had drawn, by rule_count's index. */
    size_t rule_capacity;
    size_t lesser_failures;
    spool *unreadable;
    size_t unreadable_count;
    /* Of the message being checked. */
    marking marks;
    call_interest interest;
    size_t interested_rule;
    struct other_end {
        uint64_t number;
        mark *mark;
    } other_ends[MAX_EXCHANGE_MARKS];
    size_t other_end_count;
    /* Where markup is put together. */
    FILE *draft;
    char *draft_text;
    size_t draft_size;
} html_state;

static void *start(const report_options *options) {
    html_state *state = allocate(1, sizeof *state);
    state->options = options;
    state->calls.limit = MAX_LISTED_CALLS;
    state->unreadable = spool_open();
    state->draft = allocated(open_memstream(&state->draft_text, &state->draft_size));
    return state;
}

static pen html_pen(FILE *out) {
    return (pen){out, ESCAPE_MARKUP, false, true};
}

/* Returns what has been written to the draft since the last time, to be freed. */
static char *take_draft(html_state *state) {
    fflush(state->draft);
    char *text = view_copy((sipcheck_text){state->draft_text, state->draft_size});
    rewind(state->draft);
    return text;
}

static mark *finish_mark(html_state *state, mark made) {
    fputs("</pre>", state->draft);
    made.markup = take_draft(state);
    made.markup_size = strlen(made.markup);
    return memcpy(reallocate(NULL, sizeof made), &made, sizeof made);
}

static mark *own_mark(html_state *state, subject *about, const sipcheck_finding *finding) {
    const finding_standing *standing = about->standing;
    const pen with = html_pen(state->draft);
    fprintf(with.out, "<pre class=\"finding %s\">", tone_of(standing->impact));
    /* Under its arrow, a finding needs no word on where it is. */
    (about->number != 0 ? put_fault : put_finding)(&with, about, finding);
    if (standing->copied_from != 0) {
        fprintf(with.out, "  copied from message %" PRIu64 "\n", standing->copied_from);
    }
    return finish_mark(state, (mark){.offset = finding->offset,
                                     .size = finding->size,
                                     .header = finding->header,
                                     .is_whole = about->message == NULL,
                                     .is_copy = standing->copied_from != 0,
                                     .is_between_messages = standing->is_between_messages,
                                     .impact = standing->impact,
                                     .fault_key = standing->fault_key});
}

/* "a=rtpmap" or "m=", if the finding is on such a line. */
static void name_body_line(mark *of, const subject *about, size_t offset) {
    const sipcheck_text bytes = about->found->bytes;
    size_t begin = smaller(offset, bytes.size);
    while (begin > 0 && bytes.data[begin - 1] != '\n') {
        begin--;
    }
    const sipcheck_text line = view_first(view_from(bytes, begin), sizeof of->line_start - 1);
    if (line.size >= 2 && line.data[1] == '=') {
        memcpy(of->line_start, line.data,
               2 + (line.data[0] == 'a' ? view_span(view_from(line, 2), is_alphanumeric) : 0));
    }
}

static mark *other_end_mark(html_state *state, subject *about, const sipcheck_finding *finding) {
    const finding_standing *standing = about->standing;
    const pen with = html_pen(state->draft);
    fprintf(with.out, "<pre class=\"finding %s\"><span>compare ", tone_of(standing->impact));
    put_other_place(
        &with,
        &(message_place){about->file, about->number, about->origin->frame, about->origin->line},
        standing->related->file);
    fputs(": ", with.out);
    put_string(with.out, finding->text, with.style);
    fputc(' ', with.out);
    put_rule_name(&with, finding->rule);
    fputs("</span>", with.out);
    mark made = {.header = standing->related_header,
                 .is_whole = true,
                 .is_between_messages = true,
                 .is_other_end = true,
                 .impact = standing->impact};
    if (about->found != NULL) {
        name_body_line(&made, about, finding->offset);
    }
    return finish_mark(state, made);
}

static void attach(const call *drawn, uint64_t number, mark *added) {
    kept_message *kept = drawn != NULL ? call_message(drawn, number) : NULL;
    if (kept != NULL) {
        marking_add(&kept->faults, added, MAX_MARKS + MAX_EXCHANGE_MARKS);
    } else {
        marking_free(&(marking){.first = added});
    }
}

/* A rule has only so many calls drawn, so that one common fault leaves room for the rest. */
static call_interest interest_in(html_state *state, const subject *about, const rule_count *rule) {
    for (; state->rule_capacity <= rule->index; state->rule_capacity++) {
        state->calls_of_rule =
            reallocate(state->calls_of_rule, (state->rule_capacity + 1) * sizeof(size_t));
        state->calls_of_rule[state->rule_capacity] = 0;
    }
    if (about->standing->copied_from != 0 ||
        (state->calls_of_rule[rule->index] >= CALLS_PER_RULE && !state->options->shows_all)) {
        return INTEREST_NONE;
    }
    return about->standing->impact >= IMPACT_RISKY ? INTEREST_MAJOR : INTEREST_MINOR;
}

static void mark_late(html_state *state, subject *about, const sipcheck_finding *finding,
                      const rule_count *rule) {
    const message_place *related = about->standing->related;
    const size_t earlier_count = state->book.count;
    const call *drawn =
        calls_open(&state->book, subject_call_key(about), interest_in(state, about, rule));
    if (drawn == NULL) {
        return;
    }
    state->calls_of_rule[rule->index] += state->book.count - earlier_count;
    /* An ICMP error has no arrow, so it goes with the message that came back. */
    const uint64_t bounced =
        related != NULL ? related->number : drawn->messages[drawn->count - 1]->number;
    const uint64_t number = about->number != 0 ? about->number : bounced;
    attach(drawn, number, own_mark(state, about, finding));
    if (related != NULL && related->number != number) {
        attach(drawn, related->number, other_end_mark(state, about, finding));
    }
}

static void on_finding(void *context, subject *about, const sipcheck_finding *finding,
                       const rule_count *rule) {
    html_state *state = context;
    const finding_standing *standing = about->standing;
    if (shortlist_wants(about, rule)) {
        const pen with = html_pen(NULL);
        shortlist_add(&state->faults, &with, about, finding);
    }
    if (about->message == NULL) {
        if (standing->is_between_messages) {
            mark_late(state, about, finding, rule);
        }
        return;
    }
    const call_interest interest = interest_in(state, about, rule);
    if (interest > state->interest) {
        state->interest = interest;
        state->interested_rule = rule->index;
    }
    const size_t limit = MAX_MARKS + (standing->is_between_messages ? MAX_EXCHANGE_MARKS : 0);
    if (state->marks.count >= limit) {
        state->marks.left_out++;
        return;
    }
    marking_add(&state->marks, own_mark(state, about, finding), limit);
    if (standing->related != NULL && state->other_end_count < MAX_EXCHANGE_MARKS) {
        state->other_ends[state->other_end_count++] =
            (struct other_end){standing->related->number, other_end_mark(state, about, finding)};
    }
}

static call *open_failed_call(html_state *state, const sipcheck_call *failed, uint64_t key) {
    const bool is_lesser = !sipcheck_text_equal(failed->method, view_of("INVITE"));
    const bool is_wanted =
        !is_lesser || state->lesser_failures < MAX_LESSER_FAILURES || state->options->shows_all;
    const size_t earlier_count = state->book.count;
    call *drawn = calls_open(&state->book, key, is_wanted ? INTEREST_MAJOR : INTEREST_NONE);
    state->lesser_failures += is_lesser && state->book.count > earlier_count;
    return drawn;
}

static void on_message_end(void *context, subject *about) {
    html_state *state = context;
    const size_t earlier_count = state->book.count;
    const bool is_for_rule = state->interest != INTEREST_NONE;
    const call *drawn =
        calls_add(&state->book, about, state->marks,
                  !is_for_rule && state->options->lists_calls ? INTEREST_MINOR : state->interest);
    if (is_for_rule) {
        state->calls_of_rule[state->interested_rule] += state->book.count - earlier_count;
    }
    /* By the time that the call is reported, its messages may be forgotten. A challenge is usually
     * answered, so that has to wait. */
    const sipcheck_call *of = about->call;
    if (drawn == NULL && of != NULL && of->outcome == SIPCHECK_OUTCOME_REJECTED &&
        of->status != 401 && of->status != 407) {
        drawn = open_failed_call(state, of, subject_call_key(about));
    }
    for (size_t i = 0; i < state->other_end_count; i++) {
        attach(drawn, state->other_ends[i].number, state->other_ends[i].mark);
    }
    state->marks = (marking){0};
    state->interest = INTEREST_NONE;
    state->other_end_count = 0;
}

static void put_outcome(FILE *out, const call_result *result) {
    const char *outcome = sipcheck_outcome_name(result->call.outcome);
    fprintf(out, "<span class=\"badge %s\">%s</span>", result->has_failed ? "failed" : outcome,
            outcome_wording(result));
}

static void put_parties(FILE *out, const sipcheck_call *of) {
    put_text(out, of->from, ESCAPE_MARKUP);
    if (!sipcheck_text_equal(of->from, of->to)) {
        fputs(" &rarr; ", out);
        put_text(out, of->to, ESCAPE_MARKUP);
    }
}

static void put_call_time(const pen *with, const call_result *result) {
    const short_string start = time_text(&result->start);
    if (start.text[0] != '\0') {
        fprintf(with->out, "%.10s %.8s", start.text, start.text + strlen("2000-01-01T"));
    }
    if (result->call.duration != SIPCHECK_NO_TIME) {
        fprintf(with->out, " for&nbsp;%.1f&nbsp;s", (double)result->call.duration / 1e9);
    }
    fputs("<small>", with->out);
    put_message_place(with, &result->first);
    fputs("</small>", with->out);
}

/* The list keeps a row as its outcome, its method and its other cells, a line each, since whether
 * the method links to a ladder is known only at the end. */
static void on_call(void *context, const call_result *result) {
    html_state *state = context;
    const pen with = html_pen(state->draft);
    char **row = call_list_add(&state->calls, result);
    if (row != NULL) {
        put_outcome(with.out, result);
        fputc('\n', with.out);
        put_clipped(&with, result->call.method, MAX_AGENT_SIZE);
        fputs("\n<td>", with.out);
        put_parties(with.out, &result->call);
        fputs("<td>", with.out);
        put_call_time(&with, result);
        fputs("<td>", with.out);
        put_cause(&with, result);
        *row = take_draft(state);
    }
    call *drawn = result->has_failed ? open_failed_call(state, &result->call, result->key)
                                     : calls_open(&state->book, result->key, INTEREST_NONE);
    if (drawn != NULL) {
        put_outcome(with.out, result);
        fputc(' ', with.out);
        put_parties(with.out, &result->call);
        fputs("<br>", with.out);
        put_cause(&with, result);
        free(drawn->summary);
        drawn->summary = take_draft(state);
    }
}

static void on_file_end(void *context, const file_outcome *outcome) {
    html_state *state = context;
    if (outcome->failure != NULL && state->unreadable_count++ < MAX_UNREADABLE_INPUTS) {
        FILE *out = spool_stream(state->unreadable);
        fputs("<pre class=\"finding failed\">", out);
        put_string(out, outcome->file, ESCAPE_MARKUP);
        fputs(": ", out);
        put_string(out, outcome->failure, ESCAPE_MARKUP);
        fputs("</pre>", out);
    }
}

/* Plain text if the call is not drawn. `words` is markup. */
static void put_call_link(FILE *out, const call_book *book, uint64_t key, sipcheck_text words) {
    const size_t index = calls_find(book, key);
    if (index < book->count) {
        fprintf(out, "<a href=\"#call-%zu\">", index + 1);
    }
    fwrite(words.data, 1, words.size, out);
    fputs(index < book->count ? "</a>" : "", out);
}

static void put_call_rows(FILE *out, const html_state *state, size_t begin, size_t end) {
    fputs("<table class=\"calls\"><tr><th>Outcome<th>Call<th>Parties<th>Start (UTC)<th>Cause\n",
          out);
    for (size_t i = begin; i < end; i++) {
        sipcheck_text rest = view_of(state->calls.calls[i].wording);
        const sipcheck_text outcome = view_take_until(&rest, '\n');
        fprintf(out, "<tr><td class=\"tight\">%.*s<td class=\"tight\">",
                SIPCHECK_PRINTF_ARGS(outcome));
        put_call_link(out, &state->book, state->calls.calls[i].key, view_take_until(&rest, '\n'));
        fprintf(out, "%.*s\n", SIPCHECK_PRINTF_ARGS(rest));
    }
    fputs("</table>\n", out);
}

static void put_call_list(FILE *out, const html_state *state, const tally *counts) {
    const size_t count = state->calls.count;
    fputs("<h2>Calls <small>", out);
    put_outcomes(out, counts);
    fputs("</small></h2>\n", out);
    put_call_rows(out, state, 0, smaller(count, UNFOLDED_CALLS));
    if (count > UNFOLDED_CALLS) {
        fprintf(out, "<details><summary>%zu more</summary>", count - UNFOLDED_CALLS);
        put_call_rows(out, state, UNFOLDED_CALLS, count);
        fputs("</details>\n", out);
    }
    if (call_total(counts) > count) {
        fprintf(out,
                "<p class=\"omitted\">Left out: %" PRIu64
                " more calls. --calls --format jsonl has all.</p>\n",
                call_total(counts) - count);
    }
    if (!state->options->lists_calls && state->book.count < count) {
        fputs("<p class=\"omitted\">--calls draws the sound calls too.</p>\n", out);
    }
}

static void put_faults(FILE *out, const html_state *state, const tally *counts) {
    const pen with = html_pen(out);
    const char *heading = "<h2>Faults, each where it began</h2>\n";
    for (size_t level = 0; level < IMPACT_LEVELS; level++) {
        for (size_t i = 0; i < state->faults.count; i++) {
            const listed_fault *listed = &state->faults.faults[i];
            if (listed->impact != shown_impacts[level] ||
                !shortlist_shows(listed, counts, state->options)) {
                continue;
            }
            fprintf(out, "%s<pre class=\"finding %s\">", heading, tone_of(listed->impact));
            heading = "";
            const size_t index = calls_find(&state->book, listed->call_key);
            if (index < state->book.count) {
                fprintf(out, "<a class=\"aside\" href=\"#call-%zu\">ladder</a>", index + 1);
            }
            put_listed_fault(&with, listed);
            fputs("</pre>\n", out);
        }
    }
}

static void draw_once(FILE *out, const html_state *state, size_t index) {
    if (index < state->book.count && !state->book.calls[index]->is_drawn) {
        state->book.calls[index]->is_drawn = true;
        put_ladder(out, state->book.calls[index], index + 1, state->options->shows_secrets);
    }
}

static void put_ladders(FILE *out, const html_state *state) {
    const call_book *book = &state->book;
    fputs("<h2>Ladders <small>Click an arrow to open its message.</small></h2>\n", out);
    if (book->faulty_messages_shown < book->faulty_messages) {
        fprintf(
            out,
            "<p class=\"omitted\">Left out: %" PRIu64 " of the %" PRIu64
            " messages with findings. The page draws at most %d faulty calls, and without --all %d "
            "for each rule. --call-id picks a call, and --format jsonl has every finding.</p>\n",
            book->faulty_messages - book->faulty_messages_shown, book->faulty_messages, MAX_CALLS,
            CALLS_PER_RULE);
    }
    for (size_t i = 0; i < state->calls.count; i++) {
        draw_once(out, state, calls_find(book, state->calls.calls[i].key));
    }
    for (size_t i = 0; i < book->count; i++) {
        draw_once(out, state, i);
    }
}

static void put_foot(FILE *out, const html_state *state, const tally *counts) {
    fputs("<p class=\"omitted\">", out);
    if (counts->skip_count > 0) {
        fputs("Skipped: ", out);
        put_skips(out, counts);
        fputs(".<br>", out);
    }
    fprintf(out, "sipcheck %s. Secrets are %s.</p>\n</body></html>\n", sipcheck_version(),
            state->options->shows_secrets ? "not masked" : "masked with *");
}

static bool finish(void *context, const tally *counts, exit_status status) {
    html_state *state = context;
    FILE *out = state->options->out;
    put_top(out, counts, status);
    const bool is_whole = spool_drain(state->unreadable, out);
    put_unfollowed(out, counts, "<p class=\"omitted\">", ".</p>\n");
    if (state->calls.count > 0) {
        put_call_list(out, state, counts);
    }
    put_faults(out, state, counts);
    if (state->book.count > 0) {
        put_ladders(out, state);
    }
    if (counts->rule_count > 0) {
        put_rule_table(out, counts);
    }
    if (counts->sender_count > 0) {
        put_sender_table(out, counts);
    }
    if (counts->rule_count > 0) {
        put_explanations(out, counts, &state->faults);
    }
    put_foot(out, state, counts);
    calls_free(&state->book);
    call_list_free(&state->calls);
    shortlist_free(&state->faults);
    fclose(state->draft);
    free(state->draft_text);
    free(state->calls_of_rule);
    free(state);
    return is_whole;
}

const report_format html_report = {.name = "html",
                                   .start = start,
                                   .finding = on_finding,
                                   .message_end = on_message_end,
                                   .call = on_call,
                                   .wants_sound_calls = true,
                                   .file_end = on_file_end,
                                   .finish = finish};
