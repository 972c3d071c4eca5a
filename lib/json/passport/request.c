/* A PASSporT against the request that carries it: RFC 8224 section 4.1. */
#include "fields/date.h"
#include "json/base/number.h"
#include "json/passport/passport.h"

#include <sipcheck/body.h>

enum {
    MAX_CLOCK_GAP = 60,
    MAX_PARTIES = 3, /* From, and a SIP and a tel URI in P-Asserted-Identity. */
    MIN_NATIONAL_DIGITS = 7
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

static void add_party(parties *to, const sipcheck_uri *uri) {
    party *added = &to->items[to->count++];
    added->uri = *uri;
    added->has_number = sipcheck_read_dialled(uri->user, &added->number);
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

/* Local policy adds a country code or drops a prefix (section 8.3), so a number with no '+' need
 * only end as the claim does. */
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
    const size_t size = claimed.size < sent.size - zeros ? claimed.size : sent.size - zeros;
    return sipcheck_text_equal(keys_of(&claimed), keys_of(&sent)) ||
           (!sent.is_global && size >= MIN_NATIONAL_DIGITS &&
            memcmp(claimed.keys + claimed.size - size, sent.keys + sent.size - size, size) == 0);
}

/* Section 8.5 keeps the user and the host, in lower case. */
static bool is_same_uri(sipcheck_text claim, const party *named) {
    const sipcheck_uri *uri = &named->uri;
    sipcheck_uri claimed;
    return sipcheck_uri_parse(claim, &claimed) == SIPCHECK_OK &&
           sipcheck_text_equal_nocase(claimed.user, uri->user) &&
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
    bool has_date, has_fingerprint;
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
    facts->has_fingerprint =
        sipcheck_find_part(message, "application/sdp", &sdp) == SIPCHECK_OK &&
        sipcheck_sdp_next_attribute(&sdp.content, "fingerprint", &line) == SIPCHECK_OK;
}

static void compare(const sipcheck_passport *passport, const request_facts *facts, sipcheck_text at,
                    sipcheck_reporter *reporter) {
    static const party_claim orig = {SIPCHECK_PASSPORT_FIELD_ORIG_TN,
                                     SIPCHECK_PASSPORT_FIELD_ORIG_URI, "orig", RULE(PASSPORT_ORIG)};
    static const party_claim dest = {SIPCHECK_PASSPORT_FIELD_DEST_TN,
                                     SIPCHECK_PASSPORT_FIELD_DEST_URI, "dest", RULE(PASSPORT_DEST)};
    check_parties(passport, &orig, &facts->callers, at, reporter);
    /* A "div" PASSporT is made later, and names a target that may have changed again. */
    if (has_prefix(sipcheck_passport_get(passport, SIPCHECK_PASSPORT_FIELD_PPT, 0),
                   LITERAL("div"))) {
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
    if (facts->has_fingerprint &&
        !json_is_array(json_object_get(passport->objects[SEGMENT_CLAIMS].value, "mky"))) {
        REPORT(reporter, RULE(PASSPORT_MKY), at, NULL,
               "the SDP has an a=fingerprint, but the PASSporT has no mky");
    }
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
    for (size_t count = 0; sipcheck_next_value(&cursor, &identity) != SIPCHECK_END;) {
        /* Validation reports a value that is malformed, or of RFC 4474. */
        if (!sipcheck_find_param(&identity, "info", NULL)) {
            continue;
        }
        if (count++ == SIPCHECK_PASSPORT_MAX_COUNT) {
            REPORT(&reporter, RULE(PASSPORT_LIMIT), identity.token, NULL,
                   "PASSporTs beyond the limit of 16 were not checked");
            break;
        }
        passport_token token;
        sipcheck_passport *passport = sipcheck_check_identity(&identity, &token, &reporter);
        /* In a head that is cut short, the party may be in a header that was lost. */
        if (passport != NULL && message->is_request && message->body.data != NULL) {
            compare(passport, &facts, token.segments[SEGMENT_CLAIMS], &reporter);
        }
        sipcheck_passport_free(passport);
    }
    return finder.count;
}
