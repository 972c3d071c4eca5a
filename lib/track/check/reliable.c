/* Reliable provisional responses and PRACK: RFC 3262. */
#include "track/check/checks.h"

enum {
    /* No capture misses so many reliable responses of one callee in a row. */
    MAX_MISSED_RESPONSES = 16,
    /* Nor so many between a response and the late copy of its PRACK. */
    MAX_RACK_LAG = 2
};

uint32_t sipcheck_track_rseq(const sipcheck_message *response) {
    const int64_t rseq = header_number(response, SIPCHECK_HEADER_RSEQ);
    return rseq > 0 && sipcheck_track_lists(response, SIPCHECK_HEADER_REQUIRE, LITERAL("100rel"))
               ? (uint32_t)rseq
               : 0;
}

static void check_rseq(const step *s, uint32_t rseq) {
    const invitation *invite = &client_of(s)->invite;
    const unsigned status = s->seen->message->status;
    const blame what = BLAME(RSEQ, &invite->reliable, .header = SIPCHECK_HEADER_RSEQ);
    const uint32_t distance = rseq > invite->rseq ? rseq - invite->rseq : invite->rseq - rseq;
    /* If the first one took the first PRACK, none came before it. Any since may be repeated late.
     */
    const bool is_before_first =
        rseq < invite->first_rseq && invite->pracked_rseq != 0 && !invite->has_holes;
    if (distance == 0 && status != invite->reliable_status) {
        REPORT_BLAME(s, what, "the %u has RSeq %u, which the %u before it had already", status,
                     rseq, invite->reliable_status);
    } else if (distance > MAX_MISSED_RESPONSES || is_before_first) {
        REPORT_BLAME(s, what, "RSeq goes from %u to %u", invite->rseq, rseq);
    } else if (rseq > invite->rseq && distance > 1) {
        sipcheck_track_suspect(s, EXCHANGE_RSEQ, invite->reliable, "RSeq rises by more than one");
    }
}

void sipcheck_track_check_provisional(const step *s, uint32_t rseq) {
    const invite_terms *terms = &s->transaction->terms;
    const bool is_exact = s->seen->is_exact;
    invitation *invite = &client_of(s)->invite;
    const sipcheck_message *response = s->seen->message;
    const sipcheck_mark *asked = &s->transaction->sent.first;
    if (is_exact && rseq != 0 && !terms->may_be_reliable) {
        REPORT(s,
               (RELIABLE_UNSUPPORTED, asked, .header = SIPCHECK_HEADER_REQUIRE,
                .related_header = SIPCHECK_HEADER_SUPPORTED),
               "the %u is sent reliably, but the INVITE does not list 100rel", response->status);
        invite->may_be_reliable = true;
    }
    /* A proxy may send the others itself. */
    const bool is_callees = response->status == 180 || response->status == 183;
    if (is_exact && terms->must_be_reliable && is_callees &&
        !has_header(response, SIPCHECK_HEADER_RSEQ)) {
        REPORT(s, (RELIABLE_REQUIRED, asked, .related_header = SIPCHECK_HEADER_REQUIRE),
               "the INVITE requires 100rel, but the %u is not sent reliably", response->status);
    }
    if (is_exact && rseq != 0 && invite->rseq != 0) {
        check_rseq(s, rseq);
    }
    if (rseq > invite->rseq) {
        invite->first_rseq = invite->rseq == 0 ? rseq : invite->first_rseq;
        invite->rseq = rseq;
        invite->reliable = s->where->mark;
        invite->reliable_status = response->status;
    }
}

/* On every hop, since the response is repeated on each if the PRACK does not get through. */
static void note_prack(const step *s, const sipcheck_cseq *rack) {
    for (transaction *t = s->call->transactions; t != NULL; t = t->next) {
        if (t->rseq == rack->rseq.value && t->reliable_tag == s->seen->id.to_tag &&
            !t->is_pracked) {
            t->is_pracked = true;
            t->prack = s->where->mark;
            t->reliable.repeats_before_reply = t->reliable.repeats;
        }
    }
}

/* With no CSeq missing, no other INVITE was sent, nor a PRACK that let the callee go on. */
static void check_rack(const step *s, const sipcheck_cseq *rack, bool is_for_invite) {
    const invitation *invite = &client_of(s)->invite;
    const uint32_t rseq = rack->rseq.value;
    const bool is_waiting = invite->rseq != invite->pracked_rseq;
    const bool is_for_older_invite =
        rack->number.value < invite->cseq && invite->cseq != s->leg->first_cseq;
    const bool is_next_in_line = is_for_invite && rseq >= invite->first_rseq &&
                                 rseq > invite->pracked_rseq && rseq < invite->rseq;
    if (!is_waiting || invite->has_holes || is_for_older_invite || is_next_in_line) {
        return;
    }
    const bool may_be_late =
        is_for_invite && rseq < invite->rseq && (uint64_t)rseq + MAX_RACK_LAG >= invite->first_rseq;
    const blame what = {may_be_late ? EXCHANGE_UNMATCHED : EXCHANGE_RACK, &invite->reliable,
                        .header = SIPCHECK_HEADER_RACK, .related_header = SIPCHECK_HEADER_RSEQ,
                        .reference = "RFC 3262 section 7.2"};
    REPORT_BLAME(
        s, what,
        "RAck is '%u %u %.*s', but the response that waits for a PRACK calls for '%u %u INVITE'",
        rseq, rack->number.value, SIPCHECK_PRINTF_ARGS(rack->method), invite->rseq, invite->cseq);
}

void sipcheck_track_check_prack(const step *s) {
    invitation *invite = &client_of(s)->invite;
    sipcheck_value value;
    if (s->seen->is_exact && has_value(s->seen->message, SIPCHECK_HEADER_RACK, &value)) {
        const sipcheck_cseq *rack = &value.cseq;
        const bool is_for_invite =
            rack->number.value == invite->cseq && is_word(rack->method, LITERAL("INVITE"));
        note_prack(s, rack);
        if (is_for_invite && rack->rseq.value == invite->rseq) {
            s->transaction->is_matching_prack = invite->pracked_rseq != invite->rseq;
            invite->pracked_rseq = invite->rseq;
            return;
        }
        check_rack(s, rack, is_for_invite);
    }
    invite->has_holes = true;
    s->call->has_stray_prack = true;
}

void sipcheck_track_check_refused_prack(const step *s) {
    const transaction *t = s->transaction;
    invitation *invite = &client_of(s)->invite;
    if (!invite->is_pending || !s->seen->is_exact || t->sent.repeats > 0) {
        return;
    }
    invite->has_holes = true;
    if (t->is_matching_prack) {
        REPORT(s, (PRACK_UNANSWERED, &t->sent.first, .related_header = SIPCHECK_HEADER_RACK),
               "the PRACK gets a 481, though its RAck matches the reliable response");
    } else {
        REPORT(s,
               (UNMATCHED, &invite->request, ON_REQUEST(t, sent.first),
                .reference = "RFC 3262 section 4"),
               "the PRACK gets a 481, as no reliable response to the INVITE waits for it");
    }
}
