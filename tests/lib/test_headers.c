/* Runs the examples in tests/headers/. */
#include "support/support.h"

#include <stdio.h>
#include <string.h>

#include <sipcheck/sipcheck.h>

#include "headers/examples.h"
#include "headers/value_fields.h"

enum {
    MAX_MESSAGE = 4096,
    MAX_SLOTS = 8,
    MAX_HEADER_IDS = 256
};

static const char REQUEST_LINE[] = "OPTIONS sip:example.com SIP/2.0\r\n";

/* An example's line stands alone in its message, so these rules of the whole are left out. */
static const char *const CONTEXT_RULES[] = {
    "content-length-body",    "contact-star",          "cseq-method",       "header-not-for-method",
    "header-not-for-request", "replaces-misplaced",    "join-misplaced",    "100rel-misplaced",
    "identity-date-missing",  "identity-date-omitted", "via-response-param"};

/* One example, parsed in a message of its own. */
typedef struct trial {
    const example *expected;
    size_t *failures;
    guarded input;
    size_t line_offset;
    sipcheck_message message;
    sipcheck_slot slots[MAX_SLOTS];
    bool is_found[EXAMPLE_MAX_FINDINGS];
} trial;

__attribute__((format(printf, 2, 3))) static void complain(const trial *run, const char *format,
                                                           ...) {
    print_error("%s:%u: ", run->expected->file, run->expected->line_number);
    va_list arguments;
    va_start(arguments, format);
    vprint_error(format, arguments);
    va_end(arguments);
    print_error("\n");
    (*run->failures)++;
}

static void parse(trial *run, size_t line_size, const char *ending, guard_side side) {
    char text[MAX_MESSAGE];
    const char *start = run->expected->name.data ? REQUEST_LINE : "";
    run->line_offset = strlen(start);
    char *end = stpcpy(text, start);
    memcpy(end, run->expected->line.data, line_size);
    end = stpcpy(end + line_size, ending);
    run->input = guarded_copy(text, (size_t)(end - text), side);
    sipcheck_parse(&run->message, run->slots, MAX_SLOTS, run->input.data, run->input.size, NULL);
}

static bool is_about_line(const trial *run, const sipcheck_finding *finding) {
    for (size_t i = 0; i < COUNT_OF(CONTEXT_RULES); i++) {
        if (strcmp(finding->rule->name, CONTEXT_RULES[i]) == 0) {
            return false;
        }
    }
    return run->expected->name.data ? finding->header_index == 0
                                    : finding->header == SIPCHECK_HEADER_OTHER;
}

static void check_finding(void *context, const sipcheck_finding *finding) {
    trial *run = context;
    if (!is_about_line(run, finding)) {
        return;
    }
    const size_t offset = finding->offset - run->line_offset;
    for (size_t i = 0; i < run->expected->finding_count; i++) {
        const example_finding *expected = &run->expected->findings[i];
        const sipcheck_severity severity =
            expected->is_warning ? SIPCHECK_SEVERITY_WARNING : SIPCHECK_SEVERITY_ERROR;
        if (!run->is_found[i] && strcmp(expected->rule, finding->rule->name) == 0 &&
            expected->offset == offset && severity == finding->rule->severity) {
            run->is_found[i] = true;
            return;
        }
    }
    complain(run, "unexpected %s %s at byte %zu: %s",
             sipcheck_severity_name(finding->rule->severity), finding->rule->name, offset,
             finding->text);
}

static void check_findings(trial *run) {
    sipcheck_validate(&run->message, check_finding, run);
    for (size_t i = 0; i < run->expected->finding_count; i++) {
        const example_finding *expected = &run->expected->findings[i];
        if (!run->is_found[i]) {
            complain(run, "no %s at byte %zu", expected->rule, expected->offset);
        }
    }
}

static const example_field *find_field(const example_field *fields, size_t count,
                                       const char *name) {
    for (size_t i = 0; i < count; i++) {
        if (strcmp(fields[i].name, name) == 0) {
            return &fields[i];
        }
    }
    return NULL;
}

static bool is_uri_part(const example_field *field) {
    return strncmp(field->name, "uri.", strlen("uri.")) == 0;
}

static bool starts_value(const example_field *field) {
    return strcmp(field->name, "main") == 0 || strcmp(field->name, "malformed") == 0;
}

static bool is_inside(sipcheck_text text, const guarded *input) {
    return !text.data ||
           (text.data >= input->data && text.data + text.size <= input->data + input->size);
}

static void compare_fields(const trial *run, const value_fields *actual,
                           const example_field *expected, size_t count) {
    bool has_uri_parts = false;
    for (size_t i = 0; i < count; i++) {
        has_uri_parts |= is_uri_part(&expected[i]);
        const example_field *got = find_field(actual->items, actual->count, expected[i].name);
        if (!got) {
            complain(run, "%s is absent", expected[i].name);
        } else if (!sipcheck_text_equal(got->text, expected[i].text) ||
                   !is_inside(got->text, &run->input)) {
            complain(run, "%s is '%.*s'", got->name, SIPCHECK_PRINTF_ARGS(got->text));
        }
    }
    for (size_t i = 0; i < actual->count; i++) {
        const example_field *got = &actual->items[i];
        if (!find_field(expected, count, got->name) && (has_uri_parts || !is_uri_part(got))) {
            complain(run, "unexpected %s '%.*s'", got->name, SIPCHECK_PRINTF_ARGS(got->text));
        }
    }
}

/* Checks one value against the fields from `first`, and returns where the next value's begin. */
static size_t check_value(const trial *run, const value_fields *actual, size_t first) {
    const example *expected = run->expected;
    if (actual->inconsistent) {
        complain(run, "%s contradicts the rest of the value", actual->inconsistent);
    }
    if (expected->finding_count == 0 && (find_field(actual->items, actual->count, "deviant") ||
                                         find_field(actual->items, actual->count, "malformed"))) {
        complain(run, "a valid line is read as deviant or malformed");
    }
    if (expected->field_count == 0) {
        return 0;
    }
    size_t end = first < expected->field_count ? first + 1 : first;
    while (end < expected->field_count && !starts_value(&expected->fields[end])) {
        end++;
    }
    compare_fields(run, actual, expected->fields + first, end - first);
    return end;
}

static void check_values(const trial *run) {
    size_t next = 0;
    if (!run->expected->name.data) {
        const value_fields actual = fields_of_start_line(&run->message);
        next = check_value(run, &actual, next);
    }
    const size_t index = run->expected->name.data ? 0 : run->message.header_count;
    sipcheck_cursor cursor = sipcheck_line_values(&run->message, index);
    sipcheck_value value;
    for (sipcheck_result result; (result = sipcheck_next_value(&cursor, &value)) != SIPCHECK_END;) {
        const value_fields actual =
            result == SIPCHECK_OK
                ? fields_of_value(&value)
                : (value_fields){.items = {{"malformed", value.text}}, .count = 1};
        next = check_value(run, &actual, next);
    }
    if (next < run->expected->field_count) {
        complain(run, "no value '%.*s'", SIPCHECK_PRINTF_ARGS(run->expected->fields[next].text));
    }
}

static void run_example(void *context, const example *found) {
    size_t *failures = context;
    const size_t before = *failures;
    /* A vector kernel leaves a line at the very end to the portable lexers. */
    static const char *const endings[] = {
        "\r\n\r\n",
        "\r\nX-Filler: this makes any message long enough for the vector index\r\n\r\n"};
    for (size_t i = 0; i < 2 * COUNT_OF(endings) && *failures == before; i++) {
        trial run = {.expected = found, .failures = failures};
        parse(&run, found->line.size, endings[i / 2], i % 2 == 0 ? GUARD_BEFORE : GUARD_AFTER);
        check_findings(&run);
        check_values(&run);
        guarded_free(&run.input);
    }
}

static void examples_give_their_values_and_findings(void **state) {
    (void)state;
    size_t failures = 0;
    assert_true(examples_visit(run_example, &failures));
    assert_int_equal(failures, 0);
}

static void check_bounds(void *context, const sipcheck_finding *finding) {
    const trial *run = context;
    if (finding->offset + finding->size > run->input.size) {
        complain(run, "%s lies outside the first %zu bytes", finding->rule->name, run->input.size);
    }
}

/* With no line end, the lexers meet the unreadable page in each of their states. */
static void run_cut_example(void *context, const example *found) {
    for (size_t size = found->name.size; size <= found->line.size; size++) {
        trial run = {.expected = found, .failures = context};
        parse(&run, size, "", GUARD_AFTER);
        if (sipcheck_validate(&run.message, check_bounds, &run) == 0) {
            complain(&run, "no error when cut after %zu bytes", size);
        }
        sipcheck_cursor cursor = sipcheck_line_values(&run.message, 0);
        for (sipcheck_value value; sipcheck_next_value(&cursor, &value) != SIPCHECK_END;) {
            if (!is_inside(value.text, &run.input)) {
                complain(&run, "a value lies outside the line cut after %zu bytes", size);
            }
        }
        guarded_free(&run.input);
    }
}

static void cut_examples_are_read_within_their_bytes(void **state) {
    (void)state;
    size_t failures = 0;
    assert_true(examples_visit(run_cut_example, &failures));
    assert_int_equal(failures, 0);
}

typedef struct coverage {
    bool has_valid, has_faulty, has_compact;
} coverage;

static void note_example(void *context, const example *found) {
    coverage *header = (coverage *)context + sipcheck_header_lookup(found->name);
    header->has_valid |= found->finding_count == 0;
    header->has_faulty |= found->finding_count > 0 && !found->findings[0].is_warning;
    header->has_compact |= found->name.size == 1;
}

static void every_header_has_examples(void **state) {
    (void)state;
    coverage headers[MAX_HEADER_IDS] = {0};
    assert_true(examples_visit(note_example, headers));
    size_t failures = 0;
    for (unsigned id = 1; id < MAX_HEADER_IDS; id++) {
        const sipcheck_header_info *info = sipcheck_header_describe((sipcheck_header_id)id);
        const char *lack = !info                                       ? NULL
                           : !headers[id].has_valid                    ? "valid"
                           : !headers[id].has_faulty                   ? "faulty"
                           : info->compact && !headers[id].has_compact ? "compact"
                                                                       : NULL;
        if (lack) {
            print_error("%s has no %s example\n", info->name, lack);
            failures++;
        }
    }
    assert_int_equal(failures, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(examples_give_their_values_and_findings),
        cmocka_unit_test(cut_examples_are_read_within_their_bytes),
        cmocka_unit_test(every_header_has_examples),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
