/* The order of a party's requests: RFC 3261 sections 10.2, 12.2 and 15. */
#include "track/check/checks.h"

/* A client that gets no use of one server sends the same CSeq to the next. */
static bool may_fail_over(const step *s) {
    for (const transaction *t = s->call->transactions; t != NULL; t = t->next) {
        if (t != s->transaction && t->leg == s->leg && t->side == s->side &&
            t->id.cseq == s->seen->id.cseq) {
            return !has_final(t) || is_server_failure(final_status(t));
        }
    }
    return s->call->has_gaps;
}

static void check_cseq(const step *s) {
    const party *client = client_of(s);
    const identity *id = &s->seen->id;
    const char *method = name_of(s->seen->method);
    const bool is_before_start = s->side == 0 && s->leg->opened_by != SIPCHECK_METHOD_OTHER &&
                                 id->cseq <= s->leg->first_cseq;
    const bool is_reused = id->cseq == client->cseq && id->branch != client->branch &&
                           (id->method != client->method || !may_fail_over(s));
    if (is_before_start || is_reused) {
        REPORT(s, (CSEQ_NOT_RAISED, &client->request, .header = SIPCHECK_HEADER_CSEQ),
               "the %s has CSeq %u, but its sender has already used %u in this dialog", method,
               id->cseq, client->cseq);
    } else if (id->cseq < client->cseq && !s->call->has_gaps) {
        REPORT(s, (CSEQ_ORDER, &client->request, .header = SIPCHECK_HEADER_CSEQ),
               "the %s has CSeq %u, but comes after a request with %u", method, id->cseq,
               client->cseq);
    }
}

/* The sender's BYE that has no response yet. */
static const transaction *find_open_bye(const step *s) {
    for (const transaction *t = s->transaction->next; t != NULL; t = t->next) {
        if (t->leg == s->leg && t->side == s->side) {
            return t->method == SIPCHECK_METHOD_BYE && !has_final(t) ? t : NULL;
        }
    }
    return NULL;
}

/* The sender's latest try at the call, if it has acknowledged that this failed for good. */
static const transaction *find_failed_invite(const step *s) {
    const identity *id = &s->seen->id;
    for (const transaction *t = s->transaction->next; t != NULL; t = t->next) {
        if (t->method == SIPCHECK_METHOD_INVITE && t->id.to_tag == 0 &&
            t->id.from_tag == id->from_tag && t->id.sent_by == id->sent_by) {
            const bool may_go_on =
                t->failure < 400 || asks_for_retry(t->failure) || is_server_failure(t->failure);
            const bool is_its_dialog =
                t->failure_tag == id->to_tag || s->leg->first_key == key_of(&t->id);
            return t->is_acked && t->success == 0 && !may_go_on && is_its_dialog ? t : NULL;
        }
    }
    return NULL;
}

/* A subscription outlives the call that it shares a dialog with (RFC 5057 section 4), and a
 * reliable response that crosses the end still gets its PRACK. */
static void check_after_end(const step *s) {
    const sipcheck_method method = s->seen->method;
    const char *name = name_of(method);
    if (method == SIPCHECK_METHOD_NOTIFY || method == SIPCHECK_METHOD_SUBSCRIBE ||
        method == SIPCHECK_METHOD_PRACK) {
        return;
    }
    /* A second BYE may answer a challenge that was missed. */
    const transaction *bye =
        s->leg->is_ended && method != SIPCHECK_METHOD_BYE ? find_open_bye(s) : NULL;
    const bool may_be_early = !s->leg->is_confirmed || s->leg->opened_by == SIPCHECK_METHOD_OTHER;
    const transaction *invite = may_be_early ? find_failed_invite(s) : NULL;
    if (client_of(s)->has_ended || bye != NULL) {
        REPORT(s, (AFTER_END, bye != NULL ? &bye->sent.first : &s->leg->end),
               "the %s is sent after its sender has ended the dialog with a BYE", name);
    } else if (server_of(s)->has_ended) {
        REPORT(s, (AFTER_END, &s->leg->end),
               "the %s is sent after its sender has accepted a BYE for the dialog", name);
    } else if (invite != NULL) {
        REPORT(s, (AFTER_END, &invite->final.first, .reference = "RFC 3261 section 12.3"),
               "the %s is sent after its sender has acknowledged the %u that ended the call", name,
               invite->failure);
    }
}

void sipcheck_track_check_sequence(const step *s) {
    party *client = client_of(s);
    const uint32_t cseq = s->seen->id.cseq;
    const bool has_sent = client->method != 0;
    if (is_firsthand(s->seen) && has_sent && cseq <= client->cseq) {
        check_cseq(s);
    } else if (is_firsthand(s->seen)) {
        check_after_end(s);
    }
    client->invite.has_holes |= cseq != client->cseq + 1;
}

void sipcheck_track_check_registration_cseq(const step *s) {
    const attempt *last = &s->call->opener;
    const identity *id = &s->seen->id;
    const bool is_same_registration = id->method == last->id.method && id->uris == last->id.uris &&
                                      id->sent_by == last->id.sent_by && last->id.via_count == 1 &&
                                      !ends_differ(&s->where->destination, &last->destination);
    const bool may_be_resent =
        last->status == 0 || last->status / 100 == 3 || is_server_failure(last->status);
    if (!is_firsthand(s->seen) || !is_same_registration || may_be_resent || s->call->has_gaps ||
        id->branch == last->id.branch || id->cseq > last->id.cseq) {
        return;
    }
    /* A lower one may be the late copy of a request whose first copy was missed. */
    const blame what = {id->cseq == last->id.cseq ? EXCHANGE_CSEQ_NOT_RAISED : EXCHANGE_CSEQ_ORDER,
                        &last->mark, .header = SIPCHECK_HEADER_CSEQ,
                        .reference = "RFC 3261 section 10.2"};
    REPORT_BLAME(s, what, "the REGISTER has CSeq %u, but the one before with this Call-ID had %u",
                 id->cseq, last->id.cseq);
}
