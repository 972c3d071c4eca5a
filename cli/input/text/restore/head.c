#include "input/start/start_line.h"
#include "input/text/restore/restore.h"

static bool is_empty_line(const restoration *work, const text_line *line) {
    if (line->text.size == 0) {
        return true;
    }
    /* On the wire a line of blanks is a fold, but editors and loggers leave blanks on empty lines.
     */
    if (view_trim(line->text).size > 0 || work->opening->dress.is_raw) {
        return false;
    }
    return !is_known_header(dressed_line_at(work->window, &work->opening->dress, line->next).text);
}

/* Where the empty line was lost, the next message or the logger's own text ends the head. */
static bool is_past_head(const restoration *work, const text_line *line) {
    const sipcheck_text text = line->text;
    if (is_blank(text.data[0]) || (header_name_size(text) > 0 && !is_digit(text.data[0]))) {
        return false;
    }
    if (start_line_find(text) == 0) {
        return true;
    }
    return (is_separator(text) || is_envelope(text)) &&
           !is_known_header(dressed_line_at(work->window, &work->opening->dress, line->next).text);
}

static bool is_bare(const text_line *line) {
    return line->ending.size > 0 && !line_has_cr(line);
}

static bool is_head_line(const restoration *work, const text_line *line) {
    return line_exists(line) && !is_empty_line(work, line) && !is_past_head(work, line);
}

/* A few bare LFs among CRLFs are the sender's. Many, or a change to LF that lasts through the empty
 * line, are the work of an editor. */
static bool survey_line_ends(const restoration *work, size_t *end) {
    text_line line = work->opening->start_line;
    size_t lines = 0;
    size_t bare_lines = 0;
    size_t last_bare_lines = 0;
    do {
        lines++;
        bare_lines += is_bare(&line);
        last_bare_lines = is_bare(&line) ? last_bare_lines + 1 : 0;
        line = dressed_line_at(work->window, &work->opening->dress, line.next);
    } while (is_head_line(work, &line));
    *end = line.begin;
    return 3 * bare_lines < lines && !(last_bare_lines >= 2 && is_bare(&line));
}

static void note_header(restoration *work, sipcheck_text text) {
    const sipcheck_header_id id = header_of(text);
    const sipcheck_text value = view_trim(view_from(text, header_name_size(text)));
    sipcheck_text rest = value;
    if (id == SIPCHECK_HEADER_CONTENT_TYPE) {
        work->has_type = true;
        work->is_sdp = view_starts_with_nocase(value, "application/sdp");
    } else if (id == SIPCHECK_HEADER_CONTENT_LENGTH && !work->has_length &&
               view_take_number(&rest, &work->length) && rest.size == 0) {
        work->has_length = true;
        work->length_offset = work->bytes->size + (size_t)(value.data - text.data);
        work->length_size = value.size;
    }
}

static void add_line(restoration *work, const text_line *line) {
    bytes_add(work->bytes, line->text);
    bytes_add_string(work->bytes, work->keeps_cr && is_bare(line) ? "\n" : "\r\n");
}

void restore_head(restoration *work) {
    const dress *worn = &work->opening->dress;
    size_t end = 0;
    work->keeps_cr = survey_line_ends(work, &end);
    work->bytes->size = 0;
    text_line line = work->opening->start_line;
    /* Padding swallowed the space before an empty reason phrase. */
    if (worn->is_padded && view_starts_with(line.text, "SIP/") &&
        line.text.size == strlen("SIP/2.0 200") && worn->cr_marker == NULL) {
        line.text.size++;
    }
    add_line(work, &line);
    for (line = dressed_line_at(work->window, worn, line.next); line.begin < end;
         line = dressed_line_at(work->window, worn, line.next)) {
        /* To ngrep a tab is unprintable. */
        if (work->before.envelope->is_ngrep && view_starts_with(line.text, ".")) {
            bytes_add_string(work->bytes, "\t");
            line.text = view_from(line.text, 1);
        }
        note_header(work, line.text);
        add_line(work, &line);
    }
    work->has_empty_line = line_exists(&line) && is_empty_line(work, &line);
    work->next = work->has_empty_line ? line.next : end;
    bytes_add_string(work->bytes, work->has_empty_line ? "\r\n" : "");
    work->head_size = work->bytes->size;
}
