/* How the tracker reports a finding, and reads a kept message again in order to word one. */
#ifndef SIPCHECK_TRACK_STATE_BLAME_H
#define SIPCHECK_TRACK_STATE_BLAME_H

#include "track/state/state.h"

typedef struct blame {
    exchange_rule rule;
    const sipcheck_mark *related;
    sipcheck_header_id header; /* At fault, in both messages unless `related_header` is set. */
    sipcheck_text at;          /* Absent for all of `header`, or else of the start line. */
    sipcheck_header_id related_header;
    const char *reference;
    /* Set for a finding on an earlier message than the one being fed. */
    const sipcheck_mark *on;
    const sipcheck_endpoint *source, *destination;
} blame;

/* Members of blame, for a finding on a message of the transaction `t`. */
#define ON_REQUEST(t, mark)                                                                        \
    .on = &(t)->mark, .source = &(t)->source, .destination = &(t)->destination
#define ON_RESPONSE(t, mark)                                                                       \
    .on = &(t)->mark, .source = &(t)->destination, .destination = &(t)->source

typedef struct pending_finding {
    const step *s;
    blame what;
    sipcheck_reporter reporter;
    sipcheck_draft draft;
} pending_finding;

/* False if the call has had this finding, or one that explains it. */
COLD bool sipcheck_track_blame(const step *s, const blame *what, pending_finding *pending);

/* REPORT(s, (RULE, related mark, other members of blame), format, ...) */
#define BLAME(name, ...)                                                                           \
    (blame) {                                                                                      \
        .rule = EXCHANGE_##name, .related = __VA_ARGS__                                            \
    }
#define REPORT(s, members, ...) REPORT_BLAME(s, BLAME members, __VA_ARGS__)
#define REPORT_BLAME(s, what, ...)                                                                 \
    do {                                                                                           \
        pending_finding pending_;                                                                  \
        if (sipcheck_track_blame(s, &(what), &pending_)) {                                         \
            sipcheck_report(&pending_.reporter, &pending_.draft, __VA_ARGS__);                     \
        }                                                                                          \
    } while (0)

/* `lost` is as sipcheck_track_uris_differ gave it. The phrases are such as "the Request-URI". */
void sipcheck_track_report_uri(const step *s, blame what, const char *sent_in, sipcheck_text sent,
                               const char *expected_in, sipcheck_text expected, sipcheck_text lost);

static inline const char *name_of(sipcheck_method method) {
    return method != SIPCHECK_METHOD_OTHER ? sipcheck_method_name(method) : "request";
}

static inline const char *plural(size_t count) {
    return count == 1 ? "" : "s";
}

enum {
    RECALLED_HEADERS = 128
};

/* A kept message, indexed again. */
typedef struct recalled {
    sipcheck_message message;
    sipcheck_slot slots[RECALLED_HEADERS];
} recalled;

/* NULL if it was not kept. */
const sipcheck_message *sipcheck_track_recall(kept_text kept, recalled *room);

/* The same for a transaction's request, which is recalled only so often: a long request must not
 * make each of countless short messages slow. */
const sipcheck_message *sipcheck_track_recall_request(transaction *of, recalled *room);

#endif
