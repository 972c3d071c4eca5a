#include "input/text/lines/line.h"

#include "input/text/lines/clock.h"

#define MAX_ELISION_SIZE 64
#define STAMP_REACH 48
#define BYTE_ORDER_MARK "\xef\xbb\xbf"
#define MAX_COLOUR_SIZE 24

text_line line_at(text_window *window, size_t offset) {
    sipcheck_text rest = view_from(window->bytes, offset);
    const size_t available = rest.size;
    text_line line = {.text = view_take_until(&rest, window->line_end), .begin = offset};
    const bool is_ended = line.text.size < available;
    line.next = offset + line.text.size + is_ended;
    line.ending = view_first(view_of("\n"), is_ended);
    if (view_ends_with(line.text, "\r")) {
        line.text.size--;
        line.ending = view_first(view_of("\r\n"), 1 + (size_t)is_ended);
    }
    window->wants_more |= !is_ended && !window->is_final;
    return line;
}

static bool is_colour_parameter(char byte) {
    return is_digit(byte) || byte == ';';
}

static size_t control_size(sipcheck_text text) {
    if (view_starts_with(text, BYTE_ORDER_MARK)) {
        return strlen(BYTE_ORDER_MARK);
    }
    if (!view_starts_with(text, "\033[")) {
        return 0;
    }
    const size_t size = 2 + view_span(view_from(text, 2), is_colour_parameter);
    return size < text.size && is_one_of(text.data[size], "mK") ? size + 1 : 0;
}

sipcheck_text strip_controls(sipcheck_text text) {
    for (size_t size = 0; (size = control_size(text)) > 0;) {
        text = view_from(text, size);
    }
    for (size_t size = 1; size <= smaller(text.size, MAX_COLOUR_SIZE); size++) {
        const char byte = text.data[text.size - size];
        if (byte == '\033' && control_size(view_from(text, text.size - size)) == size) {
            text.size -= size;
            size = 0;
        } else if (size == 1 && byte != 'm' && byte != 'K') {
            break;
        }
    }
    return text;
}

size_t header_name_size(sipcheck_text text) {
    const size_t name = view_span(text, is_token_byte);
    const size_t colon = name + view_span(view_from(text, name), is_blank);
    return name > 0 && colon < text.size && text.data[colon] == ':' ? colon + 1 : 0;
}

sipcheck_header_id header_of(sipcheck_text text) {
    const size_t size = header_name_size(text);
    return size > 0 ? sipcheck_header_lookup(view_trim_end(view_first(text, size - 1)))
                    : SIPCHECK_HEADER_OTHER;
}

static bool is_rule_byte(char byte) {
    return is_one_of(byte, "-=|~#*_+<> ");
}

bool is_separator(sipcheck_text text) {
    static const char *const starts[] = {"```",   "~~~",        "</pre>",     "</code>",
                                         "{code", "{noformat}", "--end msg--"};
    text = view_trim(text);
    if (text.size == 0 || is_alphanumeric(text.data[0])) {
        return false;
    }
    for (size_t i = 0; i < COUNT_OF(starts); i++) {
        if (view_starts_with(text, starts[i])) {
            return true;
        }
    }
    /* ngrep prints one '#' for each packet. */
    return view_span(text, is_rule_byte) == text.size && (text.size >= 3 || text.data[0] == '#');
}

sipcheck_text strip_emphasis(sipcheck_text text) {
    if (!view_starts_with(text, "**")) {
        return text;
    }
    const sipcheck_text inside = view_trim_end(view_from(text, 2));
    return inside.size > 2 && view_ends_with(inside, "**") ? view_first(inside, inside.size - 2)
                                                           : text;
}

static bool is_ornament(char byte) {
    return is_one_of(byte, "[]<>(){}-*/#~ ");
}

bool is_elision(sipcheck_text text) {
    static const char *const dots[] = {"...", ". . .", "\xe2\x80\xa6", "\xe2\x8b\xae"};
    static const char *const words[] = {"snip",    "omitted", "truncated", "removed", "redacted",
                                        "skipped", "trimmed", "elided",    "cut",     "more"};
    text = view_trim(text);
    if (text.size == 0 || text.size > MAX_ELISION_SIZE || is_alphanumeric(text.data[0])) {
        return false;
    }
    const size_t ornament = view_span(text, is_ornament);
    text = view_from(text, ornament);
    for (size_t i = 0; i < COUNT_OF(dots); i++) {
        if (view_starts_with(text, dots[i]) && !view_contains(text, "SIP/")) {
            return true;
        }
    }
    if (ornament == 0 || text.size == 0 || !is_ornament(text.data[text.size - 1]) ||
        view_contains(text, ":") || view_contains(text, "<")) {
        return false;
    }
    for (; text.size > 0; view_take_until(&text, ' ')) {
        for (size_t i = 0; i < COUNT_OF(words); i++) {
            if (view_starts_with_nocase(text, words[i])) {
                return true;
            }
        }
    }
    return false;
}

bool is_log_line(sipcheck_text text) {
    /* Asterisk's console, then levels. */
    static const char *const starts[] = {"    -- ", "  == ", "       > ", "(N "};
    static const char *const levels[] = {"DEBUG",   "INFO]", "INFO:", "NOTICE", "WARN",
                                         "VERBOSE", "ERROR", "TRACE", ".c:",    ".cpp:"};
    for (size_t i = 0; i < COUNT_OF(starts); i++) {
        if (view_starts_with(text, starts[i])) {
            return true;
        }
    }
    text = view_first(text, STAMP_REACH);
    if (text.size == 0 || is_blank(text.data[0]) || is_sdp_text(text) || is_known_header(text)) {
        return false;
    }
    for (size_t i = 0; i < COUNT_OF(levels); i++) {
        if (view_contains(text, levels[i])) {
            return true;
        }
    }
    return clock_offset(text) < text.size;
}
