/* Which SDP is an offer and which its answer: the six patterns of RFC 6337 section 2.2. */
#include "track/check/checks.h"
#include "track/check/media.h"

void sipcheck_track_invited(invitation *invite, const facts *request, bool is_exact) {
    sipcheck_text sdp;
    const presence offer = is_exact ? sipcheck_track_sdp(request, &sdp) : UNKNOWN;
    invite->had_offer = offer == PRESENT;
    invite->may_be_reliable = !is_exact || may_support(request->message, LITERAL("100rel"));
    invite->stage = offer == PRESENT  ? NEGOTIATION_OFFERED
                    : offer == ABSENT ? NEGOTIATION_NO_OFFER
                                      : NEGOTIATION_UNKNOWN;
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
    if (invite->stage == NEGOTIATION_COUNTERED &&
        (method == SIPCHECK_METHOD_ACK ? invite->offer_rseq == 0
                                       : is_prack && invite->offer_rseq == invite->rseq)) {
        answer_response(s, found, sdp);
    } else if (is_prack && invite->stage == NEGOTIATION_NO_OFFER &&
               s->seen->id.cseq == invite->cseq + 1) {
        REPORT(s,
               (OFFER_MISSING, &invite->request, .on = &invite->reliable,
                .source = &s->where->destination, .destination = &s->where->source,
                .reference = "RFC 3262 section 5"),
               "the INVITE has no offer, and neither has its first reliable response");
        invite->stage = NEGOTIATION_UNKNOWN;
    } else if (found == PRESENT &&
               (method == SIPCHECK_METHOD_INVITE || method == SIPCHECK_METHOD_UPDATE ||
                (is_prack && invite->had_offer && invite->stage == NEGOTIATION_DONE))) {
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
        hash = ((hash * 31 + sipcheck_track_hash(each.is.host)) * 31 + each.media.port.value) * 31 +
               (each.codec_count > 0 ? each.codecs[0].type : 0);
    }
    return hash;
}

static void follow_answer(const step *s, const sipcheck_message *request, sipcheck_text sdp,
                          bool is_binding) {
    invitation *invite = &client_of(s)->invite;
    const bool has_preview = invite->stage == NEGOTIATION_PREVIEWED;
    const uint64_t hash = has_preview || !is_binding ? hash_of_media(sdp) : 0;
    if (has_preview && hash != invite->preview_hash) {
        REPORT(s,
               (ANSWER_CHANGED, &invite->preview, .at = {sdp.data, 0},
                .related_header = SIPCHECK_HEADER_CONTENT_TYPE),
               "the %u has another address, port or codec than the same callee's earlier answer",
               s->seen->message->status);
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

static bool blames_media(sipcheck_text reason) {
    return reason.size <= MAX_LABEL_SIZE && (sipcheck_track_mentions(reason, LITERAL("RTP")) ||
                                             sipcheck_track_mentions(reason, LITERAL("media")) ||
                                             sipcheck_track_mentions(reason, LITERAL("audio")));
}

/* The media are not seen, so only a BYE that says so shows that they failed. */
void sipcheck_track_check_media_path(const step *s) {
    if (!blames_media(header_text(s->seen->message, SIPCHECK_HEADER_REASON))) {
        return;
    }
    for (size_t side = 0; side < 2; side++) {
        const party *each = &s->leg->parties[side];
        description read;
        medium first;
        sipcheck_track_open_sdp(text_of(each->sdp), &read);
        if (sipcheck_track_next_medium(&read, &first) != SIPCHECK_OK || first.is.has_ice) {
            continue;
        }
        const sipcheck_endpoint named = sipcheck_track_host_address(first.is.host);
        if (is_behind_nat(&named, &each->address)) {
            REPORT(
                s,
                (NAT_MEDIA, &each->sdp_mark, .header = SIPCHECK_HEADER_REASON,
                 .related_header = SIPCHECK_HEADER_CONTENT_TYPE),
                "the call ends for lack of media, which the SDP from %s asked for at the private "
                "address %s",
                sipcheck_track_end_text(&each->address).bytes,
                sipcheck_track_end_text(&named).bytes);
        }
    }
}
