/* One message while it is rebuilt from its lines. */
#ifndef CLI_INPUT_TEXT_RESTORE_RESTORATION_H
#define CLI_INPUT_TEXT_RESTORE_RESTORATION_H

#include "base/bytes.h"
#include "input/text/restore/opening.h"

/* What was put down to a logger or a poster. */
enum {
    REPAIR_EMPTY_LINE = 1 << 0,
    REPAIR_WRAPPED = 1 << 1,
    REPAIR_FOREIGN_LINE = 1 << 2,
    REPAIR_MARKUP = 1 << 3,
    REPAIR_MASKED = 1 << 4,
    REPAIR_HEAD_ELIDED = 1 << 5,
    REPAIR_BODY_ELIDED = 1 << 6,
    REPAIR_LINE_ENDS = 1 << 7,
    REPAIR_HEAD_ENDED = 1 << 8 /* By a line that was not taken for a faulty header. */
};

/* A line of the message that does not stand right below the one before it. */
typedef struct anchor {
    size_t index;
    size_t offset; /* In the window. */
} anchor;

typedef struct restoration {
    text_window *window;
    const opening *opening;
    setting before;
    byte_string *bytes;
    byte_string *anchors; /* An array of them, in order. */
    byte_string *scratch;
    bool is_exact;   /* The lines are known to be the sender's, so none is repaired. */
    bool may_search; /* Whether Content-Length is to be followed, however far it leads. */

    bool keeps_cr; /* The text has its CRs, so its line ends are the sender's. */
    bool has_empty_line;
    bool has_type, is_sdp;
    bool has_length, ends_with_length;
    bool body_fits;         /* It is as long as Content-Length says. */
    bool ends_in_mid_line;  /* The text does, and the line was given an end. */
    bool has_lost_line_end; /* The last line of the body had none, and was given one. */
    bool wraps_at_spaces;
    unsigned repairs;

    size_t next;       /* In the window: where the text goes on. */
    size_t searched;   /* How much text it took to follow Content-Length. */
    size_t trials;     /* How often the library was asked about a line. */
    size_t strays;     /* Lines that may be the logger's. */
    size_t width;      /* At which lines would have been wrapped, or 0 until that is needed. */
    size_t full_lines; /* How many of them seem to have been. */

    size_t head_size, head_lines;
    int64_t growth; /* What stand-ins have added to the head's size. */
    uint64_t length;
    size_t length_offset, length_size; /* Of its digits in `bytes`. */
    size_t body_lines, body_joins;
} restoration;

static inline void restore_anchor(restoration *work, size_t index, size_t offset) {
    const anchor added = {index, offset};
    bytes_add(work->anchors, (sipcheck_text){(const char *)&added, sizeof added});
}

/* The line at `offset`: undressed, or as it is if it lacks the margin. */
static inline text_line loose_line_at(const restoration *work, size_t offset) {
    const text_line line = dressed_line_at(work->window, &work->opening->dress, offset);
    return line_exists(&line) ? line : line_at(work->window, offset);
}

static inline bool closes_quote(const restoration *work, sipcheck_text text) {
    const char *closer = work->opening->dress.closer;
    return closer != NULL && view_starts_with(text, closer) &&
           (text.size == strlen(closer) || !is_alphanumeric(text.data[strlen(closer)]));
}

#endif
