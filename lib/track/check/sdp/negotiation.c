/* Which SDP is an offer and which its answer: the six patterns of RFC 6337 section 2.2. */
#include "track/check/checks.h"
#include "track/state/media.h"

invite_terms sipcheck_track_terms(const facts *invite) {
    sipcheck_text sdp;
    return (invite_terms){
        .offer = sipcheck_track_sdp(invite, &sdp),
        .may_be_reliable = !invite->is_exact || may_support(invite->message, LITERAL("100rel")),
        .must_be_reliable =
            invite->is_exact &&
            sipcheck_track_lists(invite->message, SIPCHECK_HEADER_REQUIRE, LITERAL("100rel")),
    };
}

invitation sipcheck_track_invitation(const transaction *invite) {
    static const negotiation stages[] = {[UNKNOWN] = NEGOTIATION_UNKNOWN,
                                         [ABSENT] = NEGOTIATION_NO_OFFER,
                                         [PRESENT] = NEGOTIATION_OFFERED};
    return (invitation){.request = invite->sent.first,
                        .cseq = invite->id.cseq,
                        .stage = stages[invite->terms.offer],
                        .is_pending = true,
                        .had_offer = invite->terms.offer == PRESENT,
                        .may_be_reliable = invite->terms.may_be_reliable};
}

static void agree(const step *s, party *sender, sipcheck_text sdp, sipcheck_mark mark) {
    sipcheck_track_keep(s, &sender->sdp, sdp);
    sender->sdp_mark = mark;
    sender->sdp_cseq = s->seen->id.cseq;
    sender->sdp_side = (uint8_t)s->side;
    sender->is_first_sdp = s->leg->serial == 0;
}

/* A reliable response and its PRACK may have been missed, and have held what is not here. */
static void report_missing(const step *s, exchange_rule rule, const sipcheck_mark *related,
                           const char *sentence) {
    const invitation *invite = &client_of(s)->invite;
    if (!invite->may_be_reliable) {
        const blame what = {rule, related, .related_header = SIPCHECK_HEADER_CONTENT_TYPE};
        REPORT_BLAME(s, what, "%s", sentence);
    } else if (!invite->has_holes) {
        sipcheck_track_suspect(s, rule, *related, sentence);
    }
}

static void answer_response(const step *s, presence found, sipcheck_text sdp) {
    leg *dialog = s->leg;
    invitation *invite = &client_of(s)->invite;
    if (found == PRESENT && dialog->offer.data != NULL) {
        sipcheck_track_check_answer(s, text_of(dialog->offer), &dialog->offer_mark, sdp);
        sipcheck_track_check_revision(s, client_of(s), sdp);
        agree(s, client_of(s), sdp, s->where->mark);
        agree(s, server_of(s), text_of(dialog->offer), dialog->offer_mark);
    } else if (found == ABSENT && s->seen->method == SIPCHECK_METHOD_ACK) {
        report_missing(s, EXCHANGE_ANSWER_MISSING, &dialog->offer_mark,
                       "the 2xx has an offer, but its ACK has no answer");
    } else if (found == ABSENT && s->seen->id.cseq == invite->cseq + 1) {
        REPORT(s,
               (ANSWER_MISSING, &dialog->offer_mark, .related_header = SIPCHECK_HEADER_CONTENT_TYPE,
                .reference = "RFC 3262 section 5"),
               "the reliable response has an offer, but its PRACK has no answer");
    }
    invite->stage = NEGOTIATION_DONE;
    forget(s, &dialog->offer);
}

void sipcheck_track_negotiate_request(const step *s) {
    invitation *invite = &client_of(s)->invite;
    const sipcheck_method method = s->seen->method;
    sipcheck_text sdp = {0};
    const presence found = sipcheck_track_sdp(s->seen, &sdp);
    const bool is_prack = method == SIPCHECK_METHOD_PRACK && s->transaction->is_matching_prack;
    const bool acknowledges_offer = method == SIPCHECK_METHOD_ACK
                                        ? invite->offer_rseq == 0
                                        : is_prack && invite->offer_rseq == invite->rseq;
    const bool may_offer = method == SIPCHECK_METHOD_INVITE || method == SIPCHECK_METHOD_UPDATE ||
                           (is_prack && invite->had_offer && invite->stage == NEGOTIATION_DONE);
    if (invite->stage == NEGOTIATION_COUNTERED && acknowledges_offer) {
        answer_response(s, found, sdp);
    } else if (is_prack && invite->stage == NEGOTIATION_NO_OFFER) {
        invite->stage = NEGOTIATION_UNKNOWN;
    } else if (found == PRESENT && may_offer) {
        s->transaction->has_offer = true;
        if (s->seen->id.cseq >= client_of(s)->cseq) {
            sipcheck_track_check_revision(s, client_of(s), sdp);
        }
    }
}

static bool find_offer(const step *s, const sipcheck_message *request, sipcheck_text *offer) {
    const facts read = {
        .message = request, .is_exact = true, .is_body_exact = s->transaction->is_body_exact};
    return request != NULL && sipcheck_track_sdp(&read, offer) == PRESENT;
}

static void answer_request(const step *s, const sipcheck_message *request, sipcheck_text answer,
                           bool is_binding) {
    const sipcheck_mark *offered = &s->transaction->sent.first;
    sipcheck_text offer;
    if (!find_offer(s, request, &offer)) {
        return;
    }
    sipcheck_track_check_answer(s, offer, offered, answer);
    /* Else a later exchange has overtaken this one. */
    if (s->transaction->serial == s->leg->serial) {
        sipcheck_track_check_revision(s, server_of(s), answer);
        if (is_binding) {
            agree(s, client_of(s), offer, *offered);
            agree(s, server_of(s), answer, s->where->mark);
        }
    }
}

/* Where the media go, and in which codec. */
static uint64_t hash_of_media(sipcheck_text sdp) {
    description read;
    medium each;
    uint64_t hash = 0;
    sipcheck_track_open_sdp(sdp, &read);
    while (sipcheck_track_next_medium(&read, &each) == SIPCHECK_OK) {
        hash = mix(hash, sipcheck_track_hash(each.is.connection_line));
        hash =
            mix(mix(hash, each.media.port.value), each.codec_count > 0 ? each.codecs[0].type : 0);
    }
    return hash;
}

static void report_changed(const step *s, const sipcheck_mark *earlier, sipcheck_text sdp) {
    REPORT(s,
           (ANSWER_CHANGED, earlier, .at = {sdp.data, 0},
            .related_header = SIPCHECK_HEADER_CONTENT_TYPE),
           "the %u has another address, port or codec than the same callee's earlier answer",
           s->seen->message->status);
}

/* With the same o= line, no exchange that was missed can explain a change. */
static void check_repeated_answer(const step *s, sipcheck_text sdp) {
    const party *callee = server_of(s);
    description was;
    description now;
    if (callee->sdp.data == NULL || sipcheck_text_equal(text_of(callee->sdp), sdp)) {
        return;
    }
    sipcheck_track_open_sdp(text_of(callee->sdp), &was);
    sipcheck_track_open_sdp(sdp, &now);
    if (sipcheck_text_equal(was.origin_line, now.origin_line) &&
        hash_of_media(text_of(callee->sdp)) != hash_of_media(sdp)) {
        report_changed(s, &callee->sdp_mark, sdp);
    }
}

static void follow_answer(const step *s, const sipcheck_message *request, sipcheck_text sdp,
                          bool is_binding) {
    invitation *invite = &client_of(s)->invite;
    const bool has_preview = invite->stage == NEGOTIATION_PREVIEWED;
    const uint64_t hash = has_preview || !is_binding ? hash_of_media(sdp) : 0;
    if (has_preview && hash != invite->preview_hash) {
        report_changed(s, &invite->preview, sdp);
    }
    if (is_binding || !has_preview) {
        answer_request(s, request, sdp, is_binding);
        invite->stage = is_binding ? NEGOTIATION_DONE : NEGOTIATION_PREVIEWED;
        invite->preview = s->where->mark;
        invite->preview_hash = hash;
    }
}

static void follow_invite(const step *s, const sipcheck_message *request, presence found,
                          sipcheck_text sdp, bool is_binding) {
    invitation *invite = &client_of(s)->invite;
    const bool is_final = s->seen->message->status >= 200;
    const bool is_offered =
        invite->stage == NEGOTIATION_OFFERED || invite->stage == NEGOTIATION_PREVIEWED;
    if (invite->stage == NEGOTIATION_DONE && found == PRESENT) {
        check_repeated_answer(s, sdp);
    }
    if (!is_offered && invite->stage != NEGOTIATION_NO_OFFER) {
        return;
    }
    if (found == UNKNOWN || invite->has_holes || s->transaction->serial != s->leg->serial) {
        invite->stage = NEGOTIATION_UNKNOWN;
    } else if (found == ABSENT && is_final) {
        report_missing(s, is_offered ? EXCHANGE_ANSWER_MISSING : EXCHANGE_OFFER_MISSING,
                       &invite->request,
                       !is_offered ? "the INVITE has no offer, and neither has its 2xx"
                       : invite->stage == NEGOTIATION_PREVIEWED
                           ? "the 2xx has no answer, and the earlier one was not sent reliably"
                           : "the INVITE has an offer, but its 2xx has no answer");
        invite->stage = NEGOTIATION_UNKNOWN;
    } else if (found == ABSENT && is_binding && !is_offered) {
        sipcheck_track_suspect(
            s, EXCHANGE_OFFER_MISSING, invite->request,
            "the INVITE has no offer, and neither has its first reliable response");
    } else if (found == PRESENT && is_offered) {
        follow_answer(s, request, sdp, is_binding);
    } else if (found == PRESENT && is_binding) {
        sipcheck_track_check_revision(s, server_of(s), sdp);
        sipcheck_track_keep(s, &s->leg->offer, sdp);
        s->leg->offer_mark = s->where->mark;
        invite->offer_rseq = is_final ? 0 : invite->rseq;
        invite->stage = NEGOTIATION_COUNTERED;
    }
}

void sipcheck_track_negotiate_response(const step *s, const sipcheck_message *request,
                                       bool is_reliable) {
    const bool is_final = s->seen->message->status >= 200;
    sipcheck_text sdp = {0};
    const presence found = request != NULL ? sipcheck_track_sdp(s->seen, &sdp) : UNKNOWN;
    if (s->seen->method == SIPCHECK_METHOD_INVITE) {
        follow_invite(s, request, found, sdp, is_final || is_reliable);
    } else if (s->transaction->has_offer && is_final && found == PRESENT) {
        answer_request(s, request, sdp, true);
    } else if (s->transaction->has_offer && is_final && found == ABSENT) {
        REPORT(s,
               (ANSWER_MISSING, &s->transaction->sent.first,
                .related_header = SIPCHECK_HEADER_CONTENT_TYPE,
                .reference = "RFC 6337 section 2.2"),
               "the %s has an offer, but its 2xx has no answer", name_of(s->seen->method));
    }
}
