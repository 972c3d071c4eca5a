/* A party's SDP against the last that it sent and that was agreed on: RFC 3264 section 8. What a
 * missed exchange could explain, such as a version that rises by more than one, is let pass. */
#include "track/check/checks.h"
#include "track/state/media.h"

#define IN_SDP(rule, sender, place)                                                                \
    (rule, &(sender)->sdp_mark, .at = (place), .related_header = SIPCHECK_HEADER_CONTENT_TYPE)

/* They may pass 64 bits. */
static int compare_numbers(sipcheck_text a, sipcheck_text b) {
    while (take_prefix(&a, LITERAL("0"))) {
    }
    while (take_prefix(&b, LITERAL("0"))) {
    }
    if (a.size != b.size) {
        return a.size < b.size ? -1 : 1;
    }
    return memcmp(a.data, b.data, a.size);
}

static void check_origin(const step *s, const party *sender, const sipcheck_sdp_origin *was,
                         const sipcheck_sdp_origin *now) {
    const struct {
        const char *name;
        sipcheck_text was, now;
    } fields[] = {{"session id", was->session_id, now->session_id},
                  {"user name", was->username, now->username},
                  {"address", was->address.host, now->address.host}};
    for (size_t i = 0; i < COUNT_OF(fields); i++) {
        if (!sipcheck_text_equal_nocase(fields[i].was, fields[i].now)) {
            REPORT(s, IN_SDP(SDP_ORIGIN, sender, fields[i].now),
                   "the %s in o= changes from '%.*s' to '%.*s'", fields[i].name,
                   SIPCHECK_PRINTF_ARGS(fields[i].was), SIPCHECK_PRINTF_ARGS(fields[i].now));
            return;
        }
    }
    const int order = compare_numbers(now->version, was->version);
    if (order < 0) {
        REPORT(s, IN_SDP(SDP_VERSION, sender, now->version),
               "the version in o= falls from %.*s to %.*s", SIPCHECK_PRINTF_ARGS(was->version),
               SIPCHECK_PRINTF_ARGS(now->version));
    } else if (order == 0) {
        REPORT(s, IN_SDP(SDP_VERSION, sender, now->version),
               "the SDP has changed, but the version in o= is still %.*s",
               SIPCHECK_PRINTF_ARGS(now->version));
    }
}

/* A stream that was closed may be used again for anything, so this holds only for the very next
 * version. */
static void check_payload_types(const step *s, const party *sender, description *was,
                                description *now) {
    medium earlier;
    medium later;
    while (sipcheck_track_next_medium(was, &earlier) == SIPCHECK_OK &&
           sipcheck_track_next_medium(now, &later) == SIPCHECK_OK) {
        const codec *old = NULL;
        const codec *changed = sipcheck_track_find_remapped(&earlier, &later, &old);
        if (changed != NULL && earlier.media.port.value != 0 && later.media.port.value != 0 &&
            sipcheck_text_equal_nocase(earlier.media.type, later.media.type)) {
            REPORT(s, IN_SDP(SDP_PAYLOAD_TYPE, sender, changed->name),
                   "payload type %u changes from %.*s/%u to %.*s/%u", changed->type,
                   SIPCHECK_PRINTF_ARGS(old->name), old->clock_rate,
                   SIPCHECK_PRINTF_ARGS(changed->name), changed->clock_rate);
        }
    }
}

/* Whether the peer's side of the agreement has a closed stream. */
static bool has_closed_stream(kept_text sdp) {
    description read;
    medium each;
    sipcheck_track_open_sdp(text_of(sdp), &read);
    while (sipcheck_track_next_medium(&read, &each) == SIPCHECK_OK) {
        if (each.media.port.value == 0) {
            return true;
        }
    }
    return false;
}

/* Else it may be the late copy of a message whose first copy was missed. */
static bool is_surely_later(const step *s, const party *sender) {
    return sender->is_first_sdp ||
           (sender->sdp_side == s->side && s->seen->id.cseq > sender->sdp_cseq) ||
           time_between(sender->sdp_mark.time, s->where->mark.time) > TRANSACTION_TIMEOUT;
}

static bool is_offer(const step *s) {
    const bool has_offer = s->transaction != NULL && s->transaction->has_offer;
    return s->seen->message->is_request == has_offer;
}

/* Whether no SDP of the sender can lie between the two. */
static bool is_next_version(const step *s, const party *sender, const sipcheck_sdp_origin *was,
                            const sipcheck_sdp_origin *now) {
    uint64_t old_version = 0;
    uint64_t new_version = 0;
    const party *peer = &s->leg->parties[sender == &s->leg->parties[0]];
    return read_decimal(was->version, &old_version) && read_decimal(now->version, &new_version) &&
           new_version - old_version <= 1 && !has_closed_stream(peer->sdp);
}

void sipcheck_track_check_revision(const step *s, const party *sender, sipcheck_text sdp) {
    const sipcheck_text earlier = text_of(sender->sdp);
    if (earlier.data == NULL || sipcheck_track_same_lines(earlier, sdp)) {
        return;
    }
    description was;
    description now;
    sipcheck_sdp_origin old_origin;
    sipcheck_sdp_origin origin;
    sipcheck_track_open_sdp(earlier, &was);
    sipcheck_track_open_sdp(sdp, &now);
    if (!sipcheck_track_origin(&was, &old_origin) || !sipcheck_track_origin(&now, &origin)) {
        return;
    }
    const bool is_older = compare_numbers(origin.version, old_origin.version) < 0 &&
                          sipcheck_text_equal(origin.session_id, old_origin.session_id);
    if (is_older && !is_surely_later(s, sender)) {
        return;
    }
    check_origin(s, sender, &old_origin, &origin);
    const size_t had = sipcheck_track_count_media(earlier);
    const size_t has = sipcheck_track_count_media(sdp);
    /* An answer only follows its offer in this. */
    if (has < had && is_offer(s)) {
        REPORT(s,
               (SDP_STREAMS, &sender->sdp_mark, .at = now.origin_line,
                .related_header = SIPCHECK_HEADER_CONTENT_TYPE, .reference = "RFC 3264 section 8"),
               "the offer has %zu m= line%s, but the session had %zu", has, plural(has), had);
    } else if (has >= had && is_next_version(s, sender, &old_origin, &origin)) {
        check_payload_types(s, sender, &was, &now);
    }
}
