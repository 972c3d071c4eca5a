#include "check/crypto/digest/credentials.h"

#include "base/view.h"
#include "check/crypto/common/rules.h"
#include "check/crypto/digest/accounts.h"
#include "check/crypto/digest/mistakes.h"

#include <stdlib.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

enum {
    MAX_VALUES = 8, /* Of one header in one message. */
    MAX_NAME = 512,
    MEMORY_ROWS = 1 << 16,
    MEMORY_WAYS = 4
};

struct credentials {
    account_book *book;
    /* Keys of what has been judged or said, newest first in each row. To forget one only repeats a
     * finding. */
    uint64_t memory[MEMORY_ROWS][MEMORY_WAYS];
};

typedef struct verdict {
    enum {
        RIGHT,
        MISCALCULATED,
        WRONG,
        UNPROVED
    } kind;
    const char *words;
} verdict;

credentials *credentials_open(const char *path) {
    account_book *book = accounts_open(path);
    credentials *self = book != NULL ? allocate(1, sizeof *self) : NULL;
    if (self != NULL) {
        self->book = book;
    }
    return self;
}

void credentials_close(credentials *self) {
    if (self != NULL) {
        accounts_close(self->book);
        free(self);
    }
}

static uint64_t key_with(uint64_t key, sipcheck_text text) {
    return XXH3_64bits_withSeed(text.data, text.size, key);
}

/* Remembers it. */
static bool is_new(credentials *self, uint64_t key) {
    uint64_t *row = self->memory[key % MEMORY_ROWS];
    for (size_t i = 0; i < MEMORY_WAYS; i++) {
        if (row[i] == key) {
            return false;
        }
    }
    memmove(row + 1, row, (MEMORY_WAYS - 1) * sizeof *row);
    row[0] = key;
    return true;
}

static sipcheck_text plain(sipcheck_text text, char room[MAX_NAME]) {
    size_t size = 0;
    return sipcheck_unquote(text, room, MAX_NAME, &size) == SIPCHECK_OK
               ? (sipcheck_text){room, size}
               : without_quotes(text);
}

/* A hash that repeats one digit is somebody's mask. */
static bool is_masked(sipcheck_text response) {
    const sipcheck_text first = view_first(response, 32);
    return first.data == NULL || !is_hex_hash(first) ||
           view_count(first, first.data[0]) == first.size;
}

static bool is_forwarded(const sipcheck_message *request) {
    sipcheck_cursor vias = sipcheck_values(request, SIPCHECK_HEADER_VIA);
    sipcheck_value via;
    (void)sipcheck_next_value(&vias, &via);
    return sipcheck_next_value(&vias, &via) != SIPCHECK_END;
}

/* Why a response that does not match may have been right all the same, or NULL. */
static const char *find_doubt(const checked_value *about) {
    if (about->found->is_head_edited ||
        (about->found->is_cut && about->message->body.data == NULL)) {
        return "the message is masked, edited or cut here";
    }
    if (!sipcheck_text_equal_nocase(without_quotes(about->value.auth.qop), view_of("auth-int"))) {
        return NULL;
    }
    if (about->found->is_cut || about->found->body != BODY_AS_SENT ||
        about->message->fault != SIPCHECK_FAULT_NONE) {
        return "it covers the body, which may not be here as it was sent";
    }
    return is_forwarded(about->message) ? "it covers the body, which a proxy may have changed"
                                        : NULL;
}

/* `sum` with the secret of one line, as a password or as a hash. False if the line has none. */
static bool take_secret(digest_sum *sum, const account *line, bool as_hash, sipcheck_text realm) {
    sum->user = line->user;
    sum->password = as_hash ? (sipcheck_text){0} : line->password;
    sum->ha1 = as_hash ? line->ha1 : (sipcheck_text){0};
    return (line->realm.data == NULL || sipcheck_text_equal(line->realm, realm)) &&
           (as_hash ? line->ha1 : line->password).data != NULL;
}

static verdict judge_by(account_list lines, digest_sum sum, sipcheck_text realm,
                        const checked_value *about) {
    verdict found = {UNPROVED, "the file has no HA1 of this user for this realm and algorithm"};
    for (size_t i = 0; i < 2 * lines.count; i++) {
        const account *line = &lines.items[i / 2];
        const bool as_hash = i % 2 != 0;
        if (!take_secret(&sum, line, as_hash, realm)) {
            continue;
        }
        const sipcheck_result result = digest_compare(&sum);
        if (result == SIPCHECK_OK) {
            return (verdict){RIGHT, NULL};
        }
        /* What may be a hash for another algorithm proves nothing as a password. */
        if (result == SIPCHECK_MISMATCH && (as_hash || line->ha1.data == NULL)) {
            found = (verdict){WRONG, as_hash ? "another password was used, or the HA1 given is for "
                                               "another realm or algorithm"
                                             : "most likely another password was used"};
        } else if (result != SIPCHECK_MISMATCH && result != SIPCHECK_INVALID_ARGUMENT) {
            return (verdict){UNPROVED, "a parameter is missing, too long or of an unknown kind"};
        }
    }
    const char *doubt = find_doubt(about);
    if (doubt != NULL) {
        return (verdict){UNPROVED, doubt};
    }
    for (size_t i = 0; i < 2 * lines.count; i++) {
        const char *mistake = take_secret(&sum, &lines.items[i / 2], i % 2 != 0, realm)
                                  ? digest_find_mistake(&sum, about->message)
                                  : NULL;
        if (mistake != NULL) {
            return (verdict){MISCALCULATED, mistake};
        }
    }
    return found;
}

static verdict judge(credentials *self, const checked_value *about) {
    const sipcheck_auth *parts = &about->value.auth;
    digest_sum sum = {
        .parts = *parts, .method = about->message->method_name, .body = about->message->body};
    sum.hash = hash_kind_of(parts->algorithm, &sum.is_session);
    if (sum.hash == HASH_UNKNOWN) {
        return (verdict){UNPROVED, "its algorithm is none of MD5, SHA-256 and SHA-512-256"};
    }
    if (is_masked(without_quotes(parts->response))) {
        return (verdict){UNPROVED, "it is masked, or is no hash"};
    }
    if (parts->username.data == NULL || parts->realm.data == NULL || parts->uri.data == NULL ||
        (parts->qop.data != NULL && parts->nc.data == NULL)) {
        return (verdict){UNPROVED, "a parameter is missing"};
    }
    char rooms[2][MAX_NAME];
    const sipcheck_text user = plain(parts->username, rooms[0]);
    const sipcheck_text realm = plain(parts->realm, rooms[1]);
    account_list lines = accounts_named(self->book, user);
    sipcheck_param userhash;
    if (lines.count == 0 && sipcheck_find_param(&about->value, "userhash", &userhash) &&
        sipcheck_text_equal_nocase(without_quotes(userhash.value), view_of("true"))) {
        lines = accounts_hashed(self->book, user, sum.hash, realm);
    }
    return lines.count > 0 ? judge_by(lines, sum, realm, about)
                           : (verdict){UNPROVED, "its user was not found among the credentials"};
}

static void check_value(credentials *self, const checked_value *about, uint64_t input,
                        sipcheck_text call_id) {
    const sipcheck_auth *parts = &about->value.auth;
    const sipcheck_text response = without_quotes(parts->response);
    /* An empty response only names the user, as the first REGISTER of IMS does. */
    if (!sipcheck_text_equal_nocase(parts->scheme, view_of("Digest")) || response.size == 0) {
        return;
    }
    /* Its first copy is the nearest to its sender, so that is the one to judge. */
    const uint64_t call = key_with(input, call_id);
    if (!is_new(self, key_with(key_with(call, about->value.text), about->message->method_name))) {
        return;
    }
    const verdict found = judge(self, about);
    if (found.kind == RIGHT) {
        return;
    }
    const uint64_t user = key_with(key_with(call, parts->username), parts->realm);
    if (!is_new(self, key_with(user, view_of(found.words)))) {
        return;
    }
    if (found.kind == MISCALCULATED) {
        crypto_report(about, CRYPTO_DIGEST_CALCULATION, response,
                      "mend the sender's calculation; a new password will not help",
                      "the password is right, but the digest was computed %s", found.words);
    } else if (found.kind == WRONG) {
        crypto_report(
            about, CRYPTO_DIGEST_PASSWORD, response,
            "compare the password in the sender with the server's",
            "the digest fits neither the credentials given nor a usual miscalculation; %s",
            found.words);
    } else {
        crypto_report(about, CRYPTO_DIGEST_UNCHECKED, response, NULL,
                      "the digest was not checked: %s", found.words);
    }
}

void credentials_check(credentials *self, const subject *about, sipcheck_finding_handler handler,
                       void *context) {
    static const sipcheck_header_id headers[] = {SIPCHECK_HEADER_AUTHORIZATION,
                                                 SIPCHECK_HEADER_PROXY_AUTHORIZATION};
    const sipcheck_message *request = about->message;
    /* These cannot be challenged, and carry their INVITE's digest (RFC 3261 section 22.1). */
    if (!request->is_request || request->method == SIPCHECK_METHOD_ACK ||
        request->method == SIPCHECK_METHOD_CANCEL) {
        return;
    }
    for (size_t i = 0; i < COUNT_OF(headers); i++) {
        checked_value each = {about->found, request, headers[i], .handler = handler,
                              .context = context};
        sipcheck_cursor cursor = sipcheck_values(request, headers[i]);
        sipcheck_result result = SIPCHECK_OK;
        for (size_t count = 0; (result = sipcheck_next_value(&cursor, &each.value)) != SIPCHECK_END;
             count++) {
            if (count == MAX_VALUES) {
                crypto_report(&each, CRYPTO_DIGEST_UNCHECKED, view_first(each.value.text, 0), NULL,
                              "digests beyond the limit of %d were not checked", MAX_VALUES);
                break;
            }
            /* Validation reports a value that is malformed. */
            if (result == SIPCHECK_OK) {
                check_value(self, &each, about->input, subject_call_id(about));
            }
        }
    }
}
