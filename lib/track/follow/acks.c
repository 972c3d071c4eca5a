/* An ACK: that of a failure belongs to its INVITE's transaction, and that of a 2xx to the dialog.
 */
#include "track/follow/follow.h"

static void note_ack(const step *s, transaction *invite) {
    invite->is_answered = true;
    if (!invite->is_acked) {
        invite->is_acked = true;
        invite->ack = s->where->mark;
        invite->ack_branch = s->seen->id.via_count == 1 ? s->seen->id.branch : 0;
        invite->final.repeats_before_reply = invite->final.repeats;
    }
}

static bool has_success_with(const step *s, const identity *id) {
    for (const transaction *t = s->call->transactions; t != NULL; t = t->next) {
        if (t->method == SIPCHECK_METHOD_INVITE && t->id.cseq == id->cseq &&
            t->id.from_tag == id->from_tag && t->success != 0) {
            return true;
        }
    }
    return false;
}

/* The INVITE with this branch, or else a user agent's whose failure has this CSeq and tag. */
static transaction *find_invite(const step *s) {
    const identity *id = &s->seen->id;
    transaction *likely = NULL;
    for (transaction *t = s->call->transactions; t != NULL; t = t->next) {
        if (t->method != SIPCHECK_METHOD_INVITE) {
            continue;
        }
        if (same_branch(&t->id, id)) {
            return t;
        }
        if (t->failure != 0 && t->id.cseq == id->cseq && t->id.from_tag == id->from_tag &&
            t->failure_tag == id->to_tag && t->id.via_count == 1 && id->via_count == 1 &&
            t->failure != 503 && !t->is_inferred && t->id.sent_by == id->sent_by && !t->is_acked &&
            !addresses_differ(&s->where->source, &t->source)) {
            likely = t;
        }
    }
    return likely != NULL && !has_success_with(s, id) ? likely : NULL;
}

static void follow_failure_ack(const step *s, transaction *invite) {
    if (!invite->is_acked && invite->failure != 0 && invite->is_exact && invite->is_final_exact &&
        s->seen->is_exact && is_checking(s) && !invite->is_seen_elsewhere &&
        !addresses_differ(&s->where->source, &invite->source)) {
        sipcheck_track_check_failure_ack(s, invite);
    }
    note_ack(s, invite);
    if (invite->leg != NULL && invite->leg->parties[invite->side].invite.cseq == invite->id.cseq) {
        invite->leg->parties[invite->side].invite.is_pending = false;
    }
}

static void check_success_ack(step *s) {
    invitation *invite = sipcheck_track_find_leg(s) ? &client_of(s)->invite : NULL;
    if (invite == NULL || invite->cseq != s->seen->id.cseq || !invite->has_success) {
        sipcheck_track_check_stray_ack(s);
    }
    if (invite == NULL || invite->cseq != s->seen->id.cseq || invite->is_acked) {
        return;
    }
    invite->is_pending = false;
    if (!invite->has_success) {
        return;
    }
    invite->is_acked = true;
    /* Else a later request may have changed the target since the 2xx. */
    const bool is_latest = invite->success_serial == s->leg->serial;
    if (s->leg->is_confirmed) {
        sipcheck_track_check_routing(s, is_latest && invite->has_contact);
    }
    if (is_latest) {
        forget(s, &server_of(s)->other_target);
    }
    sipcheck_track_negotiate_request(s);
}

void sipcheck_track_ack(step *s) {
    const identity *id = &s->seen->id;
    s->call->has_ack = true;
    s->call->ack_cseq = id->cseq;
    s->call->ack = s->where->mark;
    transaction *invite = find_invite(s);
    if (invite != NULL &&
        (invite->success == 0 || (invite->failure != 0 && id->to_tag == invite->failure_tag))) {
        follow_failure_ack(s, invite);
        return;
    }
    if (invite != NULL && id->has_cookie && id->via_count == 1 &&
        id->to_tag == invite->success_tag && s->seen->is_exact && invite->is_exact) {
        REPORT(s, (BRANCH_REUSED, &invite->sent.first, .header = SIPCHECK_HEADER_VIA),
               "the ACK of a 2xx has the branch of its INVITE, as only that of a failure does");
    }
    /* On every hop, since the 2xx is repeated on each if the ACK does not get through. */
    for (transaction *t = s->call->transactions; t != NULL; t = t->next) {
        if (t->method == SIPCHECK_METHOD_INVITE && t->id.cseq == id->cseq &&
            t->id.from_tag == id->from_tag) {
            if (t->success != 0 && t->success_tag == id->to_tag) {
                note_ack(s, t);
            }
            t->is_answered |= t->id.sent_by == id->sent_by && is_on_link(s, t);
        }
    }
    if (is_checking(s)) {
        check_success_ack(s);
    }
}
