#include "input/text/deliver.h"

#include "input/text/lines/mask.h"
#include "input/text/notes.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

/* The first fragment of an IP packet fills the link, and IPv6 asks for 1,280 bytes of that. */
#define LEAST_FRAGMENT_SIZE 1200
/* By how much unmarked edits may have changed a head, beyond what the logged size shows. */
#define MAX_HEAD_EDIT 128
/* Syslog may end a record at 1,024 bytes, its own words included (RFC 3164 section 4.1). */
#define LEAST_RECORD_SIZE 700
#define DAY ((int64_t)24 * 60 * 60)

static void note_once(courier *self, text_note rule, const char *text) {
    if ((self->noted & 1U << rule) == 0) {
        self->noted |= 1U << rule;
        sink_report(self->to, &(origin){.line = self->line}, &text_rules.rules[rule], "%s", text);
    }
}

/* Whether the text ends before the message did. */
static bool is_cut(const courier *self, const restoration *work) {
    const envelope *wrapper = work->before.envelope;
    const size_t size = work->bytes->size;
    const bool is_short = work->has_length && size - work->head_size < work->length;
    const bool is_at_end = work->next == work->window->bytes.size && self->transcript == NULL;
    if ((work->repairs & (REPAIR_HEAD_ELIDED | REPAIR_BODY_ELIDED)) != 0) {
        return false;
    }
    if (wrapper->is_record && size >= LEAST_RECORD_SIZE && work->next == work->window->bytes.size &&
        (is_short || !work->has_empty_line)) {
        return is_short || !work->ends_with_length;
    }
    if (wrapper->is_partial || (wrapper->is_packet && size >= LEAST_FRAGMENT_SIZE)) {
        return is_short || (!work->has_length && size == work->head_size);
    }
    if ((work->has_empty_line || work->ends_with_length) && !is_short) {
        return false;
    }
    if (is_at_end && !source_is_sound(self->file)) {
        return true;
    }
    if (wrapper->size != 0) {
        return size + 2 < wrapper->size && (is_at_end || size == work->head_size);
    }
    return (is_short || !work->has_length) && wrapper->is_present && is_at_end;
}

/* By how much the body's masks may have changed its size. */
typedef struct leeway {
    size_t grown, shrunk;
} leeway;

/* Fills `self->masks`. A finding after a mask on its line may come from the mask's shape. */
static leeway find_masks(courier *self, const restoration *work) {
    const sipcheck_text body = view_from(bytes_view(work->bytes), work->head_size);
    const bool is_sniffed = work->before.envelope->is_packet;
    leeway total = {0};
    self->masks.size = 0;
    /* Other bodies hold text that looks like masks, which counts only if the size is wrong. */
    if (work->is_exact || (work->body_fits && (!work->is_sdp || !mask_is_likely(body))) ||
        (work->body_fits && work->opening->dress.is_raw && work->repairs == 0)) {
        return total;
    }
    size_t line_end = 0;
    for (mask found = mask_find(body, 0, is_sniffed); found.size > 0;
         found = mask_find(body, found.offset + found.size, is_sniffed)) {
        total.grown += found.size;
        total.shrunk += found.most - smaller(found.size, found.most);
        if (found.offset >= line_end) {
            size_t begin = found.offset;
            while (begin > line_end && !is_space(body.data[begin - 1])) {
                begin--;
            }
            line_end = found.offset + view_find(view_from(body, found.offset), "\n");
            const body_span span = {begin, line_end};
            bytes_add(&self->masks, (sipcheck_text){(const char *)&span, sizeof span});
        }
    }
    return total;
}

static uint64_t distance(uint64_t a, uint64_t b) {
    return a > b ? a - b : b - a;
}

static bool logged_size_excuses(const restoration *work, size_t doubt) {
    const uint64_t logged = work->before.envelope->size + (uint64_t)work->growth;
    const size_t size = work->bytes->size;
    const uint64_t unexplained = distance(logged, work->head_size + work->length);
    if (work->before.envelope->size == 0 || unexplained > distance(logged, size) + MAX_HEAD_EDIT) {
        return false;
    }
    /* A difference of a digit or two does not explain a greater one. */
    return logged == work->head_size + work->length || logged > size + 2 ||
           (logged > size && distance(work->head_size + work->length, size) <= 2) ||
           logged + doubt + 2 < size;
}

/* Why a Content-Length that does not fit the body may be right all the same, or NULL. */
static const char *length_excuse(const restoration *work, leeway masks) {
    const size_t body_size = work->bytes->size - work->head_size;
    /* Each CR that was added might not have been sent, nor the last line end. */
    const size_t doubt = work->keeps_cr ? 0 : work->body_lines + 1;
    if ((work->repairs & REPAIR_BODY_ELIDED) != 0 ||
        ((work->repairs & REPAIR_HEAD_ELIDED) != 0 && body_size == 0)) {
        return "the text leaves out lines";
    }
    if (masks.grown > 0 && work->length + masks.grown >= body_size &&
        work->length <= body_size + masks.shrunk) {
        return "values in the body are masked";
    }
    if (logged_size_excuses(work, doubt)) {
        return "the logged size shows that the text was edited";
    }
    if (work->body_joins > 0 && distance(work->length, body_size) <= work->body_joins) {
        return "the body's lines were wrapped";
    }
    if (!work->is_sdp && (work->repairs & REPAIR_EMPTY_LINE) != 0 && work->length > body_size) {
        return "the body may have lost empty lines too";
    }
    if (!work->is_sdp && work->length <= body_size && work->length + doubt >= body_size) {
        return "the body may have had both CRLF and LF";
    }
    if (!work->is_sdp && work->before.envelope->is_packet) {
        return "a sniffer does not print every byte of a body";
    }
    if (work->opening->dress.is_padded && work->length > body_size &&
        work->length <= body_size + work->body_lines) {
        return "the body's lines may have ended in blanks";
    }
    return NULL;
}

static void replace_length(restoration *work) {
    char digits[24];
    snprintf(digits, sizeof digits, "%zu", work->bytes->size - work->head_size);
    const sipcheck_text old = bytes_view(work->bytes);
    byte_string replaced = {0};
    bytes_add(&replaced, view_first(old, work->length_offset));
    bytes_add_string(&replaced, digits);
    bytes_add(&replaced, view_from(old, work->length_offset + work->length_size));
    free(work->bytes->data);
    *work->bytes = replaced;
    work->length_size = strlen(digits);
}

static void note_losses(courier *self, const restoration *work, bool is_whole) {
    if (!work->keeps_cr) {
        note_once(self, TEXT_LINE_ENDS,
                  "the text has lost the line ends of the wire; they are taken as CRLF");
    }
    if (work->has_lost_line_end || (is_whole && !work->has_empty_line)) {
        note_once(self, TEXT_FINAL_LINE_END,
                  work->has_lost_line_end
                      ? "the body's last line end is missing from the text; it is taken as sent"
                      : "the empty line after the headers is missing from the text; it is taken "
                        "as sent");
    }
    if (work->before.envelope->is_packet) {
        note_once(self, TEXT_DOTS,
                  "the sniffer shows control characters and UTF-8 as dots, which "
                  "hides any fault in them");
    }
}

static void note_repairs(courier *self, const restoration *work, unsigned repairs) {
    static const struct {
        unsigned repair;
        text_note rule;
        const char *text;
    } notes[] = {
        {REPAIR_EMPTY_LINE, TEXT_EMPTY_LINE,
         "the empty line before the body is missing from the text; it is taken as sent"},
        {REPAIR_WRAPPED, TEXT_WRAPPED, "the text has wrapped long lines; they are joined again"},
        {REPAIR_FOREIGN_LINE, TEXT_FOREIGN_LINE,
         "a line of the log stands inside this message; it is left out"},
        {REPAIR_MARKUP, TEXT_MARKUP, "the marks that the text puts around lines are taken off"},
        {REPAIR_MASKED, TEXT_MASKED, "the text masks some values, which hides any fault in them"},
    };
    const dress *worn = &work->opening->dress;
    if (work->opening->is_bold || worn->closer != NULL ||
        (worn->cr_marker != NULL && view_contains(view_of(worn->cr_marker), "\\n"))) {
        repairs |= REPAIR_MARKUP;
    }
    for (size_t i = 0; repairs != 0 && i < COUNT_OF(notes); i++) {
        if ((repairs & notes[i].repair) != 0) {
            note_once(self, notes[i].rule, notes[i].text);
        }
    }
}

/* Tells on which line of the file each of the message's stands. */
static void place_lines(courier *self, const restoration *work, found_message *found) {
    const transcript *from = self->transcript;
    const bool is_double_spaced = work->opening->dress.is_double_spaced;
    if (from != NULL && from->lines.size == 0) {
        found->layout = LAYOUT_ONE_LINE;
        return;
    }
    found->layout = is_double_spaced ? LAYOUT_DOUBLE_SPACED : LAYOUT_LINE_BY_LINE;
    if (from == NULL && work->anchors->size == 0) {
        return;
    }
    const anchor *anchors = (const void *)work->anchors->data;
    size_t left = work->anchors->size / sizeof *anchors;
    size_t counted = 0;
    size_t anchored = 0;
    found->line_count = view_count(found->bytes, '\n') + 1;
    self->lines.size = 0;
    for (size_t i = 0, below = 0; i < found->line_count; i++, below += is_double_spaced ? 2 : 1) {
        for (; left > 0 && anchors->index <= i; anchors++, left--) {
            const sipcheck_text before = view_first(work->window->bytes, anchors->offset);
            below = anchored += view_count(view_from(before, counted), work->window->line_end);
            counted = before.size;
        }
        const uint64_t line = from != NULL ? transcript_line(from, self->transcript_index + below)
                                           : self->line + below;
        bytes_add(&self->lines, (sipcheck_text){(const char *)&line, sizeof line});
    }
    found->lines = (const void *)self->lines.data;
}

/* A clock with no date starts again at midnight. */
static void keep_time(courier *self, origin *where) {
    if (where->seconds == 0) {
        return;
    }
    const origin last = {.seconds = self->last_seconds};
    if (last.seconds != 0 && origin_is_undated(&last) != origin_is_undated(where)) {
        sink_gap(self->to);
    } else if (origin_is_undated(&last)) {
        const int64_t later =
            where->seconds + (last.seconds - where->seconds + DAY / 2) / DAY * DAY;
        where->seconds = origin_is_undated(&(origin){.seconds = later}) ? later : where->seconds;
    }
    self->last_seconds = where->seconds;
}

static sipcheck_finding note_of(text_note rule, const char *text) {
    return (sipcheck_finding){.rule = &text_rules.rules[rule],
                              .text = text,
                              .reference = text_rules.rules[rule].reference,
                              .header_index = SIZE_MAX};
}

static void close_head(restoration *work, bool is_cut_short) {
    /* With no body after it, the empty line may be the logger's own. */
    if (is_cut_short && work->has_empty_line && work->bytes->size == work->head_size) {
        work->bytes->size -= 2;
    }
    if (is_cut_short && work->ends_in_mid_line && view_ends_with(bytes_view(work->bytes), "\r\n")) {
        work->bytes->size -= 2;
    }
    if (!work->has_empty_line && !is_cut_short) {
        bytes_add_string(work->bytes, "\r\n");
        work->head_size += 2;
    }
}

void deliver_message(courier *self, restoration *work, origin where) {
    const bool is_head_elided = (work->repairs & REPAIR_HEAD_ELIDED) != 0;
    const bool is_body_elided = (work->repairs & REPAIR_BODY_ELIDED) != 0;
    found_message found = {.origin = where,
                           .framing = envelope_framing(work->before.envelope),
                           .is_cut = is_cut(self, work),
                           .is_head_edited =
                               is_head_elided ||
                               (work->repairs & (REPAIR_MASKED | REPAIR_WRAPPED)) != 0};
    found.origin.line = self->line;
    keep_time(self, &found.origin);
    note_losses(self, work, !found.is_cut && !is_head_elided);
    close_head(work, found.is_cut);
    const leeway masks = find_masks(self, work);
    note_repairs(self, work, work->repairs | (masks.grown > 0 ? REPAIR_MASKED : 0));
    const bool is_measured =
        work->has_length && (work->has_empty_line || is_head_elided) && !found.is_cut;
    const bool fits = work->body_fits || (!work->has_empty_line && work->length == 0);
    const char *excuse = is_measured && !fits ? length_excuse(work, masks) : NULL;
    if (excuse != NULL || is_body_elided || masks.grown > 0 || work->body_joins > 0 ||
        (is_head_elided && !work->has_length)) {
        found.body = BODY_EDITED;
        found.masks = (const void *)self->masks.data;
        found.mask_count = self->masks.size / sizeof *found.masks;
        found.is_body_whole =
            !is_body_elided && work->bytes->size > work->head_size &&
            (excuse == NULL || (work->is_sdp && masks.grown + work->body_joins > 0));
    } else if (!work->keeps_cr || !work->body_fits) {
        found.body = BODY_RETYPED;
    }
    char text[160];
    sipcheck_finding notes[2];
    found.findings = notes;
    if (excuse != NULL) {
        snprintf(text, sizeof text, "the Content-Length of %" PRIu64 " cannot be checked: %s",
                 work->length, excuse);
        replace_length(work);
        notes[0] = note_of(TEXT_LENGTH, text);
        notes[0].header = SIPCHECK_HEADER_CONTENT_LENGTH;
        notes[0].offset = work->length_offset;
        notes[0].size = work->length_size;
        found.finding_count++;
    }
    if (is_head_elided || is_body_elided) {
        notes[found.finding_count++] =
            note_of(TEXT_ELIDED, "the text leaves out lines of this message");
        found.is_cut = found.is_head_elided = is_head_elided;
    }
    /* On a stream, what Content-Length leaves over would pass for the next message. */
    if (found.framing == SIPCHECK_FRAMING_STREAM &&
        (work->has_length ? !work->body_fits : is_head_elided)) {
        found.framing = SIPCHECK_FRAMING_DATAGRAM;
    }
    found.bytes = bytes_view(work->bytes);
    place_lines(self, work, &found);
    sink_message(self->to, &found);
    /* What was left out or cut off may have held whole messages. */
    if (found.is_cut || is_body_elided) {
        sink_gap(self->to);
    }
}

void deliver_headless(courier *self) {
    sink_report(self->to, &(origin){.line = self->line}, &text_rules.rules[TEXT_HEADLESS],
                "these headers have no start line above them, and were not checked");
    sink_gap(self->to);
}

void deliver_unwrapped(courier *self, const char *what) {
    char text[80];
    snprintf(text, sizeof text, "the messages are put together from %s", what);
    note_once(self, TEXT_UNWRAPPED, text);
}

void courier_free(courier *self) {
    free(self->lines.data);
    free(self->masks.data);
}
