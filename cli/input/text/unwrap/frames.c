#include "input/text/unwrap/frames.h"

#include "input/start/start_line.h"

#define MAX_FRAMES_JOINED 64

typedef enum progress {
    PROGRESS_WHOLE,
    PROGRESS_IN_HEAD,
    PROGRESS_IN_BODY
} progress;

static sipcheck_text without_cr(sipcheck_text text) {
    text.size -= view_ends_with(text, "\r");
    return text;
}

/* Takes a message off `text`. A line end counts as two bytes, since an editor may have changed it;
 * a body that was sent with LF then only seems longer. */
static progress pass_message(sipcheck_text *text) {
    uint64_t length = 0;
    for (;;) {
        if (!view_contains(*text, "\n")) {
            return PROGRESS_IN_HEAD;
        }
        const sipcheck_text line = without_cr(view_take_until(text, '\n'));
        if (line.size == 0) {
            break;
        }
        if (header_of(line) == SIPCHECK_HEADER_CONTENT_LENGTH) {
            sipcheck_text value = view_trim(view_from(line, header_name_size(line)));
            view_take_number(&value, &length);
        }
    }
    for (uint64_t size = 0; size < length;) {
        if (text->size == 0) {
            return PROGRESS_IN_BODY;
        }
        const size_t before = text->size;
        const sipcheck_text line = view_take_until(text, '\n');
        size += line.size < before ? without_cr(line).size + 2 : line.size;
    }
    return PROGRESS_WHOLE;
}

static progress progress_of(const frame_flow *flow) {
    sipcheck_text text = bytes_view(&flow->gathered.text);
    for (;;) {
        text = view_from(text, view_span(text, is_line_end));
        if (text.size == 0 || start_line_probe((const uint8_t *)text.data, text.size) == PROBE_NO) {
            return PROGRESS_WHOLE;
        }
        const progress made = pass_message(&text);
        if (made != PROGRESS_WHOLE) {
            return made;
        }
    }
}

/* A body that stops at a line end is more likely whole, under a wrong Content-Length. */
static bool seems_whole(const frame_flow *flow) {
    const sipcheck_text text = bytes_view(&flow->gathered.text);
    return view_ends_with(text, "\n") && !view_ends_with(text, "\n\r\n") &&
           !view_ends_with(text, "\n\n") && progress_of(flow) == PROGRESS_IN_BODY;
}

static void hand_on(frame_joiner *self, frame_flow *flow, bool may_be_cut) {
    if (flow->frames == 0) {
        return;
    }
    flow->envelope.is_partial = may_be_cut;
    self->on_text(self->context, flow);
    transcript_clear(&flow->gathered);
    flow->frames = 0;
}

/* The flow of these ends, or else a free one, for which the oldest may have to go. */
static frame_flow *flow_of(frame_joiner *self, const origin *ends) {
    frame_flow *same = NULL;
    frame_flow *spare = &self->flows[0];
    for (frame_flow *flow = self->flows; flow < self->flows + MAX_OPEN_FLOWS; flow++) {
        const origin *its = &flow->envelope.origin;
        if (flow->frames > 0 && its->transport == ends->transport) {
            if (endpoint_equal(&its->src, &ends->src) && endpoint_equal(&its->dst, &ends->dst)) {
                same = flow;
            } else if (endpoint_equal(&its->src, &ends->dst) &&
                       endpoint_equal(&its->dst, &ends->src) && seems_whole(flow)) {
                hand_on(self, flow, false);
            }
        }
        if (spare->frames > 0 && (flow->frames == 0 || flow->last_line < spare->last_line)) {
            spare = flow;
        }
    }
    if (same == NULL) {
        hand_on(self, spare, true);
    }
    return same != NULL ? same : spare;
}

/* The offset after the line that ends in the vertical tab, or 0. */
static size_t find_end(text_window *window, size_t offset, uint64_t size) {
    for (text_line line = line_at(window, offset);
         line_exists(&line) && line.begin - offset <= 2 * size; line = line_at(window, line.next)) {
        if (view_ends_with(line.text, "\v")) {
            return line.next;
        }
        if ((line.begin == offset && is_separator(line.text)) || is_envelope(line.text)) {
            break;
        }
    }
    return 0;
}

size_t frames_take(frame_joiner *self, text_window *window, size_t offset, uint64_t first_line,
                   const envelope *wrapper) {
    const size_t end = find_end(window, offset, wrapper->size);
    if (end == 0 || window->wants_more) {
        return 0;
    }
    frame_flow *flow = flow_of(self, &wrapper->origin);
    text_line line = line_at(window, offset);
    if (flow->frames > 0 && start_line_find(line.text) == 0 && line.text.size > 0 &&
        line.next < end &&
        (seems_whole(flow) || is_known_header(line_at(window, line.next).text))) {
        hand_on(self, flow, progress_of(flow) == PROGRESS_IN_HEAD);
    }
    if (flow->frames++ == 0) {
        flow->envelope = *wrapper;
    } else {
        flow->envelope.size += wrapper->size;
    }
    flow->last_line = self->last_line = first_line;
    for (; line.next < end; line = line_at(window, line.next), first_line++) {
        transcript_add(&flow->gathered, line.text, first_line);
        transcript_add(&flow->gathered, view_of(line_has_cr(&line) ? "\r\n" : "\n"), first_line);
    }
    transcript_add(&flow->gathered, view_first(line.text, line.text.size - 1), first_line);
    if (envelope_framing(wrapper) != SIPCHECK_FRAMING_STREAM ||
        progress_of(flow) == PROGRESS_WHOLE) {
        hand_on(self, flow, false);
    } else if (flow->frames == MAX_FRAMES_JOINED || flow->gathered.text.size > self->max_size) {
        hand_on(self, flow, true);
    }
    return end;
}

void frames_finish(frame_joiner *self) {
    for (frame_flow *flow = self->flows; flow < self->flows + MAX_OPEN_FLOWS; flow++) {
        hand_on(self, flow, flow->last_line == self->last_line || !seems_whole(flow));
        transcript_free(&flow->gathered);
    }
}
