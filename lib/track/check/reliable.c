/* Reliable provisional responses and PRACK: RFC 3262. */
#include "track/check/checks.h"

uint32_t sipcheck_track_rseq(const sipcheck_message *response) {
    const int64_t rseq = header_number(response, SIPCHECK_HEADER_RSEQ);
    return rseq > 0 && sipcheck_track_lists(response, SIPCHECK_HEADER_REQUIRE, LITERAL("100rel"))
               ? (uint32_t)rseq
               : 0;
}

static void check_rseq(const step *s, uint32_t rseq) {
    const invitation *invite = &client_of(s)->invite;
    const unsigned status = s->seen->message->status;
    if (rseq == invite->rseq && status != invite->reliable_status) {
        REPORT(s, (RSEQ, &invite->reliable, .header = SIPCHECK_HEADER_RSEQ),
               "the %u has RSeq %u, which the %u before it had already", status, rseq,
               invite->reliable_status);
    } else if (rseq != invite->rseq && rseq - 1 != invite->rseq &&
               /* The one before may be repeated late. Each that was missed takes a PRACK. */
               rseq + 1 != invite->rseq) {
        if (rseq < invite->rseq ? invite->rseq - rseq > 16 : rseq - invite->rseq > 16) {
            REPORT(s, (RSEQ, &invite->reliable, .header = SIPCHECK_HEADER_RSEQ),
                   "RSeq goes from %u to %u", invite->rseq, rseq);
        } else if (rseq > invite->rseq) {
            sipcheck_track_suspect(s, EXCHANGE_RSEQ, invite->reliable,
                                   "RSeq rises by more than one");
        }
    }
}

void sipcheck_track_check_provisional(const step *s, const sipcheck_message *request,
                                      uint32_t rseq) {
    invitation *invite = &client_of(s)->invite;
    const sipcheck_message *response = s->seen->message;
    const sipcheck_mark *asked = &s->transaction->sent.first;
    if (request != NULL && rseq != 0 && !may_support(request, LITERAL("100rel"))) {
        REPORT(s,
               (RELIABLE_UNSUPPORTED, asked, .header = SIPCHECK_HEADER_REQUIRE,
                .related_header = SIPCHECK_HEADER_SUPPORTED),
               "the %u is sent reliably, but the INVITE does not list 100rel", response->status);
        invite->may_be_reliable = true;
    }
    /* A proxy may send the others itself. */
    if (request != NULL && !has_header(response, SIPCHECK_HEADER_RSEQ) &&
        (response->status == 180 || response->status == 183) &&
        sipcheck_track_lists(request, SIPCHECK_HEADER_REQUIRE, LITERAL("100rel"))) {
        REPORT(s, (RELIABLE_REQUIRED, asked, .related_header = SIPCHECK_HEADER_REQUIRE),
               "the INVITE requires 100rel, but the %u is not sent reliably", response->status);
    }
    if (rseq != 0 && invite->rseq != 0 && request != NULL) {
        check_rseq(s, rseq);
    }
    if (rseq > invite->rseq) {
        invite->rseq = rseq;
        invite->reliable = s->where->mark;
        invite->reliable_status = response->status;
        invite->is_pracked = false;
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

void sipcheck_track_check_prack(const step *s) {
    party *client = client_of(s);
    invitation *invite = &client->invite;
    sipcheck_value value;
    if (!s->seen->is_exact || !has_value(s->seen->message, SIPCHECK_HEADER_RACK, &value)) {
        invite->has_holes = true;
        return;
    }
    const sipcheck_cseq *rack = &value.cseq;
    note_prack(s, rack);
    const bool is_for_invite =
        rack->number.value == invite->cseq && is_word(rack->method, LITERAL("INVITE"));
    if (is_for_invite && rack->rseq.value == invite->rseq) {
        s->transaction->is_matching_prack = !invite->is_pracked;
        invite->is_pracked = true;
        return;
    }
    /* With no CSeq missing, no other INVITE was sent, nor a PRACK that let the callee go on. But it
     * may be the late copy of a PRACK for a response just before. */
    if (invite->rseq != 0 && !invite->is_pracked && !invite->has_holes &&
        (!is_for_invite || invite->rseq - rack->rseq.value > 2) &&
        (rack->number.value >= invite->cseq || invite->cseq == s->leg->first_cseq)) {
        REPORT(s,
               (RACK, &invite->reliable, .header = SIPCHECK_HEADER_RACK,
                .related_header = SIPCHECK_HEADER_RSEQ),
               "RAck is '%u %u %.*s', but the response that waits for a PRACK calls for '%u %u "
               "INVITE'",
               rack->rseq.value, rack->number.value, SIPCHECK_PRINTF_ARGS(rack->method),
               invite->rseq, invite->cseq);
    }
    invite->has_holes = true;
}
