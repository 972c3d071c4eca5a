#include "input/text/restore/wrap.h"

#include "input/start/start_line.h"
#include "input/text/restore/trial.h"

#define MAX_PIECES 32
#define MAX_MEASURED_LINES 256
#define LEAST_WIDTH 30
/* From here on, one full line is enough to show that a text is wrapped. */
#define USUAL_WIDTH 64

typedef enum glue {
    GLUE_BY_WIDTH,
    GLUE_SPACE,
    GLUE_NONE
} glue;

static bool is_name_byte(char byte) {
    return is_alphanumeric(byte) || byte == '-' || byte == '_';
}

static bool is_word_byte(char byte) {
    return !is_blank(byte);
}

bool is_plain_header(sipcheck_text text) {
    const size_t size = header_name_size(text);
    if (size == 0 || is_digit(text.data[0])) {
        return false;
    }
    /* "t:5060" is more likely the end of a host and its port. */
    const bool may_be_port = size == 2 && size < text.size && is_digit(text.data[size]) &&
                             !is_one_of(text.data[0], "il");
    return size == text.size || is_blank(text.data[size]) ||
           (!may_be_port && is_known_header(text));
}

bool starts_with_header_name(sipcheck_text text) {
    const sipcheck_text name = view_first(text, view_span(text, is_name_byte));
    return name.size > 1 && name.data[0] <= 'Z' &&
           (sipcheck_header_lookup(name) != SIPCHECK_HEADER_OTHER || view_starts_with(name, "X-"));
}

/* With its margin. */
static size_t width_of(const restoration *work, const text_line *line) {
    return (size_t)(line->text.data - work->window->bytes.data) + line->text.size - line->begin;
}

static bool may_continue(const restoration *work, sipcheck_text text) {
    return view_trim(text).size > 0 && !is_plain_header(text) && !starts_with_header_name(text) &&
           !view_starts_with(text, "v=0") && !view_starts_with(text, "**") && !is_elision(text) &&
           !is_log_line(text) && !is_separator(text) && !closes_quote(work, text) &&
           !is_envelope(text) && start_line_find(text) == text.size;
}

static bool has_no_room(const restoration *work, const text_line *line, const text_line *next) {
    return work->width >= LEAST_WIDTH &&
           width_of(work, line) + 1 + view_span(next->text, is_word_byte) > work->width;
}

/* A line with no space in it may be too long for a wrapper that breaks only at spaces. */
static void measure(restoration *work) {
    if (work->width != 0) {
        return;
    }
    work->width = 1;
    for (int pass = 0; pass < 2; pass++) {
        text_line line = work->opening->start_line;
        for (size_t i = 0; i < MAX_MEASURED_LINES && line_exists(&line); i++) {
            const text_line next = loose_line_at(work, line.next);
            const bool continues = !is_sdp_text(next.text) && may_continue(work, next.text);
            const bool is_own = i == 0 || is_sdp_text(line.text) || is_plain_header(line.text);
            if (pass == 0 && is_own && (continues || view_contains(line.text, " "))) {
                work->width = larger(work->width, width_of(work, &line));
            }
            if (pass == 1 && continues && !is_blank(next.text.data[0]) &&
                has_no_room(work, &line, &next)) {
                work->full_lines++;
                work->wraps_at_spaces |= width_of(work, &line) < work->width;
            }
            if ((line.text.size == 0 && !is_sdp_text(next.text)) ||
                start_line_find(next.text) < next.text.size) {
                break;
            }
            line = next;
        }
    }
}

/* A CR that the text did not add shows that the sender ended the line. */
static bool is_ended(const restoration *work, const text_line *line) {
    const char *marker = work->opening->dress.cr_marker;
    return line_has_cr(line) && (marker != NULL || work->before.is_lf_text);
}

bool wrap_is_due(restoration *work, const text_line *line, const text_line *next) {
    measure(work);
    return !is_ended(work, line) && has_no_room(work, line, next);
}

bool wrap_took_space(restoration *work, const text_line *line) {
    measure(work);
    const bool is_cut = width_of(work, line) == work->width &&
                        !(work->wraps_at_spaces && view_contains(line->text, " "));
    return !is_cut && view_trim_end(line->text).size == line->text.size;
}

/* It could as well be a line that a sender or a logger wrote. */
static bool is_prose(sipcheck_text text) {
    const size_t word = view_span(text, is_name_byte);
    if (word == 0 || is_digit(text.data[0])) {
        return false;
    }
    if (word < text.size && text.data[word] == ':') {
        return text.data[0] <= 'Z';
    }
    return word == text.size || text.data[word] == ' ';
}

static void add_pieces(restoration *work, const text_line *pieces, size_t count, glue how) {
    for (size_t i = 1; i <= count; i++) {
        const bool has_space =
            how == GLUE_SPACE || (how == GLUE_BY_WIDTH && wrap_took_space(work, &pieces[i - 1]));
        bytes_add_string(work->bytes, has_space ? " " : "");
        bytes_add(work->bytes, pieces[i].text);
    }
}

static size_t gather(const restoration *work, size_t header, text_line pieces[MAX_PIECES + 1]) {
    size_t count = 0;
    while (count < MAX_PIECES && !is_ended(work, &pieces[count])) {
        const text_line next = loose_line_at(work, pieces[count].next);
        /* A header that is cut before a space is folded, and needs no repair. */
        if (!may_continue(work, next.text) || (header > 0 && is_blank(next.text.data[0]))) {
            break;
        }
        pieces[++count] = next;
    }
    return count;
}

/* How many of the pieces the width alone speaks for. */
static size_t count_due(restoration *work, const text_line *pieces, size_t count, bool is_wary) {
    size_t due = 0;
    while (due < count && wrap_is_due(work, &pieces[due], &pieces[due + 1]) &&
           (!is_prose(pieces[due + 1].text) || work->full_lines > 1 ||
            (!is_wary && work->width >= USUAL_WIDTH))) {
        due++;
    }
    return due;
}

static bool head_goes_on(const restoration *work, const text_line *line) {
    const text_line next = loose_line_at(work, line->next);
    return next.text.size == 0 || is_plain_header(next.text) || is_sdp_text(next.text);
}

text_line wrap_join(restoration *work, size_t header, const text_line *line) {
    text_line pieces[MAX_PIECES + 1];
    pieces[0] = *line;
    const size_t count = gather(work, header, pieces);
    if (count == 0) {
        return *line;
    }
    const size_t size = work->bytes->size;
    const bool is_broken = trial_of(work, header).error != TRIAL_NO_ERROR;
    for (size_t taken = is_broken ? count : count_due(work, pieces, count, false); taken > 0;
         taken--) {
        for (glue how = GLUE_BY_WIDTH; how <= GLUE_NONE; how++) {
            add_pieces(work, pieces, taken, how);
            if (trial_of(work, header).error == TRIAL_NO_ERROR) {
                return pieces[taken];
            }
            work->bytes->size = size;
        }
    }
    /* The whole line has a fault or a mask. Joined, it gives one finding and not two. */
    size_t taken = count_due(work, pieces, count, true);
    taken += taken == 0 && is_broken && !is_prose(pieces[1].text);
    taken = head_goes_on(work, &pieces[taken]) ? taken : 0;
    add_pieces(work, pieces, taken, GLUE_BY_WIDTH);
    return pieces[taken];
}
