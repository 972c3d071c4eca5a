/* A request against the 401, 407, 422 or 423 that it follows: RFC 3261 sections 10.2.8 and 22,
 * RFC 2617 section 3.2 and RFC 4028 section 7.3. */
#include "track/check/checks.h"

enum {
    /* Of one header. The others are not compared. */
    MAX_DIGESTS = 8
};

typedef struct digests {
    sipcheck_auth items[MAX_DIGESTS];
    size_t count;
    bool is_whole, is_stale;
} digests;

static sipcheck_text plain(sipcheck_text text) {
    return unwrapped(text, '"', '"');
}

static bool same_value(sipcheck_text a, sipcheck_text b) {
    return sipcheck_text_equal(plain(a), plain(b));
}

static void read_digests(const sipcheck_message *message, sipcheck_header_id id, digests *read) {
    sipcheck_cursor cursor = sipcheck_values(message, id);
    sipcheck_value value;
    sipcheck_result result;
    read->count = 0;
    read->is_stale = false;
    while ((result = sipcheck_next_value(&cursor, &value)) == SIPCHECK_OK &&
           read->count < MAX_DIGESTS && is_word(value.auth.scheme, LITERAL("Digest"))) {
        sipcheck_param stale;
        read->items[read->count++] = value.auth;
        read->is_stale |= !message->is_request && sipcheck_find_param(&value, "stale", &stale) &&
                          is_word(plain(stale.value), LITERAL("true"));
    }
    read->is_whole = result == SIPCHECK_END;
}

static sipcheck_header_id challenge_header(unsigned status) {
    return status == 401 ? SIPCHECK_HEADER_WWW_AUTHENTICATE : SIPCHECK_HEADER_PROXY_AUTHENTICATE;
}

static sipcheck_header_id credentials_header(unsigned status) {
    return status == 401 ? SIPCHECK_HEADER_AUTHORIZATION : SIPCHECK_HEADER_PROXY_AUTHORIZATION;
}

static void count_loop(const step *s, refusal *refused) {
    const unsigned status = s->seen->message->status;
    digests offered;
    read_digests(s->seen->message, challenge_header(status), &offered);
    const uint64_t realm =
        status + (offered.count > 0 ? sipcheck_track_hash(offered.items[0].realm) : 0);
    if (!s->transaction->answers_challenge || realm != refused->realm) {
        refused->loops = refused->stale_loops = 0;
    } else if (offered.is_stale ? ++refused->stale_loops == 4 : ++refused->loops == 2) {
        REPORT(s, (CHALLENGE_LOOP, &refused->mark, .header = challenge_header(status)),
               "the %s's credentials are challenged again, %u times in a row",
               name_of(s->seen->method), (unsigned)(refused->loops + refused->stale_loops));
    }
    refused->realm = realm;
}

/* Only the hop nearest to the client is followed. A response reaches that last. */
void sipcheck_track_note_final(const step *s) {
    refusal *refused = &s->call->refused;
    const unsigned status = s->seen->message->status;
    const identity *id = &s->transaction->id;
    if (refused->id.via_count != 0 && id->via_count > refused->id.via_count &&
        id->from_tag == refused->id.from_tag) {
        return;
    }
    if (is_challenge(status)) {
        count_loop(s, refused);
        s->call->nonce.nonce = 0;
    }
    if (is_challenge(status) || status == 422 || status == 423) {
        sipcheck_track_keep(s, &refused->response,
                            s->seen->is_exact ? s->seen->message->text : (sipcheck_text){0});
        refused->id = *id;
        refused->mark = s->where->mark;
    }
}

static bool offers_qop(sipcheck_text options, sipcheck_text qop) {
    for (sipcheck_text rest = plain(options); rest.data != NULL;) {
        if (sipcheck_text_equal_nocase(text_trim(take_until(&rest, ',')), plain(qop))) {
            return true;
        }
    }
    return false;
}

static sipcheck_text algorithm_of(const sipcheck_auth *digest) {
    return digest->algorithm.data != NULL ? plain(digest->algorithm) : LITERAL("MD5");
}

typedef enum fit {
    FITS_NOTHING,
    FITS_REALM,
    FITS_NONCE,
    FITS_ALGORITHM,
    FITS_QOP,
    FITS_ALL
} fit;

static fit fit_of(const sipcheck_auth *challenge, const sipcheck_auth *sent) {
    if (!same_value(challenge->realm, sent->realm)) {
        return FITS_NOTHING;
    }
    if (!same_value(challenge->nonce, sent->nonce)) {
        return FITS_REALM;
    }
    if (!sipcheck_text_equal_nocase(algorithm_of(challenge), algorithm_of(sent))) {
        return FITS_NONCE;
    }
    if (plain(challenge->qop).size > 0 ? !offers_qop(challenge->qop, sent->qop)
                                       : plain(sent->qop).size > 0) {
        return FITS_ALGORITHM;
    }
    return plain(challenge->opaque).size == 0 || same_value(challenge->opaque, sent->opaque)
               ? FITS_ALL
               : FITS_QOP;
}

typedef struct best_fit {
    fit how;
    const sipcheck_auth *challenge, *sent;
} best_fit;

static best_fit find_best_fit(const digests *offered, const digests *sent) {
    best_fit best = {FITS_NOTHING, offered->items, sent->items};
    for (size_t i = 0; i < offered->count; i++) {
        for (size_t j = 0; j < sent->count; j++) {
            const fit how = fit_of(&offered->items[i], &sent->items[j]);
            best = how > best.how ? (best_fit){how, &offered->items[i], &sent->items[j]} : best;
        }
    }
    return best;
}

static void report_misfit(const step *s, unsigned status, best_fit best) {
    blame what =
        BLAME(DIGEST_CHALLENGE, &s->call->refused.mark, .header = credentials_header(status),
              .related_header = challenge_header(status));
    const sipcheck_auth *sent = best.sent;
    if (best.how == FITS_NOTHING) {
        what.at = sent->realm;
        REPORT_BLAME(
            s, what, "the credentials are for the realm %.*s, but the challenge was for %.*s",
            SIPCHECK_PRINTF_ARGS(sent->realm), SIPCHECK_PRINTF_ARGS(best.challenge->realm));
    } else if (best.how == FITS_REALM) {
        what.at = sent->nonce;
        REPORT_BLAME(s, what, "the credentials do not have the nonce of the challenge");
    } else if (best.how == FITS_NONCE) {
        const sipcheck_text used = algorithm_of(sent);
        const sipcheck_text asked = algorithm_of(best.challenge);
        what.rule = EXCHANGE_DIGEST_OPTIONS;
        what.at = sent->algorithm;
        what.reference = "RFC 2617 section 3.2.2";
        REPORT_BLAME(s, what, "the credentials use %.*s, but the challenge asked for %.*s",
                     SIPCHECK_PRINTF_ARGS(used), SIPCHECK_PRINTF_ARGS(asked));
    } else if (best.how == FITS_ALGORITHM) {
        what.rule = EXCHANGE_DIGEST_OPTIONS;
        what.at = sent->qop;
        REPORT_BLAME(s, what, "%s",
                     sent->qop.data == NULL
                         ? "the challenge has a qop, but the credentials have none"
                         : "the credentials have a qop that the challenge does not offer");
    } else if (best.how == FITS_QOP) {
        what.at = sent->opaque;
        REPORT_BLAME(s, what, "the credentials do not return the challenge's opaque");
    }
}

static void check_credentials(const step *s, const sipcheck_message *response) {
    const unsigned status = response->status;
    const unsigned other_status = status == 401 ? 407 : 401;
    digests offered;
    digests sent;
    read_digests(response, challenge_header(status), &offered);
    read_digests(s->seen->message, credentials_header(status), &sent);
    if (!offered.is_whole || !sent.is_whole || offered.count == 0) {
        return;
    }
    if (sent.count == 0) {
        read_digests(s->seen->message, credentials_header(other_status), &sent);
        if (find_best_fit(&offered, &sent).how >= FITS_NONCE &&
            !has_header(response, challenge_header(other_status))) {
            REPORT(s,
                   (DIGEST_CHALLENGE, &s->call->refused.mark,
                    .header = credentials_header(other_status),
                    .related_header = challenge_header(status),
                    .reference = "RFC 3261 section 22.3"),
                   "the credentials for a %u belong in %s", status,
                   sipcheck_header_describe(credentials_header(status))->name);
        }
        return;
    }
    /* IMS starts each registration with credentials that have an empty nonce. */
    if (plain(sent.items[0].nonce).size > 0) {
        s->transaction->answers_challenge = true;
        report_misfit(s, status, find_best_fit(&offered, &sent));
    }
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

static void check_nonce_count(const step *s, sipcheck_header_id header) {
    nonce_use *last = &s->call->nonce;
    const identity *id = &s->seen->id;
    sipcheck_value value;
    if (!has_value(s->seen->message, header, &value) || plain(value.auth.nc).size != 8 ||
        id->via_count != 1) {
        return;
    }
    nonce_use use = {sipcheck_track_hash(value.auth.nonce), id->sent_by, id->cseq, 0,
                     s->where->mark};
    for (size_t i = 0; i < 8; i++) {
        use.count =
            use.count << 4 | ((unsigned)ascii_hex_value(plain(value.auth.nc).data[i]) & 0xF);
    }
    /* If no CSeq lies between, no challenge was missed that gave the same nonce again. */
    if (use.nonce == last->nonce && use.sent_by == last->sent_by && use.cseq == last->cseq + 1 &&
        use.count <= last->count) {
        REPORT(s, (DIGEST_NC, &last->mark, .header = header, .at = value.auth.nc),
               "the nonce is used again with the count %u, after %u", use.count, last->count);
    }
    *last = use;
}

void sipcheck_track_check_retry(const step *s) {
    refusal *refused = &s->call->refused;
    const identity *id = &s->seen->id;
    const sipcheck_message *retry = s->seen->message;
    if (!s->seen->is_exact) {
        return;
    }
    check_nonce_count(s, has_header(retry, SIPCHECK_HEADER_AUTHORIZATION)
                             ? SIPCHECK_HEADER_AUTHORIZATION
                             : SIPCHECK_HEADER_PROXY_AUTHORIZATION);
    if (refused->response.data == NULL || id->method != refused->id.method ||
        id->sent_by != refused->id.sent_by || id->uris != refused->id.uris ||
        id->via_count != refused->id.via_count || id->branch == refused->id.branch) {
        return;
    }
    recalled room;
    const sipcheck_message *response = sipcheck_track_recall(refused->response, &room);
    /* With any other CSeq, it may follow a response that was missed. */
    if (response != NULL && id->cseq == refused->id.cseq + 1) {
        (is_challenge(response->status) ? check_credentials : check_interval)(s, response);
    } else if (response != NULL && id->cseq == refused->id.cseq && id->via_count == 1 &&
               is_challenge(response->status) &&
               has_header(retry, credentials_header(response->status))) {
        REPORT(s,
               (CSEQ_NOT_RAISED, &refused->mark, .header = SIPCHECK_HEADER_CSEQ,
                .reference = "RFC 3261 section 22.2"),
               "the retry with credentials has the same CSeq, %u, as the %s that was challenged",
               id->cseq, name_of(s->seen->method));
    }
    forget(s, &refused->response);
}
