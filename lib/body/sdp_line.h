/* Reads one line of SDP. It is inline so that the check, which runs on every body, can drop the
 * views that it has no use for. abnf/sdp.abnf says which part each field is captured in. */
#ifndef SIPCHECK_BODY_SDP_LINE_H
#define SIPCHECK_BODY_SDP_LINE_H

#include "base/hints.h"
#include "base/zero.h"
#include "body/lines.h"
#include "check/report.h"
#include "simd/kernel.h"

#include <sipcheck/body.h>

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

static inline void split_attribute(sipcheck_sdp_line *line) {
    const char *end = text_end(line->value);
    const char *at = line->value.data;
    while (at < end && *at != ':' && *at != ' ' && *at != '\t') {
        at++;
    }
    line->name = text_between(line->value.data, at);
    line->value = at < end && *at == ':' ? text_between(at + 1, end) : (sipcheck_text){0};
}

static inline void split_line(sipcheck_text text, sipcheck_sdp_line *line) {
    const bool has_type = text.size >= 2 && text.data[1] == '=';
    line->text = text;
    line->type = (char)(has_type ? text.data[0] : '\0');
    line->name = (sipcheck_text){0};
    line->value = has_type ? text_between(text.data + 2, text_end(text)) : (sipcheck_text){0};
    line->view = SIPCHECK_SDP_VIEW_NONE;
    line->is_deviant = false;
    if (line->type == 'a') {
        split_attribute(line);
    }
}

static inline void type_attribute(sipcheck_sdp_line *line) {
#pragma GCC unroll 16
    for (size_t i = 0; i < COUNT_OF(typed_attributes); i++) {
        const struct typed_attribute *known = &typed_attributes[i];
        if (is_word(line->name, (sipcheck_text){known->name, known->size})) {
            line->view = known->view;
            line->direction = known->direction;
            return;
        }
    }
}

#define NUMBER(name) parts[SIPCHECK_PART_##name]
#define TEXT(name) NUMBER(name).text

static inline sipcheck_sdp_address address_from(const sipcheck_number *parts) {
    return (sipcheck_sdp_address){TEXT(KIND), TEXT(PROTOCOL), TEXT(ADDRESS), NUMBER(NUMBER),
                                  NUMBER(AMOUNT)};
}

static ALWAYS_INLINE void fill_view(sipcheck_sdp_line *line, const sipcheck_number *parts) {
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

COLD bool sipcheck_sdp_read_carefully(sipcheck_sdp_line *line, sipcheck_number *parts,
                                      sipcheck_reporter *reporter);

/* Reads `text`, which is not empty, in a buffer that ends at `limit`. Faults go to `reporter`,
 * which may be NULL. Of the union, it sets only the member that `view` names. */
static ALWAYS_INLINE bool read_sdp_line(sipcheck_text text, const char *limit,
                                        sipcheck_sdp_line *line, sipcheck_reporter *reporter) {
    sipcheck_number parts[SIPCHECK_PART_COUNT];
    zero_bytes(parts, sizeof parts);
    split_line(text, line);
    if (UNLIKELY(!kernel_in_use()->read->entry(SIPCHECK_ENTRY_SDP_LINE, text, bytes_of(limit),
                                               (entry_output){.parts = parts})) &&
        !sipcheck_sdp_read_carefully(line, parts, reporter)) {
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

#endif
