/* What a logger writes above a message. */
#ifndef CLI_TEXT_ENVELOPE_H
#define CLI_TEXT_ENVELOPE_H

#include "input/sink.h"

typedef struct envelope {
    origin origin;
    uint64_t size; /* Of the message on the wire, or 0. */
    bool is_present;
    bool is_ngrep; /* Dots stand for what cannot be printed. */
} envelope;

/* If `line` belongs to an envelope, updates `found` and returns true. `rest` is what follows on the
 * line. */
bool envelope_read(sipcheck_text line, envelope *found, sipcheck_text *rest);

bool is_envelope(sipcheck_text line);

/* ngrep prints each TCP segment by itself, and that may be any part of a message. */
bool envelope_is_segment(const envelope *found);

sipcheck_framing envelope_framing(const envelope *found);

#endif
