/* An ACK: that of a failure belongs to its INVITE's transaction, and that of a 2xx to the dialog.
 */
#include "track/follow/follow.h"

static void note_ack(const step *s, transaction *invite) {
    invite->is_answered = invite->has_any_ack = true;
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

/* Whether the ACK would be for the failure of `t` but for its branch. After a 503, another server
 * may have sent the same. */
static bool is_likely_for(const step *s, const transaction *t) {
    const identity *id = &s->seen->id;
    const bool waits = t->failure != 0 && t->failure != 503 && !t->is_acked && !t->is_inferred;
    return waits && t->id.cseq == id->cseq && t->id.from_tag == id->from_tag &&
           t->failure_tag == id->to_tag && id->via_count == 1 && t->id.sent_by == id->sent_by &&
           !addresses_differ(&s->where->source, &t->source);
}

/* The INVITE with this branch, or else the one whose failure has this CSeq and tag. */
static transaction *find_invite(const step *s) {
    transaction *likely = NULL;
    for (transaction *t = s->call->transactions; t != NULL; t = t->next) {
        if (t->method != SIPCHECK_METHOD_INVITE) {
            continue;
        }
        if (same_branch(&t->id, &s->seen->id)) {
            return t;
        }
        likely = is_likely_for(s, t) ? t : likely;
    }
    return likely != NULL && !has_success_with(s, &s->seen->id) ? likely : NULL;
}

static void check_failure_ack(const step *s, transaction *invite) {
    const bool is_comparable = s->seen->is_exact && invite->is_exact && invite->is_final_exact &&
                               !invite->is_seen_elsewhere &&
                               !addresses_differ(&s->where->source, &invite->source);
    if (!is_comparable || invite->is_acked || invite->failure == 0) {
        return;
    }
    /* A proxy may have forked to one server twice, which gave both the same tag. */
    if (invite->id.via_count > 1 && !same_branch(&invite->id, &s->seen->id)) {
        sipcheck_track_report_unmatched(s, invite);
    } else {
        sipcheck_track_check_failure_ack(s, invite);
    }
}

static void follow_failure_ack(const step *s, transaction *invite) {
    if (is_checking(s)) {
        check_failure_ack(s, invite);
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
        sipcheck_track_check_routing(s, is_latest && invite->has_contact ? TARGET_CERTAIN
                                                                         : TARGET_LIKELY);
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
    if (invite != NULL && invite->is_exact && is_firsthand(s->seen) && id->has_cookie &&
        id->to_tag == invite->success_tag) {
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
            t->has_any_ack = true;
            t->is_answered |= t->id.sent_by == id->sent_by && is_on_link(s, t);
        }
    }
    sipcheck_track_summarise_stray(s);
    if (is_checking(s)) {
        check_success_ack(s);
    }
}
