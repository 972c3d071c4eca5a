#include "input/start/stray.h"

#include "input/start/recognize.h"

static const sipcheck_rule rule = {
    "stream-stray-bytes", SIPCHECK_SEVERITY_ERROR, "RFC 3261 section 18.3",
    "On a stream, the next message starts where Content-Length says that "
    "the body ends. Only line ends may stand between messages."};

const rule_table stray_rules = {&rule, 1};

bool stray_find(const uint8_t *frame, size_t size, stray_bytes *found) {
    if (start_line_probe(frame, size) == PROBE_YES) {
        return false;
    }
    size_t offset;
    const bool has_start = sip_hunt(frame, size, &offset);
    *found = (stray_bytes){offset != 0 ? offset : size, has_start && offset != 0};
    return has_start || !has_sip_header(frame, size);
}

void stray_report(sink *to, const origin *where) {
    sink_report(to, where, &rule,
                "bytes that are not SIP stand where a message should start; if they are the end of "
                "a body, the Content-Length of the message before them is too small");
}
