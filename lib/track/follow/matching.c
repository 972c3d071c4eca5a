/* Finds the transaction of a response (RFC 3261 section 17.1.3), or the one that it was meant for.
 */
#include "track/follow/follow.h"

static bool comes_back(const step *s, const transaction *t) {
    return !addresses_differ(&s->where->source, &t->destination) &&
           !addresses_differ(&s->where->destination, &t->source);
}

static bool surely_comes_back(const step *s, const transaction *t) {
    return is_known(&t->source) && is_known(&t->destination) &&
           !same_end(&t->source, &t->destination) && same_end(&s->where->source, &t->destination) &&
           same_end(&s->where->destination, &t->source);
}

/* It has the request's unique branch, but another CSeq or sent-by. */
static bool has_only_branch(const step *s, const transaction *t) {
    const identity *id = &s->seen->id;
    const bool has_cseq = id->method == t->id.method && id->cseq == t->id.cseq;
    /* A CANCEL shares its branch with the INVITE, and either may have been missed. */
    const bool is_other_half =
        id->cseq == t->id.cseq && !has_cseq &&
        (s->seen->method == SIPCHECK_METHOD_CANCEL || t->method == SIPCHECK_METHOD_CANCEL);
    return id->has_cookie && id->branch == t->id.branch && !is_other_half &&
           (has_cseq || id->sent_by == t->id.sent_by);
}

/* No other request on this link, seen or missed, can have had its Vias. */
static bool has_spoilt_vias(const step *s, const transaction *t) {
    const identity *id = &s->seen->id;
    if (!t->id.has_cookie) {
        return false;
    }
    const bool has_lost_branch = !id->has_cookie && id->sent_by == t->id.sent_by;
    const bool has_lost_top =
        id->via_count + 1 == t->id.via_count && id->has_cookie && id->branch == t->id.second_branch;
    const bool has_another_on_top = id->second_branch == t->id.branch;
    const bool is_swapped = has_another_on_top && id->branch == t->id.second_branch;
    return has_lost_branch || is_swapped ||
           ((has_lost_top || has_another_on_top) && surely_comes_back(s, t));
}

/* A sender that forks or fails over may have sent another request with this CSeq. */
static bool is_likely_for(const step *s, const transaction *t) {
    const identity *id = &s->seen->id;
    const bool is_same_dialog = t->id.to_tag == 0 || t->id.to_tag == id->to_tag;
    const bool is_same_sender =
        id->sent_by == t->id.sent_by || (id->via_count == 1 && surely_comes_back(s, t));
    return t->id.has_cookie && is_same_dialog && is_same_sender &&
           id->lower_vias == t->id.lower_vias && !t->is_bounced &&
           !peers_differ(&s->where->source, &t->destination, t->is_reliable);
}

static match match_of(const step *s, const transaction *t) {
    const identity *id = &s->seen->id;
    if (same_branch(&t->id, id) && is_of_transaction(id, t)) {
        return addresses_differ(&s->where->destination, &t->source) ? MATCH_ELSEWHERE : MATCH_EXACT;
    }
    if (!s->seen->is_exact || !t->is_exact || s->call->has_gaps || has_final(t) ||
        !comes_back(s, t)) {
        return MATCH_NONE;
    }
    if (has_only_branch(s, t) || (same_request(id, &t->id) && has_spoilt_vias(s, t))) {
        return MATCH_FAULTY;
    }
    return same_request(id, &t->id) && is_likely_for(s, t) ? MATCH_GUESSED : MATCH_NONE;
}

match sipcheck_track_match_response(step *s) {
    match best = MATCH_NONE;
    for (transaction *t = s->call->transactions; t != NULL && best != MATCH_EXACT; t = t->next) {
        const match how = match_of(s, t);
        if (how > best) {
            best = how;
            s->transaction = t;
        }
    }
    return best;
}
