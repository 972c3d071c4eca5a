/* Groups of media (RFC 5888, RFC 9143), and sources and their groups (RFC 5576). */
#include "body/checks/description.h"

/* MAX_MEDIA if none has it. */
static size_t find_medium(const description *d, sipcheck_text mid) {
    for (size_t i = 0; i < d->media_count; i++) {
        if (d->media[i].mid.size == mid.size && sipcheck_text_equal(d->media[i].mid, mid)) {
            return i;
        }
    }
    return MAX_MEDIA;
}

void sipcheck_sdp_check_mid(description *d, const sipcheck_sdp_line *line) {
    const sipcheck_text mid = text_trim(line->value);
    if (d->section.own.mid.data != NULL) {
        REPORT_BODY(d->reporter, BODY_SDP_MID_REPEATED, mid, "send one",
                    "the medium has a second a=mid");
        d->section.own.marks |= HAS_UNREAD_LINE;
        return;
    }
    if (find_medium(d, mid) != MAX_MEDIA) {
        REPORT_BODY(d->reporter, BODY_SDP_MID_REPEATED, mid, "give each medium its own",
                    "an earlier medium has the mid '%.*s' too", SIPCHECK_PRINTF_ARGS(mid));
        d->section.own.marks |= HAS_UNREAD_LINE;
    }
    d->section.own.mid = mid;
}

static sipcheck_text host_of(const description *d, const stream *medium) {
    return medium->host.data != NULL ? medium->host : d->session.host;
}

static bool shares_address(const description *d, size_t index, uint64_t others) {
    const stream *own = &d->media[index];
    for (size_t i = 0; i < d->media_count && own->port != 0; i++) {
        const sipcheck_text host = host_of(d, &d->media[i]);
        if ((others >> i & 1) != 0 && d->media[i].port == own->port && host.size <= UINT8_MAX &&
            sipcheck_text_equal(host, host_of(d, own))) {
            return true;
        }
    }
    return false;
}

_Static_assert(MAX_MEDIA <= 64, "a set of media is one word");

static void check_group(description *d, const sipcheck_sdp_group *group, uint64_t *bundled) {
    const bool is_bundle = is_word(group->semantics, LITERAL("BUNDLE"));
    const bool is_flow = is_word(group->semantics, LITERAL("FID"));
    uint64_t members = 0;
    sipcheck_text mid;
    for (sipcheck_text rest = group->mids; take_word(&rest, &mid);) {
        const size_t index = find_medium(d, mid);
        if (index == MAX_MEDIA) {
            REPORT_BODY(d->reporter, BODY_SDP_GROUP_MID, mid, "leave it out, or add its a=mid",
                        "a=group names '%.*s', which is no medium's mid",
                        SIPCHECK_PRINTF_ARGS(mid));
            return;
        }
        const uint64_t bit = UINT64_C(1) << index;
        if (is_bundle && (*bundled & bit) != 0) {
            REPORT_BODY(d->reporter, BODY_SDP_GROUP_CONFLICT, mid, NULL,
                        "the medium '%.*s' is in two BUNDLE groups", SIPCHECK_PRINTF_ARGS(mid));
        } else if (is_flow && (members & bit) == 0 && shares_address(d, index, members)) {
            REPORT_BODY(d->reporter, BODY_SDP_GROUP_CONFLICT, mid,
                        "list the formats on one m= line",
                        "the medium '%.*s' has the address and port of another in its FID group",
                        SIPCHECK_PRINTF_ARGS(mid));
        }
        members |= bit;
    }
    *bundled |= is_bundle ? members : 0;
}

void sipcheck_sdp_end_groups(description *d) {
    if ((d->all_marks & (HAS_UNREAD_LINE | HAS_TOO_MANY)) != 0) {
        return;
    }
    bool has_members = false;
    for (size_t i = 0; i < d->group_count; i++) {
        has_members |= d->groups[i].mids.size > 0;
    }
    for (size_t i = 0; i < d->media_count && has_members; i++) {
        if (d->media[i].mid.data == NULL && d->media[i].port != 0) {
            REPORT_BODY(d->reporter, BODY_SDP_GROUP_MID, d->media[i].line,
                        "give every medium an a=mid",
                        "the session has a=group, but this medium has no a=mid");
            return;
        }
    }
    uint64_t bundled = 0;
    for (size_t i = 0; i < d->group_count; i++) {
        check_group(d, &d->groups[i], &bundled);
    }
}

/* From the end, since the lines of one source stand together. */
static source *find_source(description *d, sipcheck_text id) {
    for (size_t i = d->section.source_count; i-- > 0;) {
        if (sipcheck_text_equal(d->sources[i].id, id)) {
            return &d->sources[i];
        }
    }
    return NULL;
}

void sipcheck_sdp_check_source(description *d, const sipcheck_sdp_line *line) {
    sipcheck_text rest = line->value;
    const sipcheck_text id = take_until(&rest, ' ');
    source *known = find_source(d, id);
    if (known == NULL) {
        if (!has_room(d, d->section.source_count, MAX_SOURCES, id, "sources")) {
            return;
        }
        known = &d->sources[d->section.source_count++];
        *known = (source){id, false};
    }
    if (has_prefix(rest, LITERAL("cname:"))) {
        if (known->has_cname) {
            REPORT_BODY(d->reporter, BODY_SDP_SOURCE, id, "send one",
                        "the source %.*s has a second cname", SIPCHECK_PRINTF_ARGS(id));
        }
        known->has_cname = true;
    }
}

void sipcheck_sdp_keep_source_group(description *d, const sipcheck_sdp_line *line) {
    sipcheck_text ids = line->value;
    take_until(&ids, ' ');
    if (has_room(d, d->section.source_group_count, MAX_GROUPS, line->name, "groups")) {
        d->source_groups[d->section.source_group_count++] = ids;
    }
}

void sipcheck_sdp_end_sources(description *d) {
    for (size_t i = 0; i < d->section.source_count; i++) {
        if (!d->sources[i].has_cname) {
            REPORT_BODY(d->reporter, BODY_SDP_SOURCE, d->sources[i].id,
                        "add a line such as 'a=ssrc:314159 cname:user@example.com'",
                        "the source %.*s has no cname", SIPCHECK_PRINTF_ARGS(d->sources[i].id));
        }
    }
    sipcheck_text id;
    for (size_t i = 0; i < d->section.source_group_count; i++) {
        for (sipcheck_text rest = d->source_groups[i]; take_word(&rest, &id);) {
            if (find_source(d, id) == NULL) {
                REPORT_BODY(d->reporter, BODY_SDP_SOURCE, id, "add an a=ssrc for it",
                            "a=ssrc-group names %.*s, which has no a=ssrc in this medium",
                            SIPCHECK_PRINTF_ARGS(id));
                break;
            }
        }
    }
}
