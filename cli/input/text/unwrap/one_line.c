#include "input/text/unwrap/one_line.h"

#include "input/start/start_line.h"
#include "input/text/lines/envelope.h"

#include <stdlib.h>

/* As far as a header name is looked for. */
#define MAX_NAME 48

static void add_byte(byte_string *out, unsigned long byte) {
    bytes_add(out, (sipcheck_text){&(char){(char)byte}, 1});
}

/* Reads exactly `size` digits after the first `skipped` bytes. */
static bool read_code(sipcheck_text text, size_t skipped, size_t size, int base,
                      unsigned long *code) {
    char digits[8] = "";
    const sipcheck_text part = view_first(view_from(text, skipped), size);
    memcpy(digits, part.data, part.size);
    char *end = NULL;
    *code = strtoul(digits, &end, base);
    return is_alphanumeric(digits[0]) && end == digits + size;
}

static void undo_octal(sipcheck_text text, byte_string *out) {
    while (text.size > 0) {
        unsigned long code = 0;
        /* Other codes are more likely part of a dialled number. */
        const bool is_escape = text.data[0] == '#' && read_code(text, 1, 3, 8, &code) &&
                               is_one_of((char)(code % 128), "\t\r\n") && code < 128;
        add_byte(out, is_escape ? code : (uint8_t)text.data[0]);
        text = view_from(text, is_escape ? 4 : 1);
    }
}

static void add_utf8(byte_string *out, unsigned long code) {
    const size_t size = code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
    add_byte(out, size == 1 ? code : (0xf00UL >> size | code >> 6 * (size - 1)));
    for (size_t i = size - 1; i-- > 0;) {
        add_byte(out, 0x80 | (code >> 6 * i & 0x3f));
    }
}

/* `text` starts with a backslash. Returns the size of the escape. */
static size_t undo_backslash(sipcheck_text text, byte_string *out) {
    static const char letters[] = "rnt\"'\\/";
    static const char meanings[] = "\r\n\t\"'\\/";
    unsigned long code = 0;
    unsigned long low = 0;
    if (text.size > 1 && is_one_of(text.data[1], letters)) {
        add_byte(out, (uint8_t)meanings[strchr(letters, text.data[1]) - letters]);
        return 2;
    }
    if (view_starts_with(text, "\\x") && read_code(text, 2, 2, 16, &code)) {
        add_byte(out, code);
        return 4;
    }
    if (!view_starts_with(text, "\\u") || !read_code(text, 2, 4, 16, &code)) {
        add_byte(out, '\\');
        return 1;
    }
    /* RFC 8259 section 7: a surrogate pair. */
    if (code >> 10 == 0x36 && view_starts_with(view_from(text, 6), "\\u") &&
        read_code(text, 8, 4, 16, &low) && low >> 10 == 0x37) {
        add_utf8(out, 0x10000 + ((code & 0x3ff) << 10) + (low & 0x3ff));
        return 12;
    }
    add_utf8(out, code);
    return 6;
}

sipcheck_text one_line_unquote(sipcheck_text text, char quote, byte_string *out) {
    while (text.size > 0 && text.data[0] != quote) {
        size_t plain = 0;
        while (plain < text.size && text.data[plain] != quote && text.data[plain] != '\\') {
            plain++;
        }
        bytes_add(out, view_first(text, plain));
        text = view_from(text, plain > 0 ? plain : undo_backslash(text, out));
    }
    return text;
}

/* A start line that is too faulty to be told by its look starts where its string does. */
static size_t find_start(sipcheck_text line) {
    line.size -= view_ends_with(line, "\\r") ? 2 : 0;
    const size_t start = start_line_find(line);
    size_t quoted = line.size;
    while (quoted > 0 && !is_one_of(line.data[quoted - 1], "\"'")) {
        quoted--;
    }
    return start < line.size || quoted == 0 ? start : quoted;
}

/* Returns what follows the quoted string. */
static sipcheck_text undo_backslashes(sipcheck_text text, size_t first_end, byte_string *out) {
    /* An earlier string may mention a start line too. */
    const char *opening = memrchr(text.data, '"', first_end);
    size_t start = opening != NULL ? (size_t)(opening - text.data) : 0;
    start = view_contains(view_from(view_first(text, first_end), start), "SIP/2.0") ? start : 0;
    start += find_start(view_from(view_first(text, first_end), start));
    const char quote =
        (char)(start > 0 && is_one_of(text.data[start - 1], "\"'") ? text.data[start - 1] : '\n');
    return one_line_unquote(view_from(text, start), quote, out);
}

bool one_line_unescape(sipcheck_text *line, byte_string *out) {
    const sipcheck_text text = *line;
    const size_t version = view_find(text, "SIP/2.0");
    const sipcheck_text rest = view_from(text, version);
    const size_t backslash = view_find(rest, "\\n");
    out->size = 0;
    *line = view_from(text, text.size);
    if (view_contains(view_first(rest, backslash), "#012")) {
        undo_octal(text, out);
    } else if (backslash < rest.size) {
        const sipcheck_text after = undo_backslashes(text, version + backslash, out);
        *line = view_from(text, larger(text.size - after.size, version + backslash));
    }
    return out->size > 0;
}

static bool is_wrapped(const text_line *line, sipcheck_text indent) {
    return indent.size > 0 && view_trim_end(line->text).size > indent.size &&
           sipcheck_text_equal(view_first(line->text, indent.size), indent) &&
           !is_envelope(line->text);
}

size_t one_line_join(text_window *window, size_t offset, byte_string *out) {
    const text_line first = line_at(window, offset);
    /* The packet itself may have a space at the start of a line. */
    const size_t next_indent = indent_size(line_at(window, first.next).text);
    const sipcheck_text indent = view_first(
        first.text, smaller(indent_size(first.text), next_indent > 0 ? next_indent : SIZE_MAX));
    /* Pastes add and drop blanks at the ends of lines, but ngrep made all lines equally wide. */
    size_t width = 0;
    text_line line = first;
    for (; is_wrapped(&line, indent); line = line_at(window, line.next)) {
        width = larger(width, view_trim_end(line.text).size);
    }
    out->size = 0;
    for (line = first; is_wrapped(&line, indent); line = line_at(window, line.next)) {
        const sipcheck_text text = view_trim_end(line.text);
        bytes_add(out, view_from(text, indent.size));
        bytes_add(out, view_first(view_of("        "), width - text.size));
    }
    return line.begin;
}

static bool is_dot(char byte) {
    return byte == '.';
}

/* How many line ends a run of dots in the head holds. Values may end in dots, and each byte of a
 * name in UTF-8 is one, so it goes by what follows. */
static size_t head_line_ends(sipcheck_text line, bool is_quoted, size_t dots, sipcheck_text after) {
    const bool may_end_in_dots = !view_starts_with_nocase(line, "Content-") &&
                                 header_of(line) != SIPCHECK_HEADER_CONTENT_LENGTH;
    if (dots >= 4 && !may_end_in_dots) {
        return 2;
    }
    if (is_known_header(after)) {
        return 1;
    }
    if (is_quoted && after.size > 0) {
        return 0;
    }
    const sipcheck_text name = view_first(after, header_name_size(after));
    if ((name.size > 0 && !view_contains(name, "..")) || view_starts_with(after, " ")) {
        return 1;
    }
    return dots >= 4 ? 2 : after.size == 0;
}

void one_line_undot(byte_string *packet) {
    const sipcheck_text text = view_trim_end(bytes_view(packet));
    packet->size = text.size;
    /* A tunnel's headers may stand before the message. */
    const size_t version = view_find(text, "SIP/2.0");
    const bool is_response = view_starts_with(view_from(text, version), "SIP/2.0 ");
    const size_t start =
        is_response ? version : start_line_find(view_first(text, version + strlen("SIP/2.0")));
    size_t line = start < text.size && start <= version ? start : 0;
    bool is_head = true;
    bool is_quoted = false;
    for (size_t at = line; at < text.size;) {
        const size_t dots = view_span(view_from(text, at), is_dot);
        is_quoted ^= text.data[at] == '"';
        if (dots < 2) {
            at++;
            continue;
        }
        const sipcheck_text before =
            view_first(view_from(text, line), smaller(at - line, MAX_NAME));
        const sipcheck_text after = view_first(view_from(text, at + dots), MAX_NAME);
        const size_t ends =
            is_head ? head_line_ends(before, is_quoted, dots, after) : smaller(dots / 2, 2);
        /* A binary body may start with dots of its own. */
        const size_t first = is_head && ends == 2 && dots > 6 ? at : at + dots - 2 * ends;
        for (size_t i = 0; i < ends; i++) {
            packet->data[first + 2 * i] = '\r';
            packet->data[first + 2 * i + 1] = '\n';
        }
        at += dots;
        if (ends > 0) {
            line = at;
            is_quoted = false;
            is_head &= ends == 1;
        }
    }
}
