/* Cuts the start line into its three parts. The grammar judges them later, if asked. */
#include "base/ascii.h"
#include "index/parse.h"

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

bool sipcheck_split_start_line(sipcheck_message *message) {
    const sipcheck_text line = message->start_line;
    message->is_request = !starts_with_version(line);
    return message->is_request ? split_request_line(message, line.data, text_end(line))
                               : split_status_line(message, line.data, text_end(line));
}
