#include "input/start/recognize.h"

#include "input/start/scan.h"

#include <sipcheck/message.h>

static bool is_filler_byte(char c) {
    return c == 0 || is_blank(c) || is_line_end(c);
}

bool is_filler(const uint8_t *bytes, size_t size) {
    const char *data = (const char *)bytes;
    return pass(data, data + size, is_filler_byte) == data + size;
}

bool is_text(const uint8_t *bytes, size_t size) {
    const char *data = (const char *)bytes;
    return pass(data, data + size, is_text_byte) == data + size;
}

/* Whether a line starts with "name:", and which header that is. */
static probe_result probe_header(range line, sipcheck_header_id *id) {
    const char *name_end = pass(line.at, line.end, is_token_byte);
    const char *colon = pass(name_end, line.end, is_blank);
    *id = SIPCHECK_HEADER_OTHER;
    if (colon == line.end) {
        return PROBE_MAYBE;
    }
    if (name_end == line.at || *colon != ':') {
        return PROBE_NO;
    }
    *id = sipcheck_header_lookup((sipcheck_text){line.at, (size_t)(name_end - line.at)});
    return PROBE_YES;
}

/* After the next LF, or NULL. */
static const char *next_line(const char *at, const char *end) {
    const char *line_feed = memchr(at, '\n', (size_t)(end - at));
    return line_feed != NULL ? line_feed + 1 : NULL;
}

/* Any first line will do before Call-ID and CSeq, which no other protocol has together, except a
 * syslog record's, which starts with '<' and only quotes a message. */
static probe_result probe_headers(const char *at, const char *end) {
    if (*at == '<') {
        return PROBE_NO;
    }
    bool has_call_id = false;
    bool has_cseq = false;
    while (!has_call_id || !has_cseq) {
        at = pass(at, end, is_in_line);
        at += at < end && *at == '\r';
        if (at < end && *at != '\n') {
            return PROBE_NO;
        }
        if (at == end || ++at == end) {
            return PROBE_MAYBE;
        }
        sipcheck_header_id id = SIPCHECK_HEADER_OTHER;
        const probe_result line = is_blank(*at) ? PROBE_YES : probe_header((range){at, end}, &id);
        if (line != PROBE_YES) {
            return line;
        }
        has_call_id |= id == SIPCHECK_HEADER_CALL_ID;
        has_cseq |= id == SIPCHECK_HEADER_CSEQ;
    }
    return PROBE_YES;
}

probe_result sip_probe(const uint8_t *bytes, size_t size) {
    const char *data = (const char *)bytes;
    const probe_result result = start_line_probe(bytes, size);
    return result != PROBE_NO ? result
                              : probe_headers(pass(data, data + size, is_line_end), data + size);
}

bool has_sip_header(const uint8_t *bytes, size_t size) {
    const char *data = (const char *)bytes;
    const char *end = data + size;
    for (const char *at = pass(data, end, is_line_end); at != NULL && at < end && !is_line_end(*at);
         at = next_line(at, end)) {
        sipcheck_header_id id;
        probe_header((range){at, end}, &id);
        /* A compact name would match binary data by chance. */
        if (id != SIPCHECK_HEADER_OTHER && is_token_byte(at[1])) {
            return true;
        }
    }
    return false;
}

/* Where a start line starts in `line`, or NULL. One that a known header quotes is none. */
static const char *find_start(range line) {
    const sipcheck_text text = {line.at, size_of(line)};
    sipcheck_header_id id;
    if (start_line_has_version(text) && probe_header(line, &id) == PROBE_YES &&
        id != SIPCHECK_HEADER_OTHER) {
        return NULL;
    }
    return start_line_hunt(text);
}

bool sip_hunt(const uint8_t *bytes, size_t size, size_t *offset) {
    const char *data = (const char *)bytes;
    const char *end = data + size;
    const char *at = data;
    for (const char *next; (next = next_line(at, end)) != NULL; at = next) {
        const char *start = find_start((range){at, pass_back(at, next, is_line_end)});
        if (start != NULL) {
            /* Without a header after it, it is a body such as message/sipfrag. */
            sipcheck_header_id id;
            const probe_result header = probe_header((range){next, end}, &id);
            if (header == PROBE_YES || (header == PROBE_MAYBE && end - start < PROBE_MAX_SIZE)) {
                *offset = (size_t)(start - data);
                return header == PROBE_YES;
            }
        }
    }
    at = end - at > PROBE_MAX_SIZE ? end - PROBE_MAX_SIZE / 2 : at;
    *offset = (size_t)(pass_back(at, end, is_text_byte) - data);
    return false;
}

bool may_be_part_of_sip(const uint8_t *bytes, size_t size) {
    const char *data = (const char *)bytes;
    return start_line_has_version((sipcheck_text){data, size}) ||
           (is_text(bytes, size) && next_line(data, data + size) != NULL);
}
