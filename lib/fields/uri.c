#include "base/ascii.h"
#include "base/hints.h"
#include "base/zero.h"
#include "index/index.h"
#include "kernel/kernel.h"
#include "lex/read.h"

COLD static sipcheck_result read_carefully(sipcheck_text text, sipcheck_uri *uri) {
    *uri = (sipcheck_uri){0};
    lex_trace trace;
    trace_init_muted(&trace, SIPCHECK_DEFAULT_MAX_NESTING);
    if (sipcheck_read_entry_carefully(SIPCHECK_ENTRY_ADDR_SPEC, text, (entry_output){.uri = uri},
                                      &trace)) {
        return SIPCHECK_OK;
    }
    *uri = (sipcheck_uri){0};
    return SIPCHECK_MALFORMED;
}

sipcheck_result sipcheck_uri_parse(sipcheck_text text, sipcheck_uri *uri) {
    zero_bytes(uri, sizeof *uri);
    if (text.size == 0) {
        return SIPCHECK_MALFORMED;
    }
    return kernel_in_use()->read->entry(SIPCHECK_ENTRY_ADDR_SPEC, text, bytes_of(text_end(text)),
                                        (entry_output){.uri = uri})
               ? SIPCHECK_OK
               : read_carefully(text, uri);
}

sipcheck_result sipcheck_request_uri(const sipcheck_message *message, sipcheck_uri *uri) {
    if (message->request_uri.size == 0) {
        zero_bytes(uri, sizeof *uri);
        return message->is_request ? SIPCHECK_MALFORMED : SIPCHECK_END;
    }
    return LIKELY(kernel_in_use()->read->request_uri(message, uri))
               ? SIPCHECK_OK
               : read_carefully(message->request_uri, uri);
}
