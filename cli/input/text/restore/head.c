#include "input/start/start_line.h"
#include "input/text/restore/restore.h"
#include "input/text/restore/stand_in.h"
#include "input/text/restore/wrap.h"

#define MAX_MEASURED_BODY_LINES 32
/* No poster has edited a longer head, and it is to be passed quickly. */
#define MAX_REPAIRED_LINES 256

typedef enum line_role {
    LINE_OF_HEAD,
    LINE_EMPTY,
    LINE_OF_BODY, /* The empty line before it is lost. */
    LINE_PAST_HEAD,
    LINE_OF_LOGGER, /* After the head, where it might also have been a faulty header. */
    LINE_FOREIGN,
    LINE_ELISION
} line_role;

typedef struct head_pass {
    restoration *work;
    uint64_t excess; /* By how much the head is longer than the logged size allows. */
    size_t header;   /* Where the last one starts in the message. */
    size_t lines, bare_lines, last_bare_lines;
} head_pass;

static text_line line_after(const restoration *work, const text_line *line) {
    return dressed_line_at(work->window, &work->opening->dress, line->next);
}

static bool is_empty_line(const restoration *work, const text_line *line) {
    if (line->text.size == 0) {
        return true;
    }
    /* On the wire a line of blanks is a fold, but editors and loggers leave blanks on empty lines.
     */
    if (view_trim(line->text).size > 0 || work->opening->dress.is_raw) {
        return false;
    }
    return !is_known_header(line_after(work, line).text);
}

/* Where the empty line was lost, the next message or the logger's own text ends the head. */
static bool is_past_head(const restoration *work, const text_line *line) {
    const sipcheck_text text = line->text;
    if (is_blank(text.data[0]) || (header_name_size(text) > 0 && !is_digit(text.data[0]))) {
        return false;
    }
    if (start_line_find(strip_emphasis(text)) == 0 || closes_quote(work, text)) {
        return true;
    }
    return (is_separator(text) || is_envelope(text)) &&
           !is_known_header(line_after(work, line).text);
}

static bool is_bare(const text_line *line) {
    return line->ending.size > 0 && !line_has_cr(line);
}

/* Whether more of this message stands at `offset`, after any other stray lines. */
static bool message_resumes(const restoration *work, size_t offset) {
    const bool may_be_whole = work->has_length && work->length == 0;
    for (size_t i = 0; i < MAX_FOREIGN_LINES; i++) {
        const text_line line = resumed_line_at(work->window, &work->opening->dress, offset);
        if (!line_exists(&line) || line.text.size == 0) {
            return line_exists(&line) && !may_be_whole;
        }
        if (is_known_header(line.text) || (view_starts_with(line.text, "v=0") && !may_be_whole)) {
            return true;
        }
        if (is_past_head(work, &line) || start_line_find(line.text) < line.text.size) {
            return false;
        }
        offset = line.next;
    }
    return !work->has_length;
}

/* Some bodies look like headers, and only their size tells them. */
static bool has_size_of_body(const restoration *work, text_line line) {
    uint64_t size = 0;
    for (size_t i = 0; i < MAX_MEASURED_BODY_LINES && size < work->length; i++) {
        if (!line_exists(&line) || line.text.size == 0 || is_known_header(line.text)) {
            return false;
        }
        size += line.text.size + 2;
        line = line_after(work, &line);
    }
    if (size != work->length && size != work->length + 2) {
        return false;
    }
    if (line_exists(&line) && line.text.size == 0) {
        line = line_after(work, &line);
        return line.text.size == 0 || is_past_head(work, &line) || is_log_line(line.text);
    }
    return !is_known_header(line.text);
}

static bool starts_body(const restoration *work, const text_line *line) {
    const sipcheck_text text = line->text;
    if (work->has_length && work->length == 0) {
        return false;
    }
    if (is_sdp_text(text)) {
        const bool is_first = text.data[0] == 'v' || (work->repairs & REPAIR_HEAD_ELIDED) != 0;
        return is_first && !is_known_header(line_after(work, line).text);
    }
    if (!work->has_length || !work->has_type || work->is_sdp || is_blank(text.data[0])) {
        return false;
    }
    return has_size_of_body(work, *line) ||
           (!is_plain_header(text) && !is_log_line(text) && !is_separator(text) &&
            (view_starts_with(text, "--") || text.data[0] == '<' || text.data[0] == '{'));
}

/* The size need not be met exactly, since the poster may have changed a value too. */
static bool is_excess(const head_pass *pass, const text_line *line) {
    const uint64_t size = line->text.size + 2;
    const uint64_t doubt =
        is_plain_header(line->text) || starts_with_header_name(line->text) ? 0 : size / 2;
    const bool is_one_of_several = doubt > 0 && pass->work->strays > 0 && pass->excess > size &&
                                   view_contains(line->text, " ") &&
                                   !view_contains(line->text, ";");
    return pass->excess > 0 && !is_known_header(line->text) &&
           (is_one_of_several || (pass->excess + doubt >= size && pass->excess <= size + doubt));
}

static line_role role_of(const head_pass *pass, const text_line *line) {
    restoration *work = pass->work;
    const sipcheck_text text = line->text;
    if (is_empty_line(work, line)) {
        return LINE_EMPTY;
    }
    if (work->is_exact) {
        return is_past_head(work, line) ? LINE_PAST_HEAD : LINE_OF_HEAD;
    }
    const bool is_plain = is_plain_header(text);
    if (is_plain && ((!work->has_length && pass->excess == 0) || is_known_header(text))) {
        return LINE_OF_HEAD;
    }
    if (is_elision(text) && !(work->before.envelope->is_packet && text.data[0] == '.')) {
        return LINE_ELISION;
    }
    if (starts_body(work, line)) {
        return LINE_OF_BODY;
    }
    if (is_past_head(work, line)) {
        return LINE_PAST_HEAD;
    }
    if (is_plain) {
        /* Such as Cisco's "Received:". */
        const text_line next = line_after(work, line);
        if (next.text.size > 0 && text.size == header_name_size(text) &&
            start_line_find(next.text) == 0) {
            return LINE_PAST_HEAD;
        }
        return is_excess(pass, line) ? LINE_FOREIGN : LINE_OF_HEAD;
    }
    const bool is_fold = is_blank(text.data[0]) && !work->ends_with_length;
    if (is_excess(pass, line) || (!starts_with_header_name(text) && is_log_line(text))) {
        return message_resumes(work, line->next) ? LINE_FOREIGN : LINE_OF_LOGGER;
    }
    const bool is_own = is_fold || starts_with_header_name(text) || view_starts_with(text, "**") ||
                        (header_name_size(text) > 0 && !is_digit(text.data[0])) ||
                        (line_has_cr(line) && work->before.is_lf_text);
    return is_own || message_resumes(work, line->next) ? LINE_OF_HEAD : LINE_OF_LOGGER;
}

static void note_header(restoration *work, size_t start) {
    const sipcheck_text text = view_from(bytes_view(work->bytes), start);
    work->ends_with_length = false;
    if ((text.data[0] | 0x20) != 'c' && (text.data[0] | 0x20) != 'l') {
        return;
    }
    const sipcheck_header_id id = header_of(text);
    const sipcheck_text value = view_trim(view_from(text, header_name_size(text)));
    sipcheck_text rest = value;
    work->ends_with_length = id == SIPCHECK_HEADER_CONTENT_LENGTH && value.size > 0;
    if (id == SIPCHECK_HEADER_CONTENT_TYPE) {
        work->has_type = true;
        work->is_sdp = view_starts_with_nocase(value, "application/sdp");
    } else if (id == SIPCHECK_HEADER_CONTENT_LENGTH && !work->has_length &&
               view_take_number(&rest, &work->length) && rest.size == 0) {
        work->has_length = true;
        work->length_offset = start + (size_t)(value.data - text.data);
        work->length_size = value.size;
    }
}

static void end_line(head_pass *pass, size_t start, const text_line *line) {
    restoration *work = pass->work;
    if (start > 0) {
        note_header(work, start);
    }
    bytes_add(work->bytes, work->keeps_cr && is_bare(line) ? view_of("\n") : view_of("\r\n"));
    pass->lines++;
    pass->bare_lines += is_bare(line);
    pass->last_bare_lines = is_bare(line) ? pass->last_bare_lines + 1 : 0;
}

/* Adds `line` and what continues it, and returns the line after that. */
static text_line add_line(head_pass *pass, text_line line) {
    restoration *work = pass->work;
    const size_t start = work->bytes->size;
    /* To ngrep a tab is unprintable. */
    if (work->before.envelope->is_ngrep && start > 0 && view_starts_with(line.text, ".")) {
        bytes_add_string(work->bytes, "\t");
        line.text = view_from(line.text, 1);
    }
    bytes_add(work->bytes, line.text);
    if (start > 0 && !is_blank(work->bytes->data[start])) {
        pass->header = start;
    }
    text_line next = line_after(work, &line);
    const bool is_usual = line_exists(&next) && (next.text.size == 0 || is_plain_header(next.text));
    if (!work->is_exact && !is_usual && !is_excess(pass, &next) &&
        header_of(line.text) != SIPCHECK_HEADER_CONTENT_LENGTH) {
        const text_line last = wrap_join(work, pass->header, &line);
        if (last.begin != line.begin) {
            work->repairs |= REPAIR_WRAPPED;
            restore_anchor(work, pass->lines + 1, last.next);
            line = last;
            next = line_after(work, &line);
        }
    }
    if (!work->is_exact && !stand_in_for_marks(work, pass->header, start)) {
        work->growth -= (int64_t)(work->bytes->size - start + 2);
        work->bytes->size = start;
        work->repairs |= REPAIR_HEAD_ELIDED;
        restore_anchor(work, pass->lines, line.next);
        return next;
    }
    end_line(pass, start, &line);
    return next;
}

/* A line that lacks the margin is another program's, or the poster's. */
static line_role role_without_margin(const restoration *work, text_line *line) {
    const size_t begin = line->begin;
    *line = line_at(work->window, begin);
    if (work->is_exact || !line_exists(line)) {
        return LINE_PAST_HEAD;
    }
    if (is_elision(line->text)) {
        return LINE_ELISION;
    }
    return message_resumes(work, begin) ? LINE_FOREIGN : LINE_PAST_HEAD;
}

/* Adds the header lines from `line` on as they are, and returns the first other line. */
static text_line add_headers(head_pass *pass, text_line line) {
    restoration *work = pass->work;
    const bool is_undressed = dress_is_plain(&work->opening->dress);
    while (line_exists(&line) && header_name_size(line.text) > 0) {
        const size_t start = work->bytes->size;
        bytes_add(work->bytes, line.text);
        end_line(pass, start, &line);
        line = is_undressed ? line_at(work->window, line.next) : line_after(work, &line);
    }
    return line;
}

/* Returns whether the line ends are the sender's. A few bare LFs among CRLFs are. Many, or a change
 * to LF that lasts through the empty line, are the work of an editor. */
static bool read_head(restoration *work, uint64_t excess) {
    const dress *worn = &work->opening->dress;
    head_pass pass = {.work = work, .excess = excess};
    size_t strays = 0;
    work->bytes->size = work->anchors->size = 0;
    text_line line = work->opening->start_line;
    /* Padding swallowed the space before an empty reason phrase. */
    if (worn->is_padded && view_starts_with(line.text, "SIP/") &&
        line.text.size == strlen("SIP/2.0 200") && worn->cr_marker == NULL &&
        line.text.data[line.text.size] == ' ') {
        line.text.size++;
    }
    line_role role = LINE_OF_HEAD;
    while (role == LINE_OF_HEAD || role == LINE_FOREIGN || role == LINE_ELISION) {
        if (role == LINE_OF_HEAD) {
            strays += pass.lines > 0 && header_name_size(line.text) == 0;
            line = add_line(&pass, line);
        } else {
            work->repairs |= role == LINE_FOREIGN ? REPAIR_FOREIGN_LINE : REPAIR_HEAD_ELIDED;
            pass.excess -= is_excess(&pass, &line) ? smaller(pass.excess, line.text.size + 2) : 0;
            restore_anchor(work, pass.lines, line.next);
            line = line_after(work, &line);
        }
        if (pass.lines >= MAX_REPAIRED_LINES) {
            work->is_exact = true;
            line = add_headers(&pass, line);
        }
        role = line_exists(&line) ? role_of(&pass, &line) : role_without_margin(work, &line);
    }
    work->strays = strays;
    work->has_empty_line = role == LINE_EMPTY || role == LINE_OF_BODY;
    work->next = role == LINE_EMPTY ? line.next : line.begin;
    bytes_add_string(work->bytes, work->has_empty_line ? "\r\n" : "");
    work->head_size = work->bytes->size;
    work->head_lines = pass.lines + work->has_empty_line;
    if (role == LINE_OF_BODY) {
        const bool lacks_start = is_sdp_text(line.text) && line.text.data[0] != 'v';
        work->repairs |= lacks_start ? REPAIR_BODY_ELIDED : REPAIR_EMPTY_LINE;
        restore_anchor(work, work->head_lines, line.begin);
    }
    work->repairs |= role == LINE_OF_LOGGER ? REPAIR_HEAD_ENDED : 0;
    return 3 * pass.bare_lines < pass.lines && !(pass.last_bare_lines >= 2 && is_bare(&line));
}

static uint64_t excess_of(const restoration *work) {
    const uint64_t logged = work->before.envelope->size;
    const int64_t head = (int64_t)work->head_size + (work->has_empty_line ? 0 : 2) - work->growth;
    const uint64_t size = (uint64_t)head + work->length;
    return logged != 0 && size > logged && !work->is_exact ? size - logged : 0;
}

void restore_head(restoration *work) {
    work->keeps_cr = !is_bare(&work->opening->start_line);
    restoration start = *work;
    start.keeps_cr = read_head(work, 0);
    if (start.keeps_cr != work->keeps_cr) {
        *work = start;
        read_head(work, 0);
    }
    const uint64_t excess = excess_of(work);
    if (excess > 0) {
        start.strays = work->strays;
        *work = start;
        read_head(work, excess);
    }
}
