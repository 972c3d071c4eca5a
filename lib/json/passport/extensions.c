/* The claims of PASSporT's extensions: diversion (RFC 8946), rich call data (RFC 9795) and resource
 * priority (RFC 8443). */
#include "body/entry.h"
#include "json/passport/passport.h"

static void check_original(const segment_check *c, sipcheck_text token) {
    sipcheck_passport *original = NULL;
    const sipcheck_result result =
        token.data != NULL ? sipcheck_passport_new(&original, token) : SIPCHECK_MALFORMED;
    if (result == SIPCHECK_MALFORMED || result == SIPCHECK_END) {
        REPORT(c->reporter, RULE(PASSPORT_DIV), c->at, NULL,
               "the div-o PASSporT has no opt with the original PASSporT in full form");
    } else if (original != NULL && !sipcheck_passport_follows(c->object, claims_of(original))) {
        REPORT(c->reporter, RULE(PASSPORT_DIV_CHAIN), c->at, NULL,
               "the PASSporT in opt does not have this one's orig, and its div as a dest");
    }
    sipcheck_passport_free(original);
}

/* Whether `dest` has the identity that `div` names. */
static bool is_destination(const json_t *dest, const json_t *div) {
    const char *kind = json_object_get(div, "tn") != NULL ? "tn" : "uri";
    const json_t *identities = json_object_get(dest, kind);
    for (size_t i = 0; i < json_array_size(identities); i++) {
        if (json_equal(json_array_get(identities, i), json_object_get(div, kind))) {
            return true;
        }
    }
    return false;
}

static bool names_one_identity(const json_t *div) {
    return json_is_string(json_object_get(div, "tn")) !=
           json_is_string(json_object_get(div, "uri"));
}

bool sipcheck_passport_follows(const json_t *claims, const json_t *earlier) {
    const json_t *div = json_object_get(claims, "div");
    /* A div that is faulty has its own finding. */
    return !names_one_identity(div) ||
           (is_destination(json_object_get(earlier, "dest"), div) &&
            json_equal(json_object_get(earlier, "orig"), json_object_get(claims, "orig")));
}

static void check_diversion(const segment_check *c, sipcheck_text type) {
    const json_t *div = json_object_get(c->object, "div");
    const json_t *dest = json_object_get(c->object, "dest");
    const bool has_original = sipcheck_text_equal(type, LITERAL("div-o"));
    const size_t destinations = json_array_size(json_object_get(dest, "tn")) +
                                json_array_size(json_object_get(dest, "uri"));
    if (!is_diversion(type)) {
        if (div != NULL) {
            REPORT(c->reporter, RULE(PASSPORT_DIV), c->at, "set ppt to div",
                   "the PASSporT has a div claim, but is of another type");
        }
        return;
    }
    if (!names_one_identity(div)) {
        REPORT(c->reporter, RULE(PASSPORT_DIV), c->at,
               "write it as in \"div\":{\"tn\":\"12155551213\"}",
               "the PASSporT has no div with exactly one identity");
    } else if (destinations == 1 && is_destination(dest, div)) {
        REPORT(c->reporter, RULE(PASSPORT_DIV), c->at, "add no PASSporT unless the target changes",
               "the PASSporT's div is the same as its dest");
    } else if (json_object_get(div, "tn") != NULL) {
        sipcheck_passport_check_party(c, "tn", json_object_get(div, "tn"));
    }
    if (has_original) {
        check_original(c, string_at(c->object, "opt"));
    } else if (json_object_get(c->object, "opt") != NULL) {
        REPORT(c->reporter, RULE(PASSPORT_DIV), c->at, "leave it out, or use the type div-o",
               "the div PASSporT has an opt claim");
    }
}

static bool is_uri(const json_t *value) {
    sipcheck_uri uri;
    return json_is_string(value) && sipcheck_uri_parse(string_of(value), &uri) == SIPCHECK_OK;
}

/* What is wrong with the rcd claim, or NULL. */
static const char *find_call_data_fault(const json_t *rcd) {
    const json_t *number = json_object_get(rcd, "apn");
    const json_t *icon = json_object_get(rcd, "icn");
    const json_t *card = json_object_get(rcd, "jcd");
    const json_t *link = json_object_get(rcd, "jcl");
    if (!json_is_string(json_object_get(rcd, "nam"))) {
        return "has no string for nam, which may be empty";
    }
    if (number != NULL && !entry_matches(SIPCHECK_ENTRY_PASSPORT_TN, string_of(number))) {
        return "has an apn that is no canonical number";
    }
    if (icon != NULL && !is_uri(icon)) {
        return "has an icn that is no URL";
    }
    if (card != NULL && link != NULL) {
        return "has both jcd and jcl";
    }
    if (card != NULL &&
        (!sipcheck_text_equal(string_of(json_array_get(card, 0)), LITERAL("vcard")) ||
         !json_is_array(json_array_get(card, 1)))) {
        return "has a jcd that is no jCard";
    }
    if (link != NULL && (!is_uri(link) || !has_prefix(string_of(link), LITERAL("https:")))) {
        return "has a jcl that is no HTTPS URL";
    }
    return NULL;
}

/* The name of a hash in lower case, '-' and base64 (RFC 9795 section 6). */
static bool is_integrity_digest(sipcheck_text rest) {
    if (rest.data == NULL) {
        return false;
    }
    const sipcheck_text name = take_until(&rest, '-');
    /* Jansson ends each string with a NUL. */
    return name.size > 0 && rest.size > 0 &&
           strspn(name.data, "abcdefghijklmnopqrstuvwxyz0123456789/") == name.size &&
           strspn(rest.data, "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/=") ==
               rest.size;
}

static void check_integrity(const segment_check *c, json_t *rcdi, const json_t *rcd) {
    if (rcd == NULL || !json_is_object(rcdi)) {
        REPORT(c->reporter, RULE(PASSPORT_RCDI), c->at, NULL,
               rcd == NULL ? "the PASSporT has rcdi, but no rcd"
                           : "the PASSporT's rcdi is no object");
        return;
    }
    for (void *member = json_object_iter(rcdi); member != NULL;
         member = json_object_iter_next(rcdi, member)) {
        const char *pointer = json_object_iter_key(member);
        if (pointer[0] != '/' || !is_integrity_digest(string_of(json_object_iter_value(member)))) {
            REPORT(c->reporter, RULE(PASSPORT_RCDI), c->at,
                   "write it as in \"/icn\":\"sha256-\" and the digest in base64",
                   "the member \"%.*s\" of rcdi is not a JSON pointer with a digest",
                   SIPCHECK_PRINTF_ARGS(sipcheck_text_of(pointer)));
            return;
        }
    }
}

static void check_call_data(const segment_check *c, sipcheck_text type) {
    const json_t *rcd = json_object_get(c->object, "rcd");
    const json_t *reason = json_object_get(c->object, "crn");
    json_t *rcdi = json_object_get(c->object, "rcdi");
    const char *fault = rcd != NULL ? find_call_data_fault(rcd) : NULL;
    if (fault != NULL) {
        REPORT(c->reporter, RULE(PASSPORT_RCD), c->at, NULL, "the PASSporT's rcd %s", fault);
    }
    if (reason != NULL && !json_is_string(reason)) {
        REPORT(c->reporter, RULE(PASSPORT_RCD), c->at, NULL, "the PASSporT's crn is no string");
    }
    if (rcd == NULL && reason == NULL && sipcheck_text_equal(type, LITERAL("rcd"))) {
        REPORT(c->reporter, RULE(PASSPORT_RCD), c->at, NULL,
               "the rcd PASSporT has neither an rcd nor a crn claim");
    }
    if (rcdi != NULL) {
        check_integrity(c, rcdi, rcd);
    }
}

void sipcheck_passport_check_extensions(const segment_check *c, sipcheck_text type) {
    check_diversion(c, type);
    check_call_data(c, type);
    const json_t *priorities = json_object_get(json_object_get(c->object, "rph"), "auth");
    if (sipcheck_text_equal(type, LITERAL("rph")) &&
        !json_is_string(json_array_get(priorities, 0))) {
        REPORT(c->reporter, RULE(PASSPORT_RPH), c->at,
               "write it as in \"rph\":{\"auth\":[\"ets.0\"]}",
               "the rph PASSporT has no rph claim with an array in auth");
    }
}
