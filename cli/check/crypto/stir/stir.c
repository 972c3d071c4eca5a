#include "check/crypto/stir/stir.h"

#include "base/view.h"
#include "check/crypto/stir/certificates.h"
#include "check/crypto/stir/compact.h"

#include <sipcheck/passport.h>

#include <openssl/ec.h>
#include <openssl/err.h>
#include <time.h>

enum {
    SCALAR_SIZE = 32,  /* Of R and of S (RFC 7515 appendix A.3). */
    ENCODED_SIZE = 86, /* Of both, in base64url. */
    MAX_DER_SIZE = 72,
    MAX_SIGNERS_TRIED = 64,  /* In a larger folder, only the name finds a certificate. */
    EARLIEST_CLOCK = 1 << 30 /* 2004. A clock before that was never set. */
};

struct stir {
    certificates known;
};

typedef struct signature {
    sipcheck_text text;
    unsigned char der[MAX_DER_SIZE];
    size_t size;
} signature;

stir *stir_open(const char *folder, const char *authorities) {
    stir *self = allocate(1, sizeof *self);
    if (!certificates_load(&self->known, folder, authorities)) {
        stir_close(self);
        return NULL;
    }
    return self;
}

void stir_close(stir *self) {
    if (self != NULL) {
        certificates_free(&self->known);
        free(self);
    }
}

static bool is_base64url(char byte) {
    return is_alphanumeric(byte) || byte == '-' || byte == '_';
}

/* False unless `text` has the form of an ES256 signature. */
static bool read_signature(sipcheck_text text, signature *out) {
    if (text.size != ENCODED_SIZE || view_span(text, is_base64url) != text.size) {
        return false;
    }
    unsigned char padded[ENCODED_SIZE + 2] = {[ENCODED_SIZE] = '=', '='};
    for (size_t i = 0; i < text.size; i++) {
        padded[i] = text.data[i] == '-' ? '+' : text.data[i] == '_' ? '/' : (uint8_t)text.data[i];
    }
    unsigned char bytes[sizeof padded / 4 * 3];
    EVP_DecodeBlock(bytes, padded, sizeof padded);
    ECDSA_SIG *pair = allocated(ECDSA_SIG_new());
    ECDSA_SIG_set0(pair, allocated(BN_bin2bn(bytes, SCALAR_SIZE, NULL)),
                   allocated(BN_bin2bn(bytes + SCALAR_SIZE, SCALAR_SIZE, NULL)));
    unsigned char *end = out->der;
    i2d_ECDSA_SIG(pair, &end);
    ECDSA_SIG_free(pair);
    out->text = text;
    out->size = (size_t)(end - out->der);
    return true;
}

/* NULL unless it is on the curve of ES256. */
static EVP_PKEY *key_of(const signer *by) {
    EVP_PKEY *key = X509_get0_pubkey(sk_X509_value(by->chain, 0));
    char curve[32];
    return key != NULL && EVP_PKEY_get_group_name(key, curve, sizeof curve, NULL) == 1 &&
                   strcmp(curve, SN_X9_62_prime256v1) == 0
               ? key
               : NULL;
}

static bool has_signed(const signer *by, const signed_texts *texts, const signature *given) {
    EVP_PKEY *key = key_of(by);
    bool is_signed = false;
    for (size_t i = 0; key != NULL && i < texts->count && !is_signed; i++) {
        EVP_MD_CTX *context = allocated(EVP_MD_CTX_new());
        is_signed = EVP_DigestVerifyInit(context, NULL, EVP_sha256(), NULL, key) == 1 &&
                    EVP_DigestVerify(context, given->der, given->size,
                                     (const unsigned char *)texts->items[i].data,
                                     texts->items[i].size) == 1;
        EVP_MD_CTX_free(context);
    }
    ERR_clear_error();
    return is_signed;
}

/* The capture's clock, or else Date, or else iat. A log's clock may be in any time zone. */
static bool find_time(const checked_value *identity, int64_t *seconds) {
    const origin *where = &identity->found->origin;
    if (where->frame != 0 && where->seconds >= EARLIEST_CLOCK) {
        *seconds = where->seconds;
        return true;
    }
    sipcheck_value date;
    if (sipcheck_first_value(identity->message, SIPCHECK_HEADER_DATE, &date) == SIPCHECK_OK &&
        sipcheck_value_date(&date, seconds) == SIPCHECK_OK) {
        return true;
    }
    sipcheck_passport *passport = NULL;
    const bool is_known = sipcheck_passport_new(&passport, identity->value.token) == SIPCHECK_OK &&
                          sipcheck_passport_issued_at(passport, seconds);
    sipcheck_passport_free(passport);
    return is_known;
}

/* A renewed certificate may keep its key, so one that is trusted ends the search. */
typedef struct signer_search {
    const signer *by; /* NULL if no key fits. */
    int reason, depth;
} signer_search;

static bool try_signer(const stir *self, const signer *by, const signed_texts *texts,
                       const signature *given, const int64_t *seconds, signer_search *best) {
    if (!has_signed(by, texts, given)) {
        return false;
    }
    signer_search found = {by, X509_V_OK, 0};
    if (self->known.authorities != NULL) {
        found.reason = certificates_verify(&self->known, by, seconds, &found.depth);
    }
    if (best->by == NULL || found.reason == X509_V_OK) {
        *best = found;
    }
    return true;
}

static void report_chain(const checked_value *identity, sipcheck_text url,
                         const signer_search *found, int64_t seconds) {
    const bool has_expired = found->reason == X509_V_ERR_CERT_HAS_EXPIRED;
    if (has_expired || found->reason == X509_V_ERR_CERT_NOT_YET_VALID) {
        char when[32] = "unknown";
        struct tm parts;
        if (gmtime_r(&(time_t){(time_t)seconds}, &parts) != NULL) {
            (void)strftime(when, sizeof when, "%Y-%m-%d %H:%M:%S", &parts);
        }
        crypto_report(identity, CRYPTO_STIR_VALIDITY, url,
                      has_expired ? "renew the certificate" : "check the signer's clock",
                      "%s in '%.80s' %s at the message's time, %s UTC",
                      found->depth == 0 ? "the certificate" : "an issuer of the certificate",
                      found->by->name, has_expired ? "had expired" : "was not yet valid", when);
    } else if (found->reason == X509_V_ERR_UNHANDLED_CRITICAL_EXTENSION) {
        crypto_report(identity, CRYPTO_STIR_UNVERIFIED, url, NULL,
                      "the signature is right, but its chain has a critical extension that "
                      "libcrypto does not know");
    } else if (found->reason != X509_V_OK) {
        crypto_report(identity, CRYPTO_STIR_CHAIN, url,
                      "publish the intermediate certificates with it, or use a trusted issuer",
                      "the certificate in '%.80s' does not lead to an authority of --stir-ca: %s",
                      found->by->name, X509_verify_cert_error_string(found->reason));
    }
}

static void verify(const stir *self, const checked_value *identity, sipcheck_text url,
                   const signed_texts *texts, const signature *given) {
    const certificates *known = &self->known;
    int64_t seconds = 0;
    const int64_t *time = find_time(identity, &seconds) ? &seconds : NULL;
    const signer *named = certificates_find(known, url);
    signer_search found = {0};
    if ((named == NULL || !try_signer(self, named, texts, given, time, &found)) &&
        known->count <= MAX_SIGNERS_TRIED) {
        for (size_t i = 0; i < known->count && (found.by == NULL || found.reason != X509_V_OK);
             i++) {
            try_signer(self, &known->signers[i], texts, given, time, &found);
        }
    }
    if (found.by != NULL) {
        report_chain(identity, url, &found, seconds);
    } else if (named == NULL) {
        crypto_report(identity, CRYPTO_STIR_CERTIFICATE_MISSING, url,
                      "save it in the folder of --stir-certs, under the last part of its URL",
                      "the signature was not verified, as its certificate is not at hand");
    } else if (texts->doubt != NULL) {
        crypto_report(identity, CRYPTO_STIR_UNVERIFIED, given->text, NULL,
                      "the signature was not verified: %s", texts->doubt);
    } else if (key_of(named) == NULL) {
        crypto_report(identity, CRYPTO_STIR_SIGNATURE, url, NULL,
                      "the certificate in '%.80s' has no P-256 key, which ES256 needs",
                      named->name);
    } else {
        crypto_report(identity, CRYPTO_STIR_SIGNATURE, given->text,
                      "sign with that certificate's key, and change nothing that is signed",
                      "the signature does not fit %s and the certificate in '%.80s'",
                      identity->value.token.data[0] == '.' ? "this request's From, To and Date"
                                                           : "the PASSporT",
                      named->name);
    }
}

static void check_identity(const stir *self, const checked_value *identity, sipcheck_text url) {
    const sipcheck_text token = identity->value.token;
    const char *dot = memrchr(token.data, '.', token.size);
    const sipcheck_text before = view_first(token, dot != NULL ? (size_t)(dot - token.data) : 0);
    sipcheck_param alg;
    signature given;
    if (dot == NULL || !read_signature(view_from(token, before.size + 1), &given) ||
        (sipcheck_find_param(&identity->value, "alg", &alg) &&
         !sipcheck_text_equal(without_quotes(alg.value), view_of("ES256")))) {
        crypto_report(identity, CRYPTO_STIR_UNVERIFIED, token, NULL,
                      "the signature was not verified, as it is not one of ES256");
        return;
    }
    signed_texts texts = {0};
    if (sipcheck_text_equal(before, view_of("."))) {
        compact_rebuild(identity, url, &texts);
    } else {
        bytes_add(&texts.items[texts.count++], before);
    }
    if (identity->found->is_head_edited ||
        (identity->found->is_cut && identity->message->body.data == NULL) ||
        view_count(given.text, given.text.data[0]) == given.text.size) {
        texts.doubt = "the message is masked, edited or cut here";
    }
    verify(self, identity, url, &texts, &given);
    for (size_t i = 0; i < texts.count; i++) {
        free(texts.items[i].data);
    }
}

void stir_check(const stir *self, const subject *about, sipcheck_finding_handler handler,
                void *context) {
    checked_value each = {about->found, about->message, SIPCHECK_HEADER_IDENTITY,
                          .handler = handler, .context = context};
    sipcheck_cursor cursor = sipcheck_values(about->message, SIPCHECK_HEADER_IDENTITY);
    sipcheck_param info;
    /* Other checks report a value that is malformed, of RFC 4474, or beyond the limit. */
    for (size_t count = 0; count < SIPCHECK_PASSPORT_MAX_COUNT &&
                           sipcheck_next_value(&cursor, &each.value) != SIPCHECK_END;) {
        if (sipcheck_find_param(&each.value, "info", &info) && info.value.data != NULL &&
            each.value.token.data != NULL) {
            count++;
            check_identity(self, &each, inside_of(info.value, '<', '>'));
        }
    }
}
