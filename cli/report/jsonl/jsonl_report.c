/* The report for programs: one JSON object a line, with nothing left out. */
#include "report/jsonl/jsonl_report.h"

#include "report/jsonl/jsonl_headers.h"
#include "source/origin_text.h"

#include <stdlib.h>

static void *start(const report_options *options) {
    jsonl_writer *json = allocate(1, sizeof *json);
    json->out = options->out;
    return json;
}

static void open_record(jsonl_writer *json, const char *type) {
    json->needs_comma = false;
    jsonl_open(json, NULL, '{');
    jsonl_string(json, "type", type);
}

static void close_record(jsonl_writer *json) {
    jsonl_close(json, '}');
    putc('\n', json->out);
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
    jsonl_text(json, "call_id", subject_shown(about, subject_call_id(about)));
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
    close_record(json);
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
                                    .finish = finish};
