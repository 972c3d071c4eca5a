#include "report/common/call_wording.h"

#include "base/view.h"

#include <inttypes.h>
#include <stdlib.h>

#define PARTY_SIZE 48

const char *party_name(sipcheck_party party) {
    if (party == SIPCHECK_PARTY_UNKNOWN) {
        return NULL;
    }
    return party == SIPCHECK_PARTY_CALLER ? "caller" : "callee";
}

const char *outcome_wording(const call_result *result) {
    return result->has_failed && result->call.outcome == SIPCHECK_OUTCOME_SUCCEEDED
               ? "succeeded with a fault"
               : sipcheck_outcome_name(result->call.outcome);
}

static void put_ending(const pen *with, const sipcheck_call *call) {
    if (call->ended_by != SIPCHECK_PARTY_UNKNOWN) {
        fprintf(with->out, "ended by the %s%s", party_name(call->ended_by),
                call->cause.size > 0 ? ": " : "");
    }
    put_text(with->out, call->cause, with->style);
}

void put_cause(const pen *with, const call_result *result) {
    const sipcheck_call *call = &result->call;
    const char *gap = "";
    if (call->status != 0) {
        fprintf(with->out, "%u%s", call->status, call->reason.size > 0 ? " " : "");
        put_text(with->out, call->reason, with->style);
        gap = ", ";
    }
    if (call->ended_by != SIPCHECK_PARTY_UNKNOWN || call->cause.size > 0) {
        fputs(gap, with->out);
        put_ending(with, call);
        gap = ", ";
    }
    if (result->culprit != NULL) {
        fputs(gap[0] != '\0' ? "; " : "", with->out);
        put_other_place(with, &result->culprit_place, result->first.file);
        fputs(": ", with->out);
        if (result->culprit_sentence != NULL) {
            put_string(with->out, result->culprit_sentence, with->style);
            fputc(' ', with->out);
        }
        put_rule_name(with, result->culprit);
    }
}

void put_call_line(const pen *with, const call_result *result) {
    const sipcheck_call *call = &result->call;
    put_message_place(with, &result->first);
    fputs(": ", with->out);
    put_clipped(with, call->method, PARTY_SIZE);
    fputc(' ', with->out);
    put_clipped(with, call->from, PARTY_SIZE);
    if (!sipcheck_text_equal(call->from, call->to)) {
        fputs(" -> ", with->out);
        put_clipped(with, call->to, PARTY_SIZE);
    }
    fputc(' ', with->out);
    put_colour(with, result->has_failed ? severity_colour(SIPCHECK_SEVERITY_ERROR) : COLOUR_BOLD);
    fputs(outcome_wording(result), with->out);
    put_colour(with, NULL);
    if (call->status != 0 || call->ended_by != SIPCHECK_PARTY_UNKNOWN || call->cause.size > 0 ||
        result->culprit != NULL) {
        fputs(": ", with->out);
        put_cause(with, result);
    }
    fputc('\n', with->out);
}

uint64_t call_total(const tally *counts) {
    uint64_t total = 0;
    for (size_t i = 0; i < OUTCOME_COUNT; i++) {
        total += counts->calls[i];
    }
    return total;
}

void put_outcomes(FILE *out, const tally *counts) {
    const char *gap = "";
    /* "unknown" is 0, and comes last. */
    for (size_t i = 1; i <= OUTCOME_COUNT; i++) {
        const sipcheck_outcome outcome = (sipcheck_outcome)(i % OUTCOME_COUNT);
        if (counts->calls[outcome] > 0) {
            fprintf(out, "%s%" PRIu64 " %s", gap, counts->calls[outcome],
                    sipcheck_outcome_name(outcome));
            gap = ", ";
        }
    }
}

void put_unfollowed(FILE *out, const tally *counts, const char *before, const char *after) {
    if (counts->unfollowed + counts->evicted == 0) {
        return;
    }
    fprintf(out, "%sNot followed: ", before);
    if (counts->unfollowed > 0) {
        put_count(out, counts->unfollowed, "message");
        fputs(" with no readable Call-ID, CSeq or status, or no room", out);
    }
    if (counts->evicted > 0) {
        fprintf(out,
                "%s%" PRIu64 " calls, dialogs or transactions past a limit, such as --max-memory",
                counts->unfollowed > 0 ? "; " : "", counts->evicted);
    }
    fputs(after, out);
}

static bool comes_before(call_order a, call_order b) {
    if (a.group != b.group) {
        return a.group < b.group;
    }
    return a.input != b.input ? a.input < b.input : a.number < b.number;
}

char **call_list_add(call_list *list, const call_result *result) {
    const bool is_invite = sipcheck_text_equal(result->call.method, view_of("INVITE"));
    const call_order order = {2U * !result->has_failed + !is_invite, result->input,
                              result->first.number};
    if (list->calls == NULL) {
        list->calls = allocate(list->limit, sizeof *list->calls);
    }
    size_t at = list->count;
    while (at > 0 && comes_before(order, list->calls[at - 1].order)) {
        at--;
    }
    if (at == list->limit) {
        return NULL;
    }
    if (list->count == list->limit) {
        free(list->calls[--list->count].wording);
    }
    memmove(list->calls + at + 1, list->calls + at, (list->count++ - at) * sizeof *list->calls);
    list->calls[at] = (struct listed_call){order, result->key, NULL};
    return &list->calls[at].wording;
}

void call_list_free(call_list *list) {
    for (size_t i = 0; i < list->count; i++) {
        free(list->calls[i].wording);
    }
    free(list->calls);
}
