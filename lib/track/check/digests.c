/* Credentials against their challenge: RFC 3261 section 22 and RFC 2617 section 3.2. */
#include "track/check/checks.h"

enum {
    /* Of one header. The others are not compared. */
    MAX_DIGESTS = 8,
    /* One more challenge is how many servers say no. */
    MAX_LOOPS = 2,
    MAX_STALE_LOOPS = 3
};

typedef struct digests {
    sipcheck_auth items[MAX_DIGESTS];
    size_t count;
    bool is_whole, is_stale;
} digests;

static bool same_value(sipcheck_text a, sipcheck_text b) {
    return sipcheck_text_equal(unquoted(a), unquoted(b));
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
                          is_word(unquoted(stale.value), LITERAL("true"));
    }
    read->is_whole = result == SIPCHECK_END;
}

static sipcheck_header_id challenge_header(unsigned status) {
    return status == 401 ? SIPCHECK_HEADER_WWW_AUTHENTICATE : SIPCHECK_HEADER_PROXY_AUTHENTICATE;
}

static sipcheck_header_id credentials_header(unsigned status) {
    return status == 401 ? SIPCHECK_HEADER_AUTHORIZATION : SIPCHECK_HEADER_PROXY_AUTHORIZATION;
}

void sipcheck_track_count_challenge(const step *s) {
    refusal *refused = &s->call->refused;
    const transaction *t = s->transaction;
    const unsigned status = s->seen->message->status;
    const blame what = BLAME(CHALLENGE_LOOP, &refused->mark, .header = challenge_header(status));
    digests offered;
    read_digests(s->seen->message, challenge_header(status), &offered);
    const uint64_t realm =
        status + (offered.count > 0 ? sipcheck_track_hash(offered.items[0].realm) : 0);
    if (realm != refused->realm || !(t->answers_challenge || t->ignores_challenge)) {
        refused->loops = refused->stale_loops = refused->bare_loops = 0;
    } else if (t->ignores_challenge) {
        if (++refused->bare_loops == MAX_LOOPS) {
            REPORT_BLAME(
                s, what,
                "the %s is challenged %u times in a row, and is sent again without credentials",
                name_of(t->method), MAX_LOOPS + 1U);
        }
    } else if (offered.is_stale ? ++refused->stale_loops == MAX_STALE_LOOPS
                                : ++refused->loops == MAX_LOOPS) {
        REPORT_BLAME(s, what, "the %s's credentials are challenged again, %u times in a row",
                     name_of(t->method), (unsigned)(refused->loops + refused->stale_loops));
    }
    refused->realm = realm;
    s->call->nonce.nonce = 0;
}

static bool offers_qop(sipcheck_text options, sipcheck_text qop) {
    for (sipcheck_text rest = unquoted(options); rest.data != NULL;) {
        if (sipcheck_text_equal_nocase(text_trim(take_until(&rest, ',')), unquoted(qop))) {
            return true;
        }
    }
    return false;
}

static sipcheck_text algorithm_of(const sipcheck_auth *digest) {
    return digest->algorithm.data != NULL ? unquoted(digest->algorithm) : LITERAL("MD5");
}

/* With the algorithms of RFC 8760, a challenge that has no qop means "auth" (its section 2.6). */
static bool has_fitting_qop(const sipcheck_auth *challenge, const sipcheck_auth *sent) {
    if (unquoted(challenge->qop).size > 0) {
        return offers_qop(challenge->qop, sent->qop);
    }
    return unquoted(sent->qop).size == 0 || (has_prefix(algorithm_of(challenge), LITERAL("SHA-")) &&
                                             is_word(unquoted(sent->qop), LITERAL("auth")));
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
    if (!has_fitting_qop(challenge, sent)) {
        return FITS_ALGORITHM;
    }
    return unquoted(challenge->opaque).size == 0 || same_value(challenge->opaque, sent->opaque)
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
    } else if (best.how == FITS_REALM && !s->call->refused.may_have_twin) {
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
        /* A client of RFC 8760 may always send one. */
        what.rule = unquoted(best.challenge->qop).size > 0 ? EXCHANGE_DIGEST_OPTIONS : what.rule;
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

/* A ping may not care for its response, and a client with no password tries again only later. */
static bool is_prompt_retry(const step *s) {
    return s->seen->method != SIPCHECK_METHOD_OPTIONS &&
           s->seen->method != SIPCHECK_METHOD_NOTIFY &&
           time_between(s->call->refused.mark.time, s->where->mark.time) < 5 * SECOND;
}

void sipcheck_track_check_credentials(const step *s, const sipcheck_message *response) {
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
        s->transaction->ignores_challenge = is_prompt_retry(s);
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
    if (unquoted(sent.items[0].nonce).size > 0) {
        s->transaction->answers_challenge = true;
        report_misfit(s, status, find_best_fit(&offered, &sent));
    }
}

void sipcheck_track_check_nonce_count(const step *s) {
    const sipcheck_header_id header = has_header(s->seen->message, SIPCHECK_HEADER_AUTHORIZATION)
                                          ? SIPCHECK_HEADER_AUTHORIZATION
                                          : SIPCHECK_HEADER_PROXY_AUTHORIZATION;
    nonce_use *last = &s->call->nonce;
    const identity *id = &s->seen->id;
    sipcheck_value value;
    if (!has_value(s->seen->message, header, &value) || unquoted(value.auth.nc).size != 8 ||
        id->via_count != 1) {
        return;
    }
    nonce_use use = {sipcheck_track_hash(value.auth.nonce), id->sent_by, id->cseq, 0,
                     s->where->mark};
    for (size_t i = 0; i < 8; i++) {
        use.count =
            use.count << 4 | ((unsigned)ascii_hex_value(unquoted(value.auth.nc).data[i]) & 0xF);
    }
    /* If no CSeq lies between, no challenge was missed that gave the same nonce again. */
    if (use.nonce == last->nonce && use.sent_by == last->sent_by && use.cseq == last->cseq + 1 &&
        use.count <= last->count) {
        REPORT(s, (DIGEST_NC, &last->mark, .header = header, .at = value.auth.nc),
               "the nonce is used again with the count %u, after %u", use.count, last->count);
    }
    *last = use;
}
