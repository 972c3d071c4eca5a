/* What the grammar of one SDP line cannot say: order, presence, and what ties lines together. */
#include "body/entry.h"
#include "body/rules.h"
#include "body/sdp.h"
#include "body/sdp_line.h"

enum {
    FIRST_DYNAMIC_TYPE = 96,
    MAX_ICE_CREDENTIAL = 256
};

/* RFC 8866 section 5. A place is 0 where the type may not stand. Each r= and z= belongs to a t=,
 * and those may repeat, so the three share a place. */
static const struct line_type {
    uint8_t place[2]; /* In the session, and in a medium. */
    bool is_single[2];
} line_types['z' - 'a' + 1] = {
    ['v' - 'a'] = {{1, 0}, {true, false}},   ['o' - 'a'] = {{2, 0}, {true, false}},
    ['s' - 'a'] = {{3, 0}, {true, false}},   ['i' - 'a'] = {{4, 2}, {true, true}},
    ['u' - 'a'] = {{5, 0}, {true, false}},   ['e' - 'a'] = {{6, 0}, {false, false}},
    ['p' - 'a'] = {{7, 0}, {false, false}},  ['c' - 'a'] = {{8, 3}, {true, false}},
    ['b' - 'a'] = {{9, 4}, {false, false}},  ['t' - 'a'] = {{10, 0}, {false, false}},
    ['r' - 'a'] = {{10, 0}, {false, false}}, ['z' - 'a'] = {{10, 0}, {false, false}},
    ['k' - 'a'] = {{11, 5}, {true, true}},   ['a' - 'a'] = {{12, 6}, {false, false}},
    ['m' - 'a'] = {{0, 1}, {false, false}},
};

typedef struct payload_set {
    uint64_t bits[PAYLOAD_TYPES / 64];
} payload_set;

typedef struct section {
    sipcheck_text media_line; /* Absent in the session. */
    sipcheck_text formats;
    payload_set listed, mapped, with_params;
    uint32_t types; /* A bit for each letter seen. */
    uint8_t place;
    char last_type;
    bool is_in_use, is_rtp, has_direction, has_unread_rtpmap;
} section;

typedef struct description {
    sipcheck_reporter *reporter;
    section section;
    uint32_t session_types, all_types;
} description;

static uint32_t type_bit(char type) {
    return UINT32_C(1) << (type - 'a');
}

static bool set_has(const payload_set *set, uint64_t type) {
    return (set->bits[type / 64] >> type % 64 & 1) != 0;
}

static void set_add(payload_set *set, uint64_t type) {
    set->bits[type / 64] |= UINT64_C(1) << type % 64;
}

static void check_order(description *d, const sipcheck_sdp_line *line) {
    section *in = &d->section;
    const bool is_media = in->media_line.data != NULL;
    const struct line_type *type = &line_types[line->type - 'a'];
    const sipcheck_text at = {line->text.data, 2};
    const uint8_t place = type->place[is_media];
    if (UNLIKELY(type->is_single[is_media] && (in->types & type_bit(line->type)) != 0)) {
        REPORT_BODY(d->reporter, BODY_SDP_LINE_REPEATED, at, "send it once",
                    "the %s has a second %.*s line", is_media ? "medium" : "session", 2, at.data);
    } else if (UNLIKELY(place == 0)) {
        REPORT_BODY(d->reporter, BODY_SDP_ORDER, at, "move it above the first m= line",
                    "the %.*s line stands in a media description", 2, at.data);
    } else if (UNLIKELY(place < in->place)) {
        REPORT_BODY(d->reporter, BODY_SDP_ORDER, at,
                    is_media ? "keep the order m i c b k a"
                             : "keep the order v o s i u e p c b t r z k a",
                    "the %.*s line stands after %.*s=", 2, at.data, 1, &in->last_type);
    }
    /* Going on from this line makes one stray line one finding. */
    if (place != 0) {
        in->place = place;
        in->last_type = line->type;
    }
    in->types |= type_bit(line->type);
    d->all_types |= type_bit(line->type);
}

static void end_section(description *d) {
    const section *in = &d->section;
    if (in->media_line.data == NULL) {
        d->session_types = in->types;
    }
    /* A refused stream needs no address and no codecs (RFC 3264 section 8.2). */
    if (!in->is_in_use) {
        return;
    }
    if (((in->types | d->session_types) & type_bit('c')) == 0) {
        REPORT_BODY(d->reporter, BODY_SDP_CONNECTION_MISSING, in->media_line,
                    "add 'c=IN IP4' and the address",
                    "neither this medium nor the session has a c= line");
    }
    const uint64_t unmapped = (in->listed.bits[1] & ~in->mapped.bits[1]) >> FIRST_DYNAMIC_TYPE % 64;
    if (LIKELY(unmapped == 0) || in->has_unread_rtpmap) {
        return;
    }
    sipcheck_text word;
    uint64_t type = 0;
    for (sipcheck_text rest = in->formats; take_word(&rest, &word);) {
        if (read_payload_type(word, &type) && type >= FIRST_DYNAMIC_TYPE &&
            !set_has(&in->mapped, type)) {
            REPORT_BODY(d->reporter, BODY_SDP_RTPMAP_MISSING, word,
                        "add an a=rtpmap for it, or leave it out",
                        "the dynamic payload type %u has no a=rtpmap", (unsigned)type);
        }
    }
}

/* RTP/AVP, UDP/TLS/RTP/SAVPF and the like. */
static bool is_rtp(sipcheck_text protocol) {
    while (protocol.data != NULL && !has_prefix(protocol, LITERAL("RTP/"))) {
        take_until(&protocol, '/');
    }
    return protocol.data != NULL;
}

static void check_media(description *d, const sipcheck_sdp_media *media) {
    section *in = &d->section;
    in->formats = media->formats;
    in->is_in_use = media->port.value != 0;
    in->is_rtp = in->is_in_use && is_rtp(media->protocol);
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

static void check_format(description *d, const sipcheck_sdp_line *line, sipcheck_text format,
                         payload_set *described) {
    uint64_t type = 0;
    if (!d->section.is_rtp) {
        return;
    }
    if (!read_payload_type(format, &type) || !set_has(&d->section.listed, type)) {
        REPORT_BODY(d->reporter, BODY_SDP_FORMAT_UNLISTED, format,
                    "add it to the m= line, or leave this line out",
                    "a=%.*s describes the format %.*s, which its m= line does not list",
                    SIPCHECK_PRINTF_ARGS(line->name), SIPCHECK_PRINTF_ARGS(format));
        return;
    }
    if (set_has(described, type)) {
        REPORT_BODY(d->reporter, BODY_SDP_FORMAT_REPEATED, format, "send one",
                    "the format %u has a second a=%.*s", (unsigned)type,
                    SIPCHECK_PRINTF_ARGS(line->name));
    }
    set_add(described, type);
}

static void check_connection(description *d, const sipcheck_sdp_address *address) {
    /* Only 224 to 239 are multicast. */
    if (LIKELY(address->ttl.text.data == NULL && address->host.data[0] != '2')) {
        return;
    }
    sipcheck_text rest = address->host;
    uint64_t first = 0;
    if (!ascii_is_digit(text_end(rest)[-1]) || !read_decimal(take_until(&rest, '.'), &first) ||
        !is_word(address->type, LITERAL("IP4"))) {
        return;
    }
    const bool is_multicast = first >= 224 && first <= 239;
    if (is_multicast != (address->ttl.text.data != NULL)) {
        REPORT_BODY(d->reporter, BODY_SDP_MULTICAST, address->host,
                    is_multicast ? "add one, as in '/127'" : "leave out the '/' and what follows",
                    is_multicast ? "the multicast address %.*s has no TTL"
                                 : "the unicast address %.*s has a TTL",
                    SIPCHECK_PRINTF_ARGS(address->host));
    }
}

static void check_ice_credential(description *d, const sipcheck_sdp_line *line) {
    size_t least = 0;
    if (is_word(line->name, LITERAL("ice-ufrag"))) {
        least = 4;
    } else if (is_word(line->name, LITERAL("ice-pwd"))) {
        least = 22;
    }
    const size_t size = least != 0 ? text_trim(line->value).size : 0;
    if (size < least || size > MAX_ICE_CREDENTIAL) {
        REPORT_BODY(d->reporter, BODY_SDP_ICE_LENGTH, line->value, NULL,
                    "a=%.*s has %zu characters; expected %zu to 256",
                    SIPCHECK_PRINTF_ARGS(line->name), size, least);
    }
}

static void check_view(description *d, const sipcheck_sdp_line *line) {
    static const uint32_t media_only =
        1U << SIPCHECK_SDP_VIEW_RTPMAP | 1U << SIPCHECK_SDP_VIEW_FMTP |
        1U << SIPCHECK_SDP_VIEW_PACKET_TIME | 1U << SIPCHECK_SDP_VIEW_RTCP |
        1U << SIPCHECK_SDP_VIEW_RTCP_FB | 1U << SIPCHECK_SDP_VIEW_CANDIDATE |
        1U << SIPCHECK_SDP_VIEW_CRYPTO;
    section *in = &d->section;
    if (in->media_line.data == NULL && (media_only >> line->view & 1) != 0) {
        REPORT_BODY(d->reporter, BODY_SDP_ATTRIBUTE_LEVEL, line->name,
                    "move it below the m= line that it describes",
                    "a=%.*s stands at the session level", SIPCHECK_PRINTF_ARGS(line->name));
    }
    switch (line->view) {
    case SIPCHECK_SDP_VIEW_MEDIA:
        check_media(d, &line->media);
        break;
    case SIPCHECK_SDP_VIEW_CONNECTION:
        check_connection(d, &line->connection);
        break;
    case SIPCHECK_SDP_VIEW_RTPMAP:
        check_format(d, line, line->rtpmap.payload_type.text, &in->mapped);
        break;
    case SIPCHECK_SDP_VIEW_FMTP:
        check_format(d, line, line->fmtp.format, &in->with_params);
        break;
    case SIPCHECK_SDP_VIEW_DIRECTION:
        if (in->has_direction) {
            REPORT_BODY(d->reporter, BODY_SDP_DIRECTION_REPEATED, line->name, "send one",
                        "a=%.*s is the second direction in this section",
                        SIPCHECK_PRINTF_ARGS(line->name));
        }
        in->has_direction = true;
        break;
    default:
        if (line->name.size > 0 && (line->name.data[0] | 0x20) == 'i') {
            check_ice_credential(d, line);
        }
        break;
    }
}

/* False if the line has no known type. */
static bool check_line(description *d, sipcheck_text text, const char *limit) {
    const char type = text.data[0];
    if (UNLIKELY(text.size < 2 || text.data[1] != '=' || type < 'a' || type > 'z' ||
                 line_types[type - 'a'].place[type == 'm'] == 0)) {
        const sipcheck_draft draft = {.rule = entry_rule(SIPCHECK_ENTRY_SDP_LINE), .at = text};
        sipcheck_report(
            d->reporter, &draft,
            "'%.*s' is no SDP line; expected one of v o s i u e p c b t r z k a m, and '='",
            SIPCHECK_PRINTF_ARGS(text));
        return false;
    }
    if (type == 'm') {
        end_section(d);
        zero_bytes(&d->section, sizeof d->section);
        d->section.media_line = text;
    }
    sipcheck_sdp_line line;
    const bool is_read = read_sdp_line(text, limit, &line, d->reporter);
    check_order(d, &line);
    if (LIKELY(is_read)) {
        check_view(d, &line);
    } else if (has_prefix(line.name, LITERAL("rtpmap"))) {
        d->section.has_unread_rtpmap = true;
    }
    return true;
}

static void check_presence(description *d, sipcheck_text sdp) {
    static const struct {
        char type;
        const char *fix;
    } required[] = {{'v', "start with 'v=0'"},
                    {'o', "add it after v=, as in 'o=- 123 1 IN IP4 192.0.2.1'"},
                    {'s', "add 's=-' after o="},
                    {'t', "add 't=0 0' before the attributes and media"}};
    for (size_t i = 0; i < COUNT_OF(required); i++) {
        if ((d->all_types & type_bit(required[i].type)) == 0) {
            REPORT_BODY(d->reporter, BODY_SDP_LINE_MISSING, ((sipcheck_text){sdp.data, 0}),
                        required[i].fix, "the SDP has no %.*s= line", 1, &required[i].type);
        }
    }
}

void sipcheck_check_description(sipcheck_reporter *reporter, sipcheck_text sdp,
                                text_extent extent) {
    description d;
    zero_bytes(&d, sizeof d);
    d.reporter = reporter;
    bool has_bare_lf = false;
    bool has_empty_line = false;
    for (sipcheck_text rest = extent == EXTENT_CUT ? whole_lines(sdp) : sdp; rest.size > 0;) {
        const body_line line = take_line(&rest);
        const sipcheck_text end = {text_end(line.text), line.end_size};
        if (UNLIKELY(line.text.size == 0)) {
            /* At the end of a cut part, it may be the start of the delimiter. */
            if (!has_empty_line && (extent != EXTENT_CUT || rest.size > 0)) {
                REPORT_BODY(reporter, BODY_SDP_EMPTY_LINE, end, "remove it",
                            rest.size == 0 ? "the SDP ends in an empty line"
                                           : "the SDP has an empty line");
            }
            has_empty_line = true;
        } else if (!check_line(&d, line.text, text_end(sdp)) && d.all_types == 0 &&
                   !has_prefix(skip_space(rest), LITERAL("o="))) {
            /* This is something else than SDP, and one finding says so. */
            return;
        } else if (UNLIKELY(line.end_size == 1 && !has_bare_lf)) {
            has_bare_lf = true;
            REPORT_BODY(reporter, BODY_SDP_LINE_END, end, "end each line with CRLF",
                        "an SDP line ends with LF alone");
        } else if (UNLIKELY(line.end_size == 0 && extent == EXTENT_WHOLE)) {
            REPORT_BODY(reporter, BODY_SDP_FINAL_LINE_END, end, "end it with CRLF",
                        "the last SDP line has no line end");
        }
    }
    if (extent != EXTENT_CUT) {
        end_section(&d);
        check_presence(&d, sdp);
    }
}

size_t sipcheck_sdp_check(sipcheck_text sdp, sipcheck_finding_handler handler, void *context) {
    sdp = sdp.data != NULL ? sdp : LITERAL("");
    finding_relay relay = {.handler = handler, .context = context};
    sipcheck_reporter reporter = sipcheck_relay_reporter(&relay, sdp.data);
    sipcheck_check_description(&reporter, sdp, EXTENT_WHOLE);
    return relay.count;
}
