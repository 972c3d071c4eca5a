/* The request that creates a RIPP call, its response, or one after the other, written as HTTP/1.1
 * writes them and as curl shows HTTP/3. */
#include "base/view.h"
#include "input/documents/documents.h"

#include <sipcheck/body.h>
#include <sipcheck/ripp.h>

#include <stdlib.h>

typedef struct http_head {
    sipcheck_param *fields;
    size_t count;
    const char *input, *start;
    sipcheck_finding_handler handler;
    void *context;
} http_head;

static void place_finding(void *context, const sipcheck_finding *finding) {
    const http_head *head = context;
    const bool has_field = finding->header_index != SIZE_MAX;
    sipcheck_finding placed = *finding;
    placed.offset +=
        (size_t)((has_field ? head->fields[finding->header_index].value.data : head->start) -
                 head->input);
    placed.header_index = SIZE_MAX;
    head->handler(head->context, &placed);
}

static void add_field(http_head *head, sipcheck_text name, sipcheck_text value) {
    head->fields[head->count++] = (sipcheck_param){name, value};
}

static bool is_response(sipcheck_text text) {
    return view_starts_with(text, "HTTP/");
}

static void read_start_line(http_head *head, sipcheck_text line) {
    const bool has_status = is_response(line);
    const sipcheck_text first = view_take_until(&line, ' ');
    sipcheck_text second = view_take_until(&line, ' ');
    if (has_status) {
        add_field(head, sipcheck_text_of(":status"), second);
        return;
    }
    add_field(head, sipcheck_text_of(":method"), first);
    if (!view_starts_with(second, "/") && view_contains(second, "://")) {
        add_field(head, sipcheck_text_of(":scheme"), view_take_until(&second, ':'));
        second = view_from(second, 2);
        second = view_from(second, view_find(second, "/"));
    }
    add_field(head, sipcheck_text_of(":path"), second);
}

static sipcheck_text skip_space(sipcheck_text text) {
    return view_from(text, view_span(text, is_space));
}

static void check_heads(const void *unused, sipcheck_text bytes, sipcheck_finding_handler handler,
                        void *context) {
    enum {
        PSEUDO_FIELDS = 3
    };
    (void)unused;
    http_head head = {allocate(view_count(bytes, '\n') + PSEUDO_FIELDS, sizeof(sipcheck_param)),
                      .input = bytes.data, .handler = handler, .context = context};
    sipcheck_text rest = skip_space(bytes);
    for (bool goes_on = true; goes_on;) {
        head.count = 0;
        head.start = rest.data;
        sipcheck_text line = view_take_until(&rest, '\n');
        line.size -= view_ends_with(line, "\r");
        read_start_line(&head, line);
        /* A line that is no header counts as the start of a body. */
        sipcheck_header header;
        for (sipcheck_text after = rest;
             sipcheck_body_next_header(&after, &header) && header.name.data != NULL; rest = after) {
            add_field(&head, header.name, header.value);
        }
        rest = skip_space(rest);
        goes_on = is_response(rest) || view_starts_with(rest, "POST ");
        const sipcheck_ripp_head read = {
            .fields = head.fields, .count = head.count, .has_body = rest.size > 0 && !goes_on};
        (is_response(line) ? sipcheck_ripp_check_response
                           : sipcheck_ripp_check_request)(&read, place_finding, &head);
    }
    free(head.fields);
}

void ripp_call_read(byte_source *source, const input_options *options, sink *to) {
    document_read(source, check_heads, options, to);
}
