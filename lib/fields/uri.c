#include "base/zero.h"
#include "index/index.h"
#include "lex/read.h"

static sipcheck_result read_uri(sipcheck_text text, sipcheck_text buffer, sipcheck_uri *uri) {
    const entry_output output = {.uri = uri};
    zero_bytes(uri, sizeof *uri);
    if (text.size == 0) {
        return SIPCHECK_MALFORMED;
    }
    if (sipcheck_read_entry(SIPCHECK_ENTRY_ADDR_SPEC, text, buffer, output)) {
        return SIPCHECK_OK;
    }
    *uri = (sipcheck_uri){0};
    lex_trace trace;
    trace_init(&trace, SIPCHECK_DEFAULT_MAX_NESTING);
    if (sipcheck_read_entry_carefully(SIPCHECK_ENTRY_ADDR_SPEC, text, output, &trace)) {
        return SIPCHECK_OK;
    }
    *uri = (sipcheck_uri){0};
    return SIPCHECK_MALFORMED;
}

sipcheck_result sipcheck_uri_parse(sipcheck_text text, sipcheck_uri *uri) {
    return read_uri(text, text, uri);
}

sipcheck_result sipcheck_request_uri(const sipcheck_message *message, sipcheck_uri *uri) {
    const sipcheck_result result = read_uri(message->request_uri, whole_input(message), uri);
    return message->is_request ? result : SIPCHECK_END;
}
