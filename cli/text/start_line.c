#include "text/start_line.h"

#include "text/line.h"

#define LONGEST_METHOD (sizeof "SUBSCRIBE" - 1)

static bool is_version_byte(char byte) {
    return is_digit(byte) || byte == '.';
}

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
    const bool is_method = view_span(word, is_token_byte) == word.size &&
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
