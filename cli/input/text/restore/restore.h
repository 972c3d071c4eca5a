/* Rebuilds one message from its lines: the head in head.c, the body in body.c. */
#ifndef CLI_INPUT_TEXT_RESTORE_RESTORE_H
#define CLI_INPUT_TEXT_RESTORE_RESTORE_H

#include "base/bytes.h"
#include "input/text/restore/opening.h"

typedef struct restoration {
    text_window *window;
    const opening *opening;
    setting before;
    byte_string *bytes;
    bool may_search; /* Whether Content-Length is to be followed, however far it leads. */
    size_t searched; /* How much text that took. */
    size_t next;     /* In the window: where the text goes on. */

    size_t head_size;
    bool keeps_cr; /* The text has its CRs, so its line ends are the sender's. */
    bool has_empty_line;
    bool has_type, is_sdp;
    bool has_length;
    uint64_t length;
    size_t length_offset, length_size; /* Of its digits in `bytes`. */

    bool body_fits; /* It is as long as Content-Length says. */
    size_t body_lines;
    bool has_lost_line_end; /* The last line of the body had none, and was given one. */
} restoration;

/* Set the first five members, and call these in turn. The head's last, empty line is not added
 * unless the text has it. */
void restore_head(restoration *work);
void restore_body(restoration *work);

#endif
