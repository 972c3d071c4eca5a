/* Input: any file that the program reads. It is exported, as it is and redacted, and read again. */
#include "export/export.h"
#include "check/checker.h"
#include "fuzz/oracles/inputs.h"
#include "fuzz/target.h"

#include <string.h>

/* The seeds hold this as a user's name. Where a URI plainly has it, it must not get through. */
#define PRIVATE_URI "<sip:zzprivatezz@"

static void ignore_failure(sink *self, const char *cause) {
    (void)self, (void)cause;
}

static bool is_short_so_far(sink *self) {
    return ((checker *)self)->file_messages < 100;
}

static void on_message(sink *self, const found_message *message) {
    (void)self, (void)message;
}

static void on_finding(sink *self, const origin *where, const sipcheck_finding *finding) {
    (void)self, (void)where;
    REQUIRE(strcmp(finding->rule->name, "capture-corrupt") != 0 &&
                strcmp(finding->rule->name, "capture-cut") != 0,
            "the export is damaged: %s", finding->text);
}

static void on_skip(sink *self, const skip_reason *reason, uint64_t count) {
    (void)self, (void)reason, (void)count;
}

static void on_failure(sink *self, const char *cause) {
    (void)self;
    REQUIRE(false, "the export cannot be read: %s", cause);
}

static void read_all(sipcheck_text input, const input_options *options, sink *to) {
    byte_source *source = source_from_memory(input.data, input.size);
    input_read(NULL, source, options, to);
    source_close(source);
}

/* Returns how many messages there were. */
static uint64_t write_export(const check_settings *asked, sipcheck_text input) {
    checker checking;
    checker_start(&checking, asked);
    checking.sink.on_failure = ignore_failure;
    checking.sink.on_tick = is_short_so_far;
    checker_begin_input(&checking, "input", NULL, false);
    read_all(input, &asked->input_options, &checking.sink);
    checker_end_input(&checking, NULL);
    const uint64_t count = checking.counts.messages;
    REQUIRE(checker_finish(&checking), "part of the export is lost");
    return count;
}

void fuzz_target(sipcheck_text input) {
    static const report_format *const formats[] = {&export_format, &redacted_export_format};
    check_settings asked = {.input_options = some_input_options(SEEDED_BY(input))};
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        char *data = NULL;
        size_t size = 0;
        asked.format = formats[i];
        asked.report_options.out = allocated(open_memstream(&data, &size));
        const uint64_t count = write_export(&asked, input);
        fclose(asked.report_options.out);
        const sipcheck_text written = {data, size};
        REQUIRE((count == 0) == (size == 0), "only an export with messages is written");
        REQUIRE(asked.format == &export_format || !view_contains(written, PRIVATE_URI),
                "a user is not redacted");
        if (size > 0) {
            sink reader = {.on_message = on_message,
                           .on_finding = on_finding,
                           .on_skip = on_skip,
                           .on_failure = on_failure};
            read_all(written, &(input_options){0}, &reader);
        }
        free(data);
    }
}
