/* Repairs are tried first, and taken back if the text turns out to hold the very bytes. */
#include "input/text/restore/restore.h"

#include "input/start/start_line.h"

#define MAX_LINES_TO_NEXT_MESSAGE 64

static void restore_parts(restoration *work) {
    restore_head(work);
    if (work->has_empty_line && work->opening->kind == OPENING_MESSAGE) {
        restore_body(work);
    }
}

static bool message_follows(const restoration *work) {
    text_line line = line_at(work->window, work->next);
    for (size_t i = 0; i < MAX_LINES_TO_NEXT_MESSAGE && line_exists(&line); i++) {
        const sipcheck_text text = strip_emphasis(line.text);
        if (start_line_find(text) < text.size || start_line_is_likely(text)) {
            return true;
        }
        line = line_at(work->window, line.next);
    }
    return false;
}

/* The logged size then has no room for the empty line. A logger that stamps each line may have
 * dropped it all the same, and an edit have made up the size. */
static bool empty_line_was_not_sent(const restoration *work) {
    const sipcheck_text margin = work->opening->dress.margin;
    const bool is_stamped = indent_size(margin) < margin.size;
    const bool has_own_cr = work->keeps_cr && work->before.is_lf_text;
    return (work->repairs & REPAIR_EMPTY_LINE) != 0 && (!is_stamped || has_own_cr) &&
           work->body_fits && work->bytes->size == work->before.envelope->size + 2;
}

void restore_message(restoration *work) {
    const restoration start = *work;
    const uint64_t logged = work->before.envelope->size;
    restore_parts(work);
    const bool is_in_doubt =
        work->repairs != 0 || (work->has_length && work->has_empty_line && !work->body_fits);
    const bool is_whole_file = work->opening->dress.is_raw && is_in_doubt && !message_follows(work);
    const bool is_exact = is_whole_file || empty_line_was_not_sent(work);
    const unsigned layout =
        REPAIR_WRAPPED | REPAIR_FOREIGN_LINE | REPAIR_HEAD_ELIDED | REPAIR_HEAD_ENDED;
    const bool size_can_tell = logged != 0 && (work->repairs & layout) != 0 &&
                               (work->repairs & REPAIR_EMPTY_LINE) == 0 &&
                               work->bytes->size != logged;
    if (!is_exact && !size_can_tell) {
        return;
    }
    *work = start;
    work->is_exact = true;
    restore_parts(work);
    if (!is_exact && work->bytes->size != logged) {
        *work = start;
        restore_parts(work);
    }
}
