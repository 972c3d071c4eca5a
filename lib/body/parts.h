/* What the checks need of the multipart reader, beyond its public functions. */
#ifndef SIPCHECK_BODY_PARTS_H
#define SIPCHECK_BODY_PARTS_H

#include <sipcheck/body.h>

/* A cursor's `state`. */
enum {
    PARTS_DONE,
    PARTS_BEFORE_FIRST,
    PARTS_INSIDE,
    PARTS_BROKEN /* The text ran out, and that is still to be told. */
};

/* A cursor's `flags`. */
enum {
    PARTS_SAW_BARE_LF = 1
};

/* Whether the framing leaves in doubt where the body ends. */
static inline bool body_is_cut(const sipcheck_message *message) {
    const sipcheck_fault fault = message->fault;
    /* Only the earliest fault is kept, so a short body may hide behind one of these. */
    const bool is_about_lines = fault == SIPCHECK_FAULT_BARE_CR ||
                                fault == SIPCHECK_FAULT_BARE_LF ||
                                fault == SIPCHECK_FAULT_LEADING_FOLD;
    return (fault != SIPCHECK_FAULT_NONE && !is_about_lines) ||
           message->internal.content_length > message->body.size ||
           (message->framing != SIPCHECK_FRAMING_STREAM &&
            message->consumed != message->internal.input_size);
}

bool sipcheck_part_is_multipart(const sipcheck_part *part);

/* Whether `url` is a cid: URL for that Content-ID. */
bool sipcheck_cid_names(sipcheck_text url, sipcheck_text id);

#endif
