#include "fuzz/oracles/inputs.h"

#include "base/view.h"
#include "fuzz/oracles/message.h"

#include <string.h>

enum {
    /* A small compressed file may hold any number of lines. */
    MAX_TICKS = 20000
};

typedef struct listener {
    sink sink;
    record *to;
    size_t ticks;
} listener;

static void observe_origin(record *to, const origin *where) {
    record_number(to, "the frame", where->frame);
    record_number(to, "the line", where->line);
    REQUIRE(where->nanoseconds < 1000000000, "a time has %u nanoseconds", where->nanoseconds);
}

static void on_message(sink *self, const found_message *found) {
    record *to = ((listener *)self)->to;
    observe_origin(to, &found->origin);
    record_bytes(to, "a message", found->bytes);
    record_number(to, "is_cut", found->is_cut);
    for (size_t i = 0; i < found->finding_count; i++) {
        observe_finding(to, &found->findings[i], found->bytes.size);
    }
}

static void on_finding(sink *self, const origin *where, const sipcheck_finding *finding) {
    record *to = ((listener *)self)->to;
    if (where != NULL) {
        observe_origin(to, where);
    }
    record_bytes(to, finding->rule->name, sipcheck_text_of(finding->text));
}

static void on_skip(sink *self, const skip_reason *reason, uint64_t count) {
    record_number(((listener *)self)->to, reason->name, count);
}

static void on_failure(sink *self, const char *cause) {
    REQUIRE(cause[0] != '\0', "a failure has no cause");
    record_bytes(((listener *)self)->to, "a failure", sipcheck_text_of(cause));
}

static bool on_bounce(sink *self, const origin *where, sipcheck_text quoted, const char *cause) {
    record *to = ((listener *)self)->to;
    observe_origin(to, where);
    record_bytes(to, cause, quoted);
    return false;
}

static bool on_tick(sink *self) {
    return ++((listener *)self)->ticks < MAX_TICKS;
}

void observe_input(record *to, const char *kind, sipcheck_text file, const input_options *options) {
    const input_kind *named = NULL;
    for (size_t i = 0; kind != NULL && (named == NULL || strcmp(named->name, kind) != 0); i++) {
        named = input_kind_at(i);
    }
    observe_kind(to, named, file, options);
}

void observe_kind(record *to, const input_kind *named, sipcheck_text file,
                  const input_options *options) {
    listener heard = {.sink = {.on_message = on_message,
                               .on_finding = on_finding,
                               .on_skip = on_skip,
                               .on_failure = on_failure,
                               .on_tick = on_tick,
                               .on_bounce = on_bounce},
                      .to = to};
    byte_source *source = source_from_memory(file.data, file.size);
    input_read(named, source, options, &heard.sink);
    source_close(source);
    /* A sound recording of SIP/3 may hold no message, and then skips nothing. */
    REQUIRE(to->count > 0 || heard.ticks == 0 || view_starts_with(file, "\x89SIP3"),
            "the input is passed over in silence");
}

input_options some_input_options(uint64_t *random) {
    input_options options = {0};
    if (random_one_in(random, 4)) {
        options.max_size = random_below(random, 600);
        options.max_headers = random_below(random, 12);
        options.max_memory = random_below(random, 64 * 1024);
    }
    return options;
}
