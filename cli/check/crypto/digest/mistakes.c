#include "check/crypto/digest/mistakes.h"

#include "base/bytes.h"
#include "base/view.h"
#include "check/crypto/common/rules.h"

#include <ctype.h>
#include <openssl/crypto.h>
#include <stdlib.h>

enum {
    UPPER_HA1 = 1 << 0,
    UPPER_HA2 = 1 << 1,
    BINARY_HA1 = 1 << 2,
    QUOTED_USER = 1 << 3,
    QUOTED_REALM = 1 << 4,
    QUOTED_NONCE = 1 << 5,
    QUOTED_URI = 1 << 6,
    QUOTED_CNONCE = 1 << 7,
    QUOTED_QOP = 1 << 8,
    QUOTED_STRINGS = QUOTED_USER | QUOTED_REALM | QUOTED_NONCE | QUOTED_URI | QUOTED_CNONCE,
    PASSWORD_LF = 1 << 9,
    PASSWORD_CRLF = 1 << 10
};

static bool is_part(sipcheck_text piece, sipcheck_text part) {
    return part.data != NULL && sipcheck_text_equal(piece, without_quotes(part));
}

static bool keeps_quotes(const digest_sum *sum, sipcheck_text piece) {
    const sipcheck_auth *parts = &sum->parts;
    const sipcheck_text quotable[] = {sum->user,  parts->realm,  parts->nonce,
                                      parts->uri, parts->cnonce, parts->qop};
    for (size_t i = 0; i < COUNT_OF(quotable); i++) {
        if ((sum->quirks & (unsigned)QUOTED_USER << i) != 0 && is_part(piece, quotable[i])) {
            return true;
        }
    }
    return false;
}

static void add_hash(byte_string *text, sipcheck_text hex, bool is_upper, bool is_binary) {
    for (size_t i = 0; i + 1 < hex.size; i += 2) {
        char pair[2] = {hex.data[i], hex.data[i + 1]};
        if (is_binary) {
            pair[0] = (char)(OPENSSL_hexchar2int((uint8_t)pair[0]) * 16 +
                             OPENSSL_hexchar2int((uint8_t)pair[1]));
        } else if (is_upper) {
            pair[0] = (char)toupper((uint8_t)pair[0]);
            pair[1] = (char)toupper((uint8_t)pair[1]);
        }
        bytes_add(text, (sipcheck_text){pair, is_binary ? 1 : 2});
    }
}

/* The pieces are fields and the colons between them. Where the nonce is the second field, HA1 is
 * the first, and the last is HA2 or, for a session's key, the cnonce. */
static size_t hash_with_quirks(void *context, const char *algorithm, const sipcheck_text *pieces,
                               size_t count, uint8_t out[SIPCHECK_HASH_MAX_SIZE]) {
    const digest_sum *sum = context;
    (void)algorithm;
    if (sum->quirks == 0) {
        return hash_pieces(sum->hash, pieces, count, out);
    }
    const bool has_ha1 = count > 2 && is_part(pieces[2], sum->parts.nonce);
    const bool is_key = has_ha1 && is_part(pieces[count - 1], sum->parts.cnonce);
    byte_string text = {0};
    for (size_t i = 0; i < count; i++) {
        if (has_ha1 && i == 0) {
            add_hash(&text, pieces[i], (sum->quirks & UPPER_HA1) != 0,
                     is_key && (sum->quirks & BINARY_HA1) != 0);
        } else if (has_ha1 && !is_key && i == count - 1) {
            add_hash(&text, pieces[i], (sum->quirks & UPPER_HA2) != 0, false);
        } else if (!has_ha1 && i == count - 1 && count > 3 &&
                   sipcheck_text_equal(pieces[i], sum->password)) {
            bytes_add(&text, pieces[i]);
            bytes_add_string(&text, (sum->quirks & PASSWORD_LF) != 0     ? "\n"
                                    : (sum->quirks & PASSWORD_CRLF) != 0 ? "\r\n"
                                                                         : "");
        } else {
            const char *quote = keeps_quotes(sum, pieces[i]) ? "\"" : "";
            bytes_add_string(&text, quote);
            bytes_add(&text, pieces[i]);
            bytes_add_string(&text, quote);
        }
    }
    const sipcheck_text whole = bytes_view(&text);
    const size_t size = hash_pieces(sum->hash, &whole, 1, out);
    OPENSSL_cleanse(text.data, text.size);
    free(text.data);
    return size;
}

sipcheck_result digest_compare(const digest_sum *sum) {
    digest_sum own = *sum;
    /* The library learns from the name whether it is a session's. The function is ours to pick. */
    own.parts.algorithm = view_of(sum->is_session ? "any-sess" : "any");
    sipcheck_digest_secret secret = SIPCHECK_DIGEST_SECRET_INIT;
    secret.hash = hash_with_quirks;
    secret.context = &own;
    secret.username = sum->user;
    secret.password = sum->password;
    secret.ha1 = sum->ha1;
    hex_digits expected;
    const sipcheck_result result = sipcheck_digest_response(
        &secret, &own.parts, sum->method, sum->body, expected.data, &expected.size);
    if (result != SIPCHECK_OK) {
        return result;
    }
    return sipcheck_text_equal_nocase(hex_view(&expected), without_quotes(sum->parts.response))
               ? SIPCHECK_OK
               : SIPCHECK_MISMATCH;
}

typedef struct search {
    const digest_sum *right;
    const char *found;
} search;

/* Tries the right sum with one member changed. */
#define TRY(in, member, value, words)                                                              \
    do {                                                                                           \
        digest_sum changed = *(in)->right;                                                         \
        changed.member = (value);                                                                  \
        try_sum(in, &changed, words);                                                              \
    } while (0)

static void try_sum(search *in, const digest_sum *sum, const char *words) {
    if (in->found == NULL && digest_compare(sum) == SIPCHECK_OK) {
        in->found = words;
    }
}

static void try_methods(search *in) {
#define METHOD(name)                                                                               \
    { name, "for the method " name ", not for this request's" }
    static const struct {
        const char *name, *words;
    } methods[] = {
        METHOD("INVITE"),    METHOD("REGISTER"), METHOD("ACK"),     METHOD("BYE"),
        METHOD("CANCEL"),    METHOD("OPTIONS"),  METHOD("PRACK"),   METHOD("UPDATE"),
        METHOD("SUBSCRIBE"), METHOD("NOTIFY"),   METHOD("PUBLISH"), METHOD("INFO"),
        METHOD("REFER"),     METHOD("MESSAGE"),  METHOD("GET"),     {"", "without the method"}};
#undef METHOD
    for (size_t i = 0; i < COUNT_OF(methods); i++) {
        TRY(in, method, view_of(methods[i].name), methods[i].words);
    }
    char lower[16];
    const sipcheck_text method = view_first(in->right->method, sizeof lower);
    for (size_t i = 0; i < method.size; i++) {
        lower[i] = (char)tolower((uint8_t)method.data[i]);
    }
    TRY(in, method, ((sipcheck_text){lower, method.size}), "with the method in lower case");
}

static sipcheck_text up_to_end_of(sipcheck_text whole, sipcheck_text part) {
    return view_first(whole, (size_t)(part.data - whole.data) + part.size);
}

static void try_shortened_uris(search *in, sipcheck_text text) {
    sipcheck_uri uri;
    if (sipcheck_uri_parse(text, &uri) != SIPCHECK_OK || uri.host.data == NULL) {
        return;
    }
    const sipcheck_text last = uri.port.text.data != NULL ? uri.port.text : uri.host;
    TRY(in, parts.uri, up_to_end_of(text, last), "over the uri without its parameters");
    TRY(in, parts.uri, up_to_end_of(text, uri.host), "over the uri without its port");
    const sipcheck_text scheme = view_first(text, view_find(text, ":") + 1);
    TRY(in, parts.uri, view_from(text, scheme.size), "over the uri without its scheme");
    const sipcheck_text ends[] = {uri.host, last, text};
    for (size_t i = 0; i < COUNT_OF(ends); i++) {
        byte_string domain = {0};
        bytes_add(&domain, scheme);
        bytes_add(&domain,
                  view_from(up_to_end_of(text, ends[i]), (size_t)(uri.host.data - text.data)));
        TRY(in, parts.uri, bytes_view(&domain), "over the uri without its user");
        free(domain.data);
    }
}

static sipcheck_uri uri_in(const sipcheck_message *request, sipcheck_header_id id) {
    sipcheck_value value;
    return sipcheck_first_value(request, id, &value) == SIPCHECK_OK ? value.address.uri
                                                                    : (sipcheck_uri){0};
}

static void try_uris(search *in, const sipcheck_message *request) {
    TRY(in, parts.uri, request->request_uri, "over the Request-URI, not over the uri parameter");
    TRY(in, parts.uri, uri_in(request, SIPCHECK_HEADER_TO).text,
        "over the URI in To, not over the uri parameter");
    TRY(in, parts.uri, uri_in(request, SIPCHECK_HEADER_FROM).text,
        "over the URI in From, not over the uri parameter");
    TRY(in, parts.uri, view_of(""), "without the uri");
    try_shortened_uris(in, without_quotes(in->right->parts.uri));
}

static void try_algorithms(search *in) {
    static const char *const words[HASH_UNKNOWN] = {
        [HASH_MD5] = "with MD5, which is not the algorithm named",
        [HASH_SHA_256] = "with SHA-256, which is not the algorithm named",
        [HASH_SHA_512_256] = "with SHA-512-256, which is not the algorithm named",
        [HASH_SHA_512_CUT] = "with SHA-512 cut short, which is another function than SHA-512-256"};
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        TRY(in, hash, (hash_kind)i, words[i]);
    }
    TRY(in, is_session, !in->right->is_session,
        in->right->is_session ? "without the step that -sess adds"
                              : "as for a -sess algorithm, which is not the one named");
}

static bool is_zero(char byte) {
    return byte == '0';
}

static void try_protections(search *in) {
    const sipcheck_auth *parts = &in->right->parts;
    TRY(in, parts.qop, (sipcheck_text){0}, "with qop, nc and cnonce left out");
    TRY(in, parts.qop, view_of("auth"), "with qop=auth, which is not what the header says");
    TRY(in, parts.qop, view_of("auth-int"), "with qop=auth-int, which is not what the header says");
    TRY(in, body, view_of(""), "over an empty body, though qop is auth-int");
    if (parts->qop.data == NULL) {
        return;
    }
    const sipcheck_text count = without_quotes(parts->nc);
    TRY(in, parts.nc, view_from(count, view_span(count, is_zero)), "with nc without its zeros");
    TRY(in, parts.nc, view_of("00000001"), "with nc=00000001, not with the nc that is sent");
    TRY(in, parts.cnonce, view_of(""), "with an empty cnonce");
    digest_sum swapped = *in->right;
    swapped.parts.nc = parts->cnonce;
    swapped.parts.cnonce = parts->nc;
    try_sum(in, &swapped, "with nc and cnonce swapped");
}

static void try_quirks(search *in) {
    static const struct {
        unsigned quirks;
        const char *words;
    } rows[] = {
        {UPPER_HA1 | UPPER_HA2, "with HA1 and HA2 in upper-case hex"},
        {UPPER_HA1, "with HA1 in upper-case hex"},
        {UPPER_HA2, "with HA2 in upper-case hex"},
        {BINARY_HA1, "with the session's key made from HA1's bytes, not from its hex digits"},
        {QUOTED_USER, "with the quotes of username kept"},
        {QUOTED_REALM, "with the quotes of realm kept"},
        {QUOTED_NONCE, "with the quotes of nonce kept"},
        {QUOTED_URI, "with the quotes of uri kept"},
        {QUOTED_CNONCE, "with the quotes of cnonce kept"},
        {QUOTED_QOP, "with quotes around qop"},
        {QUOTED_USER | QUOTED_REALM, "with the quotes of username and realm kept"},
        {QUOTED_REALM | QUOTED_NONCE, "with the quotes of realm and nonce kept"},
        {QUOTED_STRINGS, "with the quotes of the parameters kept"},
        {QUOTED_STRINGS | QUOTED_QOP, "with the quotes of the parameters kept"},
        {PASSWORD_LF, "with a line end after the password"},
        {PASSWORD_CRLF, "with a line end after the password"},
    };
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        TRY(in, quirks, rows[i].quirks, rows[i].words);
    }
}

/* These change HA1, so they need the password. */
static void try_identities(search *in, const sipcheck_message *request) {
    const digest_sum *right = in->right;
    const sipcheck_uri from = uri_in(request, SIPCHECK_HEADER_FROM);
    const sipcheck_text realm = without_quotes(right->parts.realm);
    TRY(in, user, without_quotes(right->parts.username),
        "with the username as it is written, not with the name that it stands for");
    TRY(in, user, view_first(right->user, view_find(right->user, "@")),
        "with the username without its domain");
    TRY(in, user, from.user, "with the user in From, not with the username");
    TRY(in, parts.realm, from.host, "with the domain in From, not with the realm");
    TRY(in, parts.realm, view_of(""), "without the realm");
    const sipcheck_text pieces[] = {right->user, view_of(":"), realm, view_of(":"),
                                    right->password};
    const hex_digits ha1 = hash_to_hex(right->hash, pieces, COUNT_OF(pieces));
    TRY(in, password, hex_view(&ha1), "with HA1 in the place of the password");
    byte_string qualified = {0};
    bytes_add(&qualified, right->user);
    bytes_add_string(&qualified, "@");
    bytes_add(&qualified, realm);
    TRY(in, user, bytes_view(&qualified), "with '@' and the realm added to the username");
    free(qualified.data);
}

const char *digest_find_mistake(const digest_sum *right, const sipcheck_message *request) {
    search in = {right, NULL};
    try_uris(&in, request);
    try_methods(&in);
    try_algorithms(&in);
    try_protections(&in);
    try_quirks(&in);
    if (right->password.data != NULL) {
        try_identities(&in, request);
    } else {
        digest_sum hashed_again = *right;
        hashed_again.password = right->ha1;
        hashed_again.ha1 = (sipcheck_text){0};
        try_sum(&in, &hashed_again, "with HA1 in the place of the password");
    }
    return in.found;
}
