/* Writes challenges and credentials: RFC 3261 section 25.1, RFC 7616 sections 3.3 and 3.4. */
#include "base/options.h"
#include "base/take.h"
#include "digest/response.h"
#include "fields/encode.h"

static bool output_quoted(const text_output *to, const char *lead, sipcheck_text plain) {
    output_text(to, sipcheck_text_of(lead));
    return plain.data != NULL && sipcheck_output_quoted(to, plain);
}

/* Nothing for an absent `text`. */
static void output_param(const text_output *to, const char *lead, sipcheck_text text) {
    if (text.data != NULL) {
        output_text(to, sipcheck_text_of(lead));
        sipcheck_output_unfolded(to, text);
    }
}

static bool is_token_list(sipcheck_text list) {
    bool is_list = list.size > 0 && text_trim(list).size == list.size;
    while (is_list && list.data != NULL) {
        is_list = sipcheck_is_token(text_trim(take_until(&list, ',')));
    }
    return is_list;
}

sipcheck_result sipcheck_digest_challenge(const sipcheck_digest_offer *offer, char *out,
                                          size_t capacity, size_t *size) {
    const text_output to = output_to(out, capacity, size);
    sipcheck_digest_offer taken = SIPCHECK_DIGEST_OFFER_INIT;
    const bool is_known = copy_options(&taken, sizeof taken, offer);
    const sipcheck_text algorithm = taken.algorithm.data != NULL ? taken.algorithm : LITERAL("MD5");
    const sipcheck_text qop = taken.qop.data != NULL ? taken.qop : LITERAL("auth");
    if (!is_known || !sipcheck_is_token(algorithm) || !is_token_list(qop) ||
        !output_quoted(&to, "Digest realm=", taken.realm) ||
        !output_quoted(&to, ", nonce=", taken.nonce) ||
        (taken.opaque.data != NULL && !output_quoted(&to, ", opaque=", taken.opaque)) ||
        !output_quoted(&to, ", qop=", qop)) {
        *size = 0;
        return SIPCHECK_INVALID_ARGUMENT;
    }
    output_param(&to, ", algorithm=", algorithm);
    output_text(&to, taken.is_stale ? LITERAL(", stale=true") : LITERAL(""));
    return output_result(&to);
}

/* Absent if neither is offered. */
static sipcheck_text choose_qop(sipcheck_text offered) {
    sipcheck_text chosen = {0};
    for (sipcheck_text rest = unwrapped(offered, '"', '"'); rest.data != NULL;) {
        const sipcheck_text qop = text_trim(take_until(&rest, ','));
        if (is_word(qop, LITERAL("auth"))) {
            return LITERAL("auth");
        }
        chosen = is_word(qop, LITERAL("auth-int")) ? LITERAL("auth-int") : chosen;
    }
    return chosen;
}

static bool output_credentials(const text_output *to, const sipcheck_auth *parts,
                               sipcheck_text username, sipcheck_text cnonce) {
    const bool has_cnonce = parts->qop.data != NULL || sipcheck_digest_is_session(parts->algorithm);
    if (!output_quoted(to, "Digest username=", username)) {
        return false;
    }
    output_param(to, ", realm=", parts->realm);
    output_param(to, ", nonce=", parts->nonce);
    if (!output_quoted(to, ", uri=", parts->uri) ||
        !output_quoted(to, ", response=", parts->response) ||
        (has_cnonce && !output_quoted(to, ", cnonce=", cnonce))) {
        return false;
    }
    output_param(to, ", algorithm=", parts->algorithm);
    output_param(to, ", opaque=", parts->opaque);
    output_param(to, ", qop=", parts->qop);
    output_param(to, ", nc=", parts->nc);
    return true;
}

sipcheck_result sipcheck_digest_credentials(const sipcheck_digest_secret *secret,
                                            const sipcheck_message *request,
                                            const sipcheck_value *challenge, sipcheck_text cnonce,
                                            uint32_t nonce_count, char *out, size_t capacity,
                                            size_t *size) {
    const text_output to = output_to(out, capacity, size);
    sipcheck_digest_secret taken;
    sipcheck_uri uri;
    if (!sipcheck_digest_take_secret(secret, &taken) || taken.username.data == NULL ||
        cnonce.data == NULL || nonce_count == 0 || challenge->view != SIPCHECK_VIEW_AUTH ||
        sipcheck_request_uri(request, &uri) != SIPCHECK_OK) {
        return SIPCHECK_INVALID_ARGUMENT;
    }
    const sipcheck_auth *const offer = &challenge->auth;
    char count[8];
    sipcheck_auth parts = {.realm = offer->realm,
                           .nonce = offer->nonce,
                           .uri = uri.text,
                           .algorithm = unwrapped(offer->algorithm, '"', '"'),
                           .opaque = offer->opaque,
                           .qop = choose_qop(offer->qop)};
    if (!is_word(offer->scheme, LITERAL("Digest")) ||
        (offer->qop.data != NULL && parts.qop.data == NULL)) {
        return SIPCHECK_UNSUPPORTED;
    }
    if (parts.realm.data == NULL) {
        return SIPCHECK_MALFORMED;
    }
    if (parts.qop.data != NULL) {
        for (size_t i = sizeof count; i-- > 0; nonce_count >>= 4) {
            count[i] = "0123456789abcdef"[nonce_count & 0xF];
        }
        parts.nc = (sipcheck_text){count, sizeof count};
    }
    char response[SIPCHECK_DIGEST_MAX_SIZE];
    parts.response.data = response;
    const sipcheck_result result = sipcheck_digest_compute(
        &taken, parts, cnonce, request->method_name, request->body, response, &parts.response.size);
    if (result != SIPCHECK_OK) {
        return result;
    }
    if (!output_credentials(&to, &parts, taken.username, cnonce)) {
        *size = 0;
        return SIPCHECK_INVALID_ARGUMENT;
    }
    return output_result(&to);
}
