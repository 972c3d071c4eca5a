/* What the grammar of one SDP line cannot say: order, presence, and what ties lines together. */
#include "body/checks/sdp.h"

#include "base/utf8.h"
#include "body/checks/description.h"
#include "body/entry.h"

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

static uint32_t type_bit(char type) {
    return UINT32_C(1) << (type - 'a');
}

static void check_order(description *d, const sipcheck_sdp_line *line) {
    section *in = &d->section;
    const bool is_media = !is_in_session(d);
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

static void end_medium(description *d) {
    const section *in = &d->section;
    if (((in->types | d->session_types) & type_bit('c')) == 0) {
        REPORT_BODY(d->reporter, BODY_SDP_CONNECTION_MISSING, in->own.line,
                    "add 'c=IN IP4' and the address",
                    "neither this medium nor the session has a c= line");
    }
    sipcheck_sdp_end_formats(d);
    if ((in->own.marks & HAS_CANDIDATE) != 0) {
        sipcheck_sdp_end_ice(d);
    }
    if ((in->own.marks & (HAS_UNREAD_LINE | HAS_TOO_MANY)) != 0) {
        return;
    }
    if ((in->source_count | in->source_group_count) != 0) {
        sipcheck_sdp_end_sources(d);
    }
    if ((in->current_statuses | in->desired_statuses) != 0) {
        sipcheck_sdp_end_preconditions(d);
    }
}

static void end_section(description *d) {
    const section *in = &d->section;
    if (is_in_session(d)) {
        d->session_types = in->types;
        d->session = in->own;
    } else {
        /* A refused stream needs no address and no codecs (RFC 3264 section 8.2). */
        if (in->own.port != 0) {
            end_medium(d);
        }
        if (has_room(d, d->media_count, MAX_MEDIA, in->own.line, "media")) {
            d->media[d->media_count++] = in->own;
        }
    }
    d->all_marks |= in->own.marks;
}

typedef enum address_kind {
    ADDRESS_OTHER, /* A name, or of another network. */
    ADDRESS_UNICAST,
    ADDRESS_MULTICAST
} address_kind;

static address_kind kind_of(const sipcheck_sdp_address *address) {
    sipcheck_text host = address->host;
    uint64_t first = 0;
    if (is_word(address->type, LITERAL("IP6")) && memchr(host.data, ':', host.size) != NULL) {
        const sipcheck_text group = take_until(&host, ':');
        return group.size == 4 && has_prefix(group, LITERAL("ff")) ? ADDRESS_MULTICAST
                                                                   : ADDRESS_UNICAST;
    }
    if (!is_word(address->type, LITERAL("IP4")) || !ascii_is_digit(text_end(host)[-1]) ||
        !read_decimal(take_until(&host, '.'), &first)) {
        return ADDRESS_OTHER;
    }
    return first >= 224 && first <= 239 ? ADDRESS_MULTICAST : ADDRESS_UNICAST;
}

static bool has_slash(const sipcheck_sdp_address *address) {
    return address->ttl.text.data != NULL || address->count.text.data != NULL;
}

static void check_connection(description *d, const sipcheck_sdp_address *address) {
    stream *own = &d->section.own;
    const bool is_further = own->host.data != NULL && !is_in_session(d);
    own->host = address->host;
    /* In IPv4, only 224 to 239 are multicast. */
    if (LIKELY(!has_slash(address) && address->host.data[0] != '2' && !is_further)) {
        return;
    }
    const address_kind kind = kind_of(address);
    const bool is_ip4 = is_word(address->type, LITERAL("IP4"));
    if (kind == ADDRESS_UNICAST && has_slash(address)) {
        REPORT_BODY(d->reporter, BODY_SDP_MULTICAST, address->host,
                    "leave out the '/' and what follows", "the unicast address %.*s has a %s",
                    SIPCHECK_PRINTF_ARGS(address->host), is_ip4 ? "TTL" : "count");
    } else if (kind == ADDRESS_MULTICAST && is_ip4 && !has_slash(address)) {
        REPORT_BODY(d->reporter, BODY_SDP_MULTICAST, address->host, "add one, as in '/127'",
                    "the multicast address %.*s has no TTL", SIPCHECK_PRINTF_ARGS(address->host));
    } else if (address->count.value > 1 && is_in_session(d)) {
        REPORT_BODY(d->reporter, BODY_SDP_MULTICAST, address->count.text,
                    "move the line below its m= line",
                    "the session's c= line has several addresses");
    } else if (kind == ADDRESS_UNICAST && is_further) {
        REPORT_BODY(d->reporter, BODY_SDP_LINE_REPEATED, address->host, "send it once",
                    "the medium has a second c= line, which only multicast layers may have");
    }
}

/* Either may have any number of digits, but no leading zero. */
static void check_timing(description *d, const sipcheck_sdp_timing *timing) {
    const sipcheck_text start = timing->start;
    const sipcheck_text stop = timing->stop;
    if (stop.size > 1 && (stop.size != start.size ? stop.size < start.size
                                                  : memcmp(stop.data, start.data, stop.size) < 0)) {
        REPORT_BODY(d->reporter, BODY_SDP_TIME_ORDER, stop, "write 't=0 0' for a call",
                    "the session stops before it starts");
    }
}

static void check_packet_time(description *d, const sipcheck_sdp_line *line) {
    if (LIKELY(line->packet_time.value != 0)) {
        return;
    }
    for (const char *at = line->packet_time.text.data; at < text_end(line->text); at++) {
        if (*at >= '1' && *at <= '9') {
            return;
        }
    }
    REPORT_BODY(d->reporter, BODY_SDP_ZERO, line->packet_time.text,
                "give the milliseconds, such as 20, or leave the line out", "a=%.*s is 0",
                SIPCHECK_PRINTF_ARGS(name_of(line)));
}

static void keep_group(description *d, const sipcheck_sdp_line *line) {
    if (!is_in_session(d)) {
        REPORT_BODY(d->reporter, BODY_SDP_ATTRIBUTE_LEVEL, name_of(line),
                    "move it above the first m= line", "a=group stands in a media description");
    } else if (has_room(d, d->group_count, MAX_GROUPS, line->text, "groups")) {
        d->groups[d->group_count++] = line->group;
    }
}

/* `before` is the type of the line before it. */
static void check_untyped(description *d, sipcheck_sdp_line *line, char before) {
    const sipcheck_text type = {line->text.data, 2};
    if (line->type == 'a') {
        split_line(line->text, line);
        sipcheck_sdp_check_attribute(d, line);
    } else if (line->type == 's' || line->type == 'i') {
        if (line->text.size > strlen("s=") && d->foreign_text.data == NULL &&
            !is_utf8(line->text)) {
            d->foreign_text = line->text;
        }
    } else if (line->type == 'k') {
        REPORT_BODY(d->reporter, BODY_SDP_KEY_LINE, type, "use a=crypto or a=fingerprint",
                    "the k= line is obsolete");
    } else if (is_in_session(d) &&
               ((line->type == 'r' && (d->section.types & type_bit('t')) == 0) ||
                (line->type == 'z' && before != 'r'))) {
        REPORT_BODY(d->reporter, BODY_SDP_ORDER, type, "keep the order t r z",
                    line->type == 'r' ? "the r= line follows no t= line"
                                      : "the z= line does not follow an r= line");
    }
}

static void check_view(description *d, const sipcheck_sdp_line *line) {
    static const uint32_t media_only =
        1U << SIPCHECK_SDP_VIEW_RTPMAP | 1U << SIPCHECK_SDP_VIEW_FMTP |
        1U << SIPCHECK_SDP_VIEW_PACKET_TIME | 1U << SIPCHECK_SDP_VIEW_RTCP |
        1U << SIPCHECK_SDP_VIEW_RTCP_FB | 1U << SIPCHECK_SDP_VIEW_CANDIDATE |
        1U << SIPCHECK_SDP_VIEW_CRYPTO;
    section *in = &d->section;
    if (is_in_session(d) && (media_only >> line->view & 1) != 0) {
        REPORT_BODY(d->reporter, BODY_SDP_ATTRIBUTE_LEVEL, name_of(line),
                    "move it below the m= line that it describes",
                    "a=%.*s stands at the session level", SIPCHECK_PRINTF_ARGS(name_of(line)));
    }
    switch (line->view) {
    case SIPCHECK_SDP_VIEW_ORIGIN:
        if (UNLIKELY(has_slash(&line->origin.address))) {
            REPORT_BODY(d->reporter, BODY_SDP_MULTICAST, line->origin.address.host,
                        "leave out the '/' and what follows",
                        "the address of the o= line has a '/'");
        }
        break;
    case SIPCHECK_SDP_VIEW_CONNECTION:
        check_connection(d, &line->connection);
        break;
    case SIPCHECK_SDP_VIEW_TIMING:
        check_timing(d, &line->timing);
        break;
    case SIPCHECK_SDP_VIEW_MEDIA:
        sipcheck_sdp_check_media(d, &line->media);
        break;
    case SIPCHECK_SDP_VIEW_RTPMAP:
        sipcheck_sdp_check_rtpmap(d, line);
        break;
    case SIPCHECK_SDP_VIEW_FMTP:
        sipcheck_sdp_check_fmtp(d, line);
        break;
    case SIPCHECK_SDP_VIEW_DIRECTION:
        if ((in->own.marks & HAS_DIRECTION) != 0) {
            REPORT_BODY(d->reporter, BODY_SDP_DIRECTION_REPEATED, name_of(line), "send one",
                        "a=%.*s is the second direction in this section",
                        SIPCHECK_PRINTF_ARGS(name_of(line)));
        }
        in->own.marks |= HAS_DIRECTION;
        break;
    case SIPCHECK_SDP_VIEW_PACKET_TIME:
        check_packet_time(d, line);
        break;
    case SIPCHECK_SDP_VIEW_RTCP_FB:
        sipcheck_sdp_check_feedback(d, line);
        break;
    case SIPCHECK_SDP_VIEW_CANDIDATE:
        sipcheck_sdp_check_candidate(d, &line->candidate);
        break;
    case SIPCHECK_SDP_VIEW_FINGERPRINT:
        sipcheck_sdp_check_fingerprint(d, &line->fingerprint);
        break;
    case SIPCHECK_SDP_VIEW_CRYPTO:
        sipcheck_sdp_check_crypto(d, &line->crypto);
        break;
    case SIPCHECK_SDP_VIEW_GROUP:
        keep_group(d, line);
        break;
    default:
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
        d->section.own.marks |= HAS_UNREAD_LINE;
        return false;
    }
    if (type == 'm') {
        end_section(d);
        zero_bytes(&d->section, sizeof d->section);
        d->section.own.line = text;
        d->section.first_key = d->key_count;
    }
    sipcheck_sdp_line line;
    const bool is_read = lex_sdp_line(text, limit, &line, d->reporter);
    const char before = d->section.last_type;
    line.type = type;
    check_order(d, &line);
    if (UNLIKELY(!is_read)) {
        d->section.own.marks |=
            HAS_UNREAD_LINE | (has_prefix(text, LITERAL("a=rtpmap")) ? HAS_UNREAD_RTPMAP : 0);
    } else if (line.view == SIPCHECK_SDP_VIEW_NONE) {
        check_untyped(d, &line, before);
    } else {
        check_view(d, &line);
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

static void end_description(description *d, sipcheck_text sdp) {
    end_section(d);
    check_presence(d, sdp);
    if (d->group_count > 0) {
        sipcheck_sdp_end_groups(d);
    }
    if (UNLIKELY(d->foreign_text.data != NULL && (d->all_marks & HAS_CHARSET) == 0)) {
        const sipcheck_text at = {d->foreign_text.data + sipcheck_utf8_prefix(d->foreign_text).size,
                                  1};
        REPORT_BODY(d->reporter, BODY_SDP_ENCODING, at, "convert it, or name its a=charset",
                    "the %.*s line is not UTF-8", 2, d->foreign_text.data);
    }
    if (UNLIKELY((d->all_marks & HAS_ICE_LITE) != 0 && (d->all_marks & HAS_ICE_PACING) != 0)) {
        REPORT_BODY(d->reporter, BODY_SDP_ICE_CONFLICT, ((sipcheck_text){sdp.data, 0}),
                    "leave a=ice-pacing out", "the session has both a=ice-lite and a=ice-pacing");
    }
}

void sipcheck_check_description(sipcheck_reporter *reporter, sipcheck_text sdp,
                                text_extent extent) {
    description d;
    zero_bytes(&d, offsetof(description, session));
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
        end_description(&d, sdp);
    }
}

size_t sipcheck_sdp_check(sipcheck_text sdp, sipcheck_finding_handler handler, void *context) {
    sdp = sdp.data != NULL ? sdp : LITERAL("");
    finding_relay relay = {.handler = handler, .context = context};
    sipcheck_reporter reporter = sipcheck_relay_reporter(&relay, sdp.data);
    sipcheck_check_description(&reporter, sdp, EXTENT_WHOLE);
    return relay.count;
}
