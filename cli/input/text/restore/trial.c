#include "input/text/restore/trial.h"

#define MAX_HEADER_SIZE 8192
#define SLOTS 4

typedef struct hearing {
    size_t begin, end; /* Of the line in the trial's message. */
    verdict result;
} hearing;

static void hear(void *context, const sipcheck_finding *finding) {
    hearing *self = context;
    if (finding->offset < self->begin || finding->offset > self->end ||
        finding->rule->severity == SIPCHECK_SEVERITY_NOTE ||
        view_starts_with(view_of(finding->rule->name), "header-not-for")) {
        return;
    }
    self->result.findings++;
    if (finding->rule->severity == SIPCHECK_SEVERITY_ERROR) {
        self->result.error = smaller(self->result.error, finding->offset - self->begin);
    }
}

verdict trial_of(restoration *work, size_t start) {
    const sipcheck_text line = view_from(bytes_view(work->bytes), start);
    if (++work->trials > MAX_TRIALS || line.size > MAX_HEADER_SIZE) {
        return (verdict){start, 1};
    }
    byte_string *text = work->scratch;
    text->size = 0;
    /* A response asks least of its headers, but only a request's branch is judged. */
    if (start > 0) {
        bytes_add_string(text, header_of(line) == SIPCHECK_HEADER_VIA ? "OPTIONS sip:a SIP/2.0\r\n"
                                                                      : "SIP/2.0 200 OK\r\n");
    }
    hearing heard = {text->size, text->size + line.size, {TRIAL_NO_ERROR, 0}};
    bytes_add(text, line);
    bytes_add_string(text, "\r\n\r\n");
    sipcheck_message message;
    sipcheck_slot slots[SLOTS];
    sipcheck_parse(&message, slots, SLOTS, text->data, text->size, NULL);
    sipcheck_validate(&message, hear, &heard);
    heard.result.error += heard.result.error != TRIAL_NO_ERROR ? start : 0;
    return heard.result;
}
