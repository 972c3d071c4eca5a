/* What the checks need of the multipart reader, beyond its public functions. */
#ifndef SIPCHECK_BODY_PARTS_H
#define SIPCHECK_BODY_PARTS_H

#include "body/lines.h"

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

static inline bool part_is_multipart(const sipcheck_part *part) {
    return is_word(part->media_type.type, LITERAL("multipart"));
}

/* Whether `url` is a cid: URL for that Content-ID. */
static inline bool cid_names(sipcheck_text url, sipcheck_text id) {
    if (id.size == 0 || !take_prefix(&url, LITERAL("cid:"))) {
        return false;
    }
    size_t at = 0;
    for (size_t i = 0; i < id.size; i++) {
        const int escape = at < url.size ? text_escape_at(url, at) : -1;
        if (at == url.size || (escape >= 0 ? (char)escape : url.data[at]) != id.data[i]) {
            return false;
        }
        at += escape >= 0 ? 3 : 1;
    }
    return at == url.size;
}

#endif
