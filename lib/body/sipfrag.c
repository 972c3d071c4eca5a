/* message/sipfrag: RFC 3420. */
#include "body/headers.h"
#include "body/lines.h"

/* No start line has a name and a colon at its start, since its first word is followed by a space
 * and a scheme or a number. */
static bool has_start_line(sipcheck_text text) {
    sipcheck_header first;
    return sipcheck_body_next_header(&text, &first) && first.name.data == NULL;
}

sipcheck_result sipcheck_sipfrag_parse(sipcheck_text text, sipcheck_sipfrag *fragment) {
    *fragment = (sipcheck_sipfrag){0};
    if (text.size == 0) {
        return SIPCHECK_OK;
    }
    bool is_readable = true;
    if (has_start_line(text)) {
        fragment->start_line = take_line(&text).text;
        sipcheck_message message;
        sipcheck_slot slot;
        sipcheck_parse(&message, &slot, 1, fragment->start_line.data, fragment->start_line.size,
                       NULL);
        fragment->method_name = message.method_name;
        fragment->request_uri = message.request_uri;
        fragment->status = message.status;
        fragment->reason = message.reason;
        is_readable = message.status != 0 || message.request_uri.data != NULL;
    }
    sipcheck_split_head(text, &fragment->headers, &fragment->body);
    return is_readable ? SIPCHECK_OK : SIPCHECK_MALFORMED;
}
