#include "input/capture/tls/protocol/cipher.h"

#include <openssl/core_names.h>
#include <openssl/evp.h>
#include <openssl/kdf.h>
#include <stdio.h>
#include <string.h>

#define TAG_SIZE 16
#define NONCE_SIZE 12

struct tls_cipher {
    const EVP_CIPHER *(*aead)(void);
    size_t key_size;
    size_t explicit_nonce_size; /* In TLS 1.2: RFC 5288 section 3, RFC 7905 section 2. */
    const char *hash;
    size_t hash_size;
};

static const tls_cipher aes_128 = {EVP_aes_128_gcm, 16, 8, "SHA256", 32};
static const tls_cipher aes_256 = {EVP_aes_256_gcm, 32, 8, "SHA384", 48};
static const tls_cipher chacha20 = {EVP_chacha20_poly1305, 32, 0, "SHA256", 32};

const tls_cipher *cipher_of_suite(unsigned suite) {
    /* The key exchange does not matter here. Within a range, the two ciphers take turns. */
    static const struct {
        unsigned first, last;
        const tls_cipher *ciphers[2];
    } ranges[] = {
        {0x009C, 0x00AD, {&aes_128, &aes_256}},   /* RFC 5288, RFC 5487 */
        {0x1301, 0x1302, {&aes_128, &aes_256}},   /* RFC 8446 */
        {0x1303, 0x1303, {&chacha20, &chacha20}}, /* RFC 8446 */
        {0xC02B, 0xC032, {&aes_128, &aes_256}},   /* RFC 5289 */
        {0xCCA8, 0xCCAE, {&chacha20, &chacha20}}, /* RFC 7905 */
    };
    for (size_t i = 0; i < COUNT_OF(ranges); i++) {
        if (suite >= ranges[i].first && suite <= ranges[i].last) {
            return ranges[i].ciphers[(suite - ranges[i].first) % 2];
        }
    }
    return NULL;
}

/* `parameters` ends with two spare elements. */
static bool derive(const char *function, const tls_cipher *cipher, OSSL_PARAM *parameters,
                   size_t count, uint8_t *out, size_t size) {
    char hash[8];
    snprintf(hash, sizeof hash, "%s", cipher->hash);
    parameters[count - 2] = OSSL_PARAM_construct_utf8_string(OSSL_KDF_PARAM_DIGEST, hash, 0);
    parameters[count - 1] = OSSL_PARAM_construct_end();
    EVP_KDF *kdf = EVP_KDF_fetch(NULL, function, NULL);
    EVP_KDF_CTX *context = EVP_KDF_CTX_new(kdf);
    const bool is_done = context != NULL && EVP_KDF_derive(context, out, size, parameters) == 1;
    EVP_KDF_CTX_free(context);
    EVP_KDF_free(kdf);
    return is_done;
}

/* RFC 5246 section 6.3 */
traffic_key key_for_tls12(const tls_cipher *cipher, const tls_secret *master,
                          const uint8_t client_random[TLS_RANDOM_SIZE],
                          const uint8_t server_random[TLS_RANDOM_SIZE], bool is_client) {
    traffic_key made = {.secret = *master};
    char label[] = "key expansion";
    uint8_t randoms[2 * TLS_RANDOM_SIZE];
    memcpy(randoms, server_random, TLS_RANDOM_SIZE);
    memcpy(randoms + TLS_RANDOM_SIZE, client_random, TLS_RANDOM_SIZE);
    OSSL_PARAM parameters[5] = {
        OSSL_PARAM_octet_string(OSSL_KDF_PARAM_SECRET, made.secret.bytes, made.secret.size),
        OSSL_PARAM_octet_string(OSSL_KDF_PARAM_SEED, label, strlen(label)),
        OSSL_PARAM_octet_string(OSSL_KDF_PARAM_SEED, randoms, sizeof randoms),
    };
    uint8_t block[2 * (sizeof made.key + sizeof made.iv)];
    if (derive(OSSL_KDF_NAME_TLS1_PRF, cipher, parameters, COUNT_OF(parameters), block,
               sizeof block)) {
        const size_t iv_size = NONCE_SIZE - cipher->explicit_nonce_size;
        memcpy(made.key, block + (is_client ? 0 : cipher->key_size), cipher->key_size);
        memcpy(made.iv, block + 2 * cipher->key_size + (is_client ? 0 : iv_size), iv_size);
        made.cipher = cipher;
    }
    return made;
}

/* HKDF-Expand-Label with no context (RFC 8446 section 7.1) */
static bool expand(const tls_cipher *cipher, tls_secret secret, const char *label, uint8_t *out,
                   size_t size) {
    char info[32] = {0, (char)size};
    info[2] = (char)snprintf(info + 3, sizeof info - 3, "tls13 %s", label);
    int mode = EVP_KDF_HKDF_MODE_EXPAND_ONLY;
    OSSL_PARAM parameters[5] = {
        OSSL_PARAM_int(OSSL_KDF_PARAM_MODE, &mode),
        OSSL_PARAM_octet_string(OSSL_KDF_PARAM_KEY, secret.bytes, secret.size),
        OSSL_PARAM_octet_string(OSSL_KDF_PARAM_INFO, info, 3 + (size_t)info[2] + 1),
    };
    return derive(OSSL_KDF_NAME_HKDF, cipher, parameters, COUNT_OF(parameters), out, size);
}

/* RFC 8446 section 7.3 */
traffic_key key_for_tls13(const tls_cipher *cipher, const tls_secret *secret) {
    traffic_key made = {.is_tls13 = true, .secret = *secret};
    if (secret->size == cipher->hash_size &&
        expand(cipher, *secret, "key", made.key, cipher->key_size) &&
        expand(cipher, *secret, "iv", made.iv, sizeof made.iv)) {
        made.cipher = cipher;
    }
    return made;
}

/* RFC 8446 section 7.2 */
traffic_key key_after_update(const traffic_key *key) {
    tls_secret next = {.size = key->secret.size};
    if (!expand(key->cipher, key->secret, "traffic upd", next.bytes, next.size)) {
        return (traffic_key){0};
    }
    traffic_key updated = key_for_tls13(key->cipher, &next);
    updated.has_skipped = key->has_skipped;
    return updated;
}

/* RFC 5246 section 6.2.3.3, RFC 8446 sections 5.2 and 5.3 */
static bool decrypt(const traffic_key *key, uint64_t sequence, EVP_CIPHER_CTX *engine,
                    const tls_record *record, uint8_t *out, size_t *size) {
    const size_t explicit_size = key->is_tls13 ? 0 : key->cipher->explicit_nonce_size;
    if (record->size < explicit_size + TAG_SIZE) {
        return false;
    }
    *size = record->size - explicit_size - TAG_SIZE;

    uint8_t nonce[NONCE_SIZE];
    uint8_t additional[8 + RECORD_HEADER_SIZE];
    memcpy(nonce, key->iv, sizeof nonce);
    for (size_t i = 0; i < 8; i++) {
        additional[i] = (uint8_t)(sequence >> (56 - 8 * i));
        nonce[4 + i] ^= explicit_size > 0 ? record->body[i] : additional[i];
    }
    memcpy(additional + 8, record->header, RECORD_HEADER_SIZE - 2);
    additional[11] = (uint8_t)(*size >> 8);
    additional[12] = (uint8_t)*size;

    uint8_t tag[TAG_SIZE];
    memcpy(tag, record->body + record->size - TAG_SIZE, TAG_SIZE);
    int written = 0;
    return engine != NULL &&
           EVP_DecryptInit_ex(engine, key->cipher->aead(), NULL, key->key, nonce) == 1 &&
           EVP_DecryptUpdate(engine, NULL, &written, key->is_tls13 ? record->header : additional,
                             key->is_tls13 ? RECORD_HEADER_SIZE : sizeof additional) == 1 &&
           EVP_DecryptUpdate(engine, out, &written, record->body + explicit_size, (int)*size) ==
               1 &&
           EVP_CIPHER_CTX_ctrl(engine, EVP_CTRL_AEAD_SET_TAG, TAG_SIZE, tag) == 1 &&
           EVP_DecryptFinal_ex(engine, out + written, &written) == 1;
}

bool key_open(traffic_key *key, unsigned slack, EVP_CIPHER_CTX *engine, tls_record *record,
              uint8_t *out) {
    for (unsigned skipped = 0; key->cipher != NULL && skipped <= slack; skipped++) {
        size_t size = 0;
        if (!decrypt(key, key->sequence + skipped, engine, record, out, &size)) {
            continue;
        }
        key->sequence += skipped + 1;
        key->has_skipped = skipped > 0;
        if (key->is_tls13) {
            /* The true type is the last byte before the padding. */
            for (record->type = 0; record->type == 0 && size > 0;) {
                record->type = out[--size];
            }
        }
        record->body = out;
        record->size = size;
        return true;
    }
    return false;
}
