/* What the grammar's entries capture: `capture part.NAME` names a member. */
#ifndef SIPCHECK_LEX_PARTS_H
#define SIPCHECK_LEX_PARTS_H

#include <sipcheck/body.h>

typedef struct date_parts {
    sipcheck_number day, year, hour, minute, second;
    unsigned month; /* From 1. */
} date_parts;

/* What the pattern of a requirement or a slip picks out. */
typedef struct pattern_key {
    sipcheck_text text;
    unsigned kind; /* From 1 to 9, for texts that count as the same. */
} pattern_key;

typedef struct entry_parts {
    sipcheck_sdp_line *sdp; /* What `capture sdp.NAME` stores into. */
    union {
        sipcheck_sdp_address place; /* Of o=, c= and a=rtcp. */
        date_parts date;
        struct {
            sipcheck_text type, subtype, boundary;
        } mime;
        pattern_key key;
        struct {
            sipcheck_text name, codecs, limits;
        } media;
        struct {
            sipcheck_text user, domain, authority, ip, path, query;
        } web;
    };
} entry_parts;

#endif
