/* A response. */
#include "track/follow/follow.h"

/* What must not change when the response is sent again, or 0. */
static uint64_t hash_of_final(const step *s) {
    const sipcheck_message *response = s->seen->message;
    if (!is_checking(s) || !s->seen->is_exact || !s->seen->is_body_exact) {
        return 0;
    }
    return sipcheck_track_hash(is_challenge(response->status) ? response->text : response->body);
}

static bool is_repeated_final(const step *s) {
    const transaction *t = s->transaction;
    const unsigned status = s->seen->message->status;
    if (!is_success(status)) {
        return status == t->failure;
    }
    return status == t->success &&
           (s->seen->id.to_tag == t->success_tag || t->method != SIPCHECK_METHOD_INVITE);
}

static void follow_repeated_final(const step *s) {
    transaction *t = s->transaction;
    const unsigned status = s->seen->message->status;
    t->has_several_tags |= !is_success(status) && s->seen->id.to_tag != t->failure_tag;
    if (status != final_status(t)) {
        return;
    }
    count_sending(&t->final, s->where->mark);
    const uint64_t hash = hash_of_final(s);
    const bool has_changed = hash != 0 && t->final_hash != 0 && hash != t->final_hash;
    s->call->refused.may_have_twin |= has_changed && is_challenge(status);
    if (!is_success(status) || t->method != SIPCHECK_METHOD_INVITE) {
        return;
    }
    if (t->final.repeats == 1) {
        sipcheck_track_note_private_contact(s);
    }
    if (has_changed) {
        REPORT(s,
               (ANSWER_CHANGED, &t->final.first, .header = SIPCHECK_HEADER_CONTENT_TYPE,
                .reference = "RFC 3261 section 13.3.1.4"),
               "the %u is sent again, but with another body", status);
    }
}

/* Returns whether it is one that was seen before. */
static bool count_final(const step *s) {
    transaction *t = s->transaction;
    const uint16_t status = s->seen->message->status;
    const bool is_2xx = is_success(status);
    if (is_repeated_final(s)) {
        follow_repeated_final(s);
        return true;
    }
    if (!has_final(t)) {
        t->sent.repeats_before_reply = t->sent.repeats;
        t->final_destination = s->where->destination;
        t->is_final_exact = s->seen->is_exact;
    }
    /* Of several 2xx, one at a time is watched for its ACK. */
    if (!has_final(t) || (is_2xx && (t->success == 0 || t->is_acked))) {
        t->is_acked &= !has_final(t);
        t->final_hash = hash_of_final(s);
        begin_sendings(&t->final, s->where->mark);
        *(is_2xx ? &t->success : &t->failure) = status;
        *(is_2xx ? &t->success_tag : &t->failure_tag) = s->seen->id.to_tag;
    }
    return false;
}

static void count_reliable(const step *s, uint32_t rseq) {
    transaction *t = s->transaction;
    const uint64_t tag = s->seen->id.to_tag;
    if (rseq == t->rseq && tag == t->reliable_tag) {
        count_sending(&t->reliable, s->where->mark);
    } else if (t->rseq == 0 || t->is_pracked || (tag == t->reliable_tag && rseq > t->rseq)) {
        t->rseq = rseq;
        t->reliable_tag = tag;
        t->is_pracked = false;
        begin_sendings(&t->reliable, s->where->mark);
    }
}

/* Returns its RSeq if it is a reliable response to an INVITE, or else 0. */
static uint32_t count_provisional(const step *s) {
    transaction *t = s->transaction;
    if (!t->has_provisional) {
        t->has_provisional = true;
        t->sent.repeats_before_reply = t->sent.repeats;
        begin_sendings(&t->final, s->where->mark);
    }
    const bool may_be_reliable =
        t->method == SIPCHECK_METHOD_INVITE && s->seen->message->status > 100;
    const uint32_t rseq = may_be_reliable ? sipcheck_track_rseq(s->seen->message) : 0;
    if (rseq != 0) {
        count_reliable(s, rseq);
    }
    return rseq;
}

/* Such as most 180s: it says nothing of the session or of where requests go. */
static bool is_plain_progress(const step *s) {
    const sipcheck_message *response = s->seen->message;
    return response->status < 200 && response->body.size == 0 &&
           !has_header(response, SIPCHECK_HEADER_RSEQ);
}

static void follow_invite(const step *s, const sipcheck_message *request, uint32_t rseq) {
    invitation *invite = &client_of(s)->invite;
    const unsigned status = s->seen->message->status;
    const bool is_opening = s->transaction->leg == NULL;
    if (invite->cseq != s->seen->id.cseq || invite->has_success) {
        return;
    }
    const bool is_new_reliable = rseq > invite->rseq;

    invite->is_pending &= status < 200;
    if (status == 100 || status >= 300) {
        return;
    }
    if (status < 200) {
        sipcheck_track_check_provisional(s, rseq);
    } else {
        invite->has_success = true;
        invite->success = s->where->mark;
        invite->success_serial = s->leg->serial;
        sipcheck_track_check_timer(s, request);
    }
    if (status >= 200 || is_new_reliable) {
        if (is_opening) {
            sipcheck_track_learn_routes(s, request);
        }
        /* An UPDATE since then may have given the client a newer Contact. */
        if (s->transaction->serial == s->leg->serial) {
            sipcheck_track_learn_targets(s, request);
        } else {
            sipcheck_track_propose_target(s, server_of(s));
        }
        invite->has_contact = s->transaction->serial == s->leg->serial &&
                              has_header(s->seen->message, SIPCHECK_HEADER_CONTACT);
    }
    if (!is_plain_progress(s) && (rseq == 0 || is_new_reliable)) {
        sipcheck_track_negotiate_response(s, request, is_new_reliable);
    }
}

static void follow_success(const step *s, const sipcheck_message *request) {
    const transaction *t = s->transaction;
    if (t->leg == NULL) {
        sipcheck_track_learn_routes(s, request);
    }
    if (refreshes_target(t->method) && t->serial == s->leg->serial) {
        sipcheck_track_learn_targets(s, request);
    } else if (t->method == SIPCHECK_METHOD_PRACK) {
        /* It is no target refresh, but some clients take it for one, which does no harm. */
        sipcheck_track_propose_target(s, server_of(s));
    }
    if (t->method == SIPCHECK_METHOD_UPDATE) {
        sipcheck_track_check_timer(s, request);
    }
    if (t->has_offer) {
        sipcheck_track_negotiate_response(s, request, true);
    } else if (t->method == SIPCHECK_METHOD_BYE) {
        client_of(s)->has_ended = true;
        s->leg->end = t->sent.first;
    }
}

static bool opens_dialog(const step *s) {
    const transaction *t = s->transaction;
    const unsigned status = s->seen->message->status;
    const unsigned least = t->method == SIPCHECK_METHOD_INVITE ? 101 : 200;
    return t->id.to_tag == 0 && t->leg == NULL && s->seen->id.to_tag != 0 && status >= least &&
           status < 300 && (t->method == SIPCHECK_METHOD_INVITE || subscribes(t->method));
}

static void follow_in_dialog(step *s, const sipcheck_message *request, uint32_t rseq) {
    const transaction *t = s->transaction;
    const unsigned status = s->seen->message->status;
    const bool is_invite = t->method == SIPCHECK_METHOD_INVITE;
    s->leg = t->leg;
    s->side = t->side;
    if (opens_dialog(s) && sipcheck_track_open_leg(s, request)) {
        s->leg->is_confirmed |= status >= 200;
    }
    if (s->leg == NULL) {
        return;
    }
    /* RFC 3261 section 12.2.1.2. */
    s->leg->is_ended |=
        status == 481 && t->method != SIPCHECK_METHOD_PRACK && !subscribes(t->method);
    if (!is_checking(s)) {
        return;
    }
    if (is_invite) {
        follow_invite(s, request, rseq);
    } else if (is_success(status)) {
        follow_success(s, request);
    } else if (status == 481 && t->method == SIPCHECK_METHOD_PRACK) {
        sipcheck_track_check_refused_prack(s);
    }
}

/* An early dialog ends with its INVITE. */
static void end_early_legs(const step *s) {
    const transaction *t = s->transaction;
    for (leg *each = s->call->legs; each != NULL; each = each->next) {
        if (each->first_key == key_of(&t->id) && !each->is_confirmed) {
            each->parties[0].invite.is_pending = false;
        }
    }
}

static void check_first_final(const step *s, const sipcheck_message *request) {
    const transaction *t = s->transaction;
    sipcheck_track_note_final(s);
    if (t->method == SIPCHECK_METHOD_INVITE) {
        sipcheck_track_check_overlap(s);
        end_early_legs(s);
    } else if (t->method == SIPCHECK_METHOD_REGISTER && t->success != 0) {
        sipcheck_track_check_bindings(s, request);
    } else if (subscribes(t->method) && t->success != 0) {
        sipcheck_track_check_accepted(s, request);
    }
}

/* Whether any check of this response reads its request again. */
static bool needs_request(const step *s) {
    const unsigned status = s->seen->message->status;
    const sipcheck_method method = s->transaction->method;
    return status > 100 && status < 300 && !is_plain_progress(s) &&
           (refreshes_target(method) || method == SIPCHECK_METHOD_REGISTER ||
            s->transaction->has_offer);
}

static void follow_matched(step *s) {
    transaction *t = s->transaction;
    const unsigned status = s->seen->message->status;
    const bool is_final = status >= 200;
    const bool is_invite = t->method == SIPCHECK_METHOD_INVITE;
    const bool is_compared = is_checking(s) && s->seen->is_exact && t->is_exact;
    const bool had_final = has_final(t);
    if (is_compared) {
        sipcheck_track_check_echo(s);
        sipcheck_track_check_status(s);
    }
    const bool is_old_news = is_final ? count_final(s) : had_final;
    if (is_old_news) {
        return;
    }
    const uint32_t rseq = is_final ? 0 : count_provisional(s);
    recalled room;
    const sipcheck_message *request =
        is_compared && needs_request(s) ? sipcheck_track_recall_request(t, &room) : NULL;
    if (!had_final || (is_invite && is_success(status))) {
        follow_in_dialog(s, request, rseq);
    }
    if (is_final && !had_final && is_checking(s)) {
        check_first_final(s, request);
    }
    sipcheck_track_summarise_response(s);
    /* An INVITE's is needed for its ACK and for other forks. */
    if (is_final && !is_invite && !is_challenge(status)) {
        forget(s, &t->request);
    }
}

/* A final response waits for its ACK even if the INVITE came before the input began. */
static bool infer_invite(step *s) {
    if (s->seen->method != SIPCHECK_METHOD_INVITE || s->seen->message->status < 200) {
        return false;
    }
    s->transaction = sipcheck_track_add_transaction(s);
    if (s->transaction == NULL) {
        return false;
    }
    transaction *t = s->transaction;
    t->id = s->seen->id;
    t->method = SIPCHECK_METHOD_INVITE;
    t->source = s->where->destination;
    t->destination = s->where->source;
    t->is_inferred = true;
    begin_sendings(&t->sent, s->where->mark);
    return true;
}

/* Returns whether it has a transaction all the same. */
static bool follow_stray(step *s, match how) {
    if (how == MATCH_GUESSED) {
        sipcheck_track_report_unmatched(s, s->transaction);
    }
    s->transaction = NULL;
    s->call->has_stray_prack |= s->seen->method == SIPCHECK_METHOD_PRACK;
    sipcheck_track_summarise_stray(s);
    return infer_invite(s);
}

/* There it may have been rewritten. */
static void follow_elsewhere(const step *s) {
    facts seen = *s->seen;
    step elsewhere = *s;
    seen.is_exact = false;
    elsewhere.seen = &seen;
    follow_matched(&elsewhere);
}

void sipcheck_track_response(step *s) {
    if (s->seen->method == SIPCHECK_METHOD_ACK) {
        const call *owner = s->call;
        const bool is_last = owner->ack_cseq == s->seen->id.cseq && owner->has_ack;
        REPORT(s, (RESPONSE_TO_ACK, is_last ? &owner->ack : NULL, .header = SIPCHECK_HEADER_CSEQ),
               "an ACK is answered with %u", s->seen->message->status);
        return;
    }
    const match how = sipcheck_track_match_response(s);
    if (how <= MATCH_GUESSED && !follow_stray(s, how)) {
        return;
    }
    transaction *t = s->transaction;
    t->is_answered = true;
    t->touched = s->tracker->clock;
    if (t->is_inferred) {
        if (s->seen->message->status >= 200) {
            count_final(s);
        }
    } else if (how == MATCH_FAULTY) {
        /* Its receiver drops it. */
        sipcheck_track_check_echo(s);
    } else if (how == MATCH_ELSEWHERE) {
        follow_elsewhere(s);
    } else {
        follow_matched(s);
    }
}
