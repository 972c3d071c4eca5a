/* Input: a message. Its body goes through every reader and check of sipcheck/body.h. */
#include "fuzz/oracles/kernels.h"
#include "fuzz/target.h"
#include "fuzz/targets/watcher.h"

#include <sipcheck/body.h>

static void observe_headers(record *to, sipcheck_text headers) {
    sipcheck_header header;
    for (sipcheck_text rest = headers; sipcheck_body_next_header(&rest, &header);) {
        record_span(to, "a header", header.line, headers);
        for (sipcheck_value value; sipcheck_body_next_value(&header, &value) != SIPCHECK_END;) {
            record_span(to, "a value", value.text, header.line);
        }
    }
}

static void observe_part(record *to, const sipcheck_part *whole, const sipcheck_message *message,
                         unsigned depth) {
    record_span(to, "the content", whole->content, message->text);
    record_span(to, "the boundary", whole->boundary, message->text);
    record_span(to, "the identifier", whole->id, message->text);
    observe_headers(to, whole->headers);
    sipcheck_sipfrag fragment;
    record_number(to, "the fragment", sipcheck_sipfrag_parse(whole->content, &fragment));
    record_span(to, "its body", fragment.body, whole->content);
    observe_headers(to, fragment.headers);

    sipcheck_part_cursor cursor = sipcheck_parts(whole);
    sipcheck_part part;
    for (const char *before = whole->content.data;
         depth < SIPCHECK_DEFAULT_MAX_NESTING && sipcheck_next_part(&cursor, &part) == SIPCHECK_OK;
         before = part.content.data + part.content.size) {
        REQUIRE(lies_in(part.content, whole->content) && part.headers.data > before,
                "a part lies outside its multipart, or overlaps the one before");
        observe_part(to, &part, message, depth + 1);
    }
}

static void observe(record *to, const void *context) {
    static sipcheck_slot slots[SIPCHECK_DEFAULT_MAX_HEADERS];
    const sipcheck_text input = *(const sipcheck_text *)context;
    watcher w = {.to = to, .size = input.size};
    sipcheck_message message;
    sipcheck_parse(&message, slots, COUNT_OF(slots), input.data, input.size, NULL);
    const size_t count = sipcheck_body_check(&message, on_finding, &w);
    REQUIRE(w.errors == 0, "a body has an error");
    REQUIRE(count == w.warnings && count == sipcheck_body_check(&message, NULL, NULL),
            "the count of warnings depends on the handler");
    sipcheck_part part;
    if (sipcheck_body(&message, &part) == SIPCHECK_OK) {
        observe_part(to, &part, &message, 0);
    }
    if (sipcheck_find_part(&message, "application/sdp", &part) == SIPCHECK_OK) {
        REQUIRE(sipcheck_part_is(&part, "application/sdp"), "another part was found");
    }
}

void fuzz_target(sipcheck_text input) {
    require_kernels_agree(observe, &input);
}
