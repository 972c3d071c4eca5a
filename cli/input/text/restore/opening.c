#include "input/text/restore/opening.h"

#include "input/start/start_line.h"

/* How many lines are searched for a known header after a start line, and for the mandatory headers
 * after any other line. */
#define NEAR_LINES 4
#define FAR_LINES 64
/* A search ends at so many lines that are neither headers nor folds. */
#define MAX_STRAY_LINES 3

#define NO_MARGIN SIZE_MAX
#define MAX_MARGIN_SIZE 256
#define MAX_START_LINE_PIECES 4

/* Of a number, with the blanks that pad it. */
static size_t number_size(sipcheck_text text) {
    const size_t blanks = view_span(text, is_blank);
    const size_t digits = view_span(view_from(text, blanks), is_digit);
    return digits > 0 ? blanks + digits : 0;
}

/* How much of `text` is its margin, or NO_MARGIN. */
static size_t margin_size(sipcheck_text text, sipcheck_text margin) {
    if (text.size >= margin.size &&
        (margin.size == 0 || memcmp(text.data, margin.data, margin.size) == 0)) {
        return margin.size;
    }
    size_t at = 0;
    while (margin.size > 0 && at < text.size) {
        const size_t expected = number_size(margin);
        const size_t found = expected > 0 ? number_size(view_from(text, at)) : 0;
        if (found == 0 && text.data[at] != margin.data[0]) {
            break;
        }
        at += larger(found, 1);
        margin = view_from(margin, found > 0 ? expected : 1);
    }
    /* An empty line may have lost the blanks at the margin's end, or all of it. */
    const bool is_empty =
        view_trim(view_from(text, view_trim(margin).size == 0 ? at : 0)).size == 0;
    return margin.size == 0 ? at : is_empty ? text.size : NO_MARGIN;
}

static bool has_margin(sipcheck_text text, sipcheck_text margin) {
    return margin_size(text, margin) != NO_MARGIN;
}

static inline text_line undress_end(text_window *window, const dress *worn, text_line line) {
    if (worn->is_padded) {
        line.text = view_trim_end(line.text);
    }
    if (worn->cr_marker != NULL) {
        const bool is_marked = view_ends_with(line.text, worn->cr_marker);
        line.text.size -= is_marked ? strlen(worn->cr_marker) : 0;
        line.ending = view_of(is_marked ? "\r\n" : "\n");
    }
    /* A logger that trims lines may still escape the CR of an empty one. */
    if (line.text.size == strlen("#015") && view_starts_with(line.text, "#015")) {
        line.text.size = 0;
    }
    if (worn->closer != NULL && worn->closer[0] == '*' && view_ends_with(line.text, worn->closer)) {
        line.text.size -= strlen(worn->closer);
    }
    if (worn->is_double_spaced) {
        const text_line spacer = line_at(window, line.next);
        line.next = view_trim(spacer.text).size == 0 ? spacer.next : line.next;
    }
    return line;
}

text_line dressed_line_at(text_window *window, const dress *worn, size_t offset) {
    text_line line = line_at(window, offset);
    if (worn->is_raw || !line_exists(&line)) {
        return line;
    }
    line.text = strip_controls(line.text);
    const size_t margin = margin_size(line.text, worn->margin);
    if (margin == NO_MARGIN) {
        line.next = line.begin;
        return line;
    }
    line.text = view_from(line.text, margin);
    return undress_end(window, worn, line);
}

text_line resumed_line_at(text_window *window, const dress *worn, size_t offset) {
    const text_line first = dressed_line_at(window, worn, offset);
    text_line line = first;
    for (size_t i = 0; i < MAX_FOREIGN_LINES && !line_exists(&line); i++) {
        const text_line foreign = line_at(window, line.begin);
        if (!line_exists(&foreign) || start_line_find(foreign.text) < foreign.text.size) {
            return first;
        }
        line = dressed_line_at(window, worn, foreign.next);
    }
    return line_exists(&line) ? line : first;
}

static bool ends_in_blank(sipcheck_text text) {
    return view_trim_end(text).size < text.size;
}

/* `prefix` is what stands before the start line. */
static sipcheck_text margin_of(sipcheck_text prefix, sipcheck_text second, sipcheck_text third) {
    /* Another program's line may come second. */
    if (prefix.size > 0 && (has_margin(second, prefix) ||
                            (indent_size(prefix) < prefix.size && !is_known_header(second) &&
                             is_known_header(view_from(third, margin_size(third, prefix)))))) {
        return prefix;
    }
    /* The logger's words may stand between the margin and the start line. */
    for (size_t size = smaller(prefix.size, MAX_MARGIN_SIZE); size > indent_size(prefix); size--) {
        const sipcheck_text margin = view_first(prefix, size);
        if (is_blank(prefix.data[size - 1]) &&
            is_known_header(view_from(second, margin_size(second, margin)))) {
            return margin;
        }
    }
    /* Only the first line has the logger's prefix, or only it lost its indentation. */
    const sipcheck_text indent = view_first(second, indent_size(second));
    return view_first(indent, third.size > 0 && has_margin(third, indent) ? indent.size : 0);
}

static const char *closer_of(sipcheck_text prefix) {
    static const char *const closers[] = {"'", "\"", "`", "**"};
    for (size_t i = 0; i < COUNT_OF(closers); i++) {
        if (view_ends_with(prefix, closers[i])) {
            return closers[i];
        }
    }
    return NULL;
}

static dress dress_of(text_window *window, const text_line *first, size_t start) {
    text_line second = line_at(window, first->next);
    text_line third = line_at(window, second.next);
    dress worn = {0};
    const sipcheck_text after_gap = view_from(third.text, indent_size(third.text));
    if (view_trim(second.text).size == 0 && is_known_header(after_gap)) {
        const text_line spacer = line_at(window, third.next);
        worn.is_double_spaced = view_trim(spacer.text).size == 0;
        if (worn.is_double_spaced) {
            second = third;
            third = line_at(window, spacer.next);
        }
    }
    second.text = strip_controls(second.text);
    worn.margin =
        margin_of(view_first(first->text, start), second.text, strip_controls(third.text));
    worn.is_padded =
        ends_in_blank(first->text) && ends_in_blank(second.text) && ends_in_blank(third.text);
    const char *marker = cr_marker(view_trim_end(first->text));
    worn.closer = closer_of(view_first(first->text, start));
    /* The second line may be wrapped. */
    if (marker != NULL && (marker == cr_marker(view_trim_end(second.text)) ||
                           marker == cr_marker(view_trim_end(third.text)))) {
        worn.cr_marker = marker;
    }
    return worn;
}

bool dress_is_plain(const dress *worn) {
    return worn->margin.size == 0 && worn->cr_marker == NULL && !worn->is_padded &&
           !worn->is_double_spaced;
}

typedef struct header_survey {
    size_t known; /* How many known headers there are. */
    bool has_via, has_call_id, has_cseq;
} header_survey;

static bool is_foreign(sipcheck_text text) {
    return !is_blank(text.data[0]) &&
           (is_separator(text) || is_envelope(text) || start_line_find(text) < text.size);
}

static header_survey survey(text_window *window, const dress *worn, size_t offset, size_t lines,
                            size_t enough) {
    header_survey found = {0};
    for (size_t strays = 0; lines > 0 && found.known < enough && strays < MAX_STRAY_LINES;
         lines--) {
        const text_line line = resumed_line_at(window, worn, offset);
        if (!line_exists(&line) || view_trim(line.text).size == 0 ||
            (header_name_size(line.text) == 0 && is_foreign(line.text))) {
            break;
        }
        const sipcheck_header_id id =
            header_of(view_from(line.text, view_starts_with(line.text, "**") ? 2 : 0));
        strays += header_name_size(line.text) == 0 && !is_blank(line.text.data[0]);
        found.known += id != SIPCHECK_HEADER_OTHER;
        found.has_via |= id == SIPCHECK_HEADER_VIA;
        found.has_call_id |= id == SIPCHECK_HEADER_CALL_ID;
        found.has_cseq |= id == SIPCHECK_HEADER_CSEQ;
        offset = line.next;
    }
    return found;
}

static bool has_time(sipcheck_text prefix) {
    for (size_t i = 1; i + 1 < prefix.size; i++) {
        if (prefix.data[i] == ':' && is_digit(prefix.data[i - 1]) && is_digit(prefix.data[i + 1])) {
            return true;
        }
    }
    return false;
}

/* A start line that a logger merely mentions is followed by no headers. */
static opening_kind judge_start_line(text_window *window, opening *found, bool is_prefixed,
                                     setting before) {
    const size_t next = found->start_line.next;
    const text_line second = resumed_line_at(window, &found->dress, next);
    const bool has_own_margin = indent_size(found->dress.margin) < found->dress.margin.size;
    found->has_headers =
        survey(window, &found->dress, next, is_prefixed ? NEAR_LINES : FAR_LINES, 1).known > 0 &&
        (!is_prefixed || has_own_margin ||
         (header_name_size(second.text) > 0 && start_line_find(second.text) == second.text.size));
    const bool is_expected = (!is_prefixed && (before.is_first || before.envelope->is_present)) ||
                             ((!is_prefixed || has_own_margin) && is_elision(second.text));
    return found->has_headers || is_expected ? OPENING_MESSAGE : OPENING_NONE;
}

/* Any line may be a broken start line, if the headers of a SIP message follow it. */
static opening_kind judge_other_line(text_window *window, opening *found, setting before) {
    const text_line *first = &found->start_line;
    const bool is_header = is_known_header(first->text);
    const bool is_likely = start_line_is_likely(first->text);
    if (is_likely && before.is_first) {
        return OPENING_MESSAGE;
    }
    if (before.follows_header && header_name_size(first->text) > 0) {
        return OPENING_NONE;
    }
    const text_line second = dressed_line_at(window, &found->dress, first->next);
    if (!is_known_header(second.text) && !(before.is_first && header_name_size(second.text) > 0)) {
        return OPENING_NONE;
    }
    const header_survey headers =
        survey(window, &found->dress, is_header ? first->begin : first->next, FAR_LINES, FAR_LINES);
    const int mandatory = headers.has_via + headers.has_call_id + headers.has_cseq;
    found->has_headers = true;
    if (is_likely) {
        return mandatory > 0 ? OPENING_MESSAGE : OPENING_NONE;
    }
    /* RTSP has Via and CSeq too. */
    if (mandatory < 2 || !headers.has_call_id) {
        return OPENING_NONE;
    }
    if (before.is_first) {
        return is_header && mandatory < 3 ? OPENING_HEADLESS : OPENING_MESSAGE;
    }
    const bool may_be_segment = before.envelope->is_partial;
    return header_name_size(first->text) > 0 || may_be_segment || mandatory < 3 ? OPENING_HEADLESS
                                                                                : OPENING_MESSAGE;
}

/* Most lines of a log are told at little cost to open nothing. */
static bool precedes_header(text_window *window, const text_line *line) {
    const sipcheck_text next = strip_controls(line_at(window, line->next).text);
    return is_known_header(view_from(next, indent_size(next)));
}

/* Whether the lines after `first` hold the rest of a request line. */
static bool is_wrapped_start(text_window *window, const text_line *first, sipcheck_text text) {
    if (!start_line_is_likely(text)) {
        return false;
    }
    text_line line = *first;
    for (size_t i = 0; i < MAX_START_LINE_PIECES && !precedes_header(window, &line); i++) {
        line = line_at(window, line.next);
    }
    const sipcheck_text end = view_trim_end(line.text);
    return line.begin > first->begin && view_ends_with(end, "0") && precedes_header(window, &line);
}

/* A margin hides where a faulty start line begins, but the Via below it shows that. */
static size_t margin_by_via(text_window *window, const text_line *first) {
    if (!view_contains(first->text, "SIP") && !view_contains(first->text, "sip:")) {
        return NO_MARGIN;
    }
    const sipcheck_text next = strip_controls(line_at(window, first->next).text);
    const size_t via = view_find(view_first(next, MAX_MARGIN_SIZE), " Via: SIP/") + 1;
    const size_t size = via < smaller(next.size, MAX_MARGIN_SIZE) && via > indent_size(next)
                            ? margin_size(first->text, view_first(next, via))
                            : NO_MARGIN;
    return size < first->text.size ? size : NO_MARGIN;
}

opening opening_at(text_window *window, size_t offset, setting before) {
    const text_line whole = line_at(window, offset);
    text_line first = whole;
    first.text = strip_controls(first.text);
    size_t indent = indent_size(first.text);
    opening found = {.kind = OPENING_NONE};
    /* The stars that open the bold are then a prefix. */
    const sipcheck_text plain = strip_emphasis(view_from(first.text, indent));
    found.is_bold = plain.data != first.text.data + indent;
    first.text.size = (size_t)(plain.data - first.text.data) + plain.size;
    size_t start =
        found.is_bold ? indent + 2 + start_line_find(plain) : start_line_find(first.text);
    bool is_start_line = start < first.text.size;
    if (indent == first.text.size) {
        return found;
    }
    if (!is_start_line && is_wrapped_start(window, &first, plain)) {
        is_start_line = true;
        start = indent;
    } else if (!is_start_line) {
        const size_t margin = margin_by_via(window, &first);
        if (margin == NO_MARGIN && !before.is_first && !precedes_header(window, &first)) {
            return found;
        }
        before.is_first &= margin == NO_MARGIN;
        start = indent = margin != NO_MARGIN ? margin : indent;
    }
    const sipcheck_text prefix = view_first(first.text, start);
    found.dress = dress_of(window, &first, start);
    found.prefix = prefix;
    if (found.is_bold) {
        found.dress.closer = NULL;
    }
    if (!is_start_line && found.dress.margin.size != indent && !before.is_first) {
        return found;
    }
    found.dress.is_raw = before.is_first && line_has_cr(&first) && dress_is_plain(&found.dress) &&
                         !has_time(prefix) && !found.is_bold && found.dress.closer == NULL;
    first.text = view_from(first.text, start);
    found.start_line = found.dress.is_raw ? whole : undress_end(window, &found.dress, first);
    found.kind = is_start_line ? judge_start_line(window, &found,
                                                  start > indent + (found.is_bold ? 2 : 0), before)
                               : judge_other_line(window, &found, before);
    return found;
}
