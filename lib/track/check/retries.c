/* A request against the 401, 407, 422 or 423 that it follows: RFC 3261 sections 10.2.8 and 22.2,
 * and RFC 4028 section 7.3. */
#include "track/check/checks.h"

/* Only the hop nearest to the client is followed. A response reaches that last. */
void sipcheck_track_note_final(const step *s) {
    refusal *refused = &s->call->refused;
    const unsigned status = s->seen->message->status;
    const identity *id = &s->transaction->id;
    const bool is_further_on = refused->id.via_count != 0 &&
                               id->via_count > refused->id.via_count &&
                               id->from_tag == refused->id.from_tag;
    if (!asks_for_retry(status) || is_further_on) {
        return;
    }
    if (is_challenge(status)) {
        sipcheck_track_count_challenge(s);
    }
    sipcheck_track_keep(s, &refused->response,
                        s->seen->is_exact ? s->seen->message->text : (sipcheck_text){0});
    refused->id = *id;
    refused->mark = s->where->mark;
    refused->may_have_twin = s->transaction->sent.repeats > 0;
}

static void check_interval(const step *s, const sipcheck_message *response) {
    const sipcheck_message *retry = s->seen->message;
    const sipcheck_mark *refused = &s->call->refused.mark;
    const bool is_session = response->status == 422;
    const int64_t least =
        header_number(response, is_session ? SIPCHECK_HEADER_MIN_SE : SIPCHECK_HEADER_MIN_EXPIRES);
    const int64_t asked = is_session ? header_number(retry, SIPCHECK_HEADER_SESSION_EXPIRES)
                                     : sipcheck_track_shortest_expiry(retry);
    blame what =
        BLAME(TIMER_INTERVAL, refused, .header = SIPCHECK_HEADER_SESSION_EXPIRES,
              .related_header = SIPCHECK_HEADER_MIN_SE, .reference = "RFC 4028 section 7.4");
    if (!is_session) {
        what = BLAME(RETRY_TOO_BRIEF, refused, .related_header = SIPCHECK_HEADER_MIN_EXPIRES);
    }
    if (asked >= 0 && asked < least) {
        REPORT_BLAME(s, what, "the retry asks for %u seconds, but the %u asked for at least %u",
                     (unsigned)asked, response->status, (unsigned)least);
    } else if (is_session && header_number(retry, SIPCHECK_HEADER_MIN_SE) < least) {
        what.header = SIPCHECK_HEADER_MIN_SE;
        REPORT_BLAME(s, what, "the retry does not have the 422's Min-SE of %u", (unsigned)least);
    }
}

static bool follows_refusal(const refusal *refused, const identity *id) {
    return refused->response.data != NULL && id->method == refused->id.method &&
           id->sent_by == refused->id.sent_by && id->uris == refused->id.uris &&
           id->via_count == refused->id.via_count && id->branch != refused->id.branch;
}

static void check_against(const step *s, const sipcheck_message *response) {
    const refusal *refused = &s->call->refused;
    const identity *id = &s->seen->id;
    const sipcheck_header_id credentials = response->status == 401
                                               ? SIPCHECK_HEADER_AUTHORIZATION
                                               : SIPCHECK_HEADER_PROXY_AUTHORIZATION;
    const bool is_mended =
        !is_challenge(response->status) || has_header(s->seen->message, credentials);
    /* With a higher CSeq still, it may follow a response that was missed. */
    if (id->cseq == refused->id.cseq + 1) {
        (is_challenge(response->status) ? sipcheck_track_check_credentials
                                        : check_interval)(s, response);
    } else if (id->cseq == refused->id.cseq && id->via_count == 1 && is_mended) {
        REPORT(s,
               (CSEQ_NOT_RAISED, &refused->mark, .header = SIPCHECK_HEADER_CSEQ,
                .reference = "RFC 3261 section 8.1.3.5"),
               "the retry has the same CSeq, %u, as the %s that got the %u", id->cseq,
               name_of(s->seen->method), response->status);
    }
}

void sipcheck_track_check_retry(const step *s) {
    refusal *refused = &s->call->refused;
    if (!s->seen->is_exact) {
        return;
    }
    sipcheck_track_check_nonce_count(s);
    if (follows_refusal(refused, &s->seen->id)) {
        recalled room;
        if (sipcheck_track_recall(refused->response, &room) != NULL) {
            check_against(s, &room.message);
        }
        forget(s, &refused->response);
    }
}
