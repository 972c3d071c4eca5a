/* What the parts of RIPP share. */
#ifndef SIPCHECK_JSON_RIPP_RIPP_H
#define SIPCHECK_JSON_RIPP_RIPP_H

#include "json/base/document.h"

#include <sipcheck/ripp.h>

enum {
    MAX_TARGET_SIZE = 512
};

typedef struct https_uri {
    sipcheck_text authority, path;
    sipcheck_text ip;     /* Absent for a host name. */
    sipcheck_text params; /* With the '?' or ';'. */
} https_uri;

/* These report each fault, and are false if `text` is no HTTPS URI at all. */
bool sipcheck_ripp_read_trunk_uri(sipcheck_text text, https_uri *uri, sipcheck_reporter *reporter);
bool sipcheck_ripp_read_call_uri(sipcheck_text text, https_uri *uri, sipcheck_reporter *reporter);

/* Whether it can follow "Bearer " in a header. */
bool sipcheck_ripp_is_token(sipcheck_text token);

/* What is wrong with a target whose escapes are undone, or NULL. */
const char *sipcheck_ripp_target_fault(sipcheck_text target);

/* Passes findings on, with another place: for a text that is not in the input as it is checked. */
typedef struct finding_mover {
    sipcheck_reporter *to;
    sipcheck_text at;
} finding_mover;

sipcheck_reporter sipcheck_moved_reporter(finding_mover *mover, sipcheck_text checked);

/* The state of a call, as its events show it. */
typedef struct event_history {
    sipcheck_ripp_direction byway;
    struct one_way {
        uint64_t next_sequence;
        sipcheck_ripp_event_type last_type;
        bool has_ended;
    } ways[SIPCHECK_RIPP_DIRECTION_TO_CLIENT + 1];
    bool has_call;
    uint64_t call_hash; /* Of the path of its URI. */
} event_history;

/* Fills in `event` from an object, and checks it. False if it has no name. */
bool sipcheck_ripp_read_event(placed_json json, event_history *history, sipcheck_ripp_event *event,
                              sipcheck_reporter *reporter);

#endif
