#include "input/start/start_line.h"

#include "input/start/margin.h"
#include "input/start/scan.h"

#include <sipcheck/message.h>

#define MAX_METHOD_SIZE 64
#define VERSION "SIP/2.0"
#define VERSION_SIZE (sizeof VERSION - 1)
#define LONGEST_METHOD (sizeof "SUBSCRIBE" - 1)

static bool is_version_byte(char byte) {
    return is_digit(byte) || byte == '.';
}

/* On the wire */

static bool is_in_word(char c) {
    return (uint8_t)c > ' ';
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
    return starts_with(at, end, "sip/") ? pass(at + 4, end, is_version_byte) : at;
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

probe_result start_line_probe(const uint8_t *bytes, size_t size) {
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

bool start_line_has_version(sipcheck_text text) {
    return find_version(text.data, text.data + text.size) != NULL;
}

const char *start_line_hunt(sipcheck_text text) {
    const range line = {text.data, text.data + text.size};
    const char *version = find_version(line.at, line.end);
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
                   start_line_probe((const uint8_t *)line.at, size_of(line) + 1) == PROBE_YES
               ? line.at
               : NULL;
}

/* In logs and pastes */

static bool is_word_byte(char byte) {
    return !is_blank(byte);
}

static bool is_status_line(sipcheck_text text) {
    if (!view_starts_with(text, "SIP/")) {
        return false;
    }
    const sipcheck_text rest = view_from(text, 4 + view_span(view_from(text, 4), is_version_byte));
    return rest.size > 1 && rest.data[0] == ' ' && is_digit(rest.data[1]);
}

static bool ends_with_version(sipcheck_text text) {
    const char *marker = cr_marker(text);
    text.size -= marker != NULL ? strlen(marker) : 0;
    text = view_trim_end(text);
    const size_t size = text.size;
    while (text.size > 0 && is_version_byte(text.data[text.size - 1])) {
        text.size--;
    }
    return text.size < size && view_ends_with(text, " SIP/");
}

/* The size of the longest known method that `text` ends with, or 0. */
static size_t final_method_size(sipcheck_text text) {
    size_t size = smaller(text.size, LONGEST_METHOD);
    while (size > 0 &&
           sipcheck_method_lookup(view_from(text, text.size - size)) == SIPCHECK_METHOD_OTHER) {
        size--;
    }
    return size;
}

static bool starts_with_scheme(sipcheck_text text) {
    text = view_from(text, view_starts_with(text, "<"));
    const size_t size = view_span(text, is_token_byte);
    return size > 0 && view_starts_with(view_from(text, size), ":");
}

static size_t find_known_request(sipcheck_text text) {
    for (size_t at = 0; at < text.size; at++) {
        if (text.data[at] == ' ' && starts_with_scheme(view_from(text, at + 1))) {
            const size_t size = final_method_size(view_first(text, at));
            if (size > 0) {
                return at - size;
            }
        }
    }
    return text.size;
}

static size_t find_request(sipcheck_text text) {
    const sipcheck_text word = view_first(text, view_span(text, is_word_byte));
    const size_t known = find_known_request(text);
    /* `tcpdump -A` prints the packet's headers just before the method, mostly as dots. */
    const bool is_quoted = known > 0 && known < word.size && is_one_of(word.data[known - 1], "'`*");
    const bool is_method = view_span(word, is_token_byte) == word.size && !is_quoted &&
                           !view_contains(word, known < word.size ? "." : "..");
    if (is_method &&
        (known < word.size ||
         (known == text.size && starts_with_scheme(view_trim(view_from(text, word.size)))))) {
        return 0;
    }
    return known;
}

size_t start_line_find(sipcheck_text line) {
    if (!view_contains(line, "SIP/")) {
        return line.size;
    }
    const size_t indent = indent_size(line);
    const sipcheck_text text = view_from(line, indent);
    if (is_status_line(text)) {
        return indent;
    }
    if (ends_with_version(text)) {
        return indent + find_request(text);
    }
    const size_t version = view_find(line, "SIP/2.0 ");
    return is_status_line(view_from(line, version)) ? version : line.size;
}

bool start_line_is_likely(sipcheck_text line) {
    const size_t size = view_span(line, is_word_byte);
    const sipcheck_text rest = view_trim(view_from(line, size));
    if (view_starts_with_nocase(line, "SIP/")) {
        return line.size > 5 && is_digit(line.data[4]) && line.data[5] == '.';
    }
    return size > 0 && view_span(line, is_token_byte) == size &&
           (view_starts_with_nocase(rest, "sip:") || view_starts_with_nocase(rest, "sips:")) &&
           (final_method_size(view_first(line, size)) > 0 || view_contains(rest, " SIP") ||
            view_contains(rest, " sip/"));
}
