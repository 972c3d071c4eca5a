/* An answer against its offer: RFC 3264 section 6, RFC 4568 and RFC 4145. */
#include "track/check/checks.h"
#include "track/state/media.h"

typedef struct stream_pair {
    const step *s;
    const sipcheck_mark *offered;
    /* The streams of a bundle have their keys and roles once for all (RFC 9143 section 7.1.3). */
    bool is_keyed_by_bundle;
    medium offer, answer;
} stream_pair;

#define IN_SDP(rule, pair, place)                                                                  \
    (rule, (pair)->offered, .at = (place), .related_header = SIPCHECK_HEADER_CONTENT_TYPE)

/* These carry no speech or picture by themselves. */
static bool is_auxiliary(const codec *each) {
    static const char *const names[] = {"telephone-event", "CN", "rtx", "ulpfec", "flexfec"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        if (is_word(each->name, sipcheck_text_of(names[i]))) {
            return true;
        }
    }
    return each->type == 13 && each->name.data == NULL;
}

/* RFC 3551 section 6. Only these few are ever given a dynamic type as well. */
static codec with_name(codec each) {
    static const char *const names[] = {
        [0] = "PCMU", [3] = "GSM", [4] = "G723", [8] = "PCMA", [9] = "G722", [18] = "G729"};
    if (each.name.data == NULL && each.type < COUNT_OF(names)) {
        each.name = sipcheck_text_of(names[each.type]);
        each.clock_rate = 8000;
    }
    return each;
}

/* A static type, or one that lacks its a=rtpmap, is told by its number. */
static bool may_be_same(const codec *a, const codec *b) {
    if (a->type == b->type &&
        (a->type < FIRST_DYNAMIC_TYPE || a->name.data == NULL || b->name.data == NULL)) {
        return true;
    }
    const codec named_a = with_name(*a);
    const codec named_b = with_name(*b);
    return named_a.name.data != NULL && same_codec(&named_a, &named_b);
}

static bool has_common_codec(const medium *offer, const medium *answer) {
    bool has_main = false;
    bool shares_auxiliary = false;
    for (const codec *a = offer->codecs; a < offer->codecs + offer->codec_count; a++) {
        const bool is_main = !is_auxiliary(a);
        has_main |= is_main;
        for (size_t i = 0; i < answer->codec_count; i++) {
            if (may_be_same(a, &answer->codecs[i])) {
                if (is_main) {
                    return true;
                }
                shares_auxiliary = true;
            }
        }
    }
    return shares_auxiliary && !has_main;
}

static void check_codecs(const stream_pair *p) {
    if (p->offer.codec_count == 0 || p->answer.codec_count == 0) {
        return;
    }
    const codec *was = NULL;
    const codec *now = NULL;
    if (!has_common_codec(&p->offer, &p->answer)) {
        REPORT(p->s, IN_SDP(SDP_NO_COMMON_CODEC, p, p->answer.media.formats),
               "the answer accepts the %.*s stream with '%.*s', but no codec of those is among the "
               "offer's '%.*s'",
               SIPCHECK_PRINTF_ARGS(p->answer.media.type),
               SIPCHECK_PRINTF_ARGS(p->answer.media.formats),
               SIPCHECK_PRINTF_ARGS(p->offer.media.formats));
    } else if ((now = sipcheck_track_find_remapped(&p->offer, &p->answer, &was)) != NULL) {
        REPORT(p->s, IN_SDP(SDP_PAYLOAD_CLASH, p, now->name),
               "payload type %u is %.*s/%u in the answer, but %.*s/%u in the offer", now->type,
               SIPCHECK_PRINTF_ARGS(now->name), now->clock_rate, SIPCHECK_PRINTF_ARGS(was->name),
               was->clock_rate);
    }
}

/* There the answer repeats the offer's direction (RFC 3264 section 6.2). */
static bool is_multicast_stream(const medium *offer) {
    sipcheck_sdp_address address;
    sipcheck_track_connection(offer, &address);
    const sipcheck_endpoint group = sipcheck_track_host_address(address.host);
    return is_multicast(&group);
}

static void check_direction(const stream_pair *p) {
    static const struct {
        const char *name;
        bool sends, receives;
    } directions[] = {
        [SIPCHECK_SDP_DIRECTION_SENDRECV] = {"sendrecv", true, true},
        [SIPCHECK_SDP_DIRECTION_SENDONLY] = {"sendonly", true, false},
        [SIPCHECK_SDP_DIRECTION_RECVONLY] = {"recvonly", false, true},
        [SIPCHECK_SDP_DIRECTION_INACTIVE] = {"inactive", false, false},
    };
    const sipcheck_sdp_direction offered = p->offer.is.direction;
    const sipcheck_sdp_direction answered = p->answer.is.direction;
    const sipcheck_text line = p->answer.is.direction_line;
    const bool does_more = (directions[answered].sends && !directions[offered].receives) ||
                           (directions[answered].receives && !directions[offered].sends);
    if (does_more && !is_multicast_stream(&p->offer)) {
        REPORT(p->s, IN_SDP(SDP_DIRECTION, p, line.data != NULL ? line : p->answer.line),
               "the %.*s stream is offered as %s, but answered as %s%s",
               SIPCHECK_PRINTF_ARGS(p->answer.media.type), directions[offered].name,
               directions[answered].name, line.data != NULL ? "" : ", which is the default");
    }
}

/* Keys that were masked or replaced are alike too, but have few different bytes. */
static bool is_same_key(sipcheck_text offered, sipcheck_text answered) {
    uint64_t seen = 0;
    for (size_t i = strlen("inline:"); i < offered.size && offered.data[i] != '|'; i++) {
        seen |= UINT64_C(1) << (offered.data[i] & 63);
    }
    return __builtin_popcountll(seen) > 16 && sipcheck_text_equal(offered, answered);
}

static void check_chosen_crypto(const stream_pair *p) {
    const medium *offer = &p->offer;
    const sipcheck_sdp_crypto *chosen = &p->answer.cryptos[0];
    for (size_t i = 0; i < offer->crypto_count; i++) {
        const sipcheck_sdp_crypto *each = &offer->cryptos[i];
        if (each->tag.value == chosen->tag.value &&
            sipcheck_text_equal_nocase(each->suite, chosen->suite)) {
            if (is_same_key(each->keys, chosen->keys)) {
                REPORT(p->s,
                       (SDP_SRTP, p->offered, .at = chosen->tag.text,
                        .related_header = SIPCHECK_HEADER_CONTENT_TYPE,
                        .reference = "RFC 4568 section 7.1.2"),
                       "the answer's a=crypto has the offer's key, and not one of its own");
            }
            return;
        }
    }
    REPORT(p->s, IN_SDP(SDP_SRTP, p, chosen->tag.text),
           "the answer's a=crypto has tag %u, but the offer has none with that tag and its suite",
           chosen->tag.value);
}

static void check_crypto(const stream_pair *p) {
    const medium *answer = &p->answer;
    const bool is_offered = p->offer.crypto_count > 0;
    if (!is_offered && answer->crypto_count == 0) {
        return;
    }
    const bool needs_crypto = sipcheck_track_mentions(answer->media.protocol, LITERAL("SAVP")) &&
                              !answer->is.has_fingerprint && !answer->is.has_other_keying;
    if (answer->crypto_count == 1 && (is_offered || needs_crypto)) {
        check_chosen_crypto(p);
    } else if (answer->crypto_count > 1 && (is_offered || needs_crypto)) {
        REPORT(p->s, IN_SDP(SDP_SRTP, p, answer->line),
               "the answer has %zu a=crypto lines for one stream, and so does not choose",
               answer->crypto_count);
    } else if (needs_crypto && !p->is_keyed_by_bundle) {
        REPORT(p->s, IN_SDP(SDP_SRTP, p, answer->line),
               "the answer accepts an SRTP stream, but has no a=crypto");
    }
}

static bool uses_dtls(const stream_pair *p) {
    const sipcheck_text protocol = p->answer.media.protocol;
    if (!p->offer.is.has_fingerprint || p->answer.crypto_count > 0) {
        return false;
    }
    const bool has_other_keys = p->offer.crypto_count > 0 || p->answer.is.has_other_keying;
    return sipcheck_track_mentions(protocol, LITERAL("TLS")) ||
           (!has_other_keys && sipcheck_track_mentions(protocol, LITERAL("SAVP")));
}

/* The table in RFC 4145 section 4.1. */
static bool fits_role(sipcheck_text offered, sipcheck_text answered) {
    return is_word(answered, LITERAL("holdconn")) ||
           !(is_word(answered, LITERAL("actpass")) || is_word(offered, LITERAL("holdconn")) ||
             sipcheck_text_equal_nocase(offered, answered));
}

static void check_dtls(const stream_pair *p) {
    const media_settings *offer = &p->offer.is;
    const media_settings *answer = &p->answer.is;
    const bool needs_own = uses_dtls(p) && !p->is_keyed_by_bundle;
    blame what = BLAME(SDP_DTLS, p->offered, .at = p->answer.line,
                       .related_header = SIPCHECK_HEADER_CONTENT_TYPE);
    if (needs_own && !answer->has_fingerprint) {
        what.reference = "RFC 8122 section 5";
        REPORT_BLAME(p->s, what, "the answer accepts a DTLS stream, but has no a=fingerprint");
    } else if (offer->setup.size == 0) {
        return;
    } else if (answer->setup.size > 0 && !fits_role(offer->setup, answer->setup)) {
        what.at = answer->setup;
        REPORT_BLAME(p->s, what,
                     "a=setup:%.*s is answered with %.*s, so it is not settled who connects",
                     SIPCHECK_PRINTF_ARGS(offer->setup), SIPCHECK_PRINTF_ARGS(answer->setup));
    } else if (answer->setup.size == 0 && needs_own &&
               has_prefix(p->answer.media.protocol, LITERAL("UDP/"))) {
        what.reference = "RFC 5763 section 5";
        REPORT_BLAME(p->s, what, "the answer accepts a DTLS stream, but has no a=setup");
    }
}

static void check_stream(const stream_pair *p, size_t number) {
    const sipcheck_sdp_media *offer = &p->offer.media;
    const sipcheck_sdp_media *answer = &p->answer.media;
    /* With RFC 5939, the answer may take up an alternative that the m= line does not show. */
    if (answer->port.value == 0 || p->offer.is.has_capabilities) {
        return;
    }
    if (!sipcheck_text_equal_nocase(offer->type, answer->type)) {
        REPORT(p->s, IN_SDP(SDP_STREAMS, p, answer->type),
               "m= line %zu is %.*s in the answer, but %.*s in the offer", number,
               SIPCHECK_PRINTF_ARGS(answer->type), SIPCHECK_PRINTF_ARGS(offer->type));
    } else if (offer->port.value == 0) {
        if (!p->offer.is.is_bundled) {
            REPORT(p->s,
                   (SDP_STREAMS, p->offered, .at = answer->port.text,
                    .related_header = SIPCHECK_HEADER_CONTENT_TYPE,
                    .reference = "RFC 3264 section 8.2"),
                   "the answer gives a port to the %.*s stream, which the offer closes with port 0",
                   SIPCHECK_PRINTF_ARGS(answer->type));
        }
    } else if (!sipcheck_text_equal_nocase(offer->protocol, answer->protocol)) {
        REPORT(p->s, IN_SDP(SDP_PROTOCOL, p, answer->protocol),
               "the %.*s stream is offered as %.*s, but answered as %.*s",
               SIPCHECK_PRINTF_ARGS(answer->type), SIPCHECK_PRINTF_ARGS(offer->protocol),
               SIPCHECK_PRINTF_ARGS(answer->protocol));
    } else if (!p->offer.is.is_partly_read && !p->answer.is.is_partly_read) {
        check_codecs(p);
        check_direction(p);
        check_crypto(p);
        check_dtls(p);
    }
}

void sipcheck_track_check_answer(const step *s, sipcheck_text offer, const sipcheck_mark *offered,
                                 sipcheck_text answer) {
    stream_pair p;
    p.s = s;
    p.offered = offered;
    const size_t offered_count = sipcheck_track_count_media(offer);
    const size_t answered_count = sipcheck_track_count_media(answer);
    if (offered_count != answered_count) {
        REPORT(s, IN_SDP(SDP_STREAMS, &p, ((sipcheck_text){answer.data, 0})),
               "the offer has %zu m= line%s, but the answer has %zu", offered_count,
               plural(offered_count), answered_count);
        return;
    }
    description of_offer;
    description of_answer;
    sipcheck_track_open_sdp(offer, &of_offer);
    sipcheck_track_open_sdp(answer, &of_answer);
    p.is_keyed_by_bundle = answered_count > 1 && of_answer.session.is_bundled &&
                           (sipcheck_track_mentions(answer, LITERAL("a=fingerprint")) ||
                            sipcheck_track_mentions(answer, LITERAL("a=crypto")));
    for (size_t number = 1; sipcheck_track_next_medium(&of_offer, &p.offer) == SIPCHECK_OK &&
                            sipcheck_track_next_medium(&of_answer, &p.answer) == SIPCHECK_OK;
         number++) {
        check_stream(&p, number);
    }
}
