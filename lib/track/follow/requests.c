/* A request other than ACK. */
#include "track/follow/follow.h"

/* A transaction that is captured at two points moves on the leg of only the first. */
static void forget_other_targets(const step *s) {
    const transaction *t = s->transaction;
    if (t->leg == NULL || !refreshes_target(t->method)) {
        return;
    }
    for (leg *each = s->call->legs; each != NULL; each = each->next) {
        if (each != t->leg) {
            forget(s, &each->parties[0].target);
            forget(s, &each->parties[1].target);
            each->timer.interval = 0;
        }
    }
}

static void follow_repeat(step *s) {
    transaction *t = s->transaction;
    if (!is_on_link(s, t)) {
        t->is_seen_elsewhere = true;
        forget_other_targets(s);
        return;
    }
    count_sending(&t->sent, s->where->mark);
    t->touched = s->tracker->clock;
    if (s->seen->is_exact && t->is_exact) {
        sipcheck_track_check_retransmission(s);
    }
}

static void begin_transaction(const step *s) {
    transaction *t = s->transaction;
    const facts *seen = s->seen;
    t->id = seen->id;
    t->method = seen->method;
    t->source = s->where->source;
    t->destination = s->where->destination;
    t->began = t->touched = s->tracker->clock;
    t->is_exact = seen->is_exact;
    t->is_body_exact = seen->is_body_exact;
    t->is_reliable = s->where->is_reliable;
    begin_sendings(&t->sent, s->where->mark);
    if (is_checking(s) && seen->is_exact) {
        sipcheck_track_keep(s, &t->request, seen->message->text);
        t->uri = sipcheck_track_hash(seen->message->request_uri);
    }
    if (is_checking(s) && seen->method == SIPCHECK_METHOD_INVITE) {
        t->terms = sipcheck_track_terms(seen);
    }
}

/* Whether the CANCEL would be for `t` but for its top Via. */
static bool is_likely_cancelled(const step *s, const transaction *t) {
    const identity *id = &s->seen->id;
    return t->id.cseq == id->cseq && t->id.from_tag == id->from_tag && !has_final(t) &&
           is_on_link(s, t) && (t->id.sent_by == id->sent_by || t->id.branch == id->branch);
}

static void check_cancel(const step *s) {
    transaction *invite = NULL;
    transaction *likely = NULL;
    for (transaction *t = s->call->transactions; t != NULL && invite == NULL; t = t->next) {
        if (t->method == SIPCHECK_METHOD_INVITE) {
            invite = same_branch(&t->id, &s->seen->id) ? t : NULL;
            likely = is_likely_cancelled(s, t) ? t : likely;
        }
    }
    /* Only a user agent that has had a response sends no other INVITE with that CSeq. */
    const bool is_certain =
        invite != NULL || (likely != NULL && likely->id.via_count == 1 && likely->has_provisional);
    invite = invite != NULL ? invite : likely;
    if (invite == NULL || !invite->is_exact ||
        addresses_differ(&s->where->source, &invite->source)) {
        return;
    }
    if (is_certain) {
        sipcheck_track_check_cancel(s, invite);
    } else {
        sipcheck_track_report_unmatched(s, invite);
    }
}

/* A request that takes another way than the INVITE did still changes the target of its receiver. */
static void tell_other_legs(const step *s) {
    for (leg *each = s->call->legs; each != NULL; each = each->next) {
        for (size_t side = 0; each != s->leg && side < 2; side++) {
            party *sender = &each->parties[side];
            const party *receiver = &each->parties[1 - side];
            if (sender->tag == s->seen->id.from_tag && receiver->tag == s->seen->id.to_tag &&
                !addresses_differ(&receiver->address, &s->where->destination)) {
                sipcheck_track_propose_target(s, sender);
                each->timer.interval = 0;
            }
        }
    }
}

static certainty certainty_of(const step *s) {
    if (s->leg->is_confirmed) {
        return TARGET_LIKELY;
    }
    if (!s->transaction->is_matching_prack) {
        return ROUTE_IN_DOUBT;
    }
    return s->leg->serial == 0 && client_of(s)->invite.has_contact ? TARGET_CERTAIN : TARGET_LIKELY;
}

static void check_in_dialog(const step *s) {
    const sipcheck_method method = s->seen->method;
    party *client = client_of(s);
    sipcheck_track_check_sequence(s);
    if (method == SIPCHECK_METHOD_PRACK) {
        sipcheck_track_check_prack(s);
    }
    sipcheck_track_settle_suspicion(s);
    sipcheck_track_check_expiry(s);
    sipcheck_track_check_routing(s, certainty_of(s));
    if (method == SIPCHECK_METHOD_INVITE && is_firsthand(s->seen)) {
        sipcheck_track_note_overlap(s);
    }
    if (refreshes_target(method)) {
        sipcheck_track_propose_target(s, client);
        tell_other_legs(s);
    }
    if (method == SIPCHECK_METHOD_INVITE || method == SIPCHECK_METHOD_UPDATE) {
        s->leg->serial++;
        s->leg->timer.interval = 0;
    }
    s->transaction->serial = s->leg->serial;
    if (method == SIPCHECK_METHOD_INVITE && s->seen->id.cseq >= client->cseq) {
        client->invite = sipcheck_track_invitation(s->transaction);
    }
    if (method == SIPCHECK_METHOD_INVITE || method == SIPCHECK_METHOD_UPDATE ||
        method == SIPCHECK_METHOD_PRACK) {
        sipcheck_track_negotiate_request(s);
    } else if (subscribes(method)) {
        sipcheck_track_subscribed(s, s->seen->is_exact ? s->seen->message : NULL);
    } else if (method == SIPCHECK_METHOD_NOTIFY) {
        sipcheck_track_check_notify(s);
    } else if (method == SIPCHECK_METHOD_BYE) {
        sipcheck_track_note_bye(s);
        sipcheck_track_check_media_path(s);
    }
}

static bool find_or_join_leg(step *s) {
    /* This may succeed with no To tag too, as a caller of RFC 2543 has none. */
    if (sipcheck_track_find_leg(s)) {
        return true;
    }
    if (s->seen->method == SIPCHECK_METHOD_NOTIFY && is_checking(s)) {
        sipcheck_track_check_first_notify(s);
    }
    if (s->seen->id.to_tag == 0) {
        sipcheck_track_check_tags(s);
        return false;
    }
    return sipcheck_track_join_leg(s);
}

static void follow_in_dialog(step *s) {
    if (!find_or_join_leg(s)) {
        return;
    }
    party *client = client_of(s);
    s->transaction->leg = s->leg;
    s->transaction->side = (uint8_t)s->side;
    if (is_checking(s)) {
        check_in_dialog(s);
    }
    if (client->method == 0 || s->seen->id.cseq >= client->cseq) {
        note_request(client, &s->seen->id, s->where->mark);
    }
    const bool ends_subscription =
        s->seen->method == SIPCHECK_METHOD_NOTIFY && s->leg->opened_by != SIPCHECK_METHOD_INVITE &&
        has_prefix(header_text(s->seen->message, SIPCHECK_HEADER_SUBSCRIPTION_STATE),
                   LITERAL("terminated"));
    if (s->seen->method == SIPCHECK_METHOD_BYE) {
        sipcheck_track_end_dialog(s);
    }
    s->leg->is_ended |= ends_subscription;
}

/* Returns the transaction that this request repeats. `reused` gets another with its branch. */
static transaction *look_back(const step *s, const transaction **reused) {
    const identity *id = &s->seen->id;
    for (transaction *t = s->call->transactions; t != NULL; t = t->next) {
        if (t->is_inferred) {
            /* Its request has come after all, and takes its place. */
            t->id = same_branch(&t->id, id) && t->id.method == id->method ? (identity){0} : t->id;
            continue;
        }
        if (same_branch(&t->id, id)) {
            if (is_of_transaction(id, t)) {
                return t;
            }
            const bool is_cancel =
                t->method == SIPCHECK_METHOD_CANCEL || s->seen->method == SIPCHECK_METHOD_CANCEL;
            *reused = !is_cancel && t->is_exact ? t : *reused;
        }
        /* A client that knows a To tag has had a response. */
        if (t->id.sent_by == id->sent_by && t->id.from_tag == id->from_tag &&
            t->id.cseq < id->cseq && t->id.to_tag == 0 && id->to_tag != 0) {
            t->is_answered = true;
        }
    }
    return NULL;
}

void sipcheck_track_request(step *s) {
    const facts *seen = s->seen;
    const transaction *reused = NULL;
    s->transaction = look_back(s, &reused);
    if (s->transaction != NULL) {
        follow_repeat(s);
        return;
    }
    if (reused != NULL && seen->is_exact && seen->id.has_cookie) {
        REPORT(s, (BRANCH_REUSED, &reused->sent.first, .header = SIPCHECK_HEADER_VIA),
               "the %s with CSeq %u has the branch of the %s with CSeq %u", name_of(seen->method),
               seen->id.cseq, name_of(reused->method), reused->id.cseq);
    }
    s->transaction = sipcheck_track_add_transaction(s);
    if (s->transaction == NULL) {
        return;
    }
    begin_transaction(s);
    if (is_checking(s) && seen->is_exact) {
        (seen->method == SIPCHECK_METHOD_CANCEL ? check_cancel : sipcheck_track_check_retry)(s);
    }
    if (seen->method == SIPCHECK_METHOD_REGISTER) {
        sipcheck_track_check_registration_cseq(s);
    } else if (seen->method != SIPCHECK_METHOD_CANCEL && seen->method != SIPCHECK_METHOD_PUBLISH) {
        follow_in_dialog(s);
    }
    sipcheck_track_summarise_request(s);
}
