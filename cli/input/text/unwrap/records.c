#include "input/text/unwrap/records.h"

#include "input/text/lines/clock.h"
#include "input/text/unwrap/one_line.h"
#include "source/origin_text.h"

/* Docker cuts lines at 16 KiB, and an escape takes six bytes. */
#define MAX_RECORD_SIZE ((size_t)128 * 1024)
#define MICROSECONDS 1000000

static const char *const line_keys[] = {"\"log\"",  "\"MESSAGE\"",     "\"message\"", "\"msg\"",
                                        "\"line\"", "\"textPayload\"", "\"_raw\""};
static const char *const time_keys[] = {"\"time\"", "\"timestamp\"", "\"@timestamp\"", "\"ts\""};

/* What follows the opening quote of the member's value. It is absent if that is no string. */
static sipcheck_text string_after(sipcheck_text line, const char *key) {
    sipcheck_text rest = view_trim(view_from(line, view_find(line, key) + strlen(key)));
    if (!view_starts_with(rest, ":")) {
        return (sipcheck_text){0};
    }
    rest = view_trim(view_from(rest, 1));
    return view_starts_with(rest, "\"") ? view_from(rest, 1) : (sipcheck_text){0};
}

static sipcheck_text first_string(sipcheck_text line, const char *const *keys, size_t count) {
    sipcheck_text value = {0};
    for (size_t i = 0; i < count && value.data == NULL; i++) {
        value = string_after(line, keys[i]);
    }
    return value;
}

static sipcheck_text payload_of(sipcheck_text line) {
    line = view_trim(line);
    const bool is_object =
        view_starts_with(line, "{") && (view_ends_with(line, "}") || view_ends_with(line, "},"));
    return is_object ? first_string(line, line_keys, COUNT_OF(line_keys)) : (sipcheck_text){0};
}

bool is_record(sipcheck_text line) {
    return payload_of(line).data != NULL;
}

bool record_time(sipcheck_text line, origin *where) {
    sipcheck_text value = first_string(line, time_keys, COUNT_OF(time_keys));
    if (value.data != NULL) {
        return clock_take(&value, where);
    }
    uint64_t microseconds = 0;
    value = string_after(line, "\"__REALTIME_TIMESTAMP\"");
    if (value.data == NULL || !view_take_number(&value, &microseconds)) {
        return false;
    }
    where->seconds = (int64_t)(microseconds / MICROSECONDS);
    where->nanoseconds = (uint32_t)(microseconds % MICROSECONDS * 1000);
    return true;
}

/* One that holds a whole message stays as it is, to be read as any other quoted string. */
static bool unwrap(sipcheck_text line, byte_string *out) {
    const sipcheck_text payload = payload_of(line);
    if (payload.data == NULL) {
        return false;
    }
    origin when = {0};
    if (record_time(line, &when)) {
        bytes_add_string(out, time_text(&when).text);
        bytes_add_string(out, " ");
    }
    const sipcheck_text rest = one_line_unquote(payload, '"', out);
    out->size -= view_ends_with(bytes_view(out), "\n");
    const sipcheck_text before = view_first(line, (size_t)(payload.data - line.data));
    return !view_contains(bytes_view(out), "\n") && !view_contains(before, "SIP/2.0") &&
           !view_contains(rest, "SIP/2.0");
}

static sipcheck_text next_line(void *context, byte_source *inner) {
    record_filter *self = context;
    sipcheck_text bytes = source_peek(inner, 1);
    const char *end = NULL;
    for (size_t seen = 0; bytes.size > seen;) {
        end = memchr(bytes.data + seen, self->line_end, bytes.size - seen);
        seen = bytes.size;
        if (end == NULL && seen < MAX_RECORD_SIZE) {
            bytes = source_peek(inner, seen + 1);
        }
    }
    const sipcheck_text line =
        view_first(bytes, end != NULL ? (size_t)(end - bytes.data) : bytes.size);
    source_consume(inner, line.size + (end != NULL));
    sipcheck_text record = line;
    while (view_ends_with(record, "\r")) {
        record.size--;
    }
    self->line.size = 0;
    const bool is_unwrapped = unwrap(record, &self->line);
    if (!is_unwrapped) {
        self->line.size = 0;
        bytes_add(&self->line, line);
    }
    bytes_add_string(&self->line, end != NULL || is_unwrapped ? "\n" : "");
    return bytes_view(&self->line);
}

byte_source *records_unwrap(byte_source *inner, record_filter *filter) {
    return source_filtering(inner, next_line, filter);
}
