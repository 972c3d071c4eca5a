#include "capture/recognize.h"

#include "base/view.h"

#define MAX_METHOD_SIZE 64
#define VERSION "SIP/2.0"
#define VERSION_SIZE (sizeof VERSION - 1)

typedef struct range {
    const char *at, *end;
} range;

static size_t size_of(range r) {
    return (size_t)(r.end - r.at);
}

static bool is_text_byte(char c) {
    return (uint8_t)c >= ' ' ? c != 0x7f : c == '\t' || is_line_end(c);
}

static bool is_version_digit(char c) {
    return is_digit(c) || c == '.';
}

static bool is_filler_byte(char c) {
    return c == 0 || is_blank(c) || is_line_end(c);
}

static bool is_in_line(char c) {
    return is_text_byte(c) && !is_line_end(c);
}

static bool is_in_word(char c) {
    return (uint8_t)c > ' ';
}

static inline const char *pass(const char *at, const char *end, bool (*is_in)(char)) {
    while (at < end && is_in(*at)) {
        at++;
    }
    return at;
}

static inline const char *pass_back(const char *start, const char *at, bool (*is_in)(char)) {
    while (at > start && is_in(at[-1])) {
        at--;
    }
    return at;
}

/* In any case. `prefix` is in lower case. */
static inline bool starts_with(const char *at, const char *end, const char *prefix) {
    for (; *prefix != '\0'; at++, prefix++) {
        if (at == end || (*at != *prefix && (*prefix < 'a' || (*at | 0x20) != *prefix))) {
            return false;
        }
    }
    return true;
}

static const char *find_version(const char *at, const char *end) {
    for (; (size_t)(end - at) >= VERSION_SIZE; at++) {
        at = memchr(at, 'S', (size_t)(end - at) - VERSION_SIZE + 1);
        if (at == NULL || memcmp(at, VERSION, VERSION_SIZE) == 0) {
            return at;
        }
    }
    return NULL;
}

/* Past any SIP-Version at `at`, or `at` itself. */
static const char *pass_version(const char *at, const char *end) {
    return starts_with(at, end, "sip/") ? pass(at + 4, end, is_version_digit) : at;
}

bool is_filler(const uint8_t *bytes, size_t size) {
    const char *data = (const char *)bytes;
    return pass(data, data + size, is_filler_byte) == data + size;
}

bool is_text(const uint8_t *bytes, size_t size) {
    const char *data = (const char *)bytes;
    return pass(data, data + size, is_text_byte) == data + size;
}

static bool starts_with_sip_uri(const char *at, const char *end) {
    at += at < end && *at == '<';
    return starts_with(at, end, "sip:") || starts_with(at, end, "sips:") ||
           starts_with(at, end, "tel:");
}

static probe_result probe_request_line(const char *at, const char *end) {
    const range method = {at, pass(at, end, is_token_byte)};
    if (size_of(method) == 0 || size_of(method) > MAX_METHOD_SIZE) {
        return PROBE_NO;
    }
    if (method.end == end) {
        return PROBE_MAYBE;
    }
    if (!is_blank(*method.end)) {
        return PROBE_NO;
    }
    if (starts_with_sip_uri(pass(method.end, end, is_blank), end) &&
        sipcheck_method_lookup((sipcheck_text){at, size_of(method)}) != SIPCHECK_METHOD_OTHER) {
        return PROBE_YES;
    }
    const char *line_end = pass(method.end, end, is_in_line);
    if (line_end == end) {
        return PROBE_MAYBE;
    }
    const char *word_end = pass_back(at, line_end, is_blank);
    const char *word = pass_back(at, word_end, is_in_word);
    return is_line_end(*line_end) && pass_version(word, word_end) == word_end ? PROBE_YES
                                                                              : PROBE_NO;
}

probe_result sip_probe_start_line(const uint8_t *bytes, size_t size) {
    const char *data = (const char *)bytes;
    const char *end = data + size;
    if (size > VERSION_SIZE && memcmp(data, VERSION " ", VERSION_SIZE + 1) == 0) {
        return PROBE_YES;
    }
    const char *at = pass(data, end, is_line_end);
    if (at == end) {
        return PROBE_MAYBE;
    }
    const char *version_end = pass_version(at, end);
    if (version_end == at) {
        return probe_request_line(at, end);
    }
    if (version_end == end) {
        return PROBE_MAYBE;
    }
    return is_blank(*version_end) ? PROBE_YES : PROBE_NO;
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
    const probe_result result = sip_probe_start_line(bytes, size);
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

/* Compares the ends of `word` and of each known method, and returns the size of the one that
 * matches, or 0. */
static size_t matching_method_size(range word) {
    /* PRACK ends as ACK does. */
    if (size_of(word) >= 4 && memcmp(word.end - 4, "RACK", 4) == 0) {
        return strlen("PRACK");
    }
    const char *name;
    for (int method = 1; (name = sipcheck_method_name((sipcheck_method)method)) != NULL; method++) {
        const size_t size = strlen(name);
        const size_t common = smaller(size, size_of(word));
        if (memcmp(word.end - common, name + size - common, common) == 0) {
            return size;
        }
    }
    return 0;
}

/* Where a start line starts in `line`, which has no line end, or NULL. A body need not end with a
 * line end, so the next message may start in the middle of a line. */
static const char *find_start(range line) {
    const char *version = find_version(line.at, line.end);
    sipcheck_header_id id;
    if (version != NULL && probe_header(line, &id) == PROBE_YES && id != SIPCHECK_HEADER_OTHER) {
        return NULL;
    }
    for (; version != NULL; version = find_version(version + 1, line.end)) {
        const char *after = version + VERSION_SIZE;
        if (line.end - after >= 4 && after[0] == ' ' &&
            pass(after + 1, after + 4, is_digit) == after + 4) {
            return version;
        }
        if (after == line.end && version > line.at) {
            const char *uri = pass_back(line.at, version - 1, is_in_word);
            if (uri - line.at < 2) {
                return NULL;
            }
            const range before = {line.at, uri - 1};
            const size_t size = matching_method_size(before);
            if (size != 0) {
                /* If it is longer, the bytes begin inside the method's name. */
                return size <= size_of(before) ? before.end - size : NULL;
            }
        }
    }
    /* An unknown method, or a flawed line, counts only from the start of a line. */
    return size_of(line) > 0 &&
                   sip_probe_start_line((const uint8_t *)line.at, size_of(line) + 1) == PROBE_YES
               ? line.at
               : NULL;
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

bool piece_may_be_sip(const piece *part) {
    const char *data = (const char *)part->data;
    const char *end = data + part->size;
    return find_version(data, end) != NULL ||
           (is_text(part->data, part->size) && next_line(data, end) != NULL);
}
