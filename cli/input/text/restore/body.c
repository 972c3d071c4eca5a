/* Text does not mark where a body ends. Content-Length is believed if it leads to a likely place;
 * if not, the body is what looks like one, and the library then reports the difference. */
#include "input/text/restore/restore.h"
#include "input/text/restore/wrap.h"

/* A body may hold start lines and rules of dashes. This bounds how far a wrong length leads. */
#define MAX_CROSSED_BOUNDARIES 8
#define MAX_EMPTY_LINES_BETWEEN 8
#define MAX_SURVEYED_LINES 256

typedef enum reading {
    READ_AS_IS,
    READ_AS_CRLF,
    READ_AS_LF
} reading;

static text_line body_line_at(const restoration *work, size_t offset) {
    return dressed_line_at(work->window, &work->opening->dress, offset);
}

static bool is_empty(const text_line *line) {
    return view_trim(line->text).size == 0;
}

static bool is_sdp_line(const text_line *line) {
    return is_sdp_text(line->text);
}

static bool is_boundary(const restoration *work, const text_line *line) {
    static const envelope none = {0};
    return !is_sdp_line(line) && !is_empty(line) &&
           (closes_quote(work, line->text) || is_separator(line->text) || is_envelope(line->text) ||
            opening_at(work->window, line->begin,
                       (setting){.envelope = &none, .follows_header = true})
                    .kind == OPENING_MESSAGE);
}

static sipcheck_text ending_of(const text_line *line, reading how) {
    if (how == READ_AS_IS) {
        return line->ending;
    }
    return view_of(how == READ_AS_CRLF ? "\r\n" : "\n");
}

/* In a log anything may follow a message, but a file that starts with one has no such excuse. */
static bool continues_body(const restoration *work, const text_line *line) {
    if (!line_exists(line) || is_empty(line) || is_boundary(work, line)) {
        return false;
    }
    return is_sdp_line(line) ||
           (work->before.is_first && (work->is_exact || !is_elision(line->text)));
}

static bool only_boundary_follows(const restoration *work, size_t offset) {
    text_line line = body_line_at(work, offset);
    for (size_t i = 0; i < MAX_EMPTY_LINES_BETWEEN && line_exists(&line) && is_empty(&line); i++) {
        line = body_line_at(work, line.next);
    }
    return !line_exists(&line) || is_boundary(work, &line);
}

/* A body with no last line end may run straight into the logger's text or the next message. */
static bool fits_inside(restoration *work, const text_line *line, size_t size) {
    text_line rest = *line;
    rest.text = view_from(line->text, size);
    rest.begin = (size_t)(rest.text.data - work->window->bytes.data);
    /* The tail of the next message's first line would pass for a whole one. */
    sipcheck_text words = rest.text;
    const bool is_next_message =
        view_starts_with(words, "SIP/") ||
        sipcheck_method_lookup(view_take_until(&words, ' ')) != SIPCHECK_METHOD_OTHER;
    if (work->is_sdp ? !is_sdp_line(line) : !is_next_message && is_boundary(work, line)) {
        return false;
    }
    const bool is_colour = view_starts_with(rest.text, "\033[");
    if (!is_colour && !is_boundary(work, &rest)) {
        return false;
    }
    bytes_add(work->bytes, view_first(line->text, size));
    work->next = rest.begin;
    return true;
}

static bool fits(restoration *work, reading how) {
    size_t offset = work->next;
    size_t crossed = 0;
    bool has_lost_line_end = false;
    bool has_stray = false;
    work->bytes->size = work->head_size;
    for (uint64_t left = work->length; left > 0;) {
        const text_line line = body_line_at(work, offset);
        if (!line_exists(&line)) {
            return false;
        }
        work->searched += line.next - line.begin;
        if (left < line.text.size) {
            /* What seems to be the next message's prefix would pass for any length. */
            return line.text.data[left - 1] != ' ' && fits_inside(work, &line, (size_t)left);
        }
        has_stray |= work->is_sdp && !work->is_exact && !is_sdp_line(&line) && !is_empty(&line);
        crossed += is_boundary(work, &line);
        /* An editor dropped the last line end. One line alone may never have had one. */
        has_lost_line_end = !view_ends_with(line.ending, "\n") && how != READ_AS_LF &&
                            left == line.text.size + 2 && offset > work->next;
        const sipcheck_text ending = ending_of(&line, has_lost_line_end ? READ_AS_CRLF : how);
        left -= line.text.size;
        if (crossed > (work->is_sdp ? 0 : MAX_CROSSED_BOUNDARIES) ||
            (left > 0 && left < ending.size) ||
            (left > 0 && line.ending.size == 0 && !has_lost_line_end)) {
            return false;
        }
        bytes_add(work->bytes, line.text);
        if (left > 0) {
            bytes_add(work->bytes, ending);
            left -= ending.size;
        }
        offset = line.next;
    }
    /* Such a fit is more likely the chance of a wrapped or foreign line. */
    if (has_stray && (how == READ_AS_LF || !view_ends_with(bytes_view(work->bytes), "\n"))) {
        return false;
    }
    const text_line after = body_line_at(work, offset);
    const bool is_as_logged = work->before.envelope->size == work->bytes->size;
    if (!is_as_logged &&
        (crossed > 0 ? !only_boundary_follows(work, offset) : continues_body(work, &after))) {
        return false;
    }
    work->next = offset;
    work->has_lost_line_end = has_lost_line_end;
    return true;
}

/* Whatever its body holds, a file that ends where Content-Length says is one message. */
static bool fits_file(restoration *work) {
    text_window *window = work->window;
    const sipcheck_text rest = view_from(window->bytes, work->next);
    if (rest.size != work->length) {
        window->wants_more |= rest.size < work->length && !window->is_final;
        return false;
    }
    bytes_add(work->bytes, rest);
    work->next = window->bytes.size;
    window->wants_more |= !window->is_final;
    return true;
}

/* An editor's change to LF may start in the SDP. Unlike the sender's, it lasts beyond it. */
static bool turns_to_lf(const restoration *work) {
    if (work->is_exact || work->before.is_lf_text || work->opening->dress.cr_marker != NULL ||
        work->length == 0 || !work->is_sdp) {
        return false;
    }
    text_line line = body_line_at(work, work->next);
    bool is_bare = false;
    for (size_t i = 0, size = 0; i < MAX_SURVEYED_LINES && line.text.size > 0 &&
                                 (is_sdp_line(&line) || size < work->length);
         i++) {
        size += line.text.size + 2;
        is_bare = !line_has_cr(&line);
        /* A sound message need not wait for what follows it. */
        if (!is_bare && size == work->length) {
            return false;
        }
        line = body_line_at(work, line.next);
    }
    return is_bare && line.ending.size > 0 && !line_has_cr(&line);
}

static bool fits_somehow(restoration *work) {

    if (work->keeps_cr && work->opening->dress.is_raw) {
        return fits_file(work) || fits(work, READ_AS_IS);
    }
    if (work->keeps_cr) {
        /* An editor may have added the CRs; but to SDP that has them, the sender did. */
        return fits(work, READ_AS_IS) || (!work->is_sdp && fits(work, READ_AS_LF));
    }
    return fits(work, READ_AS_CRLF) || fits(work, READ_AS_LF);
}

static bool looks_like_body(const restoration *work, const text_line *line, bool follows_gap) {
    const size_t size = work->bytes->size - work->head_size;
    const bool is_short = work->has_length && size < work->length;
    if (is_boundary(work, line)) {
        return false;
    }
    if (work->has_type && !work->is_sdp) {
        return is_short || !work->has_length || (!follows_gap && work->before.is_first) ||
               (!follows_gap && size == 0);
    }
    if (is_sdp_line(line)) {
        return !follows_gap || is_short || work->body_lines == 0;
    }
    const text_line next = body_line_at(work, line->next);
    return !follows_gap && (work->before.is_first || is_sdp_line(&next));
}

/* What is done with a line in SDP that is none of SDP's. */
typedef enum treatment {
    STRAY_KEPT,
    STRAY_DROPPED,
    STRAY_JOINED_BY_WIDTH,
    STRAY_JOINED_WITH_SPACE,
    STRAY_JOINED_TIGHT
} treatment;

static bool sdp_resumes(const restoration *work, size_t offset) {
    for (size_t i = 0; i < MAX_FOREIGN_LINES; i++) {
        const text_line line = resumed_line_at(work->window, &work->opening->dress, offset);
        if (!line_exists(&line) || is_empty(&line) || is_boundary(work, &line)) {
            return false;
        }
        if (is_sdp_line(&line)) {
            return !view_starts_with(line.text, "v=") || work->body_lines == 0;
        }
        offset = line.next;
    }
    return false;
}

/* Whether `line` was dealt with as something other than a line of the body. */
static bool mend_line(restoration *work, const text_line *last, const text_line *line,
                      treatment how) {
    const bool is_short = !work->has_length || work->bytes->size - work->head_size < work->length;
    if (work->is_exact || !is_short || is_sdp_line(line)) {
        return false;
    }
    if (is_elision(line->text) && (work->has_length || work->has_type)) {
        work->repairs |= REPAIR_BODY_ELIDED;
        return true;
    }
    if (!work->is_sdp || is_empty(line)) {
        return false;
    }
    work->strays++;
    const bool is_logged = is_log_line(line->text);
    if (how >= STRAY_JOINED_BY_WIDTH && !is_logged && work->body_lines > 0 &&
        last->next == line->begin && !is_boundary(work, line) && wrap_is_due(work, last, line)) {
        const bool has_space = how == STRAY_JOINED_WITH_SPACE ||
                               (how == STRAY_JOINED_BY_WIDTH && wrap_took_space(work, last));
        work->bytes->size -= view_ends_with(bytes_view(work->bytes), "\r\n") ? 2 : 1;
        bytes_add_string(work->bytes, has_space ? " " : "");
        bytes_add(work->bytes, line->text);
        bytes_add_string(work->bytes, "\r\n");
        work->repairs |= REPAIR_WRAPPED;
        work->body_joins++;
        return true;
    }
    const text_line dressed = body_line_at(work, line->begin);
    if ((how == STRAY_DROPPED || is_logged || !line_exists(&dressed)) &&
        sdp_resumes(work, line->next)) {
        work->repairs |= REPAIR_FOREIGN_LINE;
        return true;
    }
    return false;
}

static void take_by_look(restoration *work, treatment strays) {
    const reading how = work->keeps_cr ? READ_AS_IS : READ_AS_CRLF;
    work->bytes->size = work->head_size;
    text_line last = {0};
    for (text_line line = loose_line_at(work, work->next); line_exists(&line);
         line = loose_line_at(work, line.next)) {
        if (is_empty(&line)) {
            continue;
        }
        if (mend_line(work, &last, &line, strays)) {
            last = line;
            work->next = line.next;
            restore_anchor(work, work->head_lines + work->body_lines, line.next);
            continue;
        }
        const text_line dressed = body_line_at(work, line.begin);
        if (!line_exists(&dressed) || !looks_like_body(work, &line, line.begin > work->next)) {
            return;
        }
        while (work->next < line.next) {
            last = loose_line_at(work, work->next);
            const bool is_last = last.ending.size == 0 && !work->is_sdp;
            bytes_add(work->bytes, last.text);
            bytes_add(work->bytes, ending_of(&last, is_last ? READ_AS_IS : how));
            work->next = last.next;
            work->ends_in_mid_line = last.ending.size == 0 && !is_last;
            work->body_lines++;
        }
    }
}

static bool fits_by_look(restoration *work, const restoration *start, size_t anchors,
                         treatment strays) {
    *work = *start;
    work->anchors->size = anchors;
    take_by_look(work, strays);
    return work->has_length && work->bytes->size - work->head_size == work->length;
}

void restore_body(restoration *work) {
    if (work->keeps_cr && turns_to_lf(work)) {
        work->keeps_cr = false;
        work->repairs |= REPAIR_LINE_ENDS;
    }
    work->may_search |= work->length <= work->head_size;
    work->body_fits = work->has_length && work->may_search && fits_somehow(work);
    if (work->body_fits) {
        return;
    }
    work->strays = 0;
    const restoration start = *work;
    const size_t anchors = work->anchors->size;
    if (fits_by_look(work, &start, anchors, STRAY_KEPT)) {
        work->body_fits = !work->may_search || work->anchors->size > anchors;
        return;
    }
    if (work->strays == 0) {
        return;
    }
    for (treatment how = STRAY_DROPPED; how <= STRAY_JOINED_TIGHT; how++) {
        if (fits_by_look(work, &start, anchors, how)) {
            work->body_fits = true;
            return;
        }
    }
    /* No size tells, so it goes by what the head has met with. */
    const treatment as_in_head = start.repairs & REPAIR_FOREIGN_LINE ? STRAY_DROPPED : STRAY_KEPT;
    fits_by_look(work, &start, anchors,
                 start.repairs & REPAIR_WRAPPED ? STRAY_JOINED_BY_WIDTH : as_in_head);
}
