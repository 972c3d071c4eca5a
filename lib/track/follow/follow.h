/* Gives each message its transaction and its leg, and moves the call on. */
#ifndef SIPCHECK_TRACK_FOLLOW_FOLLOW_H
#define SIPCHECK_TRACK_FOLLOW_FOLLOW_H

#include "track/check/checks.h"

void sipcheck_track_request(step *s);
void sipcheck_track_ack(step *s);
void sipcheck_track_response(step *s);
bool sipcheck_track_bounce(sipcheck_tracker *tracker, sipcheck_text quoted,
                           const sipcheck_sighting *where, const char *cause);

/* How well a response fits a transaction, from the worst to the best. */
typedef enum match {
    MATCH_NONE,
    MATCH_GUESSED,   /* Its branch is at fault, or its request was missed. */
    MATCH_ELSEWHERE, /* On another link, such as the far side of a NAT. */
    MATCH_FAULTY,    /* Its Via or CSeq is surely at fault. */
    MATCH_EXACT
} match;

/* matching.c. Sets the step's `transaction`. */
match sipcheck_track_match_response(step *s);

/* legs.c. These set the step's `leg` and `side`, and return false if there is none. */
bool sipcheck_track_find_leg(step *s);
/* For a request of a dialog whose start was not seen on this link. */
bool sipcheck_track_join_leg(step *s);
/* For a response to the request that opens a dialog. */
bool sipcheck_track_open_leg(step *s, const sipcheck_message *request);
/* On every link. */
void sipcheck_track_end_dialog(const step *s);

/* summary.c: what sipcheck_call shows. */
void sipcheck_track_begin_summary(const step *s);
void sipcheck_track_summarise_request(const step *s);
void sipcheck_track_summarise_response(const step *s);
/* For a response or an ACK whose request was missed. */
void sipcheck_track_summarise_stray(const step *s);
void sipcheck_track_summarise_silence(const step *s);

/* lifetime.c */
void sipcheck_track_advance(sipcheck_tracker *tracker, int64_t time);
/* Ends the call's transactions whose time is up, and puts it in its queue. */
void sipcheck_track_park(sipcheck_tracker *tracker, call *parked);
void sipcheck_track_release_all(sipcheck_tracker *tracker);

/* Whether they have the same top Via. Without a unique branch, that takes more. */
static inline bool same_branch(const identity *a, const identity *b) {
    return a->branch == b->branch && a->sent_by == b->sent_by &&
           (a->has_cookie || (a->cseq == b->cseq && a->from_tag == b->from_tag));
}

/* Whether a message with the branch of `t` is of that transaction. Without a unique branch, that
 * may also be the same request on its way to another fork, or on a later turn of a spiral. */
static inline bool is_of_transaction(const identity *id, const transaction *t) {
    return id->method == t->id.method && id->cseq == t->id.cseq &&
           (id->has_cookie || (id->lower_vias == t->id.lower_vias &&
                               (t->id.to_tag == 0 || id->to_tag == t->id.to_tag)));
}

/* Whether a request of the step goes the way of `t`, as far as the addresses show. */
static inline bool is_on_link(const step *s, const transaction *t) {
    return !addresses_differ(&s->where->source, &t->source) &&
           !ends_differ(&s->where->destination, &t->destination);
}

static inline bool refreshes_target(sipcheck_method method) {
    return method == SIPCHECK_METHOD_INVITE || method == SIPCHECK_METHOD_UPDATE ||
           method == SIPCHECK_METHOD_SUBSCRIBE || method == SIPCHECK_METHOD_NOTIFY ||
           method == SIPCHECK_METHOD_REFER;
}

static inline void note_request(party *sender, const identity *id, sipcheck_mark mark) {
    sender->sent_by = id->sent_by;
    sender->branch = id->branch;
    sender->method = id->method;
    sender->via_count = id->via_count;
    sender->cseq = id->cseq;
    sender->request = mark;
}

#endif
