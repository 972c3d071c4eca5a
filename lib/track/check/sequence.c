/* The order and the tags of a dialog's requests: RFC 3261 sections 12.2, 13.2.2.4, 14.1 and 15. */
#include "track/check/checks.h"

void sipcheck_track_suspect(const step *s, exchange_rule rule, sipcheck_mark related,
                            const char *sentence) {
    suspicion *suspected = &client_of(s)->suspected;
    if (suspected->sentence == NULL) {
        *suspected =
            (suspicion){s->where->mark, related, rule, sentence, s->seen->message->is_request};
    }
}

static void settle_suspicion(const step *s) {
    party *client = client_of(s);
    const suspicion suspected = client->suspected;
    client->suspected.sentence = NULL;
    if (suspected.sentence == NULL || client->invite.has_holes ||
        s->seen->method == SIPCHECK_METHOD_PRACK) {
        return;
    }
    const blame what = {suspected.rule, &suspected.related, .on = &suspected.mark,
                        .source = &(suspected.is_own ? client : server_of(s))->address,
                        .destination = &(suspected.is_own ? server_of(s) : client)->address};
    REPORT_BLAME(s, what, "%s", suspected.sentence);
}

/* A client that gets no use of one server sends the same CSeq to the next (RFC 3263 section 4.3).
 */
static bool may_fail_over(const step *s) {
    for (const transaction *t = s->call->transactions; t != NULL; t = t->next) {
        if (t != s->transaction && t->leg == s->leg && t->side == s->side &&
            t->id.cseq == s->seen->id.cseq) {
            return t->success == 0 && (t->failure == 0 || t->failure == 408 || t->failure == 503);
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

/* A subscription outlives the call that it shares a dialog with (RFC 5057 section 4), and two BYEs
 * may cross. */
static void check_after_end(const step *s) {
    const sipcheck_method method = s->seen->method;
    const bool is_own_end = client_of(s)->has_ended;
    if (!(is_own_end || server_of(s)->has_ended) || method == SIPCHECK_METHOD_NOTIFY ||
        method == SIPCHECK_METHOD_SUBSCRIBE || method == SIPCHECK_METHOD_PRACK ||
        (!is_own_end && method == SIPCHECK_METHOD_BYE)) {
        return;
    }
    REPORT(s, (AFTER_END, &s->leg->end), "the %s is sent after its sender %s", name_of(method),
           is_own_end ? "has ended the dialog with a BYE" : "has accepted a BYE for the dialog");
}

static void note_overlap(const step *s) {
    invitation *peers = &server_of(s)->invite;
    /* Two INVITEs may cross, but not if the sender has begun to answer the other. */
    if (peers->is_pending && peers->has_provisional) {
        peers->is_overlapped = true;
        peers->overlap = s->where->mark;
    }
    for (transaction *t = s->call->transactions; t != NULL; t = t->next) {
        const bool is_same_dialog =
            t->leg == s->leg || (t->id.to_tag == 0 && t->id.cseq == s->leg->first_cseq);
        if (t->method == SIPCHECK_METHOD_INVITE && !has_final(t) && !t->is_acked &&
            is_same_dialog && t->id.from_tag == s->seen->id.from_tag &&
            t->id.sent_by == s->seen->id.sent_by && t->id.cseq < s->seen->id.cseq) {
            s->transaction->overlapped_cseq = t->id.cseq;
            s->transaction->overlapped = t->sent.first;
            s->transaction->is_overlapping = true;
        }
    }
}

void sipcheck_track_check_sequence(const step *s) {
    party *client = client_of(s);
    const identity *id = &s->seen->id;
    const bool has_sent = client->method != 0;
    const bool is_newer = !has_sent || id->cseq > client->cseq;
    if (s->seen->is_exact && id->via_count == 1) {
        if (!is_newer) {
            check_cseq(s);
        } else {
            check_after_end(s);
        }
        if (s->seen->method == SIPCHECK_METHOD_INVITE) {
            note_overlap(s);
        }
    }
    client->invite.has_holes |= id->cseq != client->cseq + 1;
    settle_suspicion(s);
}

/* The earlier INVITE's final response may have been missed. It was not, if it comes only now, or if
 * the later INVITE is refused for the overlap. */
void sipcheck_track_check_overlap(const step *s) {
    const transaction *answered = s->transaction;
    const unsigned status = s->seen->message->status;
    for (const transaction *t = s->call->transactions; t != NULL; t = t->next) {
        const bool is_proven = t == answered ? status == 491 || status == 500
                                             : t->overlapped_cseq == answered->id.cseq &&
                                                   t->id.sent_by == answered->id.sent_by &&
                                                   t->id.from_tag == answered->id.from_tag;
        if (t->is_overlapping && is_proven) {
            REPORT(s,
                   (INVITE_OVERLAP, &t->overlapped, .on = &t->sent.first, .source = &t->source,
                    .destination = &t->destination),
                   "this INVITE is sent before its sender's earlier one has a final response");
        }
    }
    if (s->leg != NULL && client_of(s)->invite.is_overlapped &&
        client_of(s)->invite.cseq == answered->id.cseq) {
        REPORT(s,
               (INVITE_OVERLAP, &answered->sent.first, .on = &client_of(s)->invite.overlap,
                .source = &answered->destination, .destination = &answered->source),
               "this INVITE is sent before its sender has finally answered the peer's");
    }
}

static bool is_from(const step *s, const party *sender) {
    return is_known(&sender->address) && is_known(&s->where->source)
               ? same_end(&sender->address, &s->where->source)
               : sender->sent_by == s->seen->id.sent_by;
}

/* Whether an INVITE with this CSeq may be what the ACK is for. */
static bool has_invite_numbered(const step *s, bool *has_other) {
    bool has_invite = false;
    for (const transaction *t = s->call->transactions; t != NULL; t = t->next) {
        if (t->id.cseq == s->seen->id.cseq && t->id.from_tag == s->seen->id.from_tag) {
            const bool is_done = t->is_acked && t->final.repeats == 0 && t->ack_branch != 0 &&
                                 t->ack_branch != s->seen->id.branch;
            has_invite |= t->method == SIPCHECK_METHOD_INVITE && !is_done && t->id.via_count == 1;
            *has_other |=
                t->method != SIPCHECK_METHOD_INVITE && t->method != SIPCHECK_METHOD_CANCEL;
        }
    }
    return has_invite;
}

static void check_waiting_invite(const step *s, const party *sender, const party *peer) {
    const invitation *invite = &sender->invite;
    const identity *id = &s->seen->id;
    const int64_t waited = time_between(invite->success.time, s->where->mark.time);
    /* After so long, its ACK is likelier to have been missed than to be still to come. */
    if (!invite->has_success || invite->is_acked || waited > 5 * SECOND || !is_from(s, sender)) {
        return;
    }
    blame what =
        BLAME(ACK_UNMATCHED, &invite->success, .header = SIPCHECK_HEADER_TO, .at = s->seen->to_tag);
    bool has_other = false;
    if (id->cseq == invite->cseq && id->to_tag != peer->tag) {
        what.rule = id->to_tag == 0 ? EXCHANGE_TAG_MISSING : what.rule;
        REPORT_BLAME(s, what, "the ACK does not have the To tag of the 2xx that waits for it");
    } else if (id->cseq != invite->cseq && id->to_tag == peer->tag &&
               !has_invite_numbered(s, &has_other)) {
        what = (blame){has_other ? EXCHANGE_ACK_CSEQ : EXCHANGE_ACK_UNMATCHED, &invite->success,
                       .header = SIPCHECK_HEADER_CSEQ};
        REPORT_BLAME(s, what, "the ACK has CSeq %u, but the 2xx that waits for it has %u", id->cseq,
                     invite->cseq);
    }
}

void sipcheck_track_check_stray_ack(const step *s) {
    if (!s->seen->is_exact || s->seen->id.via_count != 1 || s->call->has_gaps) {
        return;
    }
    for (const leg *each = s->call->legs; each != NULL; each = each->next) {
        for (size_t side = 0; side < 2; side++) {
            const party *sender = &each->parties[side];
            if (sender->tag == s->seen->id.from_tag && sender->via_count == 1) {
                check_waiting_invite(s, sender, &each->parties[1 - side]);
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
    return is_known(&sender->address) ? same_end(&sender->address, &s->where->source)
                                      : sender->tag == s->seen->id.from_tag;
}

/* For a request whose tags are those of no leg, or stand the wrong way round. */
void sipcheck_track_check_tags(const step *s) {
    const identity *id = &s->seen->id;
    const sipcheck_method method = s->seen->method;
    if (!s->seen->is_exact || id->via_count != 1 || s->call->has_gaps ||
        (id->to_tag == 0 && !needs_dialog(method)) || method == SIPCHECK_METHOD_NOTIFY ||
        method == SIPCHECK_METHOD_SUBSCRIBE) {
        return;
    }
    for (const leg *each = s->call->legs; each != NULL; each = each->next) {
        for (size_t side = 0; side < 2; side++) {
            const party *sender = &each->parties[side];
            const party *peer = &each->parties[1 - side];
            if (each->opened_by != SIPCHECK_METHOD_INVITE || each->is_ended || peer->tag == 0 ||
                !is_sender_of(s, each, side)) {
                continue;
            }
            const sipcheck_mark *opened = &each->parties[1].target_mark;
            const bool is_swapped = id->from_tag == peer->tag && id->to_tag == sender->tag &&
                                    !same_end(&sender->address, &peer->address);
            if (id->to_tag == 0 && id->from_tag == sender->tag) {
                REPORT(s, (TAG_MISSING, opened, .header = SIPCHECK_HEADER_TO),
                       "the %s has no To tag, though its dialog has one", name_of(method));
            } else if (each->is_confirmed && id->to_tag != 0 &&
                       (is_swapped || (id->from_tag == sender->tag) != (id->to_tag == peer->tag))) {
                const bool is_to = id->to_tag != peer->tag;
                REPORT(s,
                       (UNKNOWN_DIALOG, opened,
                        .header = is_to ? SIPCHECK_HEADER_TO : SIPCHECK_HEADER_FROM,
                        .at = is_to ? s->seen->to_tag : s->seen->from_tag),
                       "the %s's %s", name_of(method),
                       is_swapped ? "From and To tags are those of the dialog, but swapped"
                       : is_to    ? "To tag is not that of its dialog"
                                  : "From tag is not that of its dialog");
            }
        }
    }
}
