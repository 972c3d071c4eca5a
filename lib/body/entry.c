#include "body/entry.h"

#include "check/explain.h"
#include "lex/read.h"

bool sipcheck_entry_read(sipcheck_entry entry, sipcheck_text text, entry_parts *parts,
                         sipcheck_reporter *reporter) {
    entry_parts unused;
    const entry_output output = {.parts = parts != NULL ? parts : &unused};
    const lexed_text lexed = {.text = text.data != NULL ? text : (sipcheck_text){"", 0}};
    zero_bytes(output.parts, sizeof unused);
    lex_trace trace;
    trace_init(&trace, SIPCHECK_DEFAULT_MAX_NESTING);
    const bool matches = sipcheck_read_entry_carefully(entry, lexed.text, output, &trace);
    if (reporter != NULL) {
        (matches ? sipcheck_explain_deviations : sipcheck_explain_failure)(reporter, &trace, lexed);
    }
    return matches;
}

static void pass_on(void *context, const sipcheck_finding *finding) {
    finding_relay *relay = context;
    sipcheck_finding passed = *finding;
    passed.rule = relay->rule != NULL ? relay->rule : finding->rule;
    relay->count += passed.rule->severity != SIPCHECK_SEVERITY_NOTE;
    if (relay->handler != NULL) {
        relay->handler(relay->context, &passed);
    }
}

sipcheck_reporter sipcheck_relay_reporter(finding_relay *relay, const char *input) {
    return (sipcheck_reporter){.input = input, .handler = pass_on, .context = relay};
}
