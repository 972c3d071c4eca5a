#include "check/crypto/stir/compact.h"

#include "base/view.h"

#include <sipcheck/body.h>

#include <ctype.h>
#include <jansson.h>
#include <openssl/evp.h>

enum {
    MAX_CALLERS = 3, /* From, and a SIP and a tel URI in P-Asserted-Identity. */
    MAX_FINGERPRINTS = 16
};

static void add_encoded(byte_string *to, const json_t *object) {
    char *json = allocated(json_dumps(object, JSON_COMPACT | JSON_SORT_KEYS));
    const size_t size = strlen(json);
    char *text = allocate(size / 3 + 2, 4);
    EVP_EncodeBlock((unsigned char *)text, (const unsigned char *)json, (int)size);
    text[strcspn(text, "=")] = '\0';
    for (char *at = text; (at = strpbrk(at, "+/")) != NULL;) {
        *at = *at == '+' ? '-' : '_';
    }
    bytes_add_string(to, text);
    free(text);
    free(json);
}

/* NULL unless it is UTF-8. It frees `text`. */
static json_t *string_from(byte_string *text) {
    json_t *string = json_stringn(bytes_view(text).data, text->size);
    free(text->data);
    return string;
}

/* The next byte of a user part. It undoes an escape, and says so. */
static char take_byte(sipcheck_text *rest, bool *was_escaped) {
    char byte = rest->data[0];
    size_t size = 0;
    *was_escaped = byte == '%' && rest->size >= 3 &&
                   sipcheck_unescape(view_first(*rest, 3), &byte, 1, &size) == SIPCHECK_OK;
    *rest = view_from(*rest, *was_escaped ? 3 : 1);
    return byte;
}

/* RFC 8224 section 8.3. NULL unless the user is a number. */
static json_t *canonical_number(const sipcheck_uri *uri, signed_texts *out) {
    if (uri->user.size == 0) {
        return NULL;
    }
    byte_string keys = {0};
    bool is_global = false;
    for (sipcheck_text rest = view_first(uri->user, view_find(uri->user, ";")); rest.size > 0;) {
        const char key = take_byte(&rest, &(bool){false});
        is_global |= key == '+';
        if (is_digit(key) || is_one_of(key, "*#")) {
            bytes_add(&keys, (sipcheck_text){&key, 1});
        } else if (!is_one_of(key, "+-.()")) {
            free(keys.data);
            return NULL;
        }
    }
    if (!is_global) {
        out->doubt = "a number has no '+', so the signer's policy decides what was signed";
    }
    return string_from(&keys);
}

/* RFC 8224 section 8.5. NULL unless it is a SIP or SIPS URI. */
static json_t *canonical_uri(const sipcheck_uri *uri) {
    if (uri->host.data == NULL) {
        return NULL;
    }
    byte_string text = {0};
    bytes_add_string(&text, uri->scheme == SIPCHECK_SCHEME_SIPS ? "sips:" : "sip:");
    for (sipcheck_text rest = uri->user; rest.size > 0;) {
        const sipcheck_text escape = view_first(rest, 3);
        bool was_escaped = false;
        const char byte = take_byte(&rest, &was_escaped);
        const bool stays = was_escaped && !is_alphanumeric(byte) && !is_one_of(byte, "-._~");
        bytes_add(&text, stays ? escape : (sipcheck_text){&byte, 1});
    }
    bytes_add_string(&text, uri->user.size > 0 ? "@" : "");
    bytes_add(&text, uri->host);
    for (size_t i = 0, escaped_until = 0; i < text.size; i++) {
        escaped_until = text.data[i] == '%' ? i + 3 : escaped_until;
        text.data[i] = (char)(i < escaped_until ? toupper : tolower)((uint8_t)text.data[i]);
    }
    return string_from(&text);
}

/* Adds to `forms` each object that may stand for a party in the header. */
static void add_parties(json_t *forms, const sipcheck_message *request, sipcheck_header_id id,
                        signed_texts *out) {
    const bool is_callee = id == SIPCHECK_HEADER_TO;
    const size_t most = id == SIPCHECK_HEADER_P_ASSERTED_IDENTITY ? MAX_CALLERS - 1 : 1;
    sipcheck_cursor cursor = sipcheck_values(request, id);
    sipcheck_value party;
    for (size_t i = 0; i < most && sipcheck_next_value(&cursor, &party) == SIPCHECK_OK; i++) {
        const sipcheck_uri *uri = &party.address.uri;
        if (uri->host.data != NULL && view_starts_with_nocase(uri->host, "anonymous.")) {
            out->doubt = "the caller is anonymous here";
        }
        json_t *const names[] = {canonical_number(uri, out), canonical_uri(uri)};
        for (size_t kind = 0; kind < COUNT_OF(names); kind++) {
            if (names[kind] != NULL) {
                json_array_append_new(forms, json_pack(is_callee ? "{s[o]}" : "{so}",
                                                       kind == 0 ? "tn" : "uri", names[kind]));
            }
        }
    }
}

static int compare_keys(const json_t *a, const json_t *b) {
    const int order = strcmp(json_string_value(json_object_get(a, "alg")),
                             json_string_value(json_object_get(b, "alg")));
    return order != 0 ? order
                      : strcmp(json_string_value(json_object_get(a, "dig")),
                               json_string_value(json_object_get(b, "dig")));
}

/* RFC 8225 section 5.2.2. Equal fingerprints stand once (RFC 8224 section 4.1). */
static json_t *media_keys(const sipcheck_message *request) {
    json_t *keys = allocated(json_array());
    sipcheck_part sdp;
    sipcheck_sdp_line line;
    (void)sipcheck_find_part(request, "application/sdp", &sdp);
    while (json_array_size(keys) < MAX_FINGERPRINTS &&
           sipcheck_sdp_next_attribute(&sdp.content, "fingerprint", &line) == SIPCHECK_OK) {
        byte_string digits = {0};
        for (sipcheck_text rest = line.fingerprint.digest; rest.size > 0;) {
            bytes_add(&digits, view_take_until(&rest, ':'));
        }
        json_t *key = allocated(json_pack("{ss%so}", "alg", line.fingerprint.hash.data,
                                          line.fingerprint.hash.size, "dig", string_from(&digits)));
        size_t place = 0;
        while (place < json_array_size(keys) &&
               compare_keys(json_array_get(keys, place), key) < 0) {
            place++;
        }
        if (!json_equal(json_array_get(keys, place), key)) {
            json_array_insert(keys, place, key);
        }
        json_decref(key);
    }
    return keys;
}

/* RFC 9795 section 9.1 */
static void add_rich_call_data(json_t *claims, const sipcheck_message *request) {
    sipcheck_value from;
    char name[256];
    size_t size = 0;
    if (sipcheck_first_value(request, SIPCHECK_HEADER_FROM, &from) == SIPCHECK_OK &&
        (from.address.display_name.size == 0 ||
         sipcheck_unquote(from.address.display_name, name, sizeof name, &size) == SIPCHECK_OK)) {
        json_object_set_new(claims, "rcd", json_pack("{ss%}", "nam", name, size));
    }
}

/* All but the parties. NULL if the request has no Date. */
static json_t *common_claims(const checked_value *identity, signed_texts *out) {
    sipcheck_value date;
    int64_t seconds = 0;
    if (sipcheck_first_value(identity->message, SIPCHECK_HEADER_DATE, &date) != SIPCHECK_OK ||
        sipcheck_value_date(&date, &seconds) != SIPCHECK_OK) {
        return NULL;
    }
    json_t *claims = allocated(json_pack("{sI}", "iat", (json_int_t)seconds));
    json_t *keys = media_keys(identity->message);
    if (json_array_size(keys) > 0) {
        json_object_set(claims, "mky", keys);
    }
    if (json_array_size(keys) > 1 || identity->found->is_cut ||
        identity->found->body == BODY_EDITED) {
        out->doubt = "the fingerprints that were signed cannot be told from the body";
    }
    json_decref(keys);
    return claims;
}

void compact_rebuild(const checked_value *identity, sipcheck_text url, signed_texts *out) {
    const sipcheck_message *request = identity->message;
    json_t *claims = common_claims(identity, out);
    json_t *header =
        json_pack("{ssssss%}", "alg", "ES256", "typ", "passport", "x5u", url.data, url.size);
    json_t *callers = allocated(json_array());
    json_t *callees = allocated(json_array());
    if (claims != NULL && header != NULL) {
        add_parties(callers, request, SIPCHECK_HEADER_FROM, out);
        add_parties(callers, request, SIPCHECK_HEADER_P_ASSERTED_IDENTITY, out);
        add_parties(callees, request, SIPCHECK_HEADER_TO, out);
    }
    sipcheck_param ppt;
    if (sipcheck_find_param(&identity->value, "ppt", &ppt)) {
        const sipcheck_text name = without_quotes(ppt.value);
        json_object_set_new(header, "ppt", json_stringn(name.data, name.size));
        if (sipcheck_text_equal(name, view_of("rcd"))) {
            add_rich_call_data(claims, request);
        }
        out->doubt = "its extension may have claims that the request does not show";
    }
    const size_t ways = json_array_size(callees);
    for (; out->count < json_array_size(callers) * ways; out->count++) {
        json_object_set(claims, "orig", json_array_get(callers, out->count / ways));
        json_object_set(claims, "dest", json_array_get(callees, out->count % ways));
        add_encoded(&out->items[out->count], header);
        bytes_add_string(&out->items[out->count], ".");
        add_encoded(&out->items[out->count], claims);
    }
    if (out->count == 0) {
        out->doubt = "the compact form needs a valid From, To and Date";
    }
    json_decref(callees);
    json_decref(callers);
    json_decref(header);
    json_decref(claims);
}
