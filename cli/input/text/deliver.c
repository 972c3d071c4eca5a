#include "input/text/deliver.h"

#include "input/text/text.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

/* The first fragment of an IP packet fills the link, and IPv6 asks for 1,280 bytes of that. */
#define LEAST_FRAGMENT_SIZE 1200

enum {
    TEXT_LINE_ENDS,
    TEXT_EMPTY_LINE,
    TEXT_DOTS,
    TEXT_LENGTH,
    TEXT_HEADLESS
};

static const sipcheck_rule rules[] = {
    [TEXT_LINE_ENDS] = {"text-line-ends", SIPCHECK_SEVERITY_NOTE, "RFC 3261 section 7",
                        "The text has lost the CRs of its line ends, so they were taken as CRLF "
                        "and could not be checked. Reported once a file."},
    [TEXT_EMPTY_LINE] = {"text-final-line-end", SIPCHECK_SEVERITY_NOTE, "RFC 3261 section 7",
                         "The text lacks the empty line after the headers, or the body's last "
                         "line end, which was taken as sent. Reported once a file."},
    [TEXT_DOTS] = {"text-dots", SIPCHECK_SEVERITY_NOTE, "docs/text-input.md",
                   "ngrep and tcpdump print dots for control characters and UTF-8, so "
                   "those could not be checked. Reported once a file."},
    [TEXT_LENGTH] = {"text-length-unknown", SIPCHECK_SEVERITY_NOTE, "RFC 3261 section 20.14",
                     "The body in the text is not the one that was sent, so Content-Length could "
                     "not be checked, and is shown as the size of what is there."},
    [TEXT_HEADLESS] = {"text-no-start-line", SIPCHECK_SEVERITY_NOTE, "docs/text-input.md",
                       "The text has SIP headers but not the start of their message, so they "
                       "were not checked."},
};

const rule_table text_rules = {rules, COUNT_OF(rules)};

static void note_once(courier *self, unsigned rule, const char *text) {
    if ((self->noted & 1U << rule) == 0) {
        self->noted |= 1U << rule;
        sink_report(self->to, &(origin){.line = self->line}, &rules[rule], "%s", text);
    }
}

/* Whether the text ends before the message did. */
static bool is_cut(const courier *self, const restoration *work) {
    const envelope *wrapper = work->before.envelope;
    const size_t size = work->bytes->size;
    const bool is_short = work->has_length && size - work->head_size < work->length;
    const bool is_at_end = work->next == work->window->bytes.size && !self->is_one_line;
    if (wrapper->is_partial || (wrapper->is_packet && size >= LEAST_FRAGMENT_SIZE)) {
        return is_short || (!work->has_length && size == work->head_size);
    }
    if (work->has_empty_line && !is_short) {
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

/* Why a Content-Length that does not fit the body may be right all the same, or NULL. */
static const char *length_excuse(const restoration *work) {
    const uint64_t logged = work->before.envelope->size;
    const size_t size = work->bytes->size;
    const size_t body_size = size - work->head_size;
    /* Each CR that was added might not have been sent, nor the last line end. */
    const size_t doubt = work->keeps_cr ? 0 : work->body_lines + 1;
    if (logged != 0 &&
        (logged == work->head_size + work->length || logged > size || logged + doubt + 2 < size)) {
        return "the logged size shows that the text was edited";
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
        note_once(self, TEXT_EMPTY_LINE,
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

void deliver_message(courier *self, restoration *work) {
    const envelope *wrapper = work->before.envelope;
    found_message found = {.origin = wrapper->origin,
                           .framing = envelope_framing(wrapper),
                           .is_cut = is_cut(self, work)};
    found.origin.line = self->line;
    if (self->is_one_line || work->opening->dress.is_double_spaced) {
        found.layout = self->is_one_line ? LAYOUT_ONE_LINE : LAYOUT_DOUBLE_SPACED;
    }
    note_losses(self, work, !found.is_cut);
    /* With no body after it, the empty line may be the logger's own. */
    if (found.is_cut && work->has_empty_line && work->bytes->size == work->head_size) {
        work->bytes->size -= 2;
    }
    if (!work->has_empty_line && !found.is_cut) {
        bytes_add_string(work->bytes, "\r\n");
        work->head_size += 2;
    }
    const char *excuse =
        work->has_length && work->has_empty_line && !work->body_fits && !found.is_cut
            ? length_excuse(work)
            : NULL;
    if (excuse != NULL) {
        found.body = BODY_EDITED;
    } else if (!work->keeps_cr || !work->body_fits) {
        found.body = BODY_RETYPED;
    }
    char text[160];
    sipcheck_finding note = {.rule = &rules[TEXT_LENGTH],
                             .text = text,
                             .reference = rules[TEXT_LENGTH].reference,
                             .header_index = SIZE_MAX,
                             .header = SIPCHECK_HEADER_CONTENT_LENGTH};
    if (excuse != NULL) {
        snprintf(text, sizeof text, "the Content-Length of %" PRIu64 " cannot be checked: %s",
                 work->length, excuse);
        replace_length(work);
        note.offset = work->length_offset;
        note.size = work->length_size;
        found.findings = &note;
        found.finding_count = 1;
    }
    /* On a stream, what Content-Length leaves over would pass for the next message. */
    if (found.framing == SIPCHECK_FRAMING_STREAM && work->has_length && !work->body_fits) {
        found.framing = SIPCHECK_FRAMING_DATAGRAM;
    }
    found.bytes = bytes_view(work->bytes);
    sink_message(self->to, &found);
}

void deliver_headless(courier *self) {
    sink_report(self->to, &(origin){.line = self->line}, &rules[TEXT_HEADLESS],
                "these headers have no start line above them, and were not checked");
}
