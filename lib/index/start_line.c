/* Cuts the start line into its three parts. The grammar judges them later, if asked. */
#include "base/ascii.h"
#include "base/hints.h"
#include "index/index.h"
#include "index/method.h"

#include <string.h>

enum {
    VERSION_SIZE = sizeof "SIP/2.0" - 1
};

static bool starts_with_version(sipcheck_text text) {
    return text.size >= 4 && (text.data[0] | 0x20) == 's' && (text.data[1] | 0x20) == 'i' &&
           (text.data[2] | 0x20) == 'p' && text.data[3] == '/';
}

static const char *word_end(const char *p, const char *end) {
    while (p < end && !ascii_is_blank(*p)) {
        p++;
    }
    return p;
}

static bool split_status_line(sipcheck_message *message, const char *start, const char *end) {
    const char *code = word_end(start, end);
    message->version = text_between(start, code);
    while (code < end && ascii_is_blank(*code)) {
        code++;
    }
    if (end - code < 3 || code[0] < '1' || code[0] > '6' || !ascii_is_digit(code[1]) ||
        !ascii_is_digit(code[2]) || (end - code > 3 && code[3] != ' ')) {
        return false;
    }
    message->status = (uint16_t)((code[0] - '0') * 100 + (code[1] - '0') * 10 + (code[2] - '0'));
    message->reason = text_between(end - code > 3 ? code + 4 : end, end);
    return true;
}

static bool split_request_line(sipcheck_message *message, const char *start, const char *end) {
    const char *method_end = word_end(start, end);
    message->method_name = text_between(start, method_end);
    message->method = sipcheck_method_lookup(message->method_name);

    end = text_end(text_trim(text_between(method_end, end)));
    const char *version = end;
    while (version > method_end && !ascii_is_blank(version[-1])) {
        version--;
    }
    if (!starts_with_version(text_between(version, end))) {
        return false;
    }
    message->version = text_between(version, end);
    message->request_uri = text_trim(text_between(method_end, version));
    return method_end > start && message->request_uri.size > 0;
}

COLD static bool split_any_line(sipcheck_message *message) {
    const sipcheck_text line = message->start_line;
    message->is_request = !starts_with_version(line);
    return message->is_request ? split_request_line(message, line.data, text_end(line))
                               : split_status_line(message, line.data, text_end(line));
}

static bool split_usual_status_line(sipcheck_message *message, const char *start, const char *end) {
    const unsigned hundreds = (uint8_t)(start[8] - '0');
    const unsigned tens = (uint8_t)(start[9] - '0');
    const unsigned units = (uint8_t)(start[10] - '0');
    if (hundreds - 1 > 5 || tens > 9 || units > 9 || start[11] != ' ') {
        return false;
    }
    message->version = (sipcheck_text){start, VERSION_SIZE};
    message->status = (uint16_t)(hundreds * 100 + tens * 10 + units);
    message->reason = text_between(start + 12, end);
    return true;
}

/* A known method, one space, and " SIP/2.0" at the end. */
static bool split_usual_request_line(sipcheck_message *message, const char *start,
                                     const char *end) {
    const uint64_t word = load_word(start + 2) ^ EACH_BYTE(' ');
    const uint64_t spaces = (word - EACH_BYTE(1)) & ~word & EACH_BYTE(0x80);
    const size_t size = 2 + (size_t)__builtin_ctzll(spaces | UINT64_C(1) << 63) / 8;
    const sipcheck_method method = method_of((sipcheck_text){start, size});
    const char *uri = start + size + 1;
    const char *uri_end = end - VERSION_SIZE - 1;
    if (method == SIPCHECK_METHOD_OTHER || spaces == 0 || uri >= uri_end ||
        memcmp(uri_end, " SIP/2.0", VERSION_SIZE + 1) != 0 || *uri <= ' ' || uri_end[-1] <= ' ') {
        return false;
    }
    message->is_request = true;
    message->method = method;
    message->method_name = (sipcheck_text){start, size};
    message->request_uri = text_between(uri, uri_end);
    message->version = text_between(uri_end + 1, end);
    return true;
}

bool sipcheck_split_start_line(sipcheck_message *message) {
    const char *start = message->start_line.data;
    const char *end = text_end(message->start_line);
    const bool is_usual = message->start_line.size >= sizeof "SIP/2.0 200 " - 1 &&
                          (memcmp(start, "SIP/2.0 ", VERSION_SIZE + 1) == 0
                               ? split_usual_status_line(message, start, end)
                               : split_usual_request_line(message, start, end));
    return LIKELY(is_usual) || split_any_line(message);
}
