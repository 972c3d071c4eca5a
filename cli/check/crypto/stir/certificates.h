/* The certificates of --stir-certs, and the authorities of --stir-ca. Nothing is fetched. */
#ifndef CLI_CHECK_CRYPTO_STIR_CERTIFICATES_H
#define CLI_CHECK_CRYPTO_STIR_CERTIFICATES_H

#include "base/common.h"

#include <openssl/x509.h>

/* One file of the folder. */
typedef struct signer {
    char *name;
    STACK_OF(X509) * chain; /* The signer's own is the first. */
} signer;

typedef struct certificates {
    signer *signers; /* By name. */
    size_t count;
    X509_STORE *authorities; /* NULL without --stir-ca. */
    STACK_OF(X509) * intermediates;
} certificates;

/* `authorities` may be NULL. Complains and returns false if either cannot be read. */
bool certificates_load(certificates *self, const char *folder, const char *authorities);
void certificates_free(certificates *self);

/* The file that is named after the URL, or NULL. */
const signer *certificates_find(const certificates *self, sipcheck_text url);

/* X509_V_OK, or libcrypto's reason with the place in the chain in `depth`. `seconds` is NULL if the
 * time is not known. */
int certificates_verify(const certificates *self, const signer *by, const int64_t *seconds,
                        int *depth);

#endif
