#include "command/generate/draft.h"

#include "input/input.h"

#include <sipcheck/body.h>
#include <sipcheck/passport.h>

#include <stdarg.h>

stretch draft_format(const draft *message, const char *format, ...) {
    char line[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    const size_t begin = message->pool->size;
    bytes_add_string(message->pool, line);
    return draft_since(message, begin);
}

size_t draft_find(const draft *message, sipcheck_header_id id) {
    size_t index = 0;
    while (index < message->count && message->lines[index].header != id) {
        index++;
    }
    return index;
}

void draft_insert(draft *message, size_t index, draft_line line) {
    if (message->count < MAX_LINES) {
        draft_line *at = &message->lines[index];
        memmove(at + 1, at, (message->count++ - index) * sizeof *at);
        *at = line;
    }
}

void draft_remove(draft *message, size_t index) {
    draft_line *at = &message->lines[index];
    memmove(at, at + 1, (--message->count - index) * sizeof *at);
}

static void write_line(const draft *message, stretch text, byte_string *out) {
    bytes_add(out, draft_text(message, text));
    bytes_add_string(out, "\r\n");
}

static void write_lines(const draft *message, bool of_body, byte_string *out) {
    for (size_t i = 0; i < message->count; i++) {
        if ((message->lines[i].header == SIPCHECK_HEADER_OTHER) == of_body) {
            write_line(message, message->lines[i].text, out);
        }
    }
}

void draft_write(const draft *message, byte_string *out) {
    out->size = 0;
    write_lines(message, true, out);
    /* The compact name has its turn too. */
    char length[48];
    snprintf(length, sizeof length, "%s: %zu\r\n\r\n",
             message->start_line.end % 8 == 0 ? "l" : "Content-Length", out->size);
    out->size = 0;
    write_line(message, message->start_line, out);
    write_lines(message, false, out);
    bytes_add_string(out, length);
    write_lines(message, true, out);
}

static void take_finding(void *context, const sipcheck_finding *finding) {
    judgement *found = context;
    if (finding->rule->severity != SIPCHECK_SEVERITY_NOTE && found->count++ == 0) {
        found->rule = finding->rule;
        found->offset = finding->offset;
        found->header = finding->header;
    }
}

judgement judge(sipcheck_text message) {
    sipcheck_message parsed;
    sipcheck_slot slots[2 * MAX_LINES];
    judgement found = {0};
    sipcheck_parse(&parsed, slots, COUNT_OF(slots), message.data, message.size, NULL);
    sipcheck_validate(&parsed, take_finding, &found);
    sipcheck_body_check(&parsed, take_finding, &found);
    sipcheck_passport_check(&parsed, take_finding, &found);
    found.is_missing = found.header != SIPCHECK_HEADER_OTHER &&
                       sipcheck_header_find(&parsed, found.header, 0) == parsed.header_count;
    return found;
}

typedef struct reading {
    sink sink; /* First, so that a sink is its reading. */
    sipcheck_text written;
    size_t same, other;
} reading;

static void on_message(sink *to, const found_message *found) {
    reading *self = (reading *)to;
    const bool is_same = found->finding_count == 0 && !found->is_cut && !found->is_head_edited &&
                         found->body != BODY_EDITED &&
                         sipcheck_text_equal(found->bytes, self->written);
    ++*(is_same ? &self->same : &self->other);
}

static void on_finding(sink *to, const origin *where, const sipcheck_finding *finding) {
    (void)where, (void)finding;
    ((reading *)to)->other++;
}

static void on_skip(sink *to, const skip_reason *reason, uint64_t count) {
    (void)reason;
    ((reading *)to)->other += count > 0;
}

static void on_failure(sink *to, const char *cause) {
    (void)cause;
    ((reading *)to)->other++;
}

bool reads_back(sipcheck_text message) {
    reading self = {.sink = {.on_message = on_message,
                             .on_finding = on_finding,
                             .on_skip = on_skip,
                             .on_failure = on_failure},
                    .written = message};
    byte_source *source = source_from_memory(message.data, message.size);
    input_read(NULL, source, &(input_options){0}, &self.sink);
    source_close(source);
    return self.same == 1 && self.other == 0;
}
