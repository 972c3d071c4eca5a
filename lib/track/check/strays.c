/* An ACK or a request that fits no dialog, though its sender has one: RFC 3261 sections 12.2.1.1
 * and 13.2.2.4. */
#include "track/check/checks.h"

static bool is_from(const step *s, const party *sender) {
    if (!is_known(&sender->address) || !is_known(&s->where->source)) {
        return sender->sent_by == s->seen->id.sent_by;
    }
    return same_end(&sender->address, &s->where->source) ||
           (same_address(&sender->address, &s->where->source) &&
            sender->sent_by == s->seen->id.sent_by);
}

/* What the sender of an ACK has sent with that CSeq. */
typedef struct numbered {
    bool has_invite; /* Which the ACK may be for. */
    bool has_other;  /* So it cannot be for one that was missed. */
} numbered;

static numbered find_numbered(const step *s) {
    const identity *id = &s->seen->id;
    numbered found = {false, false};
    for (const transaction *t = s->call->transactions; t != NULL; t = t->next) {
        if (t->id.cseq != id->cseq || t->id.from_tag != id->from_tag ||
            t->id.sent_by != id->sent_by) {
            continue;
        }
        if (t->method == SIPCHECK_METHOD_INVITE) {
            const bool has_other_ack =
                t->is_acked && t->ack_branch != 0 && t->ack_branch != id->branch;
            found.has_invite |= !has_other_ack || t->final.repeats > 0;
        } else if (t->method != SIPCHECK_METHOD_CANCEL) {
            found.has_other |= t->id.to_tag == id->to_tag;
        }
    }
    return found;
}

static bool waits_for_ack(const step *s, const party *sender) {
    const invitation *invite = &sender->invite;
    /* After longer, its ACK is likelier to have been missed than to be still to come. */
    return sender->via_count == 1 && invite->has_success && !invite->is_acked &&
           time_between(invite->success.time, s->where->mark.time) <= 5 * SECOND &&
           is_from(s, sender);
}

static void check_waiting_invite(const step *s, const party *sender, const party *peer,
                                 numbered sent) {
    const invitation *invite = &sender->invite;
    const identity *id = &s->seen->id;
    const bool has_cseq = id->cseq == invite->cseq;
    const bool has_from = id->from_tag == sender->tag;
    const bool has_to = id->to_tag == peer->tag;
    if (has_cseq && has_from && !has_to) {
        const blame what = {id->to_tag == 0 ? EXCHANGE_TAG_MISSING : EXCHANGE_ACK_UNMATCHED,
                            &invite->success, .header = SIPCHECK_HEADER_TO, .at = s->seen->to_tag};
        REPORT_BLAME(s, what, "the ACK does not have the To tag of the 2xx that waits for it");
    } else if (has_cseq && !has_from && (has_to || id->from_tag == peer->tag)) {
        REPORT(s,
               (ACK_UNMATCHED, &invite->success, .header = SIPCHECK_HEADER_FROM,
                .at = s->seen->from_tag),
               "the ACK does not have the From tag of the 2xx that waits for it");
    } else if (!has_cseq && has_from && has_to && !sent.has_invite) {
        const blame what = {sent.has_other ? EXCHANGE_ACK_CSEQ : EXCHANGE_ACK_UNMATCHED,
                            &invite->success, .header = SIPCHECK_HEADER_CSEQ};
        REPORT_BLAME(s, what, "the ACK has CSeq %u, but the 2xx that waits for it has %u", id->cseq,
                     invite->cseq);
    }
}

void sipcheck_track_check_stray_ack(const step *s) {
    if (!is_firsthand(s->seen) || s->call->has_gaps) {
        return;
    }
    const numbered sent = find_numbered(s);
    for (const leg *each = s->call->legs; each != NULL; each = each->next) {
        for (size_t side = 0; side < 2; side++) {
            if (waits_for_ack(s, &each->parties[side])) {
                check_waiting_invite(s, &each->parties[side], &each->parties[1 - side], sent);
            }
        }
    }
}

static bool needs_dialog(sipcheck_method method) {
    return method == SIPCHECK_METHOD_BYE || method == SIPCHECK_METHOD_UPDATE ||
           method == SIPCHECK_METHOD_PRACK || method == SIPCHECK_METHOD_INFO;
}

static bool is_sender_of(const step *s, const leg *of, size_t side) {
    const party *sender = &of->parties[side];
    if (side == 0) {
        return sender->via_count == 1 && is_from(s, sender);
    }
    if (is_known(&sender->address)) {
        return same_end(&sender->address, &s->where->source);
    }
    /* Without addresses, only a tag in its right place tells. */
    return sender->tag == s->seen->id.from_tag ||
           (s->call->leg_count == 1 && of->parties[0].tag == s->seen->id.to_tag);
}

static void check_missing_tag(const step *s, const leg *of, const party *peer) {
    const sipcheck_method method = s->seen->method;
    const bool is_certain = needs_dialog(method);
    /* Any other may be meant to start anew, but then hardly at the peer's Contact. */
    const bool is_for_dialog =
        of->is_confirmed && s->seen->id.cseq != of->first_cseq &&
        (method == SIPCHECK_METHOD_INVITE || method == SIPCHECK_METHOD_REFER) &&
        sipcheck_text_equal(s->seen->message->request_uri, text_of(peer->target));
    if (is_certain || is_for_dialog) {
        const blame what = {is_certain ? EXCHANGE_TAG_MISSING : EXCHANGE_UNKNOWN_DIALOG,
                            &of->parties[1].target_mark, .header = SIPCHECK_HEADER_TO};
        REPORT_BLAME(s, what, "the %s has no To tag, though its dialog has one", name_of(method));
    }
}

static void check_wrong_tag(const step *s, const leg *of, const party *sender, const party *peer) {
    const identity *id = &s->seen->id;
    const char *method = name_of(s->seen->method);
    const bool has_from = id->from_tag == sender->tag;
    const bool has_to = id->to_tag == peer->tag;
    const bool is_swapped = id->from_tag == peer->tag && id->to_tag == sender->tag;
    const blame what = BLAME(UNKNOWN_DIALOG, &of->parties[1].target_mark,
                             .header = has_to ? SIPCHECK_HEADER_FROM : SIPCHECK_HEADER_TO,
                             .at = has_to ? s->seen->from_tag : s->seen->to_tag);
    if (is_swapped && !same_end(&sender->address, &peer->address)) {
        REPORT_BLAME(s, what, "the %s's From and To tags are those of the dialog, but swapped",
                     method);
    } else if (has_from != has_to) {
        REPORT_BLAME(s, what, "the %s's %s tag is not that of its dialog", method,
                     has_to ? "From" : "To");
    }
}

/* In an early dialog, another tag is likelier that of a fork whose response was missed. But not
 * while a reliable response waits for this very PRACK. */
static bool is_tag_settled(const step *s, const leg *of) {
    const invitation *invite = &of->parties[0].invite;
    sipcheck_value rack;
    return of->is_confirmed || (invite->rseq != invite->pracked_rseq &&
                                has_value(s->seen->message, SIPCHECK_HEADER_RACK, &rack) &&
                                rack.cseq.rseq.value == invite->rseq);
}

void sipcheck_track_check_tags(const step *s) {
    const identity *id = &s->seen->id;
    const sipcheck_method method = s->seen->method;
    /* A subscription may fork into dialogs that no response shows. */
    if (!is_firsthand(s->seen) || s->call->has_gaps || method == SIPCHECK_METHOD_NOTIFY ||
        method == SIPCHECK_METHOD_SUBSCRIBE) {
        return;
    }
    for (const leg *each = s->call->legs; each != NULL; each = each->next) {
        const bool is_live_call = each->opened_by == SIPCHECK_METHOD_INVITE && !each->is_ended;
        for (size_t side = 0; is_live_call && side < 2; side++) {
            const party *sender = &each->parties[side];
            const party *peer = &each->parties[1 - side];
            if (peer->tag == 0 || !is_sender_of(s, each, side)) {
                continue;
            }
            if (id->to_tag == 0 && id->from_tag == sender->tag) {
                check_missing_tag(s, each, peer);
            } else if (id->to_tag != 0 && is_tag_settled(s, each)) {
                check_wrong_tag(s, each, sender, peer);
            }
        }
    }
}
