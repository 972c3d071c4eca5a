/* Offers and answers: RFC 9248 section 6. An answer must follow its offer, so the profile, the
 * codecs and their feedback are judged only in what is sure to be an offer. */
#include "json/rue/rue.h"

enum {
    ANY_PAYLOAD_TYPE = PAYLOAD_TYPES,
    DTMF_EVENTS = (1 << 12) - 1,
    TEXT_GENERATIONS = 3
};

/* What a section has. */
enum {
    HAS_FINGERPRINT = 1,
    HAS_UFRAG = 2,
    HAS_PASSWORD = 4,
    HAS_BUNDLE = 8
};

/* What a payload type is, and has. */
enum {
    IS_LISTED = 1,
    IS_H264 = 2,
    IS_T140 = 4,
    IS_RED = 8,
    IS_DTMF = 16,
    HAS_FIR = 32,
    HAS_NACK = 64,
    HAS_PLI = 128
};

typedef struct medium {
    sipcheck_sdp_line line;
    uint8_t types[PAYLOAD_TYPES + 1];
    sipcheck_text params[PAYLOAD_TYPES];
} medium;

static bool is(sipcheck_text text, const char *word) {
    return sipcheck_text_equal_nocase(text, sipcheck_text_of(word));
}

static unsigned transport_of(sipcheck_text section) {
    unsigned has = 0;
    sipcheck_sdp_line line;
    while (sipcheck_sdp_next_line(&section, &line) != SIPCHECK_END) {
        has |= is(line.name, "fingerprint") ? HAS_FINGERPRINT : 0;
        has |= is(line.name, "ice-ufrag") ? HAS_UFRAG : 0;
        has |= is(line.name, "ice-pwd") ? HAS_PASSWORD : 0;
        has |= line.view == SIPCHECK_SDP_VIEW_GROUP && is(line.group.semantics, "BUNDLE")
                   ? HAS_BUNDLE
                   : 0;
    }
    return has;
}

static uint8_t codec_of(const sipcheck_sdp_rtpmap *map) {
    static const struct {
        const char *name;
        uint32_t clock_rate; /* 0 for any. */
        uint8_t flag;
    } codecs[] = {{"H264", 90000, IS_H264},
                  {"t140", 1000, IS_T140},
                  {"red", 1000, IS_RED},
                  {"telephone-event", 0, IS_DTMF}};
    for (size_t i = 0; i < COUNT_OF(codecs); i++) {
        if (is(map->encoding, codecs[i].name) &&
            (codecs[i].clock_rate == 0 || codecs[i].clock_rate == map->clock_rate.value)) {
            return codecs[i].flag;
        }
    }
    return 0;
}

static uint8_t feedback_of(const sipcheck_sdp_rtcp_fb *feedback) {
    if (is(feedback->type, "nack")) {
        return is(feedback->param, "") ? HAS_NACK : is(feedback->param, "pli") ? HAS_PLI : 0;
    }
    return is(feedback->type, "ccm") && is(feedback->param, "fir") ? HAS_FIR : 0;
}

static void read_formats(medium *m, sipcheck_text attributes) {
    uint64_t type = 0;
    sipcheck_text word;
    for (sipcheck_text rest = m->line.media.formats; sipcheck_sdp_next_word(&rest, &word);) {
        if (read_payload_type(word, &type)) {
            m->types[type] |= IS_LISTED;
        }
    }
    sipcheck_sdp_line line;
    while (sipcheck_sdp_next_line(&attributes, &line) != SIPCHECK_END) {
        if (line.view == SIPCHECK_SDP_VIEW_RTPMAP) {
            m->types[line.rtpmap.payload_type.value] |= codec_of(&line.rtpmap);
        } else if (line.view == SIPCHECK_SDP_VIEW_FMTP &&
                   read_payload_type(line.fmtp.format, &type)) {
            m->params[type] = text_trim(line.fmtp.params);
        } else if (line.view == SIPCHECK_SDP_VIEW_RTCP_FB && is(line.rtcp_fb.format, "*")) {
            m->types[ANY_PAYLOAD_TYPE] |= feedback_of(&line.rtcp_fb);
        } else if (line.view == SIPCHECK_SDP_VIEW_RTCP_FB &&
                   read_payload_type(line.rtcp_fb.format, &type)) {
            m->types[type] |= feedback_of(&line.rtcp_fb);
        }
    }
}

static bool is_offered(const medium *m, uint64_t type, unsigned codec) {
    return (m->types[type] & (codec | IS_LISTED)) == (codec | IS_LISTED);
}

/* All flags of the listed payload types of that codec, or with 0 of any. */
static unsigned flags_of(const medium *m, unsigned codec) {
    unsigned flags = 0;
    for (size_t type = 0; type < PAYLOAD_TYPES; type++) {
        flags |= is_offered(m, type, codec) ? m->types[type] | m->types[ANY_PAYLOAD_TYPE] : 0U;
    }
    return flags;
}

static void check_video_offer(rue_check *c, const medium *m) {
    static const struct {
        const sipcheck_rule *rule;
        const char *value;
        unsigned flag;
    } needed[] = {{RULE(RUE_VIDEO_FIR), "ccm fir", HAS_FIR},
                  {RULE(RUE_VIDEO_NACK), "nack", HAS_NACK},
                  {RULE(RUE_VIDEO_NACK), "nack pli", HAS_PLI}};
    unsigned flags = flags_of(m, IS_H264);
    if (flags == 0) {
        REPORT(&c->reporter, RULE(RUE_VIDEO_H264), m->line.text, "add H264/90000",
               "the device offers video without H.264");
        flags = flags_of(m, 0);
    }
    for (size_t i = 0; i < COUNT_OF(needed); i++) {
        if ((flags & needed[i].flag) == 0) {
            REPORT(&c->reporter, needed[i].rule, m->line.text, NULL,
                   "the device offers video with no a=rtcp-fb for '%s'", needed[i].value);
        }
    }
}

/* RFC 4103 section 7.2: "98/98/98". */
static bool has_generations(const medium *m, sipcheck_text params) {
    size_t count = 0;
    for (uint64_t type = 0; params.data != NULL; count++) {
        if (!read_payload_type(take_until(&params, '/'), &type) || !is_offered(m, type, IS_T140)) {
            return false;
        }
    }
    return count >= TEXT_GENERATIONS;
}

static void check_text(rue_check *c, const medium *m, bool is_offer) {
    if (flags_of(m, IS_T140) == 0) {
        REPORT(&c->reporter, RULE(RUE_TEXT_T140), m->line.text, "add t140/1000",
               "the text medium has no T.140 payload type");
        return;
    }
    bool is_redundant = false;
    for (size_t type = 0; type < PAYLOAD_TYPES; type++) {
        is_redundant |= is_offered(m, type, IS_RED) && has_generations(m, m->params[type]);
    }
    if (is_offer && !is_redundant) {
        REPORT(&c->reporter, RULE(RUE_TEXT_REDUNDANCY), m->line.text,
               "add red/1000, with an a=fmtp such as '100 98/98/98'",
               "the text offer lacks two redundant generations of T.140");
    }
}

/* RFC 4733 section 2.4.1: "0-15,66". */
static bool covers_dtmf(sipcheck_text events) {
    unsigned covered = 0;
    while (events.data != NULL) {
        sipcheck_text range = text_trim(take_until(&events, ','));
        uint64_t first = 0;
        uint64_t last = 0;
        const sipcheck_text start = take_until(&range, '-');
        if (read_decimal(start, &first) &&
            read_decimal(range.data != NULL ? range : start, &last)) {
            for (; first <= last && first < 12; first++) {
                covered |= 1U << first;
            }
        }
    }
    return covered == DTMF_EVENTS;
}

static void check_audio_offer(rue_check *c, const medium *m) {
    for (size_t type = 0; type < PAYLOAD_TYPES; type++) {
        const sipcheck_text events = m->params[type];
        if (is_offered(m, type, IS_DTMF) && events.data != NULL && !covers_dtmf(events)) {
            REPORT(&c->reporter, RULE(RUE_DTMF_EVENTS), events, "write 0-15",
                   "the telephone events '%.*s' do not cover 0 to 11",
                   SIPCHECK_PRINTF_ARGS(events));
        }
    }
}

static void check_profile(rue_check *c, sipcheck_text protocol) {
    const char *fix = "offer UDP/TLS/RTP/SAVPF";
    bool is_secure = false;
    for (sipcheck_text rest = protocol; rest.data != NULL;) {
        is_secure = has_prefix(take_until(&rest, '/'), LITERAL("SAVP"));
    }
    if (!is_secure) {
        REPORT(&c->reporter, RULE(RUE_MEDIA_SECURE), protocol, fix,
               "the offer has %.*s, which is not secure RTP", SIPCHECK_PRINTF_ARGS(protocol));
    } else if (!is(protocol, "UDP/TLS/RTP/SAVPF") && !is(protocol, "TCP/DTLS/RTP/SAVPF")) {
        REPORT(&c->reporter, RULE(RUE_MEDIA_PROFILE), protocol, fix,
               "the offer has the older profile %.*s", SIPCHECK_PRINTF_ARGS(protocol));
    }
}

static void check_medium(rue_check *c, sipcheck_text section, unsigned inherited, bool is_offer) {
    medium m = {0};
    if (sipcheck_sdp_next_line(&section, &m.line) != SIPCHECK_OK || m.line.media.port.value == 0) {
        return;
    }
    const sipcheck_text type = m.line.media.type;
    if (!is(type, "audio") && !is(type, "video") && !is(type, "text")) {
        return;
    }
    if (is_offer) {
        check_profile(c, m.line.media.protocol);
    }
    const unsigned has = inherited | transport_of(section);
    if ((has & HAS_FINGERPRINT) == 0) {
        REPORT(&c->reporter, RULE(RUE_MEDIA_DTLS), m.line.text, "key the media with DTLS-SRTP",
               "the %.*s medium has no a=fingerprint", SIPCHECK_PRINTF_ARGS(type));
    }
    if ((has & HAS_UFRAG) == 0 || (has & HAS_PASSWORD) == 0) {
        REPORT(&c->reporter, RULE(RUE_MEDIA_ICE), m.line.text, "use ICE",
               "the %.*s medium has no a=%s", SIPCHECK_PRINTF_ARGS(type),
               (has & HAS_UFRAG) == 0 ? "ice-ufrag" : "ice-pwd");
    }
    read_formats(&m, section);
    if (is(type, "text")) {
        check_text(c, &m, is_offer);
    } else if (is_offer && c->is_from_device) {
        (is(type, "video") ? check_video_offer : check_audio_offer)(c, &m);
    }
}

static void forbid(rue_check *c, sipcheck_text sdp, const char *name, const sipcheck_rule *rule,
                   const char *fix) {
    sipcheck_sdp_line line;
    if (sipcheck_sdp_next_attribute(&sdp, name, &line) != SIPCHECK_END) {
        REPORT(&c->reporter, rule, line.name, fix, "the SDP has a=%s", name);
    }
}

/* The SDP of an OPTIONS response, or of a refusal, tells capabilities and is no offer or answer. */
static bool negotiates(const rue_check *c) {
    return (c->method == SIPCHECK_METHOD_INVITE || c->method == SIPCHECK_METHOD_UPDATE ||
            c->method == SIPCHECK_METHOD_ACK || c->method == SIPCHECK_METHOD_PRACK) &&
           c->message->status < 300;
}

void sipcheck_rue_check_media(rue_check *c) {
    sipcheck_part part;
    if (!c->has_whole_body || !negotiates(c) ||
        sipcheck_find_part(c->message, "application/sdp", &part) != SIPCHECK_OK ||
        part.encoding.data != NULL) {
        return;
    }
    const bool is_offer = c->message->is_request && (c->method == SIPCHECK_METHOD_INVITE ||
                                                     c->method == SIPCHECK_METHOD_UPDATE);
    forbid(c, part.content, "crypto", RULE(RUE_MEDIA_SDES), "key the media with DTLS-SRTP alone");
    if (c->is_from_device) {
        forbid(c, part.content, "ice-lite", RULE(RUE_MEDIA_ICE_LITE), "use full ICE");
    }
    sipcheck_text rest = part.content;
    sipcheck_text section;
    sipcheck_sdp_next_section(&rest, &section);
    unsigned inherited = transport_of(section);
    if ((inherited & HAS_BUNDLE) != 0) {
        /* Bundled media share the transport of one of them (RFC 8829 section 5.2.2). */
        inherited |= transport_of(rest);
    }
    while (sipcheck_sdp_next_section(&rest, &section)) {
        check_medium(c, section, inherited, is_offer);
    }
}
