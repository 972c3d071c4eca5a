#include "input/text/unwrap/dissection.h"

/* The lines that explain a start line. */
#define MAX_LINES_BEFORE_HEADERS 24

typedef struct tree {
    text_window *window;
    transcript *out;
    text_line line;
    uint64_t number; /* Of that line in the file. */
    size_t depth;
    sipcheck_text label;
    bool is_truncated;
} tree;

/* Wireshark cuts a label at 240 bytes, and marks it after one more space. */
static void read_item(tree *self, size_t offset) {
    static const char *const marks[] = {"[truncated]", "[\xe2\x80\xa6]"};
    self->line = line_at(self->window, offset);
    self->depth = indent_size(self->line.text);
    self->label = view_from(self->line.text, self->depth);
    self->is_truncated = false;
    for (size_t i = 0; i < COUNT_OF(marks); i++) {
        self->depth -= self->depth > 0 && view_starts_with(self->label, marks[i]);
        self->is_truncated |= view_contains(self->label, marks[i]);
    }
}

static void advance(tree *self) {
    self->number++;
    read_item(self, self->line.next);
}

/* Line ends are shown escaped: at the end of an unknown header, and in a fold. */
static void write_line(tree *self, sipcheck_text text) {
    while (text.size > 0) {
        const size_t size = view_find(text, "\\r\\n");
        transcript_add(self->out, view_first(text, size), self->number);
        text = view_from(text, size + strlen("\\r\\n"));
        if (view_starts_with(text, "\\t")) {
            transcript_add(self->out, view_of("\t"), self->number);
            text = view_from(text, 2);
        }
    }
    transcript_add(self->out, view_of("\n"), self->number);
}

static void write_elision(tree *self) {
    write_line(self, view_of("..."));
}

static bool is_item(const tree *self, const char *label) {
    return view_starts_with_nocase(self->label, label);
}

/* Where a web page has dropped the indentation, only an empty line or a new tree ends this one. */
static bool is_inside(const tree *self, size_t depth, bool is_flat) {
    return self->label.size > 0 &&
           (is_flat ? !is_item(self, "Frame ") && !is_item(self, "Request-Line: ") &&
                          !is_item(self, "Status-Line: ") && !is_separator(self->label)
                    : self->depth > depth);
}

static void read_headers(tree *self, size_t depth, bool is_flat) {
    const size_t own_depth = self->depth;
    size_t count = 0;
    for (; is_inside(self, depth, is_flat) && !is_item(self, "Message Body"); advance(self)) {
        if (self->depth > own_depth) {
            continue;
        }
        if (self->is_truncated) {
            write_elision(self);
        } else if (is_flat ? is_known_header(self->label) : self->label.data[0] != '[') {
            write_line(self, self->label);
            count++;
        }
    }
    if (count == 0 || is_flat) {
        write_elision(self);
    }
}

/* An SDP line is shown as "Its Name (x): value". Of any other body only the sense is shown. */
static void read_body(tree *self, size_t depth, bool is_flat) {
    const bool is_sdp =
        is_inside(self, depth, is_flat) && is_item(self, "Session Description Protocol");
    size_t own_depth = SIZE_MAX;
    size_t count = 0;
    if (is_sdp) {
        advance(self);
        own_depth = self->depth;
    }
    for (; is_inside(self, depth, is_flat); advance(self)) {
        if (!is_sdp || self->depth > own_depth) {
            continue;
        }
        const size_t close = view_find(self->label, "):");
        if (!self->is_truncated && close >= 2 && close < self->label.size &&
            self->label.data[close - 2] == '(') {
            const char type[] = {self->label.data[close - 1], '='};
            transcript_add(self->out, (sipcheck_text){type, sizeof type}, self->number);
            write_line(self, view_from(self->label, close + strlen("): ")));
            count++;
        } else if (self->is_truncated || (!is_flat && self->label.data[0] != '[')) {
            write_elision(self);
        }
    }
    if (count == 0) {
        write_elision(self);
    }
}

size_t dissection_read(text_window *window, uint64_t first_line, transcript *out) {
    const sipcheck_text first = line_at(window, 0).text;
    sipcheck_text start = view_from(first, indent_size(first));
    if (!view_starts_with(start, "Request-Line: ") && !view_starts_with(start, "Status-Line: ")) {
        return 0;
    }
    view_take_until(&start, ' ');
    tree self = {window, out, .number = first_line};
    read_item(&self, 0);
    const size_t depth = self.depth;
    transcript_clear(out);
    write_line(&self, start);
    advance(&self);
    for (size_t i = 0; !is_item(&self, "Message Header"); i++) {
        if (i == MAX_LINES_BEFORE_HEADERS || !is_inside(&self, depth, true)) {
            return 0;
        }
        advance(&self);
    }
    advance(&self);
    const bool is_flat = self.depth == depth && is_known_header(self.label);
    read_headers(&self, depth, is_flat);
    write_line(&self, view_of(""));
    if (is_item(&self, "Message Body")) {
        advance(&self);
        read_body(&self, depth, is_flat);
    }
    return self.line.begin;
}
