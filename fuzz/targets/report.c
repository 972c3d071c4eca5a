/* Input: any file that the program reads. It is checked once for each format of the report. */
#include "report/report.h"
#include "check/checker.h"
#include "fuzz/oracles/inputs.h"
#include "fuzz/target.h"
#include "report/html/html_report.h"
#include "report/jsonl/jsonl_report.h"
#include "report/junit/junit_report.h"

#include <expat.h>
#include <jansson.h>
#include <string.h>

/* A file's name is captured text too. */
#define FILE_NAME "<zz a=\"zz\"zz\">&\x1B\xFF\n.log"

static void check_json_lines(sipcheck_text report) {
    bool is_summary = false;
    while (report.size > 0) {
        const sipcheck_text line = view_take_until(&report, '\n');
        json_error_t error;
        /* Jansson cannot hold a frame's time or an offset past 2^63 as an integer. */
        json_t *object =
            json_loadb(line.data, line.size,
                       JSON_ALLOW_NUL | JSON_REJECT_DUPLICATES | JSON_DECODE_INT_AS_REAL, &error);
        REQUIRE(object != NULL, "a line is not JSON: %s", error.text);
        const char *type = json_string_value(json_object_get(object, "type"));
        REQUIRE(type != NULL && !is_summary, "a line has no type, or follows the summary");
        is_summary = strcmp(type, "summary") == 0;
        json_decref(object);
    }
    REQUIRE(is_summary, "there is no summary");
}

static void check_xml(sipcheck_text report) {
    XML_Parser parser = allocated(XML_ParserCreate(NULL));
    REQUIRE(XML_Parse(parser, report.data, (int)report.size, true) == XML_STATUS_OK,
            "the report is not XML: %s", XML_ErrorString(XML_GetErrorCode(parser)));
    XML_ParserFree(parser);
}

/* The seeds and the dictionary hold these two, and the program's own markup does not. */
static void check_markup(sipcheck_text report) {
    REQUIRE(!view_contains(report, "<zz") && !view_contains(report, "zz\"zz"),
            "captured text has become markup");
}

static void check_characters(sipcheck_text report, const char *format) {
    for (size_t i = 0; i < report.size; i++) {
        const unsigned char byte = (unsigned char)report.data[i];
        REQUIRE((byte >= ' ' && byte != 0x7F) || byte == '\n' || byte == '\t',
                "the %s report holds the control byte %#x", format, byte);
    }
    json_t *string = json_stringn(report.data, report.size);
    REQUIRE(string != NULL, "the %s report is not UTF-8", format);
    json_decref(string);
}

static void ignore_failure(sink *self, const char *cause) {
    (void)self, (void)cause;
}

static bool is_short_so_far(sink *self) {
    return ((checker *)self)->file_messages < 100;
}

static exit_status write_report(const check_settings *asked, sipcheck_text input, bool is_live) {
    checker checking;
    checker_start(&checking, asked);
    checking.sink.on_failure = ignore_failure;
    checking.sink.on_tick = is_short_so_far;
    checker_begin_input(&checking, FILE_NAME, NULL, is_live);
    byte_source *source = source_from_memory(input.data, input.size);
    input_read(NULL, source, &asked->input_options, &checking.sink);
    source_close(source);
    checker_end_input(&checking, NULL);
    const exit_status status = checker_status(&checking);
    REQUIRE(checker_finish(&checking), "part of the report is lost");
    return status;
}

void fuzz_target(sipcheck_text input) {
    uint64_t *random = SEEDED_BY(input);
    check_settings asked = {.input_options = some_input_options(random)};
    asked.report_options.fail_on = (unsigned)random_below(random, SEVERITY_NEVER + 1);
    asked.report_options.lists_messages = !random_one_in(random, 4);
    asked.report_options.shows_all = random_one_in(random, 2);
    asked.report_options.shows_secrets = random_one_in(random, 4);
    asked.report_options.lists_calls = random_one_in(random, 2);
    asked.least_impact =
        random_one_in(random, 4) ? (rule_impact)random_below(random, IMPACT_LEVELS) : IMPACT_NONE;
    asked.share_count = random_one_in(random, 8) ? 2 : 0;
    asked.share = asked.share_count > 0 ? (size_t)random_below(random, 2) : 0;
    const bool is_live = random_one_in(random, 2);
    exit_status first = EXIT_PASSED;
    for (size_t i = 0; (asked.format = report_format_at(i)) != NULL; i++) {
        char *data = NULL;
        size_t size = 0;
        asked.report_options.out = allocated(open_memstream(&data, &size));
        const exit_status status = write_report(&asked, input, is_live);
        fclose(asked.report_options.out);
        first = i == 0 ? status : first;
        REQUIRE(status == first, "the exit status depends on the format");
        const sipcheck_text report = {data, size};
        check_characters(report, asked.format->name);
        if (asked.format == &jsonl_report) {
            check_json_lines(report);
        } else if (asked.format == &junit_report) {
            check_xml(report);
            check_markup(report);
        } else if (asked.format == &html_report) {
            check_markup(report);
        }
        free(data);
    }
}
