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
bool sipcheck_body_is_cut(const sipcheck_message *message);

bool sipcheck_part_is_multipart(const sipcheck_part *part);

/* Whether `url` is a cid: URL for that Content-ID. */
bool sipcheck_cid_names(sipcheck_text url, sipcheck_text id);

#endif
