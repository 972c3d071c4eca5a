#include "check/crypto/digest/accounts.h"

#include "base/complain.h"
#include "base/view.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    MAX_FILE_SIZE = 16 << 20,
    MAX_LINES_OF_USER = 64,
    MAX_HASHED_REALMS = 16,
    MAX_USER_HASH = 64
};

typedef struct hashed_user {
    char hash[MAX_USER_HASH]; /* Filled up with zeros. */
    const account *line;
} hashed_user;

typedef struct hashed_realm {
    hex_digits realm; /* Its hash. */
    hashed_user *users;
} hashed_realm;

struct account_book {
    char *bytes;
    size_t size;
    account *items; /* By user. */
    size_t count;
    hashed_realm realms[MAX_HASHED_REALMS];
    size_t realm_count;
};

static bool is_name_byte(char byte) {
    return byte != ':' && !is_blank(byte);
}

/* Returns what is wrong with the line, in words that do not come from it, or NULL. */
static const char *read_account(sipcheck_text line, account *out) {
    if (memchr(line.data, '\0', line.size) != NULL) {
        return "it has a NUL byte; save the file as UTF-8";
    }
    *out = (account){.user = view_first(line, view_span(line, is_name_byte))};
    if (out->user.size == 0 || out->user.size == line.size) {
        return "expected a user and a password or HA1, with ':' or a blank between them";
    }
    const char separator = line.data[out->user.size];
    const sipcheck_text secret = view_trim(view_from(line, out->user.size + 1));
    const char *last = memrchr(secret.data, separator, secret.size);
    const size_t realm_size = last != NULL ? (size_t)(last - secret.data) : 0;
    if (last != NULL && is_hex_hash(view_from(secret, realm_size + 1))) {
        out->realm = view_trim(view_first(secret, realm_size));
        out->ha1 = view_from(secret, realm_size + 1);
    } else {
        out->password = secret;
        out->ha1 = is_hex_hash(secret) ? secret : out->ha1;
    }
    return NULL;
}

static int compare_users(sipcheck_text a, sipcheck_text b) {
    return a.size != b.size ? (a.size > b.size) - (a.size < b.size)
                            : memcmp(a.data, b.data, a.size);
}

static int compare_accounts(const void *a, const void *b) {
    return compare_users(((const account *)a)->user, ((const account *)b)->user);
}

static bool read_accounts(account_book *book, const char *path) {
    sipcheck_text rest = {book->bytes, book->size};
    rest = view_from(rest, view_starts_with(rest, "\xEF\xBB\xBF") ? 3 : 0);
    size_t capacity = 0;
    for (size_t number = 1; rest.size > 0; number++) {
        sipcheck_text line = view_take_until(&rest, '\n');
        line = view_trim(view_first(line, line.size - view_ends_with(line, "\r")));
        if (line.size == 0 || line.data[0] == '#') {
            continue;
        }
        if (book->count == capacity) {
            capacity = 2 * capacity + 16;
            book->items = reallocate(book->items, capacity * sizeof *book->items);
        }
        const char *fault = read_account(line, &book->items[book->count++]);
        if (fault != NULL) {
            return complain("%s: line %zu: %s", path, number, fault);
        }
    }
    if (book->count == 0) {
        return complain("%s: it has no credentials", path);
    }
    qsort(book->items, book->count, sizeof *book->items, compare_accounts);
    for (size_t i = MAX_LINES_OF_USER; i < book->count; i++) {
        if (compare_accounts(&book->items[i], &book->items[i - MAX_LINES_OF_USER]) == 0) {
            return complain("%s: a user has more than %d lines", path, MAX_LINES_OF_USER);
        }
    }
    return true;
}

/* Unbuffered and into one block, so that no copy is left behind. It may be a pipe. */
static bool read_file(account_book *book, const char *path) {
    FILE *file = fopen(path, "rbe");
    if (file == NULL) {
        return complain("%s: %s", path, strerror(errno));
    }
    (void)setvbuf(file, NULL, _IONBF, 0);
    book->bytes = allocate(MAX_FILE_SIZE + 1, 1);
    book->size = fread(book->bytes, 1, MAX_FILE_SIZE + 1, file);
    const bool is_read = !ferror(file) || complain("%s: %s", path, strerror(errno));
    (void)fclose(file);
    return is_read && (book->size <= MAX_FILE_SIZE ||
                       complain("%s: it is larger than the limit of 16 MiB", path));
}

account_book *accounts_open(const char *path) {
    account_book *book = allocate(1, sizeof *book);
    if (!read_file(book, path) || !read_accounts(book, path)) {
        accounts_close(book);
        return NULL;
    }
    return book;
}

void accounts_close(account_book *book) {
    if (book == NULL) {
        return;
    }
    for (size_t i = 0; i < book->realm_count; i++) {
        free(book->realms[i].users);
    }
    if (book->bytes != NULL) {
        explicit_bzero(book->bytes, book->size);
    }
    free(book->bytes);
    free(book->items);
    free(book);
}

account_list accounts_named(const account_book *book, sipcheck_text user) {
    const account key = {.user = user};
    const account *first = bsearch(&key, book->items, book->count, sizeof key, compare_accounts);
    if (first == NULL) {
        return (account_list){0};
    }
    const account *end = first + 1;
    while (first > book->items && compare_accounts(first - 1, &key) == 0) {
        first--;
    }
    while (end < book->items + book->count && compare_accounts(end, &key) == 0) {
        end++;
    }
    return (account_list){first, (size_t)(end - first)};
}

static int compare_hashed(const void *a, const void *b) {
    return strncasecmp(((const hashed_user *)a)->hash, ((const hashed_user *)b)->hash,
                       MAX_USER_HASH);
}

static const hashed_user *users_in(account_book *book, hash_kind kind, sipcheck_text realm) {
    const hex_digits key = hash_to_hex(kind, &realm, 1);
    for (size_t i = 0; i < book->realm_count; i++) {
        if (sipcheck_text_equal(hex_view(&book->realms[i].realm), hex_view(&key))) {
            return book->realms[i].users;
        }
    }
    if (book->realm_count == MAX_HASHED_REALMS) {
        return NULL;
    }
    hashed_user *users = allocate(book->count, sizeof *users);
    for (size_t i = 0; i < book->count; i++) {
        const sipcheck_text pieces[] = {book->items[i].user, view_of(":"), realm};
        const hex_digits hash = hash_to_hex(kind, pieces, COUNT_OF(pieces));
        memcpy(users[i].hash, hash.data, hash.size);
        users[i].line = &book->items[i];
    }
    qsort(users, book->count, sizeof *users, compare_hashed);
    book->realms[book->realm_count++] = (hashed_realm){key, users};
    return users;
}

account_list accounts_hashed(account_book *book, sipcheck_text hash, hash_kind kind,
                             sipcheck_text realm) {
    const hashed_user *users = is_hex_hash(hash) ? users_in(book, kind, realm) : NULL;
    if (users == NULL) {
        return (account_list){0};
    }
    hashed_user key = {0};
    memcpy(key.hash, hash.data, hash.size);
    const hashed_user *found = bsearch(&key, users, book->count, sizeof key, compare_hashed);
    return found != NULL ? accounts_named(book, found->line->user) : (account_list){0};
}
