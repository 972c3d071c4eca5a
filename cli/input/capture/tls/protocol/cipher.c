#include "input/capture/tls/protocol/cipher.h"

#include <openssl/core_names.h>
#include <openssl/evp.h>
#include <openssl/hmac.h>
#include <openssl/kdf.h>
#include <stdio.h>
#include <string.h>

#define NONCE_SIZE 12
#define SEQUENCE_SIZE 8
#define PSEUDO_HEADER_SIZE (SEQUENCE_SIZE + RECORD_HEADER_SIZE)
#define MAX_TAG_SIZE 16

/* How much of the nonce each record of TLS 1.2 carries. */
static size_t explicit_nonce_size(const traffic_key *key) {
    return key->version == TLS_1_3 || key->cipher->mode == MODE_CHACHA ? 0 : SEQUENCE_SIZE;
}

static size_t block_size(const tls_cipher *cipher) {
    return cipher->mode == MODE_CBC ? (size_t)EVP_CIPHER_get_block_size(cipher->algorithm()) : 0;
}

/* `parameters` ends with two spare elements. */
static bool derive(const char *function, const char *hash_name, OSSL_PARAM *parameters,
                   size_t count, uint8_t *out, size_t size) {
    char hash[16];
    snprintf(hash, sizeof hash, "%s", hash_name);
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
traffic_key key_for_tls12(const tls_cipher *cipher, tls_version version, const tls_secret *master,
                          const uint8_t client_random[TLS_RANDOM_SIZE],
                          const uint8_t server_random[TLS_RANDOM_SIZE], bool is_client) {
    traffic_key made = {.cipher = cipher, .version = version, .secret = *master};
    char label[] = "key expansion";
    uint8_t randoms[2 * TLS_RANDOM_SIZE];
    memcpy(randoms, server_random, TLS_RANDOM_SIZE);
    memcpy(randoms + TLS_RANDOM_SIZE, client_random, TLS_RANDOM_SIZE);
    OSSL_PARAM parameters[5] = {
        OSSL_PARAM_octet_string(OSSL_KDF_PARAM_SECRET, made.secret.bytes, made.secret.size),
        OSSL_PARAM_octet_string(OSSL_KDF_PARAM_SEED, label, strlen(label)),
        OSSL_PARAM_octet_string(OSSL_KDF_PARAM_SEED, randoms, sizeof randoms),
    };
    uint8_t block[2 * (sizeof made.mac_key + sizeof made.key + sizeof made.iv)];
    if (!derive(OSSL_KDF_NAME_TLS1_PRF, version < TLS_1_2 ? "MD5-SHA1" : cipher->hash, parameters,
                COUNT_OF(parameters), block, sizeof block)) {
        return (traffic_key){0};
    }
    const bool is_aead = cipher->mac == NULL;
    uint8_t *const parts[] = {made.mac_key, made.key, made.iv};
    const size_t sizes[] = {is_aead ? 0 : cipher->tag_size, cipher->key_size,
                            is_aead ? NONCE_SIZE - explicit_nonce_size(&made) : block_size(cipher)};
    const uint8_t *pair = block;
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        memcpy(parts[i], pair + (is_client ? 0 : sizes[i]), sizes[i]);
        pair += 2 * sizes[i];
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
    return derive(OSSL_KDF_NAME_HKDF, cipher->hash, parameters, COUNT_OF(parameters), out, size);
}

/* RFC 8446 section 7.3 */
traffic_key key_for_tls13(const tls_cipher *cipher, const tls_secret *secret) {
    traffic_key made = {.version = TLS_1_3, .secret = *secret};
    if (secret->size == (strcmp(cipher->hash, "SHA384") == 0 ? 48 : 32) &&
        expand(cipher, *secret, "key", made.key, cipher->key_size) &&
        expand(cipher, *secret, "iv", made.iv, NONCE_SIZE)) {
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

/* One attempt on a record. */
typedef struct trial {
    EVP_CIPHER_CTX *engine;
    const tls_record *record;
    uint64_t sequence;
    uint8_t *out;
    size_t size; /* Of the plain text, if the attempt succeeds. */
} trial;

/* What the tag or MAC covers beside `size` bytes of content. */
static void write_pseudo_header(const trial *t, size_t size, uint8_t out[PSEUDO_HEADER_SIZE]) {
    for (size_t i = 0; i < SEQUENCE_SIZE; i++) {
        out[i] = (uint8_t)(t->sequence >> (56 - 8 * i));
    }
    memcpy(out + SEQUENCE_SIZE, t->record->header, RECORD_HEADER_SIZE - 2);
    out[PSEUDO_HEADER_SIZE - 2] = (uint8_t)(size >> 8);
    out[PSEUDO_HEADER_SIZE - 1] = (uint8_t)size;
}

/* RFC 5246 section 6.2.3.3, RFC 8446 sections 5.2 and 5.3 */
static bool open_aead(const traffic_key *key, trial *t) {
    const tls_record *record = t->record;
    const size_t explicit_size = explicit_nonce_size(key);
    const int tag_size = key->cipher->tag_size;
    if (record->size < explicit_size + (size_t)tag_size) {
        return false;
    }
    t->size = record->size - explicit_size - (size_t)tag_size;

    uint8_t pseudo_header[PSEUDO_HEADER_SIZE];
    write_pseudo_header(t, t->size, pseudo_header);
    uint8_t nonce[NONCE_SIZE];
    memcpy(nonce, key->iv, sizeof nonce);
    for (size_t i = 0; i < SEQUENCE_SIZE; i++) {
        nonce[4 + i] ^= explicit_size > 0 ? record->body[i] : pseudo_header[i];
    }
    uint8_t tag[MAX_TAG_SIZE];
    memcpy(tag, record->body + explicit_size + t->size, (size_t)tag_size);

    /* CCM must know the sizes first, and checks the tag as it decrypts. */
    const bool is_ccm = key->cipher->mode == MODE_CCM;
    const bool is_tls13 = key->version == TLS_1_3;
    int written = 0;
    return EVP_DecryptInit_ex(t->engine, key->cipher->algorithm(), NULL, NULL, NULL) == 1 &&
           EVP_CIPHER_CTX_ctrl(t->engine, EVP_CTRL_AEAD_SET_IVLEN, NONCE_SIZE, NULL) == 1 &&
           EVP_CIPHER_CTX_ctrl(t->engine, EVP_CTRL_AEAD_SET_TAG, tag_size, tag) == 1 &&
           EVP_DecryptInit_ex(t->engine, NULL, NULL, key->key, nonce) == 1 &&
           (!is_ccm || EVP_DecryptUpdate(t->engine, NULL, &written, NULL, (int)t->size) == 1) &&
           EVP_DecryptUpdate(t->engine, NULL, &written, is_tls13 ? record->header : pseudo_header,
                             is_tls13 ? RECORD_HEADER_SIZE : PSEUDO_HEADER_SIZE) == 1 &&
           EVP_DecryptUpdate(t->engine, t->out, &written, record->body + explicit_size,
                             (int)t->size) == 1 &&
           (is_ccm || EVP_DecryptFinal_ex(t->engine, t->out + written, &written) == 1);
}

/* Whether the last of the `*size` bytes are the MAC of the others. It is taken off. */
static bool take_mac(const traffic_key *key, const trial *t, const uint8_t *data, size_t *size) {
    const size_t mac_size = key->cipher->tag_size;
    if (*size < mac_size) {
        return false;
    }
    *size -= mac_size;
    if (key->is_unchecked) {
        return true;
    }
    uint8_t covered[PSEUDO_HEADER_SIZE + RECORD_MAX_SIZE];
    write_pseudo_header(t, *size, covered);
    memcpy(covered + PSEUDO_HEADER_SIZE, data, *size);
    uint8_t mac[EVP_MAX_MD_SIZE];
    return HMAC(key->cipher->mac(), key->mac_key, (int)mac_size, covered,
                PSEUDO_HEADER_SIZE + *size, mac, NULL) != NULL &&
           memcmp(mac, data + *size, mac_size) == 0;
}

/* Decrypts the first `size` bytes of the record, and takes the padding off (RFC 5246 section
 * 6.2.3.2). From TLS 1.1 on, the first block is the IV. */
static bool decrypt_blocks(const traffic_key *key, trial *t, size_t size) {
    const size_t block = block_size(key->cipher);
    const size_t iv_size = key->version == TLS_1_0 ? 0 : block;
    const uint8_t *body = t->record->body;
    int written = 0;
    if (size <= iv_size || size % block != 0 ||
        EVP_DecryptInit_ex(t->engine, key->cipher->algorithm(), NULL, key->key,
                           iv_size > 0 ? body : key->iv) != 1 ||
        EVP_CIPHER_CTX_set_padding(t->engine, 0) != 1 ||
        EVP_DecryptUpdate(t->engine, t->out, &written, body + iv_size, (int)(size - iv_size)) !=
            1 ||
        written <= 0 || t->out[written - 1] >= written) {
        return false;
    }
    t->size = (size_t)written - t->out[written - 1] - 1;
    return true;
}

/* A MAC that fits shows where the peers agreed to put it, so their hellos need not be asked. */
static bool open_cbc(traffic_key *key, trial *t) {
    size_t size = t->record->size;
    if ((key->is_mac_outside || key->sequence == 0) && take_mac(key, t, t->record->body, &size)) {
        key->is_mac_outside = true;
        /* In TLS 1.0 the IV is in the record before. If that was lost, the first block would come
         * out wrong in spite of the MAC, so this record is lost too. */
        if (key->version == TLS_1_0 && t->sequence != key->sequence) {
            key->sequence = t->sequence + 1;
            return false;
        }
        return decrypt_blocks(key, t, size);
    }
    return !key->is_mac_outside && decrypt_blocks(key, t, t->record->size) &&
           take_mac(key, t, t->out, &t->size);
}

static bool open_plain(const traffic_key *key, trial *t) {
    t->size = t->record->size;
    memcpy(t->out, t->record->body, t->size);
    return take_mac(key, t, t->out, &t->size);
}

static bool attempt(traffic_key *key, trial *t) {
    if (key->cipher->mode == MODE_NULL) {
        return open_plain(key, t);
    }
    return t->engine != NULL &&
           (key->cipher->mode == MODE_CBC ? open_cbc(key, t) : open_aead(key, t));
}

/* In TLS 1.0, a record's last block is the next one's IV. */
static void chain_iv(traffic_key *key, const tls_record *record) {
    const size_t block = block_size(key->cipher);
    const size_t tail = block + (key->is_mac_outside ? key->cipher->tag_size : 0);
    if (key->version == TLS_1_0 && record->size >= tail) {
        memcpy(key->iv, record->body + record->size - tail, block);
    }
}

bool key_open(traffic_key *key, unsigned slack, EVP_CIPHER_CTX *engine, tls_record *record,
              uint8_t *out) {
    if (key->cipher == NULL) {
        return false;
    }
    const uint64_t due = key->sequence;
    trial t = {.engine = engine, .record = record, .sequence = due};
    t.out = out;
    while (t.sequence <= due + slack && !attempt(key, &t)) {
        t.sequence++;
    }
    chain_iv(key, record);
    if (t.sequence > due + slack) {
        return false;
    }
    key->sequence = t.sequence + 1;
    key->has_skipped = t.sequence > due;
    if (key->version == TLS_1_3) {
        /* The true type is the last byte before the padding. */
        for (record->type = 0; record->type == 0 && t.size > 0;) {
            record->type = out[--t.size];
        }
    }
    record->body = out;
    record->size = t.size;
    return true;
}
