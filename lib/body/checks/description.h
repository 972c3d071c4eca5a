/* What the check of SDP remembers from line to line, and the parts of that check. */
#ifndef SIPCHECK_BODY_CHECKS_DESCRIPTION_H
#define SIPCHECK_BODY_CHECKS_DESCRIPTION_H

#include "body/rules.h"
#include "body/sdp_line.h"

/* So many of each are compared with one another. The note body-limit tells of more. */
enum {
    MAX_MEDIA = 64,
    MAX_GROUPS = 32,  /* a=group in the session, and a=ssrc-group in a medium. */
    MAX_SOURCES = 64, /* In a medium. */
    MAX_KEYS = 64
};

typedef struct payload_set {
    uint64_t bits[PAYLOAD_TYPES / 64];
} payload_set;

/* What a section has. */
enum {
    HAS_DIRECTION = 1 << 0,
    HAS_UNREAD_RTPMAP = 1 << 1,
    HAS_UNREAD_LINE = 1 << 2, /* So nothing that it might have been is called missing. */
    HAS_FEEDBACK = 1 << 3,
    HAS_CANDIDATE = 1 << 4,
    HAS_ICE_LITE = 1 << 5,
    HAS_ICE_PACING = 1 << 6,
    HAS_ICE_MISMATCH = 1 << 7,
    HAS_RTCP_MUX = 1 << 8,
    HAS_CHARSET = 1 << 9,
    HAS_OTHER_PROTOCOLS = 1 << 10, /* a=tcap */
    HAS_TOO_MANY = 1 << 11
};

/* What is kept of a section after its end. */
typedef struct stream {
    sipcheck_text line; /* Its m= line. Absent in the session. */
    sipcheck_text mid, host, ufrag, password;
    uint32_t port;
    uint32_t marks;
} stream;

typedef struct section {
    stream own;
    sipcheck_text formats, protocol;
    payload_set listed, mapped, with_params, events;
    uint32_t types; /* A bit for each letter seen. */
    uint8_t place;
    char last_type;
    bool is_rtp;
    uint8_t source_count, source_group_count, first_key;
    uint8_t current_statuses, desired_statuses; /* Of qos, a bit for each status type. */
} section;

typedef struct source {
    sipcheck_text id;
    bool has_cname;
} source;

typedef struct master_key {
    sipcheck_text tag, key;
} master_key;

typedef struct description {
    section section;
    sipcheck_reporter *reporter;
    sipcheck_text foreign_text; /* The first that is not UTF-8. */
    uint32_t session_types, all_types, all_marks;
    uint8_t media_count, group_count, key_count;
    /* Nothing from here on is cleared. */
    stream session, media[MAX_MEDIA];
    sipcheck_sdp_group groups[MAX_GROUPS];
    source sources[MAX_SOURCES];
    sipcheck_text source_groups[MAX_GROUPS];
    master_key keys[MAX_KEYS];
} description;

static inline bool is_in_session(const description *d) {
    return d->section.own.line.data == NULL;
}

static inline bool set_has(const payload_set *set, uint64_t type) {
    return (set->bits[type / 64] >> type % 64 & 1) != 0;
}

/* The check splits only the attributes that have no view, as it seldom needs the others' names. */
static inline sipcheck_text name_of(const sipcheck_sdp_line *line) {
    sipcheck_text name = text_between(line->text.data + 2, text_end(line->text));
    return text_trim(take_until(&name, ':'));
}

/* Whether a list of `most` has room after `count`. If not, it says so, once. */
static inline bool has_room(description *d, size_t count, unsigned most, sipcheck_text at,
                            const char *items) {
    if (UNLIKELY(count == most && ((d->all_marks | d->section.own.marks) & HAS_TOO_MANY) == 0)) {
        REPORT_BODY(d->reporter, BODY_LIMIT, at, NULL,
                    "%s beyond the limit of %u were not compared with the others", items, most);
    }
    d->section.own.marks |= count == most ? HAS_TOO_MANY : 0;
    return count < most;
}

/* sdp_media.c */
void sipcheck_sdp_check_media(description *d, const sipcheck_sdp_media *media);
void sipcheck_sdp_check_rtpmap(description *d, const sipcheck_sdp_line *line);
void sipcheck_sdp_check_fmtp(description *d, const sipcheck_sdp_line *line);
void sipcheck_sdp_check_feedback(description *d, const sipcheck_sdp_line *line);
void sipcheck_sdp_end_formats(description *d);

/* sdp_attributes.c, for those with no view. */
void sipcheck_sdp_check_attribute(description *d, const sipcheck_sdp_line *line);
void sipcheck_sdp_end_preconditions(description *d);

/* sdp_ice.c */
void sipcheck_sdp_check_candidate(description *d, const sipcheck_sdp_candidate *candidate);
void sipcheck_sdp_check_ufrag(description *d, const sipcheck_sdp_line *line);
void sipcheck_sdp_check_password(description *d, const sipcheck_sdp_line *line);
void sipcheck_sdp_end_ice(description *d);

/* sdp_keys.c */
void sipcheck_sdp_check_fingerprint(description *d, const sipcheck_sdp_fingerprint *fingerprint);
void sipcheck_sdp_check_crypto(description *d, const sipcheck_sdp_crypto *crypto);

/* sdp_groups.c */
void sipcheck_sdp_check_mid(description *d, const sipcheck_sdp_line *line);
void sipcheck_sdp_check_source(description *d, const sipcheck_sdp_line *line);
void sipcheck_sdp_keep_source_group(description *d, const sipcheck_sdp_line *line);
void sipcheck_sdp_end_sources(description *d);
void sipcheck_sdp_end_groups(description *d);

#endif
