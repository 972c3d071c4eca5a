/* A response. */
#include "track/follow/follow.h"

enum {
    MATCH_NONE,
    MATCH_ELSEWHERE, /* On another link, such as the far side of a NAT. */
    MATCH_BY_CSEQ,   /* Its Via is at fault. */
    MATCH_BY_BRANCH, /* Its CSeq or sent-by is. */
    MATCH_EXACT
};

static bool comes_back(const step *s, const transaction *t) {
    return !addresses_differ(&s->where->source, &t->destination) &&
           !addresses_differ(&s->where->destination, &t->source);
}

/* A user agent sends one request for each CSeq. A proxy may send several, of which some may have
 * been missed, so there only a response that has lost the proxy's own Via is surely meant. */
static bool is_meant_for(const step *s, const transaction *t) {
    const identity *id = &s->seen->id;
    if (t->is_answered || id->method != t->id.method || id->cseq != t->id.cseq ||
        id->from_tag != t->id.from_tag) {
        return false;
    }
    if (t->id.via_count == 1 && id->via_count == 1) {
        return id->sent_by == t->id.sent_by && comes_back(s, t) && t->sent.repeats == 0;
    }
    return id->via_count < t->id.via_count && is_known(&t->source) && is_known(&t->destination) &&
           same_end(&s->where->source, &t->destination) &&
           same_end(&s->where->destination, &t->source) && s->call->most_vias <= 2;
}

static unsigned match_of(const step *s, const transaction *t) {
    const identity *id = &s->seen->id;
    const bool has_cseq = id->method == t->id.method && id->cseq == t->id.cseq;
    if (has_cseq && same_branch(&t->id, id)) {
        return addresses_differ(&s->where->destination, &t->source) ? MATCH_ELSEWHERE : MATCH_EXACT;
    }
    if (!s->seen->is_exact || !t->is_exact || s->call->has_gaps) {
        return MATCH_NONE;
    }
    /* A CANCEL shares its branch with the INVITE, and either may have been missed. */
    const bool is_other_half =
        id->cseq == t->id.cseq && !has_cseq &&
        (s->seen->method == SIPCHECK_METHOD_CANCEL || t->method == SIPCHECK_METHOD_CANCEL);
    if (id->has_cookie && id->branch == t->id.branch && !is_other_half && !has_final(t) &&
        comes_back(s, t) && (has_cseq || id->sent_by == t->id.sent_by)) {
        return MATCH_BY_BRANCH;
    }
    return is_meant_for(s, t) ? MATCH_BY_CSEQ : MATCH_NONE;
}

static unsigned find_transaction(step *s) {
    unsigned best = MATCH_NONE;
    for (transaction *t = s->call->transactions; t != NULL && best != MATCH_EXACT; t = t->next) {
        const unsigned match = match_of(s, t);
        if (match > best) {
            best = match;
            s->transaction = t;
        }
    }
    return best;
}

static void note_private_contact(const step *s) {
    const sipcheck_endpoint contact =
        sipcheck_track_uri_address(sipcheck_track_contact(s->seen->message));
    /* Behind a proxy that stays on the path, a private Contact is that proxy's to reach. */
    uri_list routes;
    if (is_behind_nat(&contact, &s->where->source) && s->seen->is_exact &&
        sipcheck_track_read_routes(s->seen->message, SIPCHECK_HEADER_RECORD_ROUTE, &routes) &&
        routes.count < s->seen->id.via_count) {
        s->transaction->private_contact = contact;
    }
}

/* Returns whether it is one that was seen before. */
static bool count_final(const step *s) {
    transaction *t = s->transaction;
    const uint16_t status = s->seen->message->status;
    const uint64_t tag = s->seen->id.to_tag;
    const bool is_2xx = is_success(status);
    if (status == (is_2xx ? t->success : t->failure) &&
        (!is_2xx || tag == t->success_tag || t->method != SIPCHECK_METHOD_INVITE)) {
        t->has_several_tags |= !is_2xx && tag != t->failure_tag;
        if (is_2xx || t->success == 0) {
            count_sending(&t->final, s->where->mark);
        }
        if (is_2xx && t->final.repeats == 1 && t->method == SIPCHECK_METHOD_INVITE) {
            note_private_contact(s);
        }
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
        begin_sendings(&t->final, s->where->mark);
        *(is_2xx ? &t->success : &t->failure) = status;
        *(is_2xx ? &t->success_tag : &t->failure_tag) = tag;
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

static void follow_invite(const step *s, const sipcheck_message *request, uint32_t rseq) {
    invitation *invite = &client_of(s)->invite;
    const unsigned status = s->seen->message->status;
    const bool is_opening = s->transaction->id.to_tag == 0;
    if (invite->cseq != s->seen->id.cseq || invite->has_success) {
        return;
    }
    const bool is_new_reliable = rseq > invite->rseq;
    invite->has_provisional = true;
    invite->is_pending &= status < 200;
    if (status == 100 || status >= 300) {
        return;
    }
    if (status < 200) {
        sipcheck_track_check_provisional(s, request, rseq);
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
    if (rseq == 0 || is_new_reliable) {
        sipcheck_track_negotiate_response(s, request, is_new_reliable);
    }
}

static void follow_success(const step *s, const sipcheck_message *request) {
    const transaction *t = s->transaction;
    if (t->id.to_tag == 0) {
        sipcheck_track_learn_routes(s, request);
    }
    if (refreshes_target(t->method) && t->serial == s->leg->serial) {
        sipcheck_track_learn_targets(s, request);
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

static void follow_in_dialog(step *s, const sipcheck_message *request, uint32_t rseq) {
    const transaction *t = s->transaction;
    const unsigned status = s->seen->message->status;
    const bool is_invite = t->method == SIPCHECK_METHOD_INVITE;
    s->leg = t->leg;
    s->side = t->side;
    if (t->id.to_tag == 0 && s->seen->id.to_tag != 0 && status > 100 && status < 300 &&
        (is_invite || (subscribes(t->method) && status >= 200)) &&
        sipcheck_track_open_leg(s, request)) {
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
    } else if (status == 481 && t->is_matching_prack && client_of(s)->invite.is_pending &&
               s->seen->is_exact && t->sent.repeats == 0) {
        client_of(s)->invite.has_holes = true;
        REPORT(s, (PRACK_UNANSWERED, &t->sent.first, .related_header = SIPCHECK_HEADER_RACK),
               "the PRACK gets a 481, though its RAck matches the reliable response");
    }
}

/* An early dialog ends with its INVITE. */
static void end_early_legs(const step *s) {
    const transaction *t = s->transaction;
    for (leg *each = s->call->legs; each != NULL; each = each->next) {
        if (each->first_branch == t->id.branch + t->id.sent_by && !each->is_confirmed) {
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

static void follow_matched(step *s) {
    transaction *t = s->transaction;
    const sipcheck_message *response = s->seen->message;
    const bool is_compared = is_checking(s) && s->seen->is_exact && t->is_exact;
    const bool had_final = has_final(t);
    uint32_t rseq = 0;
    if (is_compared) {
        sipcheck_track_check_echo(s);
        sipcheck_track_check_status(s);
    }
    if (response->status >= 200 ? count_final(s) : had_final) {
        return;
    }
    if (response->status < 200) {
        t->has_provisional = true;
        rseq = t->method == SIPCHECK_METHOD_INVITE && response->status > 100
                   ? sipcheck_track_rseq(response)
                   : 0;
    }
    if (rseq != 0) {
        count_reliable(s, rseq);
    }
    recalled room;
    const bool needs_request = response->status > 100 && response->status < 300 &&
                               t->method != SIPCHECK_METHOD_BYE &&
                               t->method != SIPCHECK_METHOD_OPTIONS;
    const sipcheck_message *request =
        is_compared && needs_request ? sipcheck_track_recall_request(t, &room) : NULL;
    if (!had_final || (t->method == SIPCHECK_METHOD_INVITE && is_success(response->status))) {
        follow_in_dialog(s, request, rseq);
    }
    if (response->status >= 200 && !had_final && is_checking(s)) {
        check_first_final(s, request);
    }
    sipcheck_track_summarise_response(s);
    /* An INVITE's is needed for its ACK and for other forks. */
    if (response->status >= 200 && t->method != SIPCHECK_METHOD_INVITE &&
        !is_challenge(response->status)) {
        forget(s, &t->request);
    }
}

/* A final response waits for its ACK even if the INVITE came before the input began. */
static bool infer_invite(step *s) {
    if (s->seen->method != SIPCHECK_METHOD_INVITE || s->seen->message->status < 200 ||
        !is_checking(s) || (s->transaction = sipcheck_track_add_transaction(s)) == NULL) {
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

void sipcheck_track_response(step *s) {
    if (s->seen->method == SIPCHECK_METHOD_ACK) {
        const call *owner = s->call;
        const bool is_last = owner->ack_cseq == s->seen->id.cseq && owner->has_ack;
        REPORT(s, (RESPONSE_TO_ACK, is_last ? &owner->ack : NULL, .header = SIPCHECK_HEADER_CSEQ),
               "an ACK is answered with %u", s->seen->message->status);
        return;
    }
    const unsigned match = find_transaction(s);
    if (match == MATCH_NONE && !infer_invite(s)) {
        return;
    }
    transaction *t = s->transaction;
    t->is_answered = true;
    t->touched = s->tracker->clock;
    if (t->is_inferred) {
        if (s->seen->message->status >= 200) {
            count_final(s);
        }
        return;
    }
    if (match == MATCH_BY_CSEQ || match == MATCH_BY_BRANCH) {
        /* Its receiver drops it. */
        sipcheck_track_check_echo(s);
        return;
    }
    /* There it may have been rewritten. */
    const facts *seen = s->seen;
    facts elsewhere;
    if (match == MATCH_ELSEWHERE) {
        elsewhere = *seen;
        elsewhere.is_exact = false;
        s->seen = &elsewhere;
    }
    follow_matched(s);
    s->seen = seen;
}
