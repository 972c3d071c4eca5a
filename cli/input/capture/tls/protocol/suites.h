/* What each cipher suite protects its records with. The key exchange does not matter here. */
#ifndef CLI_INPUT_CAPTURE_TLS_PROTOCOL_SUITES_H
#define CLI_INPUT_CAPTURE_TLS_PROTOCOL_SUITES_H

#include "base/common.h"

#include <openssl/types.h>

#define TLS13_FIRST_SUITE 0x1301
#define TLS13_LAST_SUITE 0x1305
#define MAX_SUITES_PER_CIPHER 18

typedef enum cipher_mode {
    MODE_GCM,    /* RFC 5288 */
    MODE_CHACHA, /* RFC 7905 */
    MODE_CCM,    /* RFC 6655 */
    MODE_CBC,
    MODE_NULL
} cipher_mode;

typedef struct tls_cipher {
    const EVP_CIPHER *(*algorithm)(void);
    cipher_mode mode;
    uint8_t key_size;
    uint8_t tag_size;           /* Or that of the MAC, and of its key. */
    const char *hash;           /* For deriving keys. */
    const EVP_MD *(*mac)(void); /* NULL with AEAD. */
    uint16_t suites[MAX_SUITES_PER_CIPHER];
} tls_cipher;

/* NULL for a suite that is not supported. */
const tls_cipher *cipher_of_suite(unsigned suite);

#endif
