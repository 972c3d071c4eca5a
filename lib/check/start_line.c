/* The start line against its rule, and what may not stand in a Request-URI. */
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

COLD static bool explain_start_line(check *c, sipcheck_entry entry, sipcheck_uri *uri) {
    const lexed_text lexed = {.text = c->message->start_line};
    lex_trace trace;
    trace_init(&trace, c->message->internal.max_nesting);
    *uri = (sipcheck_uri){0};
    if (!sipcheck_read_entry_carefully(entry, lexed.text, (entry_output){.uri = uri}, &trace)) {
        sipcheck_explain_failure(&c->reporter, &trace, lexed);
        return false;
    }
    const size_t before = c->reporter.errors;
    sipcheck_explain_deviations(&c->reporter, &trace, lexed);
    c->readable_errors += c->reporter.errors - before;
    sipcheck_explain_repeats(&c->reporter, &trace, lexed);
    c->has_other_version = !sipcheck_text_equal_nocase(c->message->version, LITERAL("SIP/2.0"));
    return true;
}

void sipcheck_check_start_line(check *c) {
    const sipcheck_message *message = c->message;
    const sipcheck_entry entry =
        message->is_request ? SIPCHECK_ENTRY_REQUEST_LINE : SIPCHECK_ENTRY_STATUS_LINE;
    const sipcheck_text line = message->start_line;
    sipcheck_uri uri;
    uri.params = uri.headers = (sipcheck_text){0};
    /* The method parameter is `rare`, so the fast lexers never pass one. */
    if (LIKELY(kernel_in_use()->read->entry(entry, line, bytes_of(text_end(line)),
                                            input_end(message), (entry_output){.uri = &uri}) &&
               uri.headers.data == NULL)) {
        return;
    }
    if (explain_start_line(c, entry, &uri)) {
        check_request_uri(c, &uri);
    }
}
