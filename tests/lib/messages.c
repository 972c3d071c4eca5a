#include "lib/messages.h"

#include <stdio.h>
#include <string.h>

const parsed *parse_bytes(const char *data, size_t size, const sipcheck_options *options) {
    static parsed last;
    if (last.input.mapping != NULL) {
        guarded_free(&last.input);
    }
    last.input = guarded_copy(data, size, GUARD_AFTER);
    last.result = sipcheck_parse(&last.message, last.slots, COUNT_OF(last.slots), last.input.data,
                                 size, options);
    return &last;
}

const sipcheck_message *parse_text(const char *text) {
    return &parse_bytes(text, strlen(text), NULL)->message;
}

void collect_finding(void *context, const sipcheck_finding *finding) {
    findings *found = context;
    const size_t used = strlen(found->rules);
    const bool is_error = finding->rule->severity == SIPCHECK_SEVERITY_ERROR;
    if (used == 0) {
        snprintf(found->text, sizeof found->text, "%s%s%s", finding->text,
                 finding->fix ? " / " : "", finding->fix ? finding->fix : "");
        found->offset = finding->offset;
    }
    snprintf(found->rules + used, sizeof found->rules - used, "%s%s%s", used > 0 ? " " : "",
             is_error ? "" : "~", finding->rule->name);
    found->errors += is_error;
    assert_ptr_equal(sipcheck_rule_lookup(finding->rule->name), finding->rule);
    assert_true(finding->reference[0] != '\0');
    for (const char *at = finding->text; *at != '\0'; at++) {
        assert_in_range(*at, ' ', '~');
    }
}

findings validate(const sipcheck_message *message) {
    findings found = {0};
    const size_t errors = sipcheck_validate(message, collect_finding, &found);
    assert_int_equal(errors, found.errors);
    assert_int_equal(sipcheck_validate(message, NULL, NULL), errors);
    return found;
}
