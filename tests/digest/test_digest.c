/* Digest, against the examples of RFC 2617 section 3.5 and RFC 7616 section 3.9.1. */
#include "proxy/editing.h"

#include <sipcheck/digest.h>
#include <sipcheck/validate.h>

#include <openssl/evp.h>
#include <stdio.h>
#include <string.h>

static size_t hash(void *context, const char *algorithm, const sipcheck_text *pieces, size_t count,
                   uint8_t out[SIPCHECK_HASH_MAX_SIZE]) {
    (void)context;
    const bool is_md5 = strcmp(algorithm, "MD5") == 0;
    if (!is_md5 && strcmp(algorithm, "SHA-256") != 0) {
        return 0;
    }
    EVP_MD_CTX *state = EVP_MD_CTX_new();
    unsigned size = 0;
    assert_true(EVP_DigestInit(state, is_md5 ? EVP_md5() : EVP_sha256()));
    for (size_t i = 0; i < count; i++) {
        assert_true(EVP_DigestUpdate(state, pieces[i].data, pieces[i].size));
    }
    assert_true(EVP_DigestFinal(state, out, &size));
    EVP_MD_CTX_free(state);
    return size;
}

static sipcheck_digest_secret secret_of(const char *username, const char *password) {
    sipcheck_digest_secret secret = SIPCHECK_DIGEST_SECRET_INIT;
    secret.hash = hash;
    secret.username = sipcheck_text_of(username);
    secret.password = sipcheck_text_of(password);
    return secret;
}

static void assert_response(sipcheck_digest_secret secret, sipcheck_auth parts,
                            const char *expected) {
    char out[SIPCHECK_DIGEST_MAX_SIZE];
    size_t size;
    assert_ok(sipcheck_digest_response(&secret, &parts, TEXT("GET"), TEXT("v=0"), out, &size));
    assert_text(((sipcheck_text){out, size}), expected);
}

static void responses_match_the_rfcs(void **state) {
    (void)state;
    sipcheck_auth parts = {.username = TEXT("\"Muf\\asa\""),
                           .realm = TEXT("\"testrealm@host.com\""),
                           .nonce = TEXT("dcd98b7102dd2f0e8b11d0f600bfb0c093"),
                           .uri = TEXT("\"/dir/index.html\""),
                           .cnonce = TEXT("0a4f113b"),
                           .qop = TEXT("auth"),
                           .nc = TEXT("00000001")};
    sipcheck_digest_secret secret = secret_of(NULL, "Circle Of Life");
    assert_response(secret, parts, "6629fae49393a05397450978507c4ef1");
    secret.password = ABSENT;
    secret.ha1 = TEXT("939E7578ED9E3C518A452ACEE763BCE9");
    assert_response(secret, parts, "6629fae49393a05397450978507c4ef1");

    /* The RFCs have no sound example of these three, so Python's hashlib gave the values. */
    parts.qop = TEXT("auth-int");
    assert_response(secret, parts, "5db8f67ee86f54b921ff197961aee76e");
    parts.algorithm = TEXT("md5-SESS");
    assert_response(secret, parts, "d3f416657f911fa28c8b6e445c9afda3");
    parts.algorithm = parts.qop = ABSENT;
    assert_response(secret, parts, "670fd8c2df070c60b045671b8b24ff02");

    parts.realm = TEXT("http-auth@example.org");
    parts.nonce = TEXT("7ypf/xlj9XXwfDPEoM4URrv/xwf94BcCAzFZH4GiTo0v");
    parts.cnonce = TEXT("f2/wE4q74E6zIJEtWaHKaf5wv/H5QzzpXusqGemxURZJ");
    parts.qop = TEXT("auth");
    parts.algorithm = TEXT("SHA-256");
    assert_response(secret_of("Mufasa", "Circle of Life"), parts,
                    "753927fa0e85d155564e2e272a28d1802ca10daf4496794697cf8db5856cb6c1");
}

/* Parses a request with that header, and returns its value. */
static sipcheck_value request_with(editing *work, const char *name, sipcheck_text text) {
    (void)snprintf(work->written, sizeof work->written,
                   "REGISTER sip:example.com SIP/2.0\r\nv: SIP/2.0/UDP h;branch=z9hG4bK1\r\n"
                   "f: <sip:a@example.com>;tag=1\r\nt: <sip:a@example.com>\r\ni: c\r\n"
                   "CSeq: 1 REGISTER\r\nMax-Forwards: 70\r\n%s: %.*s\r\nl: 0\r\n\r\n",
                   name, SIPCHECK_PRINTF_ARGS(text));
    start_editing(work, work->written);
    return nth_value(work, sipcheck_header_lookup(sipcheck_text_of(name)), 0);
}

static sipcheck_result answer(sipcheck_text challenge, editing *work, sipcheck_value *credentials) {
    const sipcheck_digest_secret secret = secret_of("a\"l\\ice", "secret");
    const sipcheck_value offer = request_with(work, "WWW-Authenticate", challenge);
    char out[512];
    size_t size;
    const sipcheck_result result = sipcheck_digest_credentials(
        &secret, &work->message, &offer, TEXT("\"c\""), 26, out, sizeof out, &size);
    if (result == SIPCHECK_OK) {
        *credentials = request_with(work, "Authorization", (sipcheck_text){out, size});
    }
    return result;
}

static void credentials_answer_each_challenge(void **state) {
    (void)state;
    static const struct {
        const char *challenge, *qop;
        sipcheck_result result;
    } cases[] = {
        {"Digest realm=\"r\", nonce=\"n\"", NULL, SIPCHECK_OK},
        {"digest realm=\"r\\\"\r\n  s\", nonce=\"n\", qop=\"auth-int, auth\"", "auth", SIPCHECK_OK},
        {"Digest realm=\"r\", nonce=\"n\", qop=\"x,auth-int\", opaque=\"\"", "auth-int",
         SIPCHECK_OK},
        {"Digest realm=\"r\", nonce=\"n\", qop=auth, algorithm=\"SHA-256-sess\"", "auth",
         SIPCHECK_OK},
        {"Digest realm=\"r\", nonce=\"n\", qop=\"x\"", NULL, SIPCHECK_UNSUPPORTED},
        {"Digest realm=\"r\", nonce=\"n\", algorithm=SHA-1", NULL, SIPCHECK_UNSUPPORTED},
        {"Bearer realm=\"r\"", NULL, SIPCHECK_UNSUPPORTED},
        {"Digest realm=\"r\"", NULL, SIPCHECK_MALFORMED},
        {"Digest nonce=\"n\"", NULL, SIPCHECK_MALFORMED},
    };
    const sipcheck_digest_secret right = secret_of(NULL, "secret");
    const sipcheck_digest_secret wrong = secret_of(NULL, "Secret");
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        editing work;
        sipcheck_value made = {0};
        assert_int_equal(answer(sipcheck_text_of(cases[i].challenge), &work, &made),
                         cases[i].result);
        if (cases[i].result == SIPCHECK_OK) {
            assert_int_equal(sipcheck_validate(&work.message, NULL, NULL), 0);
            assert_text(made.auth.qop, cases[i].qop);
            assert_text(made.auth.nc, cases[i].qop != NULL ? "0000001a" : NULL);
            assert_ok(sipcheck_digest_verify(&right, &work.message, &made));
            assert_int_equal(sipcheck_digest_verify(&wrong, &work.message, &made),
                             SIPCHECK_MISMATCH);
        }
    }
}

static void only_the_whole_response_passes(void **state) {
    (void)state;
    editing work;
    sipcheck_value made = {0};
    sipcheck_digest_secret secret = secret_of(NULL, "secret");
    assert_ok(answer(TEXT("Digest realm=\"r\", nonce=\"n\", qop=\"auth\""), &work, &made));
    const sipcheck_text digits = {made.auth.response.data + 1, made.auth.response.size - 2};
    for (size_t size = 0; size <= digits.size + 1; size++) {
        made.auth.response = (sipcheck_text){digits.data, size};
        assert_int_equal(sipcheck_digest_verify(&secret, &work.message, &made),
                         size == digits.size ? SIPCHECK_OK : SIPCHECK_MISMATCH);
    }
    made.auth.response = digits;
    secret.ha1 = TEXT("");
    assert_int_equal(sipcheck_digest_verify(&secret, &work.message, &made),
                     SIPCHECK_INVALID_ARGUMENT);
    secret = secret_of(NULL, NULL);
    assert_int_equal(sipcheck_digest_verify(&secret, &work.message, &made),
                     SIPCHECK_INVALID_ARGUMENT);
    secret = secret_of(NULL, "secret");
    made.auth.cnonce = ABSENT;
    assert_int_equal(sipcheck_digest_verify(&secret, &work.message, &made), SIPCHECK_MALFORMED);
}

static void a_challenge_keeps_text_as_text(void **state) {
    (void)state;
    sipcheck_digest_offer offer = SIPCHECK_DIGEST_OFFER_INIT;
    char out[128];
    size_t size;
    offer.realm = TEXT("a\", b=\"");
    assert_int_equal(sipcheck_digest_challenge(&offer, out, sizeof out, &size),
                     SIPCHECK_INVALID_ARGUMENT);
    offer.nonce = TEXT("n");
    offer.is_stale = true;
    assert_int_equal(sipcheck_digest_challenge(&offer, NULL, 0, &size), SIPCHECK_NO_SPACE);
    assert_ok(sipcheck_digest_challenge(&offer, out, size, &size));
    assert_text(
        ((sipcheck_text){out, size}),
        "Digest realm=\"a\\\", b=\\\"\", nonce=\"n\", qop=\"auth\", algorithm=MD5, stale=true");
    sipcheck_text *const texts[] = {&offer.realm, &offer.nonce, &offer.opaque, &offer.algorithm,
                                    &offer.qop};
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        *texts[i] = TEXT("a,\r\nb");
        assert_int_equal(sipcheck_digest_challenge(&offer, out, sizeof out, &size),
                         SIPCHECK_INVALID_ARGUMENT);
        *texts[i] = TEXT("a");
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(responses_match_the_rfcs),
        cmocka_unit_test(credentials_answer_each_challenge),
        cmocka_unit_test(only_the_whole_response_passes),
        cmocka_unit_test(a_challenge_keeps_text_as_text),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
