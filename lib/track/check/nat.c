/* A private address that is not its sender's, where the call then fails as this predicts: RFC 6314
 * section 3. */
#include "track/check/checks.h"
#include "track/state/media.h"

void sipcheck_track_note_private_contact(const step *s) {
    const sipcheck_message *response = s->seen->message;
    const sipcheck_endpoint contact =
        sipcheck_track_uri_address(sipcheck_track_contact(&s->tracker->memo, response));
    /* Behind a proxy that stays on the path, a private Contact is that proxy's to reach. */
    uri_list routes;
    if (is_behind_nat(&contact, &s->where->source) && s->seen->is_exact &&
        sipcheck_track_read_routes(response, SIPCHECK_HEADER_RECORD_ROUTE, &routes) &&
        routes.count < s->seen->id.via_count) {
        s->transaction->private_contact = contact;
    }
}

void sipcheck_track_check_private_target(const step *s) {
    const transaction *t = s->transaction;
    if (t->leg == NULL) {
        return;
    }
    const party *peer = &t->leg->parties[1 - t->side];
    const sipcheck_endpoint contact = sipcheck_track_uri_address(text_of(peer->target));
    if (is_behind_nat(&contact, &peer->address) && same_address(&contact, &t->destination)) {
        REPORT(s,
               (NAT_CONTACT, &peer->target_mark, ON_REQUEST(t, sent.last),
                .related_header = SIPCHECK_HEADER_CONTACT),
               "the %s gets no response at the private Contact %s, whose owner sends from %s",
               name_of(t->method), sipcheck_track_end_text(&contact).bytes,
               sipcheck_track_end_text(&peer->address).bytes);
    }
}

static bool blames_media(sipcheck_text cause) {
    static const char *const words[] = {"RTP", "RTCP", "media", "audio", "inactivity"};
    for (size_t i = 0; cause.size > 0 && cause.size <= MAX_LABEL_SIZE && i < COUNT_OF(words); i++) {
        if (sipcheck_track_mentions(cause, sipcheck_text_of(words[i]))) {
            return true;
        }
    }
    return false;
}

static void check_media_address(const step *s, const party *sender, sipcheck_header_id cause) {
    description read;
    medium first;
    sipcheck_sdp_address address;
    sipcheck_track_open_sdp(text_of(sender->sdp), &read);
    if (sipcheck_track_next_medium(&read, &first) != SIPCHECK_OK || first.is.has_ice ||
        !sipcheck_track_connection(&first, &address)) {
        return;
    }
    const sipcheck_endpoint named = sipcheck_track_host_address(address.host);
    if (is_behind_nat(&named, &sender->address)) {
        REPORT(s,
               (NAT_MEDIA, &sender->sdp_mark, .header = cause,
                .related_header = SIPCHECK_HEADER_CONTENT_TYPE),
               "the call ends for lack of media, which the SDP from %s asked for at the private "
               "address %s",
               sipcheck_track_end_text(&sender->address).bytes,
               sipcheck_track_end_text(&named).bytes);
    }
}

/* The media are not seen, so only a BYE that says so shows that they failed. */
void sipcheck_track_check_media_path(const step *s) {
    static const sipcheck_header_id causes[] = {SIPCHECK_HEADER_REASON, SIPCHECK_HEADER_WARNING};
    for (size_t i = 0; i < COUNT_OF(causes); i++) {
        if (blames_media(header_text(s->seen->message, causes[i]))) {
            check_media_address(s, server_of(s), causes[i]);
            check_media_address(s, client_of(s), causes[i]);
        }
    }
}
