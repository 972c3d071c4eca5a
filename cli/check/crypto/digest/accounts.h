/* The file of --credentials. docs/bodies.md has its format. Nothing here may be printed. */
#ifndef CLI_CHECK_CRYPTO_DIGEST_ACCOUNTS_H
#define CLI_CHECK_CRYPTO_DIGEST_ACCOUNTS_H

#include "check/crypto/digest/hash.h"

/* One line. A word that may be either a password or a hash stands as both. */
typedef struct account {
    sipcheck_text user;
    sipcheck_text realm; /* Absent for any. */
    sipcheck_text password, ha1;
} account;

typedef struct account_list {
    const account *items;
    size_t count;
} account_list;

typedef struct account_book account_book;

/* Complains and returns NULL if the file cannot be read or has a faulty line. */
account_book *accounts_open(const char *path);
/* Wipes it. `book` may be NULL. */
void accounts_close(account_book *book);

/* All lines of a user. */
account_list accounts_named(const account_book *book, sipcheck_text user);

/* The same by the hash of "user:realm" (RFC 7616 section 3.4.4). It finds none once 16 other pairs
 * of realm and algorithm have been asked for. */
account_list accounts_hashed(account_book *book, sipcheck_text hash, hash_kind kind,
                             sipcheck_text realm);

#endif
