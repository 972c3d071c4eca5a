/* What did not come. A capture may have missed it, so each finding needs proof: the peer repeats
 * itself, or a timer runs out on a link that is seen in both directions. */
#include "track/check/checks.h"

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

/* After a 100, a request other than INVITE is still repeated, until its timer ends it. */
static bool is_given_up(const transaction *t) {
    return t->method != SIPCHECK_METHOD_INVITE && t->has_provisional && !has_final(t) &&
           t->sent.repeats >= 5 && t->touched - t->began >= TRANSACTION_TIMEOUT - 4 * SECOND;
}

static bool is_unanswered(const step *s) {
    const transaction *t = s->transaction;
    if (is_given_up(t)) {
        return true;
    }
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
    const blame what = {t->is_matching_prack ? EXCHANGE_PRACK_UNANSWERED : EXCHANGE_NO_RESPONSE,
                        t->sent.repeats > 0 ? &t->sent.first : NULL, ON_REQUEST(t, sent.last)};
    sipcheck_track_check_private_target(s);
    if (t->sent.repeats == 0) {
        REPORT_BLAME(s, what, "the %s gets no response in 32 seconds", method);
    } else {
        REPORT_BLAME(s, what, "the %s is sent %u times, and gets no %sresponse", method,
                     t->sent.repeats + 1, t->has_provisional ? "final " : "");
    }
}

/* One copy may cross the response, and one response may be lost. */
static bool is_response_unheard(const transaction *t) {
    const uint32_t again = t->sent.repeats - t->sent.repeats_before_reply;
    return again >= (t->sent.last.time != SIPCHECK_NO_TIME ? 3 : 4);
}

static void check_response_heard(const step *s) {
    const transaction *t = s->transaction;
    const unsigned again = t->sent.repeats - t->sent.repeats_before_reply;
    if (!is_response_unheard(t) || t->is_acked) {
        return;
    }
    const blame what = BLAME(RESPONSE_UNHEARD, &t->final.first, ON_REQUEST(t, sent.last));
    if (!has_final(t)) {
        REPORT_BLAME(s, what,
                     "the INVITE is repeated %u times after a provisional response, so that does "
                     "not get through",
                     again);
    } else if (ends_differ(&t->final_destination, &t->source)) {
        REPORT_BLAME(s, what, "the %s from %s is repeated %u times after its %u, which went to %s",
                     name_of(t->method), sipcheck_track_end_text(&t->source).bytes, again,
                     final_status(t), sipcheck_track_end_text(&t->final_destination).bytes);
    } else {
        REPORT_BLAME(s, what,
                     "the %s is repeated %u times after its %u, so that does not get through",
                     name_of(t->method), again, final_status(t));
    }
}

/* A callee that gets no ACK hangs up when its timer ends (RFC 3261 section 13.3.1.4). */
void sipcheck_track_note_bye(const step *s) {
    for (transaction *t = s->call->transactions; t != NULL; t = t->next) {
        if (t->success != 0 && t->success_tag == s->seen->id.from_tag &&
            t->id.from_tag == s->seen->id.to_tag) {
            const int64_t waited = time_between(t->final.first.time, s->where->mark.time);
            t->is_hung_up_on |= waited >= TRANSACTION_TIMEOUT - SECOND &&
                                waited <= TRANSACTION_TIMEOUT + 2 * SECOND;
        }
    }
}

/* A log may leave the repeats out, and on a connection a failure has none. Then the timer tells. */
static void check_ack_in_time(const step *s) {
    const transaction *t = s->transaction;
    if (t->has_any_ack || t->is_inferred) {
        return;
    }
    if (t->is_hung_up_on && (t->id.via_count == 1 || !s->call->has_ack)) {
        REPORT(s, (NO_ACK, &t->sent.first, ON_RESPONSE(t, final.last)),
               "the %u to the INVITE gets no ACK, and its sender hangs up after 32 seconds",
               t->success);
    } else if (t->is_reliable && t->success == 0 && has_timer_run_out(s, t->touched)) {
        REPORT(s,
               (NO_ACK, &t->sent.first, ON_RESPONSE(t, final.last),
                .reference = "RFC 3261 section 17.2.1"),
               "the %u to the INVITE gets no ACK in 32 seconds", t->failure);
    }
}

static void check_ack(const step *s) {
    const transaction *t = s->transaction;
    const unsigned status = final_status(t);
    const uint32_t since = t->is_acked ? t->final.repeats_before_reply + 1 : 0;
    if (t->final.repeats < since || !is_repeated(&t->final, since)) {
        check_ack_in_time(s);
        return;
    }
    if (is_response_unheard(t)) {
        return;
    }
    if (is_known(&t->private_contact)) {
        REPORT(s,
               (NAT_CONTACT, &t->final.first, ON_RESPONSE(t, final.last),
                .related_header = SIPCHECK_HEADER_CONTACT),
               "the %u is sent %u times for want of an ACK; its Contact is the private address %s, "
               "but it comes from %s",
               status, t->final.repeats + 1, sipcheck_track_end_text(&t->private_contact).bytes,
               sipcheck_track_end_text(&t->destination).bytes);
    } else if (t->is_acked) {
        REPORT(s, (ACK_UNHEARD, &t->ack, ON_RESPONSE(t, final.last)),
               "the %u is repeated %u times after its ACK, so that does not get through", status,
               t->final.repeats - t->final.repeats_before_reply);
    } else {
        REPORT(s,
               (NO_ACK, &t->final.first, ON_RESPONSE(t, final.last),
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
        REPORT(s, (PRACK_UNANSWERED, &t->prack, ON_RESPONSE(t, reliable.last)),
               "the reliable response is repeated %u times after its PRACK",
               t->reliable.repeats - t->reliable.repeats_before_reply);
    } else {
        REPORT(s, (NO_PRACK, &t->reliable.first, ON_RESPONSE(t, reliable.last)),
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
    sipcheck_track_check_open_overlap(s);
    if (is_silent) {
        report_no_response(s);
    }
    if (t->rseq != 0) {
        check_prack(s);
    }
    if (has_final(t) || (t->has_provisional && is_open_invite(t))) {
        check_response_heard(s);
    }
    if (has_final(t) && t->method == SIPCHECK_METHOD_INVITE) {
        check_ack(s);
    }
    if (t->awaits_notify && !s->call->has_notify && has_timer_run_out(s, t->touched)) {
        REPORT(s, (NO_NOTIFY, &t->sent.first, ON_RESPONSE(t, final.last)),
               "the %s is accepted, but no NOTIFY follows in 32 seconds", name_of(t->method));
    }
    return is_silent;
}
