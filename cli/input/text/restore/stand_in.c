#include "input/text/restore/stand_in.h"

#include "input/text/lines/mask.h"
#include "input/text/restore/trial.h"

#define MAX_MASK_SIZE 256

/* The first that does best is taken. The addresses are for documentation (RFC 5737, RFC 3849). */
static const char *const stand_ins[] = {"masked",
                                        "203.0.113.0",
                                        "1",
                                        "2001:db8::",
                                        "sip:masked",
                                        "<sip:masked>",
                                        "z9hG4bKmasked",
                                        "+1",
                                        "\"masked\"",
                                        "00000000000000000000000000000000",
                                        "\"00000000000000000000000000000000\""};

/* Nobody hides these, so crosses in them are faults. */
static bool is_impersonal(sipcheck_header_id id) {
    static const sipcheck_header_id ids[] = {SIPCHECK_HEADER_CONTENT_LENGTH,
                                             SIPCHECK_HEADER_CONTENT_TYPE,
                                             SIPCHECK_HEADER_CSEQ,
                                             SIPCHECK_HEADER_MAX_FORWARDS,
                                             SIPCHECK_HEADER_EXPIRES,
                                             SIPCHECK_HEADER_MIN_EXPIRES,
                                             SIPCHECK_HEADER_SESSION_EXPIRES,
                                             SIPCHECK_HEADER_MIN_SE,
                                             SIPCHECK_HEADER_RSEQ,
                                             SIPCHECK_HEADER_RACK};
    for (size_t i = 0; i < COUNT_OF(ids); i++) {
        if (ids[i] == id) {
            return true;
        }
    }
    return false;
}

static void splice(byte_string *bytes, size_t offset, size_t size, sipcheck_text text) {
    const size_t tail = bytes->size - offset - size;
    bytes_add(bytes, text);
    memmove(bytes->data + offset + text.size, bytes->data + offset + size, tail);
    memcpy(bytes->data + offset, text.data, text.size);
    bytes->size = offset + text.size + tail;
}

/* How far the first error is from the end, which a splice before it does not change. */
static size_t unread(const restoration *work, verdict judged) {
    return judged.error == TRIAL_NO_ERROR ? 0 : work->bytes->size + 1 - judged.error;
}

/* Returns the size of what then stands in the mask's place. */
static size_t replace_mask(restoration *work, size_t header, mask found) {
    verdict best = trial_of(work, header);
    if (best.findings == 0 || found.size > MAX_MASK_SIZE || trials_are_spent(work)) {
        return found.size;
    }
    char copy[MAX_MASK_SIZE];
    memcpy(copy, work->bytes->data + found.offset, found.size);
    sipcheck_text chosen = {copy, found.size};
    size_t least_unread = unread(work, best);
    size_t size = found.size;
    bool is_at_fault = best.error >= found.offset && best.error < found.offset + found.size;
    for (size_t i = 0; i < COUNT_OF(stand_ins) && best.findings > 0; i++) {
        const sipcheck_text tried = view_of(stand_ins[i]);
        splice(work->bytes, found.offset, size, tried);
        size = tried.size;
        const verdict judged = trial_of(work, header);
        const size_t left = unread(work, judged);
        const bool is_past = judged.error >= found.offset + size;
        /* Mending this mask may bring to light the error of an earlier one. */
        if (is_at_fault && judged.error < found.offset) {
            chosen = tried;
            is_at_fault = false;
        }
        if (is_past &&
            (left < least_unread || (left == least_unread && judged.findings < best.findings))) {
            best = judged;
            least_unread = left;
            chosen = tried;
            is_at_fault = false;
        }
    }
    /* Behind a true fault no trial can tell, and a masked host would blur that finding. */
    if (best.error < found.offset && chosen.data == copy &&
        work->bytes->data[found.offset - 1] == '@') {
        chosen = view_of(stand_ins[0]);
    }
    splice(work->bytes, found.offset, size, chosen);
    work->growth += (int64_t)chosen.size - (int64_t)found.size;
    return chosen.size;
}

/* Returns where the last one then stands. */
static mask replace_masks(restoration *work, size_t header, size_t offset) {
    const bool is_sniffed = work->before.envelope->is_packet;
    mask last = {.offset = offset};
    for (;;) {
        const mask found = mask_find(bytes_view(work->bytes), last.offset + last.size, is_sniffed);
        if (found.size == 0) {
            return last;
        }
        work->repairs |= REPAIR_MASKED;
        last = (mask){.offset = found.offset, .size = replace_mask(work, header, found)};
    }
}

/* Stars also dial features, so they are bold only around whole words. */
static void remove_bold(restoration *work, size_t line) {
    const sipcheck_text text = view_from(bytes_view(work->bytes), line);
    const size_t open = view_find(text, "**");
    const size_t close = open + 2 + view_find(view_from(text, open + 2), "**");
    if (close >= text.size || text.data[open + 2] == '*' ||
        (open > 0 && !is_blank(text.data[open - 1])) ||
        (close + 2 < text.size && !is_one_of(text.data[close + 2], " :;"))) {
        return;
    }
    splice(work->bytes, line + close, 2, view_of(""));
    splice(work->bytes, line + open, 2, view_of(""));
    work->repairs |= REPAIR_MARKUP;
}

bool stand_in_for_marks(restoration *work, size_t header, size_t line) {
    if (!mask_is_likely(view_from(bytes_view(work->bytes), line))) {
        return true;
    }
    remove_bold(work, line);
    const sipcheck_text text = view_from(bytes_view(work->bytes), header);
    /* A reason phrase may hold anything. */
    if (header > 0 ? is_impersonal(header_of(text)) : view_starts_with(text, "SIP/")) {
        return true;
    }
    const size_t value = larger(line, header + (header > 0 ? header_name_size(text) : 0));
    const mask last = replace_masks(work, header, value);
    if (last.size == 0 || trial_of(work, header).error == TRIAL_NO_ERROR) {
        return true;
    }
    const bool ends_in_mask = last.offset + last.size == work->bytes->size;
    const size_t size_before = last.offset - value;
    replace_masks(work, header, value);
    /* As in "Authorization: Digest <redacted>". */
    const sipcheck_text before =
        view_trim(view_first(view_from(bytes_view(work->bytes), value), size_before));
    return !ends_in_mask || header == 0 || header != line ||
           view_span(before, is_alphanumeric) < before.size ||
           trial_of(work, header).error == TRIAL_NO_ERROR;
}
