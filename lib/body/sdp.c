/* Reads SDP: RFC 8866. abnf/sdp.abnf says which part each field is captured in. */
#include "body/sdp.h"

#include "base/hints.h"
#include "body/lines.h"
#include "check/explain.h"
#include "lex/read.h"
#include "simd/kernel.h"

_Static_assert(sizeof(sipcheck_sdp_origin) <= sizeof((sipcheck_sdp_line){0}.reserved) &&
                   sizeof(sipcheck_sdp_candidate) <= sizeof((sipcheck_sdp_line){0}.reserved),
               "every view must fit the room that sipcheck_sdp_line has for good");

#define NAMED(name, view, direction)                                                               \
    { name, sizeof(name) - 1, SIPCHECK_SDP_VIEW_##view, direction }

/* The most frequent first. */
static const struct typed_attribute {
    const char *name;
    size_t size;
    sipcheck_sdp_view view;
    sipcheck_sdp_direction direction;
} typed_attributes[] = {
    NAMED("rtpmap", RTPMAP, 0),
    NAMED("fmtp", FMTP, 0),
    NAMED("ptime", PACKET_TIME, 0),
    NAMED("sendrecv", DIRECTION, SIPCHECK_SDP_DIRECTION_SENDRECV),
    NAMED("rtcp-fb", RTCP_FB, 0),
    NAMED("candidate", CANDIDATE, 0),
    NAMED("maxptime", PACKET_TIME, 0),
    NAMED("rtcp", RTCP, 0),
    NAMED("crypto", CRYPTO, 0),
    NAMED("fingerprint", FINGERPRINT, 0),
    NAMED("group", GROUP, 0),
    NAMED("sendonly", DIRECTION, SIPCHECK_SDP_DIRECTION_SENDONLY),
    NAMED("recvonly", DIRECTION, SIPCHECK_SDP_DIRECTION_RECVONLY),
    NAMED("inactive", DIRECTION, SIPCHECK_SDP_DIRECTION_INACTIVE),
};

static const uint8_t view_of_type[128] = {
    ['o'] = SIPCHECK_SDP_VIEW_ORIGIN,    ['c'] = SIPCHECK_SDP_VIEW_CONNECTION,
    ['b'] = SIPCHECK_SDP_VIEW_BANDWIDTH, ['t'] = SIPCHECK_SDP_VIEW_TIMING,
    ['m'] = SIPCHECK_SDP_VIEW_MEDIA,
};

static inline void split_line(sipcheck_text text, sipcheck_sdp_line *line) {
    const bool has_type = text.size >= 2 && text.data[1] == '=';
    line->text = text;
    line->type = (char)(has_type ? text.data[0] : '\0');
    line->name = (sipcheck_text){0};
    line->value = has_type ? text_between(text.data + 2, text_end(text)) : (sipcheck_text){0};
    line->view = SIPCHECK_SDP_VIEW_NONE;
    line->is_deviant = false;
    if (line->type == 'a') {
        line->name = text_trim(take_until(&line->value, ':'));
    }
}

static void type_attribute(sipcheck_sdp_line *line) {
    for (size_t i = 0; i < COUNT_OF(typed_attributes); i++) {
        const struct typed_attribute *known = &typed_attributes[i];
        if (known->size == line->name.size && known->name[0] == (line->name.data[0] | 0x20) &&
            (memcmp(known->name, line->name.data, known->size) == 0 ||
             sipcheck_text_equal_nocase(line->name, (sipcheck_text){known->name, known->size}))) {
            line->view = known->view;
            line->direction = known->direction;
            return;
        }
    }
}

#define NUMBER(name) parts[SIPCHECK_PART_##name]
#define TEXT(name) NUMBER(name).text

static sipcheck_sdp_address address_from(const sipcheck_number *parts) {
    return (sipcheck_sdp_address){TEXT(KIND), TEXT(PROTOCOL), TEXT(ADDRESS), NUMBER(NUMBER),
                                  NUMBER(AMOUNT)};
}

static void fill_view(sipcheck_sdp_line *line, const sipcheck_number *parts) {
    switch (line->view) {
    case SIPCHECK_SDP_VIEW_ORIGIN:
        line->origin = (sipcheck_sdp_origin){TEXT(NAME), TEXT(ID), TEXT(REST), address_from(parts)};
        break;
    case SIPCHECK_SDP_VIEW_CONNECTION:
        line->connection = address_from(parts);
        break;
    case SIPCHECK_SDP_VIEW_BANDWIDTH:
        line->bandwidth = (sipcheck_sdp_bandwidth){TEXT(KIND), NUMBER(NUMBER)};
        break;
    case SIPCHECK_SDP_VIEW_TIMING:
        line->timing = (sipcheck_sdp_timing){TEXT(ID), TEXT(REST)};
        break;
    case SIPCHECK_SDP_VIEW_MEDIA:
        line->media = (sipcheck_sdp_media){TEXT(KIND), NUMBER(PORT), NUMBER(AMOUNT), TEXT(PROTOCOL),
                                           TEXT(REST)};
        break;
    case SIPCHECK_SDP_VIEW_RTPMAP:
        line->rtpmap =
            (sipcheck_sdp_rtpmap){NUMBER(ID), TEXT(NAME), NUMBER(NUMBER), NUMBER(AMOUNT)};
        break;
    case SIPCHECK_SDP_VIEW_FMTP:
        line->fmtp = (sipcheck_sdp_fmtp){TEXT(ID), TEXT(REST)};
        break;
    case SIPCHECK_SDP_VIEW_PACKET_TIME:
        line->packet_time = NUMBER(NUMBER);
        break;
    case SIPCHECK_SDP_VIEW_RTCP:
        line->rtcp = (sipcheck_sdp_rtcp){NUMBER(PORT), address_from(parts)};
        break;
    case SIPCHECK_SDP_VIEW_RTCP_FB:
        line->rtcp_fb = (sipcheck_sdp_rtcp_fb){TEXT(ID), TEXT(NAME), TEXT(KIND), TEXT(REST)};
        break;
    case SIPCHECK_SDP_VIEW_CANDIDATE:
        line->candidate =
            (sipcheck_sdp_candidate){TEXT(ID),       TEXT(PROTOCOL), TEXT(ADDRESS), TEXT(KIND),
                                     NUMBER(AMOUNT), NUMBER(NUMBER), NUMBER(PORT),  TEXT(REST)};
        break;
    case SIPCHECK_SDP_VIEW_FINGERPRINT:
        line->fingerprint = (sipcheck_sdp_fingerprint){TEXT(NAME), TEXT(REST)};
        break;
    case SIPCHECK_SDP_VIEW_CRYPTO:
        line->crypto = (sipcheck_sdp_crypto){NUMBER(NUMBER), TEXT(NAME), TEXT(ID), TEXT(REST)};
        break;
    case SIPCHECK_SDP_VIEW_GROUP:
        line->group = (sipcheck_sdp_group){TEXT(NAME), TEXT(REST)};
        break;
    case SIPCHECK_SDP_VIEW_NONE:
    case SIPCHECK_SDP_VIEW_DIRECTION:
        break;
    }
}

COLD static bool read_carefully(sipcheck_sdp_line *line, sipcheck_number *parts,
                                sipcheck_reporter *reporter) {
    lex_trace trace;
    trace_init(&trace, SIPCHECK_DEFAULT_MAX_NESTING);
    zero_bytes(parts, SIPCHECK_PART_COUNT * sizeof *parts);
    const bool matches = sipcheck_read_entry_carefully(SIPCHECK_ENTRY_SDP_LINE, line->text,
                                                       (entry_output){.parts = parts}, &trace);
    line->is_deviant = matches && trace_is_deviant(&trace);
    if (reporter != NULL) {
        (matches ? sipcheck_explain_deviations
                 : sipcheck_explain_failure)(reporter, &trace, (lexed_text){.text = line->text});
    }
    return matches;
}

bool sipcheck_sdp_read_line(sipcheck_text text, const char *limit, sipcheck_sdp_line *line,
                            sipcheck_reporter *reporter) {
    sipcheck_number parts[SIPCHECK_PART_COUNT];
    zero_bytes(parts, sizeof parts);
    split_line(text, line);
    if (UNLIKELY(!kernel_in_use()->read->entry(SIPCHECK_ENTRY_SDP_LINE, text,
                                               bytes_of(text_end(text)), bytes_of(limit),
                                               (entry_output){.parts = parts})) &&
        !read_carefully(line, parts, reporter)) {
        return false;
    }
    if (line->type == 'a') {
        type_attribute(line);
    } else {
        line->view = (sipcheck_sdp_view)view_of_type[line->type & 0x7F];
    }
    fill_view(line, parts);
    return true;
}

static bool is_attribute(sipcheck_text text, const char *name) {
    sipcheck_sdp_line line;
    split_line(text, &line);
    return line.type == 'a' && sipcheck_text_equal_nocase(line.name, sipcheck_text_of(name));
}

/* Any line if `name` is NULL. */
static sipcheck_result next_line(sipcheck_text *rest, const char *name, sipcheck_sdp_line *line) {
    while (rest->size > 0) {
        const sipcheck_text text = take_line(rest).text;
        if (text.size > 0 && (name == NULL || is_attribute(text, name))) {
            return sipcheck_sdp_read_line(text, text_end(*rest), line, NULL) ? SIPCHECK_OK
                                                                             : SIPCHECK_MALFORMED;
        }
    }
    zero_bytes(line, sizeof *line);
    return SIPCHECK_END;
}

sipcheck_result sipcheck_sdp_next_line(sipcheck_text *rest, sipcheck_sdp_line *line) {
    return next_line(rest, NULL, line);
}

sipcheck_result sipcheck_sdp_next_attribute(sipcheck_text *rest, const char *name,
                                            sipcheck_sdp_line *line) {
    return next_line(rest, name, line);
}

bool sipcheck_sdp_next_section(sipcheck_text *rest, sipcheck_text *section) {
    *section = (sipcheck_text){0};
    if (rest->size == 0) {
        return false;
    }
    const char *start = rest->data;
    do {
        take_line(rest);
    } while (rest->size > 0 && (rest->size < 2 || rest->data[0] != 'm' || rest->data[1] != '='));
    *section = text_between(start, rest->data);
    return true;
}

bool sipcheck_sdp_next_word(sipcheck_text *rest, sipcheck_text *word) {
    *word = (sipcheck_text){0};
    while (rest->size > 0 && ascii_is_blank(rest->data[0])) {
        *rest = text_between(rest->data + 1, text_end(*rest));
    }
    if (rest->size == 0) {
        return false;
    }
    word->data = rest->data;
    while (word->size < rest->size && !ascii_is_blank(rest->data[word->size])) {
        word->size++;
    }
    *rest = text_between(text_end(*word), text_end(*rest));
    return true;
}

static bool find_view(sipcheck_text session, sipcheck_text media, sipcheck_sdp_view view,
                      sipcheck_sdp_line *line) {
    while (sipcheck_sdp_next_line(&media, line) != SIPCHECK_END ||
           sipcheck_sdp_next_line(&session, line) != SIPCHECK_END) {
        if (line->view == view) {
            return true;
        }
    }
    return false;
}

bool sipcheck_sdp_connection_of(sipcheck_text session, sipcheck_text media,
                                sipcheck_sdp_address *address) {
    sipcheck_sdp_line line;
    const bool is_found = find_view(session, media, SIPCHECK_SDP_VIEW_CONNECTION, &line);
    *address = is_found ? line.connection : (sipcheck_sdp_address){0};
    return is_found;
}

sipcheck_sdp_direction sipcheck_sdp_direction_of(sipcheck_text session, sipcheck_text media) {
    sipcheck_sdp_line line;
    return find_view(session, media, SIPCHECK_SDP_VIEW_DIRECTION, &line)
               ? line.direction
               : SIPCHECK_SDP_DIRECTION_SENDRECV;
}
