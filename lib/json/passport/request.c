/* A PASSporT against the request that carries it: RFC 8224 section 4.1. */
#include "fields/date.h"
#include "json/base/number.h"
#include "json/passport/passport.h"

#include <sipcheck/body.h>

enum {
    MAX_CLOCK_GAP = 60,
    MAX_PARTIES = 3, /* From, and a SIP and a tel URI in P-Asserted-Identity. */
    MIN_NATIONAL_DIGITS = 7,
    MIN_EXTENSION_DIGITS = 3,
    MAX_COUNTRY_CODE = 3,
    MIN_GLOBAL_DIGITS = 11 /* Fewer may be a number that lacks its country code. */
};

/* The number is read once, since a PASSporT may have thousands of claims to compare with it. */
typedef struct party {
    sipcheck_uri uri;
    dialled_number number;
    bool has_number;
} party;

typedef struct parties {
    party items[MAX_PARTIES];
    size_t count;
} parties;

/* What follows a routing prefix that is no part of a number, as in "trunk7+12155550131". */
static sipcheck_text after_prefix(sipcheck_text user) {
    const sipcheck_text number = take_until(&user, ';');
    size_t start = 0;
    for (size_t at = 0; at < number.size;) {
        const int escape = text_escape_at(number, at);
        const char key = (char)(escape >= 0 ? escape : number.data[at]);
        const size_t next = at + (escape >= 0 ? 3 : 1);
        if (key == '+') {
            start = at;
        } else if (!ascii_is_digit(key) && (key == '\0' || strchr("-.()", key) == NULL)) {
            start = next;
        }
        at = next;
    }
    return text_between(number.data + start, text_end(number));
}

static void add_party(parties *to, const sipcheck_uri *uri) {
    party *added = &to->items[to->count++];
    added->uri = *uri;
    added->has_number =
        uri->user.size > 0 && (sipcheck_read_dialled(uri->user, &added->number) ||
                               sipcheck_read_dialled(after_prefix(uri->user), &added->number));
}

static void add_parties(parties *to, const sipcheck_message *message, sipcheck_header_id id) {
    sipcheck_cursor cursor = sipcheck_values(message, id);
    sipcheck_value value;
    while (to->count < MAX_PARTIES && sipcheck_next_value(&cursor, &value) == SIPCHECK_OK) {
        if (!sipcheck_is_anonymous(&value.address.uri)) {
            add_party(to, &value.address.uri);
        }
    }
}

/* Local policy drops a routing prefix and adds a country code (section 8.3), so only the ends of
 * the numbers can be compared. */
static bool is_same_number(sipcheck_text claim, const party *named) {
    dialled_number claimed;
    if (!named->has_number || !sipcheck_read_dialled(claim, &claimed)) {
        return false;
    }
    const dialled_number sent = named->number;
    size_t zeros = 0;
    while (zeros < sent.size && sent.keys[zeros] == '0') {
        zeros++;
    }
    size_t common = 0;
    while (common < claimed.size && common < sent.size &&
           claimed.keys[claimed.size - 1 - common] == sent.keys[sent.size - 1 - common]) {
        common++;
    }
    if (common == claimed.size && (common == sent.size || common >= MIN_GLOBAL_DIGITS)) {
        return true;
    }
    return !sent.is_global &&
           ((common >= sent.size - zeros && common >= MIN_EXTENSION_DIGITS) ||
            (common + MAX_COUNTRY_CODE >= claimed.size && common >= MIN_NATIONAL_DIGITS));
}

/* In any case, and with escapes undone. */
static bool is_same_user(sipcheck_text a, sipcheck_text b) {
    size_t i = 0;
    size_t j = 0;
    while (i < a.size && j < b.size) {
        const int left = text_escape_at(a, i);
        const int right = text_escape_at(b, j);
        if (ascii_lower((char)(left >= 0 ? left : a.data[i])) !=
            ascii_lower((char)(right >= 0 ? right : b.data[j]))) {
            return false;
        }
        i += left >= 0 ? 3 : 1;
        j += right >= 0 ? 3 : 1;
    }
    return i == a.size && j == b.size;
}

/* Section 8.5 keeps the user and the host, in lower case. */
static bool is_same_uri(sipcheck_text claim, const party *named) {
    const sipcheck_uri *uri = &named->uri;
    sipcheck_uri claimed;
    return sipcheck_uri_parse(claim, &claimed) == SIPCHECK_OK &&
           is_same_user(claimed.user, uri->user) &&
           sipcheck_text_equal_nocase(claimed.host, uri->host) &&
           sipcheck_text_equal_nocase(claimed.opaque, uri->opaque);
}

typedef struct party_claim {
    sipcheck_passport_field number, uri;
    const char *name;
    const sipcheck_rule *rule;
} party_claim;

static void check_parties(const sipcheck_passport *passport, const party_claim *claim,
                          const parties *sent, sipcheck_text at, sipcheck_reporter *reporter) {
    sipcheck_text first = {0};
    for (size_t kind = 0; kind < 2; kind++) {
        const sipcheck_passport_field field = kind == 0 ? claim->number : claim->uri;
        sipcheck_text claimed;
        for (size_t i = 0; (claimed = sipcheck_passport_get(passport, field, i)).data != NULL;
             i++) {
            first = first.data != NULL ? first : claimed;
            for (size_t each = 0; each < sent->count; each++) {
                if ((kind == 0 ? is_same_number : is_same_uri)(claimed, &sent->items[each])) {
                    return;
                }
            }
        }
    }
    if (first.data != NULL && sent->count > 0) {
        REPORT(reporter, claim->rule, at, NULL,
               "the PASSporT's %s is '%.*s', but the request has '%.*s'", claim->name,
               SIPCHECK_PRINTF_ARGS(first), SIPCHECK_PRINTF_ARGS(sent->items[0].uri.text));
    }
}

/* What the PASSporTs of one request are compared with. */
typedef struct request_facts {
    parties callers, callees;
    int64_t date;
    bool has_date;
    sipcheck_text fingerprint; /* The SDP's first. */
} request_facts;

static void gather_facts(request_facts *facts, const sipcheck_message *message) {
    *facts = (request_facts){0};
    add_parties(&facts->callers, message, SIPCHECK_HEADER_FROM);
    add_parties(&facts->callers, message, SIPCHECK_HEADER_P_ASSERTED_IDENTITY);
    add_parties(&facts->callees, message, SIPCHECK_HEADER_TO);
    sipcheck_uri target;
    if (facts->callees.count == 1 && sipcheck_request_uri(message, &target) == SIPCHECK_OK) {
        add_party(&facts->callees, &target);
    }
    sipcheck_value date;
    facts->has_date = sipcheck_first_value(message, SIPCHECK_HEADER_DATE, &date) == SIPCHECK_OK &&
                      sipcheck_read_date(date.text, &facts->date);
    sipcheck_part sdp;
    sipcheck_sdp_line line;
    if (sipcheck_find_part(message, "application/sdp", &sdp) == SIPCHECK_OK &&
        sipcheck_sdp_next_attribute(&sdp.content, "fingerprint", &line) == SIPCHECK_OK) {
        facts->fingerprint = line.fingerprint.digest;
    }
}

/* A claim has the digits without their colons (RFC 8225 section 5.2.2). */
static bool has_media_key(const json_t *keys, sipcheck_text fingerprint) {
    for (size_t i = 0; i < json_array_size(keys); i++) {
        sipcheck_text claimed = string_at(json_array_get(keys, i), "dig");
        sipcheck_text rest = fingerprint;
        bool is_same = true;
        while (is_same && rest.data != NULL) {
            is_same = take_prefix(&claimed, take_until(&rest, ':'));
        }
        if (is_same && claimed.size == 0) {
            return true;
        }
    }
    return false;
}

static void compare(const sipcheck_passport *passport, const request_facts *facts, sipcheck_text at,
                    sipcheck_reporter *reporter) {
    static const party_claim orig = {SIPCHECK_PASSPORT_FIELD_ORIG_TN,
                                     SIPCHECK_PASSPORT_FIELD_ORIG_URI, "orig", RULE(PASSPORT_ORIG)};
    static const party_claim dest = {SIPCHECK_PASSPORT_FIELD_DEST_TN,
                                     SIPCHECK_PASSPORT_FIELD_DEST_URI, "dest", RULE(PASSPORT_DEST)};
    check_parties(passport, &orig, &facts->callers, at, reporter);
    /* A "div" PASSporT is made later, and names a target that may have changed again. */
    if (is_diversion(sipcheck_passport_get(passport, SIPCHECK_PASSPORT_FIELD_PPT, 0))) {
        return;
    }
    check_parties(passport, &dest, &facts->callees, at, reporter);
    int64_t issued = 0;
    if (facts->has_date && sipcheck_passport_issued_at(passport, &issued) &&
        (issued < facts->date - MAX_CLOCK_GAP || issued > facts->date + MAX_CLOCK_GAP)) {
        REPORT(reporter, RULE(PASSPORT_DATE), at, "set both from one clock",
               "the PASSporT's iat is more than 60 seconds %s the Date",
               issued < facts->date ? "before" : "after");
    }
    const json_t *keys = json_object_get(claims_of(passport), "mky");
    if (facts->fingerprint.data != NULL && !has_media_key(keys, facts->fingerprint)) {
        REPORT(reporter, RULE(PASSPORT_MKY), at, NULL,
               "the SDP has an a=fingerprint, but the PASSporT %s",
               keys == NULL ? "has no mky" : "does not have it in mky");
    }
}

/* The PASSporTs of one message. One that could not be read is NULL. */
typedef struct passport_list {
    sipcheck_passport *items[SIPCHECK_PASSPORT_MAX_COUNT];
    sipcheck_text places[SIPCHECK_PASSPORT_MAX_COUNT];
    size_t count;
} passport_list;

/* RFC 8946 sections 4.1 and 4.2 */
static void check_chain(const passport_list *all, size_t index, sipcheck_reporter *reporter) {
    const sipcheck_passport *own = all->items[index];
    if (own == NULL ||
        !sipcheck_text_equal(sipcheck_passport_get(own, SIPCHECK_PASSPORT_FIELD_PPT, 0),
                             LITERAL("div"))) {
        return;
    }
    for (size_t i = 0; i < all->count; i++) {
        if (i != index && (all->items[i] == NULL ||
                           sipcheck_passport_follows(claims_of(own), claims_of(all->items[i])))) {
            return;
        }
    }
    REPORT(reporter, RULE(PASSPORT_DIV_CHAIN), all->places[index],
           "pass on the Identity headers that came with the call",
           "no other PASSporT of the request has this one's orig, and its div as a dest");
}

size_t sipcheck_passport_check(const sipcheck_message *message, sipcheck_finding_handler handler,
                               void *context) {
    if (sipcheck_header_find(message, SIPCHECK_HEADER_IDENTITY, 0) == message->header_count) {
        return 0;
    }
    line_finder finder = {message, handler, context, 0};
    sipcheck_reporter reporter = sipcheck_line_reporter(&finder);
    request_facts facts;
    gather_facts(&facts, message);
    sipcheck_cursor cursor = sipcheck_values(message, SIPCHECK_HEADER_IDENTITY);
    sipcheck_value identity;
    passport_list all = {0};
    /* In a head that is cut short, what is compared may be in a header that was lost. */
    const bool is_whole = message->is_request && message->body.data != NULL;
    bool has_all = is_whole;
    while (sipcheck_next_value(&cursor, &identity) != SIPCHECK_END) {
        /* Validation reports a value that is malformed, or of RFC 4474. */
        if (!sipcheck_find_param(&identity, "info", NULL)) {
            has_all = false;
            continue;
        }
        if (all.count == SIPCHECK_PASSPORT_MAX_COUNT) {
            REPORT(&reporter, RULE(PASSPORT_LIMIT), identity.token, NULL,
                   "PASSporTs beyond the limit of 16 were not checked");
            has_all = false;
            break;
        }
        passport_token token;
        sipcheck_passport *passport = sipcheck_check_identity(&identity, &token, &reporter);
        if (passport != NULL && is_whole) {
            compare(passport, &facts, token.segments[SEGMENT_CLAIMS], &reporter);
        }
        all.places[all.count] = token.segments[SEGMENT_CLAIMS];
        all.items[all.count++] = passport;
    }
    for (size_t i = 0; i < all.count && has_all && message->method == SIPCHECK_METHOD_INVITE; i++) {
        check_chain(&all, i, &reporter);
    }
    for (size_t i = 0; i < all.count; i++) {
        sipcheck_passport_free(all.items[i]);
    }
    return finder.count;
}
