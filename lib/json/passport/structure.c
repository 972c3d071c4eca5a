/* A PASSporT by itself, and against the parameters of its header. */
#include "body/entry.h"
#include "json/passport/passport.h"

enum {
    ES256_SIGNATURE_SIZE = 64 /* RFC 7515 appendix A.3 */
};

static bool has_space(sipcheck_text json) {
    bracket_scan scan = {0};
    for (size_t i = 0; i < json.size; i++) {
        if (!scan.is_in_string && ascii_is_space(json.data[i])) {
            return true;
        }
        scan_byte(&scan, json.data[i]);
    }
    return false;
}

/* UTF-8 sorts by code point when it is compared as bytes. */
static const char *find_unordered_key(json_t *value) {
    const char *found = NULL;
    for (size_t i = 0; i < json_array_size(value) && found == NULL; i++) {
        found = find_unordered_key(json_array_get(value, i));
    }
    const char *before = "";
    for (void *member = json_object_iter(value); member != NULL && found == NULL;
         member = json_object_iter_next(value, member)) {
        const char *key = json_object_iter_key(member);
        found = strcmp(before, key) > 0 ? key : find_unordered_key(json_object_iter_value(member));
        before = key;
    }
    return found;
}

static void check_serialization(const segment_check *c, sipcheck_text json) {
    const char *key = find_unordered_key(c->object);
    if (key != NULL) {
        REPORT(c->reporter, RULE(PASSPORT_SERIALIZATION), c->at, "sort the keys",
               "the key \"%.*s\" of the PASSporT is out of lexicographic order",
               SIPCHECK_PRINTF_ARGS(sipcheck_text_of(key)));
    } else if (has_space(json)) {
        REPORT(c->reporter, RULE(PASSPORT_SERIALIZATION), c->at, "leave it out",
               "the JSON of the PASSporT has white space");
    }
}

static sipcheck_text param_value(const sipcheck_value *identity, const char *name) {
    sipcheck_param param;
    if (!sipcheck_find_param(identity, name, &param)) {
        return strcmp(name, "alg") == 0 ? LITERAL("ES256") : (sipcheck_text){0};
    }
    return unwrapped(unwrapped(param.value, '<', '>'), '"', '"');
}

static void check_header(const segment_check *c, const sipcheck_value *identity) {
    static const struct {
        const char *key, *param;
        bool is_required;
    } mirrored[] = {{"alg", "alg", true}, {"x5u", "info", true}, {"ppt", "ppt", false}};
    if (!sipcheck_text_equal(string_at(c->object, "typ"), LITERAL("passport"))) {
        REPORT(c->reporter, RULE(PASSPORT_HEADER), c->at, NULL,
               "the PASSporT's header lacks \"typ\":\"passport\"");
    }
    for (size_t i = 0; i < COUNT_OF(mirrored); i++) {
        const sipcheck_text inside = string_at(c->object, mirrored[i].key);
        const sipcheck_text outside = param_value(identity, mirrored[i].param);
        if (inside.data == NULL && mirrored[i].is_required) {
            REPORT(c->reporter, RULE(PASSPORT_HEADER), c->at, NULL,
                   "the PASSporT's header has no string for \"%s\"", mirrored[i].key);
        } else if (!sipcheck_text_equal(inside, outside)) {
            REPORT(c->reporter, RULE(PASSPORT_PARAM), c->at, "make them the same",
                   "the PASSporT's %s is '%.*s', but the %s parameter gives '%.*s'",
                   mirrored[i].key, SIPCHECK_PRINTF_ARGS(inside), mirrored[i].param,
                   SIPCHECK_PRINTF_ARGS(outside));
        }
    }
}

/* Other kinds of identity may be defined (RFC 8225 section 5.2.1.3). */
bool sipcheck_passport_check_party(const segment_check *c, const char *kind,
                                   const json_t *identity) {
    const sipcheck_text text = string_of(identity);
    sipcheck_uri uri;
    if (text.data == NULL) {
        return false;
    }
    if (strcmp(kind, "tn") == 0 && !entry_matches(SIPCHECK_ENTRY_PASSPORT_TN, text)) {
        REPORT(c->reporter, entry_rule(SIPCHECK_ENTRY_PASSPORT_TN), c->at,
               "keep only the digits, '*' and '#'", "the PASSporT's number '%.*s' is not canonical",
               SIPCHECK_PRINTF_ARGS(text));
    } else if (strcmp(kind, "uri") == 0 && sipcheck_uri_parse(text, &uri) != SIPCHECK_OK) {
        REPORT(c->reporter, RULE(PASSPORT_CLAIMS), c->at, NULL,
               "the PASSporT's identity '%.*s' is no URI", SIPCHECK_PRINTF_ARGS(text));
    }
    return true;
}

static bool has_destinations(const segment_check *c, json_t *dest) {
    size_t count = 0;
    for (void *member = json_object_iter(dest); member != NULL;
         member = json_object_iter_next(dest, member)) {
        const json_t *identities = json_object_iter_value(member);
        if (!json_is_array(identities)) {
            return false;
        }
        for (size_t i = 0; i < json_array_size(identities); i++, count++) {
            if (!sipcheck_passport_check_party(c, json_object_iter_key(member),
                                               json_array_get(identities, i))) {
                return false;
            }
        }
    }
    return count > 0;
}

static void check_claims(const segment_check *c) {
    const json_t *iat = json_object_get(c->object, "iat");
    if (!json_is_integer(iat)) {
        REPORT(c->reporter, RULE(PASSPORT_IAT), c->at, "write it as in \"iat\":1443208345",
               "the PASSporT's iat is %s; expected an integer",
               iat != NULL ? sipcheck_json_type_name(json_typeof(iat)) : "missing");
    }
    json_t *orig = json_object_get(c->object, "orig");
    void *only = json_object_iter(orig);
    if (json_object_size(orig) != 1 ||
        !sipcheck_passport_check_party(c, json_object_iter_key(only),
                                       json_object_iter_value(only))) {
        REPORT(c->reporter, RULE(PASSPORT_CLAIMS), c->at,
               "write it as in \"orig\":{\"tn\":\"12155551212\"}",
               "the PASSporT has no orig with exactly one identity");
    }
    if (!has_destinations(c, json_object_get(c->object, "dest"))) {
        REPORT(c->reporter, RULE(PASSPORT_CLAIMS), c->at,
               "write it as in \"dest\":{\"tn\":[\"12155551213\"]}",
               "the PASSporT has no dest with an array of identities");
    }
}

static void check_shaken(const segment_check *c) {
    const sipcheck_text attest = string_at(c->object, "attest");
    const sipcheck_text origid = string_at(c->object, "origid");
    if (attest.size != 1 || attest.data[0] < 'A' || attest.data[0] > 'C') {
        REPORT(c->reporter, RULE(PASSPORT_ATTEST), c->at, NULL,
               "the SHAKEN PASSporT's attest is '%.*s'; expected A, B or C",
               SIPCHECK_PRINTF_ARGS(attest));
    }
    if (!entry_matches(SIPCHECK_ENTRY_PASSPORT_ORIGID, origid)) {
        REPORT(c->reporter, entry_rule(SIPCHECK_ENTRY_PASSPORT_ORIGID), c->at, NULL,
               "the SHAKEN PASSporT's origid is '%.*s'; expected a UUID",
               SIPCHECK_PRINTF_ARGS(origid));
    }
}

sipcheck_passport *sipcheck_check_identity(const sipcheck_value *identity, passport_token *token,
                                           sipcheck_reporter *reporter) {
    sipcheck_passport *passport = NULL;
    const sipcheck_result result =
        sipcheck_passport_read(identity->token, token, &passport, reporter);
    if ((result == SIPCHECK_OK || result == SIPCHECK_END) &&
        token->signature_size != ES256_SIGNATURE_SIZE &&
        sipcheck_text_equal(param_value(identity, "alg"), LITERAL("ES256"))) {
        REPORT(reporter, RULE(PASSPORT_SIGNATURE), token->segments[SEGMENT_SIGNATURE],
               "send R and S with 32 bytes each, not in DER",
               "the ES256 signature has %zu bytes; expected 64", token->signature_size);
    }
    if (result == SIPCHECK_END && is_diversion(param_value(identity, "ppt"))) {
        REPORT(reporter, RULE(PASSPORT_DIV), identity->token, "send the full form",
               "the PASSporT of a diversion is in compact form");
    }
    if (passport == NULL) {
        return NULL;
    }
    segment_check checks[SEGMENT_SIGNATURE];
    for (size_t i = 0; i < SEGMENT_SIGNATURE; i++) {
        checks[i] = (segment_check){reporter, token->segments[i], passport->objects[i].value};
        check_serialization(&checks[i], passport->objects[i].text);
    }
    check_header(&checks[SEGMENT_HEADER], identity);
    check_claims(&checks[SEGMENT_CLAIMS]);
    const sipcheck_text type = string_at(checks[SEGMENT_HEADER].object, "ppt");
    if (sipcheck_text_equal(type, LITERAL("shaken"))) {
        check_shaken(&checks[SEGMENT_CLAIMS]);
    }
    sipcheck_passport_check_extensions(&checks[SEGMENT_CLAIMS], type);
    return passport;
}
