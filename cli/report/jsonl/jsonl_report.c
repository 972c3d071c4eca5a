/* The report for programs: one JSON object a line, with nothing left out. */
#include "report/jsonl/jsonl_report.h"

#include "base/view.h"
#include "report/common/call_wording.h"
#include "report/jsonl/jsonl_headers.h"
#include "source/origin_text.h"

#include <stdlib.h>

typedef struct jsonl_state {
    jsonl_writer json; /* First, so that the state is its writer. */
    bool lists_calls;
} jsonl_state;

static void *start(const report_options *options) {
    jsonl_state *state = allocate(1, sizeof *state);
    state->json.out = options->out;
    state->lists_calls = options->lists_calls;
    return state;
}

static void open_record(jsonl_writer *json, const char *type) {
    json->needs_comma = false;
    jsonl_open(json, NULL, '{');
    jsonl_string(json, "type", type);
}

static void close_record(jsonl_writer *json) {
    jsonl_close(json, '}');
    putc_unlocked('\n', json->out);
}

static void put_origin(jsonl_writer *json, subject *about, size_t offset) {
    const origin *where = about->origin;
    jsonl_string(json, "file", about->file);
    jsonl_number(json, "message", about->number);
    if (where->line != 0) {
        jsonl_number(json, "line", subject_line(about, offset));
    }
    if (where->frame != 0) {
        jsonl_number(json, "frame", where->frame);
    }
    jsonl_string(json, "time", time_text(where).text);
    jsonl_string(json, "src", endpoint_text(&where->src).text);
    jsonl_string(json, "dst", endpoint_text(&where->dst).text);
    jsonl_text(json, "call_id", subject_shown_call_id(about));
}

static void on_message(void *state, subject *about) {
    jsonl_writer *json = state;
    const sipcheck_message *message = about->message;
    const char *transport = about->origin->transport;
    open_record(json, "message");
    put_origin(json, about, 0);
    jsonl_string(json, "transport", transport != NULL ? transport : "unknown");
    if (message->is_request) {
        jsonl_text(json, "method", subject_shown(about, message->method_name));
        jsonl_text(json, "uri", subject_shown(about, message->request_uri));
    } else if (message->version.data != NULL) {
        jsonl_number(json, "status", message->status);
        jsonl_text(json, "reason", subject_shown(about, message->reason));
    }
    jsonl_number(json, "size", about->found->bytes.size);
    jsonl_number(json, "body_size", message->body.size);
    if (about->found->is_cut) {
        jsonl_bool(json, "cut", true);
    }
    jsonl_headers(json, about);
    close_record(json);
}

static void put_place_members(jsonl_writer *json, const message_place *place) {
    jsonl_string(json, "file", place->file);
    jsonl_number(json, "message", place->number);
    if (place->line != 0) {
        jsonl_number(json, "line", place->line);
    }
    if (place->frame != 0) {
        jsonl_number(json, "frame", place->frame);
    }
}

static void put_standing(jsonl_writer *json, const finding_standing *standing) {
    if (standing->impact != IMPACT_NONE) {
        jsonl_string(json, "impact", impact_name(standing->impact));
    }
    if (standing->copied_from != 0) {
        jsonl_number(json, "copied_from", standing->copied_from);
    }
    if (standing->is_between_messages) {
        jsonl_open(json, "related", '[');
        if (standing->related != NULL) {
            jsonl_open(json, NULL, '{');
            put_place_members(json, standing->related);
            jsonl_close(json, '}');
        }
        jsonl_close(json, ']');
    }
}

static void on_finding(void *state, subject *about, const sipcheck_finding *finding,
                       const rule_count *rule) {
    jsonl_writer *json = state;
    open_record(json, "finding");
    jsonl_string(json, "rule", rule->rule->name);
    jsonl_string(json, "severity", sipcheck_severity_name(rule->rule->severity));
    jsonl_text(json, "text", sipcheck_text_of(finding->text));
    jsonl_string(json, "fix", finding->fix);
    jsonl_text(json, "ref", sipcheck_text_of(finding->reference != NULL ? finding->reference : ""));
    put_origin(json, about, finding->offset);
    jsonl_number(json, "offset", finding->offset);
    jsonl_number(json, "size", finding->size);
    jsonl_text(json, "header", subject_header_name(about, finding));
    if (about->message != NULL && subject_method(about).size > 0) {
        jsonl_text(json, "method",
                   subject_shown(about, view_first(subject_method(about), MAX_LABEL_SIZE)));
    }
    put_standing(json, about->standing);
    close_record(json);
}

static void put_ending_members(jsonl_writer *json, const sipcheck_call *call) {
    const char *party = party_name(call->ended_by);
    byte_string cause = {0};
    if (party != NULL) {
        bytes_add_string(&cause, "ended by the ");
        bytes_add_string(&cause, party);
    }
    if (call->cause.size > 0) {
        bytes_add_string(&cause, party != NULL ? ": " : "");
        bytes_add(&cause, call->cause);
    }
    jsonl_text(json, "cause", (sipcheck_text){cause.data, cause.size});
    jsonl_string(json, "ended_by", party);
    free(cause.data);
}

static void on_call(void *context, const call_result *result) {
    jsonl_state *state = context;
    jsonl_writer *json = &state->json;
    const sipcheck_call *call = &result->call;
    if (!state->lists_calls) {
        return;
    }
    open_record(json, "call");
    jsonl_text(json, "call_id", call->call_id);
    jsonl_text(json, "method", call->method);
    jsonl_text(json, "from", call->from);
    jsonl_text(json, "to", call->to);
    jsonl_string(json, "outcome", sipcheck_outcome_name(call->outcome));
    if (call->status != 0) {
        jsonl_number(json, "status", call->status);
        jsonl_text(json, "reason", call->reason.data != NULL ? call->reason : view_of(""));
    }
    put_ending_members(json, call);
    if (result->culprit != NULL) {
        jsonl_open(json, "finding", '{');
        jsonl_string(json, "rule", result->culprit->name);
        jsonl_string(json, "text", result->culprit_sentence);
        put_place_members(json, &result->culprit_place);
        jsonl_close(json, '}');
    }
    jsonl_number(json, "messages", call->messages);
    jsonl_number(json, "errors", result->errors);
    jsonl_number(json, "warnings", result->warnings);
    put_place_members(json, &result->first);
    jsonl_string(json, "start", time_text(&result->start).text);
    jsonl_nanoseconds(json, "ringing_delay", call->ringing_delay);
    jsonl_nanoseconds(json, "answer_delay", call->answer_delay);
    jsonl_nanoseconds(json, "duration", call->duration);
    close_record(json);
}

static void put_call_counts(jsonl_state *state, const tally *counts) {
    jsonl_writer *json = &state->json;
    if (state->lists_calls) {
        jsonl_open(json, "calls", '{');
        for (size_t i = 0; i < OUTCOME_COUNT; i++) {
            jsonl_number(json, sipcheck_outcome_name((sipcheck_outcome)i), counts->calls[i]);
        }
        jsonl_close(json, '}');
    }
    if (counts->unfollowed > 0) {
        jsonl_number(json, "unfollowed", counts->unfollowed);
    }
    if (counts->evicted > 0) {
        jsonl_number(json, "evicted", counts->evicted);
    }
}

static bool finish(void *state, const tally *counts, exit_status status) {
    (void)status;
    jsonl_writer *json = state;
    open_record(json, "summary");
    jsonl_number(json, "files", counts->files);
    jsonl_number(json, "unreadable", counts->unreadable);
    jsonl_number(json, "messages", counts->messages);
    jsonl_number(json, "documents", counts->documents);
    jsonl_number(json, "invalid", counts->invalid);
    jsonl_number(json, "errors", counts->findings[SIPCHECK_SEVERITY_ERROR]);
    jsonl_number(json, "warnings", counts->findings[SIPCHECK_SEVERITY_WARNING]);
    jsonl_number(json, "notes", counts->findings[SIPCHECK_SEVERITY_NOTE]);
    jsonl_number(json, "ignored", counts->ignored);
    put_call_counts(state, counts);
    jsonl_open(json, "skipped", '{');
    for (size_t i = 0; i < counts->skip_count; i++) {
        jsonl_number(json, counts->skips[i].reason->name, counts->skips[i].count);
    }
    jsonl_close(json, '}');
    jsonl_open(json, "rules", '{');
    for (size_t i = 0; i < counts->rule_count; i++) {
        jsonl_number(json, counts->rules[i].rule->name, counts->rules[i].count);
    }
    jsonl_close(json, '}');
    close_record(json);
    free(json);
    return true;
}

const report_format jsonl_report = {.name = "jsonl",
                                    .start = start,
                                    .message = on_message,
                                    .finding = on_finding,
                                    .call = on_call,
                                    .finish = finish};
