/* What must hold of any edits to any message. */
#ifndef FUZZ_ORACLES_EDITS_H
#define FUZZ_ORACLES_EDITS_H

#include <sipcheck/base.h>

typedef enum edit_kind {
    /* These hold a text to no header's grammar. */
    INSERT_HEADER,
    REPLACE_HEADER,
    /* These do. */
    REMOVE_HEADER,
    INSERT_BEFORE,
    INSERT_AFTER,
    REPLACE_VALUE,
    REMOVE_VALUE,
    SET_PARAM,
    REMOVE_PARAM,
    SET_URI_PARAM,
    REMOVE_URI_PARAM,
    SET_REQUEST_URI,
    SET_BODY,
    ENSURE_LENGTH,
    PUSH_VIA,
    PUSH_RECORD_ROUTE,
    POP_VIA,
    POP_ROUTE,
    SET_RECEIVED,
    DECREMENT_MAX_FORWARDS,
    RESPOND, /* A response gets another status instead. */
    SET_URI,
    SET_DISPLAY_NAME,
    FROM_STRICT_ROUTER,
    TO_STRICT_ROUTER,
    /* For these, the line is one of the first SDP, or a part. */
    SET_SDP_ADDRESS,
    SET_SDP_PORT,
    REPLACE_SDP,
    INSERT_SDP,
    SET_PART,
    REMOVE_PART, /* Its number is the separator's, so give it plus EDIT_KINDS. */
    EDIT_KINDS
} edit_kind;

/* `input` is a message, then after each FIELD_SEPARATOR one edit: a byte for its kind, one for its
 * line, one for its value in that line, and "name=text". For each kind, `made` counts the edits
 * that succeeded on a valid message. */
void require_sound_edits(sipcheck_text input, size_t made[EDIT_KINDS]);

#endif
