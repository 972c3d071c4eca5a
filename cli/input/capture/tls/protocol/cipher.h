/* Key derivation and record protection, through libcrypto. */
#ifndef CLI_INPUT_CAPTURE_TLS_PROTOCOL_CIPHER_H
#define CLI_INPUT_CAPTURE_TLS_PROTOCOL_CIPHER_H

#include "input/capture/tls/protocol/keylog.h"
#include "input/capture/tls/protocol/record.h"
#include "input/capture/tls/protocol/suites.h"

/* A header, a tag and a byte of content. */
#define SMALLEST_PROTECTED_RECORD (RECORD_HEADER_SIZE + 8 + 1)

/* What protects the records of one side. */
typedef struct traffic_key {
    const tls_cipher *cipher; /* NULL if there is no key. */
    tls_version version;
    tls_secret secret; /* TLS 1.3 derives the next key from it. */
    uint8_t key[32];
    uint8_t iv[16];
    uint8_t mac_key[48];
    bool is_mac_outside; /* Encrypt-then-MAC (RFC 7366) has worked. */
    bool is_unchecked;   /* A NULL suite is read with no secret. */
    uint64_t sequence;   /* Of the next record. */
    bool has_skipped;    /* The last record was not the one that was due. */
} traffic_key;

/* These return no key if the secret does not suit the cipher. The first is also for 1.0 and 1.1. */
traffic_key key_for_tls12(const tls_cipher *cipher, tls_version version, const tls_secret *master,
                          const uint8_t client_random[TLS_RANDOM_SIZE],
                          const uint8_t server_random[TLS_RANDOM_SIZE], bool is_client);
traffic_key key_for_tls13(const tls_cipher *cipher, const tls_secret *secret);
traffic_key key_after_update(const traffic_key *key);

/* Decrypts `record` into `out`, which has RECORD_MAX_SIZE bytes, and makes it the plain record.
 * Tries the next sequence number and `slack` more. False if none fits. */
bool key_open(traffic_key *key, unsigned slack, EVP_CIPHER_CTX *engine, tls_record *record,
              uint8_t *out);

#endif
