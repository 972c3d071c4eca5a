#include "base/ascii.h"
#include "base/hints.h"
#include "base/zero.h"
#include "index/index.h"
#include "lex/read.h"

COLD static sipcheck_result read_carefully(sipcheck_text text, sipcheck_uri *uri) {
    *uri = (sipcheck_uri){0};
    lex_trace trace;
    trace_init(&trace, SIPCHECK_DEFAULT_MAX_NESTING);
    if (sipcheck_read_entry_carefully(SIPCHECK_ENTRY_ADDR_SPEC, text, (entry_output){.uri = uri},
                                      &trace)) {
        return SIPCHECK_OK;
    }
    *uri = (sipcheck_uri){0};
    return SIPCHECK_MALFORMED;
}

static sipcheck_result read_uri(sipcheck_text text, sipcheck_text line, const uint8_t *limit,
                                sipcheck_uri *uri) {
    zero_bytes(uri, sizeof *uri);
    if (text.size == 0) {
        return SIPCHECK_MALFORMED;
    }
    const uint8_t *line_end = bytes_of(text_end(line));
    return LIKELY(kernel_in_use()->read->entry(SIPCHECK_ENTRY_ADDR_SPEC, text, line_end,
                                               limit ? limit : line_end,
                                               (entry_output){.uri = uri}))
               ? SIPCHECK_OK
               : read_carefully(text, uri);
}

sipcheck_result sipcheck_uri_parse(sipcheck_text text, sipcheck_uri *uri) {
    return read_uri(text, text, NULL, uri);
}

sipcheck_result sipcheck_request_uri(const sipcheck_message *message, sipcheck_uri *uri) {
    const sipcheck_result result =
        read_uri(message->request_uri, message->start_line, input_end(message), uri);
    return message->is_request ? result : SIPCHECK_END;
}
