/* What did not come. A capture may have missed it, so each finding needs proof: the peer repeats
 * itself, or a timer runs out on a link that is seen in both directions. */
#include "track/check/checks.h"

#define ON_REQUEST(t)                                                                              \
    .on = &(t)->sent.last, .source = &(t)->source, .destination = &(t)->destination
#define ON_RESPONSE(t, sendings)                                                                   \
    .on = &(t)->sendings.last, .source = &(t)->destination, .destination = &(t)->source

/* Without times, a capture's own copies of a packet look like retransmissions. */
static bool is_repeated(const sendings *sent, uint32_t since) {
    return sent->repeats - since >= (sent->last.time != SIPCHECK_NO_TIME ? 2 : 3);
}

static bool is_way_back_seen(const step *s) {
    uint64_t key = 0;
    const link_use *back = sipcheck_track_link(s->tracker, &s->transaction->destination,
                                               &s->transaction->source, &key);
    return back != NULL && back->key == key && back->has_carried_response;
}

static bool has_timer_run_out(const step *s, int64_t since) {
    return s->tracker->clock - since > TRANSACTION_TIMEOUT && s->tracker->last_gap < since;
}

static bool is_multicast(const sipcheck_endpoint *end) {
    return end->ip_version == 4 ? end->address[0] >= 224 : end->address[0] == 0xFF;
}

static bool is_unanswered(const step *s) {
    const transaction *t = s->transaction;
    if (t->is_answered || is_multicast(&t->destination)) {
        return false;
    }
    if (!is_repeated(&t->sent, 0)) {
        return t->is_bounced ||
               (t->is_reliable && has_timer_run_out(s, t->began) && is_way_back_seen(s));
    }
    /* A client that stops early may have had a response, in a direction that is not captured. */
    const int64_t span = t->touched - t->began;
    const bool has_stopped_early = t->sent.repeats < 5 && t->sent.last.time != SIPCHECK_NO_TIME &&
                                   s->tracker->clock - t->touched > 2 * span + SECOND;
    return !has_stopped_early || t->is_bounced || is_way_back_seen(s);
}

static void report_no_response(const step *s) {
    const transaction *t = s->transaction;
    const char *method = name_of(t->method);
    if (t->leg != NULL && t->id.via_count == 1) {
        const party *peer = &t->leg->parties[1 - t->side];
        const sipcheck_endpoint contact = sipcheck_track_uri_address(text_of(peer->target));
        if (is_behind_nat(&contact, &peer->address) && same_address(&contact, &t->destination)) {
            REPORT(s,
                   (NAT_CONTACT, &peer->target_mark, ON_REQUEST(t),
                    .related_header = SIPCHECK_HEADER_CONTACT),
                   "the %s gets no response at the private Contact %s, whose owner sends from %s",
                   method, sipcheck_track_end_text(&contact).bytes,
                   sipcheck_track_end_text(&peer->address).bytes);
        }
    }
    if (t->sent.repeats == 0) {
        REPORT(s, (NO_RESPONSE, NULL, ON_REQUEST(t)), "the %s gets no response in 32 seconds",
               method);
    } else {
        REPORT(s, (NO_RESPONSE, &t->sent.first, ON_REQUEST(t)),
               "the %s is sent %u times, and gets no response", method, t->sent.repeats + 1);
    }
}

static void check_response_heard(const step *s) {
    const transaction *t = s->transaction;
    const unsigned status = t->success != 0 ? t->success : t->failure;
    const unsigned again = t->sent.repeats - t->sent.repeats_before_reply;
    /* One copy may cross the response, and one response may be lost. */
    if (again < 3 || t->is_acked || (t->sent.last.time == SIPCHECK_NO_TIME && again < 4)) {
        return;
    }
    const blame what = BLAME(RESPONSE_UNHEARD, &t->final.first, ON_REQUEST(t));
    if (ends_differ(&t->final_destination, &t->source)) {
        REPORT_BLAME(s, what, "the %s from %s is repeated %u times after its %u, which went to %s",
                     name_of(t->method), sipcheck_track_end_text(&t->source).bytes, again, status,
                     sipcheck_track_end_text(&t->final_destination).bytes);
    } else {
        REPORT_BLAME(s, what,
                     "the %s is repeated %u times after its %u, so that does not get through",
                     name_of(t->method), again, status);
    }
}

static void check_ack(const step *s) {
    const transaction *t = s->transaction;
    const unsigned status = t->success != 0 ? t->success : t->failure;
    const uint32_t since = t->is_acked ? t->final.repeats_before_reply + 1 : 0;
    if (t->final.repeats < since || !is_repeated(&t->final, since) ||
        t->sent.repeats - t->sent.repeats_before_reply >= 3) {
        return;
    }
    if (is_known(&t->private_contact)) {
        REPORT(s,
               (NAT_CONTACT, &t->final.first, ON_RESPONSE(t, final),
                .related_header = SIPCHECK_HEADER_CONTACT),
               "the %u is sent %u times for want of an ACK; its Contact is the private address %s, "
               "but it comes from %s",
               status, t->final.repeats + 1, sipcheck_track_end_text(&t->private_contact).bytes,
               sipcheck_track_end_text(&t->destination).bytes);
    } else if (t->is_acked) {
        REPORT(s, (ACK_UNHEARD, &t->ack, ON_RESPONSE(t, final)),
               "the %u is repeated %u times after its ACK, so that does not get through", status,
               t->final.repeats - t->final.repeats_before_reply);
    } else {
        REPORT(s,
               (NO_ACK, &t->final.first, ON_RESPONSE(t, final),
                .reference = t->success != 0 ? NULL : "RFC 3261 section 17.2.1"),
               "the %u to the INVITE is sent %u times, and gets no ACK", status,
               t->final.repeats + 1);
    }
}

static void check_prack(const step *s) {
    const transaction *t = s->transaction;
    if (!is_repeated(&t->reliable, t->is_pracked ? t->reliable.repeats_before_reply : 0)) {
        return;
    }
    if (t->is_pracked) {
        REPORT(s, (PRACK_UNANSWERED, &t->prack, ON_RESPONSE(t, reliable)),
               "the reliable response is repeated %u times after its PRACK",
               t->reliable.repeats - t->reliable.repeats_before_reply);
    } else {
        REPORT(s, (NO_PRACK, &t->reliable.first, ON_RESPONSE(t, reliable)),
               "the reliable response is sent %u times, and gets no PRACK",
               t->reliable.repeats + 1);
    }
}

bool sipcheck_track_check_absences(const step *s) {
    const transaction *t = s->transaction;
    if (s->call->has_gaps) {
        return false;
    }
    const bool is_silent = is_unanswered(s);
    if (!is_checking(s)) {
        return is_silent;
    }
    if (is_silent && !t->is_matching_prack) {
        report_no_response(s);
    } else if (is_silent) {
        REPORT(s, (PRACK_UNANSWERED, t->sent.repeats > 0 ? &t->sent.first : NULL, ON_REQUEST(t)),
               "the PRACK gets no response");
    }
    if (t->rseq != 0) {
        check_prack(s);
    }
    if (has_final(t)) {
        check_response_heard(s);
    }
    if (has_final(t) && t->method == SIPCHECK_METHOD_INVITE) {
        check_ack(s);
    }
    if (t->awaits_notify && !s->call->has_notify && has_timer_run_out(s, t->touched)) {
        REPORT(s, (NO_NOTIFY, &t->sent.first, ON_RESPONSE(t, final)),
               "the %s is accepted, but no NOTIFY follows in 32 seconds", name_of(t->method));
    }
    return is_silent;
}

/* One that comes for a message whose work is done, such as the last of a call, changes nothing. */
void sipcheck_track_check_bounce(const step *s, const link_use *bounced,
                                 const sipcheck_sighting *where, const char *cause) {
    transaction *t = s->call->transactions;
    while (t != NULL && (t->id.branch != bounced->branch || t->method != bounced->method)) {
        t = t->next;
    }
    const sipcheck_mark *sent = &bounced->mark;
    if (t != NULL) {
        if (bounced->status == 0 ? has_final(t)
                                 : t->method != SIPCHECK_METHOD_INVITE || t->is_acked) {
            return;
        }
        t->is_bounced |= bounced->status == 0;
        sent = bounced->status == 0                     ? &t->sent.last
               : bounced->status >= 200 && has_final(t) ? &t->final.last
                                                        : sent;
    } else if (bounced->method != SIPCHECK_METHOD_ACK) {
        return;
    }
    REPORT(s,
           (UNREACHABLE, sent->number != 0 || sent->place != 0 ? sent : NULL, .on = &where->mark,
            .source = &where->source, .destination = &where->destination),
           "the %s%s to %s came back with %s", bounced->status != 0 ? "response to the " : "",
           name_of(bounced->method), sipcheck_track_end_text(&where->destination).bytes, cause);
}
