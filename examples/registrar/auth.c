#define SIPCHECK_WARN_UNUSED_RESULT
#include "auth.h"

#include <sipcheck/digest.h>
#include <sipcheck/key.h>

#include <openssl/evp.h>
#include <openssl/hmac.h>
#include <stdlib.h>
#include <string.h>

enum {
    NONCE_SECONDS = 300
};

static size_t md5(void *context, const char *algorithm, const sipcheck_text *pieces, size_t count,
                  uint8_t out[SIPCHECK_HASH_MAX_SIZE]) {
    (void)context;
    EVP_MD_CTX *state = strcmp(algorithm, "MD5") == 0 ? EVP_MD_CTX_new() : NULL;
    bool is_sound = state != NULL && EVP_DigestInit(state, EVP_md5());
    for (size_t i = 0; i < count; i++) {
        is_sound = is_sound && EVP_DigestUpdate(state, pieces[i].data, pieces[i].size);
    }
    unsigned size = 0;
    is_sound = is_sound && EVP_DigestFinal(state, out, &size);
    EVP_MD_CTX_free(state);
    return is_sound ? size : 0;
}

static sipcheck_text nonce_for(const realm *of, const peer *source, time_t now,
                               char out[SIPCHECK_TAG_SIZE]) {
    const time_t period = now / NONCE_SECONDS;
    char text[sizeof period + PEER_HOST_SIZE] = "";
    uint64_t mac[EVP_MAX_MD_SIZE / sizeof(uint64_t)];
    memcpy(text, &period, sizeof period);
    peer_host(source, text + sizeof period);
    if (HMAC(EVP_sha256(), of->key, sizeof of->key, (const uint8_t *)text, sizeof text,
             (uint8_t *)mac, NULL) == NULL) {
        abort();
    }
    return sipcheck_key_as_tag(mac[0], out);
}

static bool says(sipcheck_text quoted, sipcheck_text plain) {
    char room[512];
    size_t size;
    return sipcheck_unquote(quoted, room, sizeof room, &size) == SIPCHECK_OK &&
           sipcheck_text_equal((sipcheck_text){room, size}, plain);
}

verdict auth_check(const realm *of, const sipcheck_message *request, const peer *source,
                   sipcheck_text user, sipcheck_text password, time_t now) {
    sipcheck_cursor cursor = sipcheck_values(request, SIPCHECK_HEADER_AUTHORIZATION);
    sipcheck_value given;
    do {
        if (sipcheck_next_value(&cursor, &given) != SIPCHECK_OK) {
            return VERDICT_ABSENT;
        }
    } while (!says(given.auth.realm, of->name));

    sipcheck_digest_secret secret = SIPCHECK_DIGEST_SECRET_INIT;
    secret.hash = md5;
    secret.username = user;
    secret.password = password;
    if (sipcheck_digest_verify(&secret, request, &given) != SIPCHECK_OK) {
        return VERDICT_WRONG;
    }
    char nonce[SIPCHECK_TAG_SIZE];
    return says(given.auth.nonce, nonce_for(of, source, now, nonce)) ||
                   says(given.auth.nonce, nonce_for(of, source, now - NONCE_SECONDS, nonce))
               ? VERDICT_RIGHT
               : VERDICT_STALE;
}

bool auth_challenge(const realm *of, sipcheck_edits *response, size_t index, const peer *source,
                    bool is_stale, time_t now) {
    char nonce[SIPCHECK_TAG_SIZE];
    char room[1024];
    sipcheck_text text = {room, 0};
    sipcheck_digest_offer offer = SIPCHECK_DIGEST_OFFER_INIT;
    offer.realm = of->name;
    offer.nonce = nonce_for(of, source, now, nonce);
    offer.is_stale = is_stale;
    return sipcheck_digest_challenge(&offer, room, sizeof room, &text.size) == SIPCHECK_OK &&
           sipcheck_edit_insert_header(response, index, "WWW-Authenticate", text) == SIPCHECK_OK;
}
