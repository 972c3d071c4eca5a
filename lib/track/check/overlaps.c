/* An INVITE that is sent while another of its dialog is in progress: RFC 3261 section 14. The
 * earlier one's final response may have been missed, so the finding waits for what follows. */
#include "track/check/checks.h"

static bool is_own_earlier(const step *s, const transaction *t) {
    const identity *id = &s->seen->id;
    const bool is_same_dialog =
        t->leg == s->leg || (t->id.to_tag == 0 && t->id.cseq == s->leg->first_cseq);
    return is_same_dialog && t->id.from_tag == id->from_tag && t->id.sent_by == id->sent_by &&
           t->id.cseq < id->cseq;
}

/* Two INVITEs may cross, but not if the sender has begun to answer the other. */
static bool is_being_answered(const step *s, const transaction *t) {
    const bool is_peers =
        t->leg == s->leg ? t->side != s->side : s->side == 1 && key_of(&t->id) == s->leg->first_key;
    return is_peers && t->has_provisional;
}

void sipcheck_track_note_overlap(const step *s) {
    for (const transaction *t = s->transaction->next; t != NULL; t = t->next) {
        if (is_open_invite(t) && (is_own_earlier(s, t) || is_being_answered(s, t))) {
            s->transaction->overlapped_key = key_of(&t->id);
            return;
        }
    }
}

static const transaction *find_overlapped(const transaction *later) {
    const transaction *t = later->overlapped_key != 0 ? later->next : NULL;
    while (t != NULL &&
           (t->method != SIPCHECK_METHOD_INVITE || key_of(&t->id) != later->overlapped_key)) {
        t = t->next;
    }
    return t;
}

static void report_overlap(const step *s, const transaction *later, const transaction *earlier) {
    REPORT(s, (INVITE_OVERLAP, &earlier->sent.first, ON_REQUEST(later, sent.first)),
           "this INVITE is sent before %s",
           later->id.from_tag == earlier->id.from_tag
               ? "its sender's earlier one has a final response"
               : "its sender has finally answered the peer's");
}

static void check_glare(const step *s) {
    const transaction *accepted = s->transaction;
    for (const transaction *t = s->call->transactions; t != NULL; t = t->next) {
        const bool has_crossed = is_open_invite(t) && t->leg == accepted->leg &&
                                 t->side != accepted->side && t->overlapped_key == 0;
        if (has_crossed && time_between(t->sent.first.time, s->where->mark.time) < 2 * SECOND) {
            REPORT(s, (INVITE_OVERLAP, &t->sent.first, .reference = "RFC 3261 section 14.2"),
                   "the INVITE gets a %u and not a 491, though its receiver's own INVITE is in "
                   "progress",
                   accepted->success);
        }
    }
}

/* Nothing was missed if the earlier one's final response comes only now, or if the later one is
 * refused for the overlap. */
void sipcheck_track_check_overlap(const step *s) {
    const transaction *answered = s->transaction;
    const uint64_t key = key_of(&answered->id);
    for (const transaction *t = s->call->transactions; t != answered; t = t->next) {
        if (t->overlapped_key == key) {
            report_overlap(s, t, answered);
        }
    }
    const transaction *earlier = find_overlapped(answered);
    if (earlier != NULL && (answered->failure == 491 || answered->failure == 500)) {
        report_overlap(s, answered, earlier);
    } else if (earlier == NULL && answered->success != 0 && answered->leg != NULL) {
        check_glare(s);
    }
}

/* Else both the earlier one's response and its ACK were missed, and all that followed. */
void sipcheck_track_check_open_overlap(const step *s) {
    const transaction *later = s->transaction;
    const transaction *earlier = find_overlapped(later);
    if (earlier == NULL || !is_open_invite(earlier) || !is_open_invite(later)) {
        return;
    }
    const bool has_responses = earlier->has_provisional || s->call->opener.status != 0;
    if (has_responses && later->began - earlier->began < TRANSACTION_TIMEOUT) {
        report_overlap(s, later, earlier);
    }
}
