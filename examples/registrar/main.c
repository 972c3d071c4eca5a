/* A registrar with Digest authentication (RFC 3261 section 10.3). docs/proxy-guide.md has more. */
#define SIPCHECK_WARN_UNUSED_RESULT
#include "../net/reply.h"
#include "../net/transport.h"
#include "auth.h"
#include "bindings.h"

#include <sipcheck/key.h>

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/random.h>

enum {
    MAX_ACCOUNTS = 100
};

typedef struct account {
    char line[256]; /* Holds the texts. */
    sipcheck_uri aor;
    sipcheck_text password;
    bindings contacts;
} account;

static struct {
    realm realm;
    uint64_t seed;
    account accounts[MAX_ACCOUNTS];
    size_t account_count;
} self;

/* A larger registrar keeps a hash table under this key. */
static account *find_account(const sipcheck_message *request) {
    sipcheck_value to;
    sipcheck_first_value(request, SIPCHECK_HEADER_TO, &to);
    const uint64_t key = sipcheck_key_of_aor(&to.address.uri, self.seed);
    for (account *each = self.accounts; each < self.accounts + self.account_count; each++) {
        if (sipcheck_key_of_aor(&each->aor, self.seed) == key) {
            return each;
        }
    }
    return NULL;
}

/* Returns 0, or the status to answer with. */
static unsigned screen(const sipcheck_message *request) {
    const sipcheck_header_set needed = sipcheck_role_headers(SIPCHECK_ROLE_REGISTRAR);
    const unsigned status = sipcheck_admit(request, &needed, NULL, NULL);
    if (status != 0 || request->method != SIPCHECK_METHOD_REGISTER) {
        return status != 0 ? status : 501;
    }
    return sipcheck_header_find(request, SIPCHECK_HEADER_REQUIRE, 0) < request->header_count ? 420
                                                                                             : 0;
}

static void handle(void *context, const sipcheck_message *request, const peer *source) {
    (void)context;
    const time_t now = time(NULL);
    unsigned status = screen(request);
    account *const owner = status == 0 ? find_account(request) : NULL;
    verdict seen = VERDICT_ABSENT;
    if (status == 0) {
        /* An unknown user is challenged too, so that nobody can list the accounts. */
        const sipcheck_text none = {NULL, 0};
        seen = auth_check(&self.realm, request, source, owner != NULL ? owner->aor.user : none,
                          owner != NULL ? owner->password : none, now);
        status = seen == VERDICT_WRONG ? 403 : 401;
    }
    uint64_t key;
    if (owner != NULL && seen == VERDICT_RIGHT) {
        sipcheck_key(request, SIPCHECK_KEY_CALL, self.seed, &key);
        status = bindings_update(&owner->contacts, request, key, now);
    }

    char room[(MAX_BINDINGS + 8) * MAX_CONTACT_SIZE];
    const size_t end = request->header_count;
    sipcheck_edits response;
    sipcheck_edit_init(&response, request, room, sizeof room);
    sipcheck_key(request, SIPCHECK_KEY_BRANCH, self.seed, &key);
    if (reply_start(&response, source, status, key) &&
        (status != 401 ||
         auth_challenge(&self.realm, &response, end, source, seen == VERDICT_STALE, now)) &&
        (status != 420 || reply_unsupported(&response, request, SIPCHECK_HEADER_REQUIRE)) &&
        (status != 200 || bindings_list(&owner->contacts, &response, end, now))) {
        reply_send(&response, request, *source);
    }
}

static bool read_accounts(void) {
    char line[sizeof self.accounts[0].line];
    while (fgets(line, sizeof line, stdin) != NULL) {
        const size_t size = strcspn(line, "\r\n");
        const size_t gap = strcspn(line, " ");
        if (self.account_count == MAX_ACCOUNTS || size + 1 == sizeof line || gap + 1 >= size) {
            return false;
        }
        account *const added = &self.accounts[self.account_count];
        memcpy(added->line, line, size);
        added->password = (sipcheck_text){added->line + gap + 1, size - gap - 1};
        if (sipcheck_uri_parse((sipcheck_text){added->line, gap}, &added->aor) != SIPCHECK_OK) {
            return false;
        }
        self.account_count++;
    }
    return true;
}

int main(int argc, char **argv) {
    peer local;
    if (argc != 3 || !peer_from_text(&local, sipcheck_text_of(argv[1]))) {
        fputs("usage: registrar ADDRESS:PORT REALM <ACCOUNTS\n", stderr);
        return 2;
    }
    if (!read_accounts()) {
        fprintf(stderr,
                "registrar: line %zu: expected up to %d lines of 'sip:USER@HOST PASSWORD'\n",
                self.account_count + 1, MAX_ACCOUNTS);
        return 2;
    }
    self.realm.name = sipcheck_text_of(argv[2]);
    if (getentropy(&self.seed, sizeof self.seed) != 0 ||
        getentropy(self.realm.key, sizeof self.realm.key) != 0 ||
        !transport_listen(&local, handle, NULL)) {
        fprintf(stderr, "registrar: cannot start on %s: %s\n", argv[1], strerror(errno));
        return 1;
    }
    transport_run("registrar", &local);
    return 0;
}
