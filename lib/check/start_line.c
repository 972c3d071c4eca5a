/* A start line that screening did not pass: against its rule, and for what may not stand in a
 * Request-URI. Screening passes none with headers, nor with `method`, which is `rare`. */
#include "base/ascii.h"
#include "check/check.h"
#include "check/explain.h"
#include "lex/read.h"

/* RFC 3261 section 19.1.1, table 1. */
static void check_request_uri(check *c, const sipcheck_uri *uri) {
    if (uri->headers.data != NULL) {
        sipcheck_draft draft =
            sipcheck_draft_in(c, RULE_REQUEST_URI_HEADERS, SIPCHECK_HEADER_OTHER,
                              text_between(uri->headers.data - 1, text_end(uri->headers)));
        draft.fix = "send them as headers of the request";
        sipcheck_report(&c->reporter, &draft, "the Request-URI has '?' headers");
    }
    sipcheck_param method;
    if (uri->scheme != SIPCHECK_SCHEME_TEL && sipcheck_uri_find_param(uri, "method", &method) &&
        /* RFC 5552 section 2.1 uses the name for HTTP's methods. */
        !sipcheck_uri_find_param(uri, "voicexml", NULL)) {
        sipcheck_draft draft =
            sipcheck_draft_in(c, RULE_REQUEST_URI_METHOD, SIPCHECK_HEADER_OTHER, method.name);
        draft.fix = "remove it";
        sipcheck_report(&c->reporter, &draft, "the Request-URI has a method parameter");
    }
}

void sipcheck_check_start_line(check *c) {
    const sipcheck_entry entry =
        c->message->is_request ? SIPCHECK_ENTRY_REQUEST_LINE : SIPCHECK_ENTRY_STATUS_LINE;
    const lexed_text lexed = {.text = c->message->start_line};
    lex_trace trace;
    trace_init(&trace, c->message->internal.max_nesting);
    sipcheck_uri uri = {0};
    if (!sipcheck_read_entry_carefully(entry, lexed.text, (entry_output){.uri = &uri}, &trace)) {
        sipcheck_explain_failure(&c->reporter, &trace, lexed);
        return;
    }
    const size_t before = c->reporter.errors;
    sipcheck_explain_deviations(&c->reporter, &trace, lexed);
    c->readable_errors += c->reporter.errors - before;
    sipcheck_explain_repeats(&c->reporter, &trace, lexed);
    c->has_other_version = !sipcheck_text_equal_nocase(c->message->version, LITERAL("SIP/2.0"));
    check_request_uri(c, &uri);
}
