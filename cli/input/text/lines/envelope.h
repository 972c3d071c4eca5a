/* What a logger writes above a message. */
#ifndef CLI_INPUT_TEXT_LINES_ENVELOPE_H
#define CLI_INPUT_TEXT_LINES_ENVELOPE_H

#include "source/sink.h"

typedef struct envelope {
    origin origin;
    uint64_t size; /* Of the message on the wire, or 0. */
    bool is_present;
    /* A sniffer printed it, with dots for what cannot be printed. It may be an IP fragment. */
    bool is_packet;
    bool is_ngrep;
    bool is_record;     /* Of syslog, so a long message goes on in another. */
    bool is_dissection; /* Wireshark's, which goes on for any number of lines. */
    bool is_partial;    /* A TCP segment or an ICMP quote, which may hold any part of a message. */
} envelope;

/* If `line` belongs to an envelope, updates `found` and returns true. `rest` is what follows on the
 * line. */
bool envelope_read(sipcheck_text line, envelope *found, sipcheck_text *rest);

bool is_envelope(sipcheck_text line);

sipcheck_framing envelope_framing(const envelope *found);

#endif
