/* The m= line, and the attributes that describe its formats. */
#include "body/checks/description.h"
#include "body/entry.h"

enum {
    FIRST_CLASHING_TYPE = 64, /* With RTCP's packet types, on one port. */
    FIRST_RESERVED_TYPE = 72,
    LAST_RESERVED_TYPE = 76,
    FIRST_DYNAMIC_TYPE = 96,
    LAST_EVENT = 255,
    MAX_SEARCHED_FORMATS = 256 /* In bytes, where they are not payload types. */
};

static void set_add(payload_set *set, uint64_t type) {
    set->bits[type / 64] |= UINT64_C(1) << type % 64;
}

static bool is_among(sipcheck_text word, sipcheck_text list) {
    for (sipcheck_text each; take_word(&list, &each);) {
        if (is_word(word, each)) {
            return true;
        }
    }
    return false;
}

/* The registry grows by new stacks of the same layers, so those are what is known here. */
static bool check_protocol(description *d, sipcheck_text protocol) {
    const sipcheck_text layers =
        LITERAL("UDP TCP TLS DTLS SCTP DCCP QUIC WS WSS UDPTL MSRP BFCP MRCPv2 CFW PSTN FEC FLUTE "
                "ALC MBMS-FEC MBMS-REPAIR RoQ vat");
    sipcheck_text rest = protocol;
    bool is_known = true;
    bool is_rtp = false;
    while (rest.data != NULL && !is_rtp) {
        const sipcheck_text layer = take_until(&rest, '/');
        is_rtp = is_word(layer, LITERAL("RTP"));
        is_known &= is_rtp ? rest.data != NULL && is_among(rest, LITERAL("SAVPF SAVP AVPF AVP"))
                           : is_among(layer, layers);
    }
    if (!is_known) {
        REPORT_BODY(d->reporter, BODY_SDP_PROTOCOL, protocol,
                    is_rtp ? "name one of RTP's profiles, as in RTP/AVP" : NULL,
                    "'%.*s' is no registered protocol", SIPCHECK_PRINTF_ARGS(protocol));
    }
    return is_rtp && rest.data != NULL;
}

void sipcheck_sdp_check_media(description *d, const sipcheck_sdp_media *media) {
    section *in = &d->section;
    in->formats = media->formats;
    in->protocol = media->protocol;
    in->own.port = media->port.value;
    /* An answer repeats the type and the protocol of what it refuses, whatever they are. */
    if (in->own.port == 0) {
        return;
    }
    if (!is_word(media->type, LITERAL("audio")) &&
        !is_among(media->type, LITERAL("video application text image message haptics"))) {
        REPORT_BODY(d->reporter, BODY_SDP_MEDIA_TYPE, media->type,
                    "use audio, video, text, application, message or image",
                    "'%.*s' is no registered media type", SIPCHECK_PRINTF_ARGS(media->type));
    }
    in->is_rtp = is_word(media->protocol, LITERAL("RTP/AVP")) ||
                 is_word(media->protocol, LITERAL("UDP/TLS/RTP/SAVPF")) ||
                 check_protocol(d, media->protocol);
    sipcheck_text word;
    uint64_t type = 0;
    for (sipcheck_text rest = in->formats; in->is_rtp && take_word(&rest, &word);) {
        if (read_payload_type(word, &type)) {
            set_add(&in->listed, type);
        } else {
            REPORT_BODY(d->reporter, BODY_SDP_PAYLOAD_TYPE, word, NULL,
                        "'%.*s' is no RTP payload type; expected 0 to 127",
                        SIPCHECK_PRINTF_ARGS(word));
        }
    }
}

static COLD void report_unlisted(description *d, const sipcheck_sdp_line *line,
                                 sipcheck_text format) {
    REPORT_BODY(d->reporter, BODY_SDP_FORMAT_UNLISTED, format,
                "add it to the m= line, or leave this line out",
                "a=%.*s describes the format %.*s, which its m= line does not list",
                SIPCHECK_PRINTF_ARGS(name_of(line)), SIPCHECK_PRINTF_ARGS(format));
}

static ALWAYS_INLINE bool is_listed(description *d, const sipcheck_sdp_line *line,
                                    sipcheck_text format, uint64_t *type) {
    if (LIKELY(read_payload_type(format, type) && set_has(&d->section.listed, *type))) {
        return true;
    }
    report_unlisted(d, line, format);
    return false;
}

static ALWAYS_INLINE void describe(description *d, const sipcheck_sdp_line *line,
                                   sipcheck_text format, uint64_t type, payload_set *described) {
    if (UNLIKELY(set_has(described, type))) {
        REPORT_BODY(d->reporter, BODY_SDP_FORMAT_REPEATED, format, "send one",
                    "the format %u has a second a=%.*s", (unsigned)type,
                    SIPCHECK_PRINTF_ARGS(name_of(line)));
    }
    set_add(described, type);
}

void sipcheck_sdp_check_rtpmap(description *d, const sipcheck_sdp_line *line) {
    section *in = &d->section;
    const sipcheck_sdp_rtpmap *map = &line->rtpmap;
    const uint32_t type = map->payload_type.value;
    if (UNLIKELY(map->clock_rate.value == 0)) {
        REPORT_BODY(d->reporter, BODY_SDP_CLOCK_RATE, map->clock_rate.text,
                    "give the rate in hertz, as in PCMU/8000", "the clock rate is 0");
    } else if (map->clock_rate.value == 16000 && is_word(map->encoding, LITERAL("G722"))) {
        REPORT_BODY(d->reporter, BODY_SDP_CLOCK_RATE, map->clock_rate.text, "write G722/8000",
                    "G722 samples at 16000 Hz, but its RTP clock rate is 8000");
    }
    if (!in->is_rtp) {
        return;
    }
    if (UNLIKELY(!set_has(&in->listed, type))) {
        report_unlisted(d, line, map->payload_type.text);
        return;
    }
    describe(d, line, map->payload_type.text, type, &in->mapped);
    if (is_word(map->encoding, LITERAL("telephone-event"))) {
        set_add(&in->events, type);
    }
}

static bool take_event(sipcheck_text *rest, unsigned *event) {
    size_t size = 0;
    for (*event = 0;
         size < rest->size && ascii_is_digit(rest->data[size]) && *event <= LAST_EVENT;) {
        *event = *event * 10 + (unsigned)(rest->data[size++] - '0');
    }
    *rest = text_between(rest->data + size, text_end(*rest));
    return size > 0 && *event <= LAST_EVENT;
}

/* RFC 4733 section 2.4.1 */
static bool is_event_list(sipcheck_text rest) {
    do {
        unsigned first = 0;
        unsigned last = 0;
        if (!take_event(&rest, &first) ||
            (take_prefix(&rest, LITERAL("-")) && (!take_event(&rest, &last) || last <= first))) {
            return false;
        }
    } while (take_prefix(&rest, LITERAL(",")));
    return skip_space(rest).size == 0;
}

void sipcheck_sdp_check_fmtp(description *d, const sipcheck_sdp_line *line) {
    section *in = &d->section;
    const sipcheck_sdp_fmtp *fmtp = &line->fmtp;
    uint64_t type = 0;
    if (!in->is_rtp) {
        if (in->own.port != 0 && in->formats.size <= MAX_SEARCHED_FORMATS &&
            !is_among(fmtp->format, in->formats)) {
            report_unlisted(d, line, fmtp->format);
        }
    } else if (is_listed(d, line, fmtp->format, &type)) {
        describe(d, line, fmtp->format, type, &in->with_params);
        if (set_has(&in->events, type) && !is_event_list(fmtp->params)) {
            REPORT_BODY(d->reporter, BODY_SDP_EVENTS, fmtp->params,
                        "write it as in '0-15,66', with no blanks",
                        "'%.*s' is no list of telephone events from 0 to 255",
                        SIPCHECK_PRINTF_ARGS(fmtp->params));
        }
    }
}

void sipcheck_sdp_check_feedback(description *d, const sipcheck_sdp_line *line) {
    section *in = &d->section;
    const sipcheck_sdp_rtcp_fb *feedback = &line->rtcp_fb;
    if (is_word(feedback->type, LITERAL("trr-int"))) {
        const sipcheck_text none = {text_end(feedback->type), 0};
        sipcheck_entry_read(SIPCHECK_ENTRY_SDP_INTEGER,
                            feedback->param.data != NULL ? feedback->param : none, NULL,
                            d->reporter);
    }
    if (in->is_rtp && !is_word(feedback->format, LITERAL("*"))) {
        is_listed(d, line, feedback->format, &(uint64_t){0});
    }
    in->own.marks |= HAS_FEEDBACK;
}

static COLD void report_payload_types(description *d) {
    const section *in = &d->section;
    sipcheck_text word;
    uint64_t type = 0;
    for (sipcheck_text rest = in->formats; take_word(&rest, &word);) {
        if (!read_payload_type(word, &type) || type < FIRST_CLASHING_TYPE) {
            continue;
        }
        if (type >= FIRST_DYNAMIC_TYPE) {
            if (!set_has(&in->mapped, type) && (in->own.marks & HAS_UNREAD_RTPMAP) == 0) {
                REPORT_BODY(d->reporter, BODY_SDP_RTPMAP_MISSING, word,
                            "add an a=rtpmap for it, or leave it out",
                            "the dynamic payload type %u has no a=rtpmap", (unsigned)type);
            }
        } else if ((in->own.marks & HAS_RTCP_MUX) != 0 ||
                   (type >= FIRST_RESERVED_TYPE && type <= LAST_RESERVED_TYPE)) {
            REPORT_BODY(d->reporter, BODY_SDP_PAYLOAD_RESERVED, word, "use one from 96 to 127",
                        "packets of payload type %u can be taken for RTCP", (unsigned)type);
        }
    }
}

void sipcheck_sdp_end_formats(description *d) {
    const section *in = &d->section;
    const uint64_t dynamic = UINT64_MAX << FIRST_DYNAMIC_TYPE % 64;
    if (UNLIKELY((in->listed.bits[1] & ~(in->mapped.bits[1] & dynamic)) != 0)) {
        report_payload_types(d);
    }
    if (UNLIKELY((in->own.marks & HAS_FEEDBACK) != 0) && in->is_rtp &&
        ascii_lower(text_end(in->protocol)[-1]) == 'p' &&
        ((in->own.marks | d->session.marks) & HAS_OTHER_PROTOCOLS) == 0) {
        REPORT_BODY(d->reporter, BODY_SDP_FEEDBACK_PROFILE, in->protocol,
                    "use RTP/AVPF or RTP/SAVPF, or leave a=rtcp-fb out",
                    "the medium has a=rtcp-fb, but its profile %.*s has no feedback",
                    SIPCHECK_PRINTF_ARGS(in->protocol));
    }
}
