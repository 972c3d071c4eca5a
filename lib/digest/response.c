#include "digest/response.h"

#include "base/options.h"
#include "base/take.h"

enum {
    MAX_UNQUOTED = 2048,
    MAX_ALGORITHM = 31,
    MAX_FIELDS = 6
};

#define SESSION_SUFFIX LITERAL("-sess")

typedef struct hex_hash {
    char digits[SIPCHECK_DIGEST_MAX_SIZE];
    size_t size;
} hex_hash;

typedef struct hasher {
    const sipcheck_digest_secret *secret;
    char algorithm[MAX_ALGORITHM + 1];
    bool has_declined;
} hasher;

static sipcheck_text text_of_hash(const hex_hash *hash) {
    return (sipcheck_text){hash->digits, hash->size};
}

/* H of the fields, with colons between them. `out` may be one of them. */
static void hash_fields(hasher *by, const sipcheck_text *fields, size_t count, hex_hash *out) {
    sipcheck_text pieces[2 * MAX_FIELDS];
    for (size_t i = 0; i < count; i++) {
        pieces[2 * i] = fields[i].data != NULL ? fields[i] : LITERAL("");
        pieces[2 * i + 1] = LITERAL(":");
    }
    uint8_t bytes[SIPCHECK_HASH_MAX_SIZE];
    const size_t size = by->has_declined ? 0
                                         : by->secret->hash(by->secret->context, by->algorithm,
                                                            pieces, 2 * count - 1, bytes);
    by->has_declined = size == 0 || size > sizeof bytes;
    out->size = by->has_declined ? 0 : 2 * size;
    for (size_t i = 0; i < out->size; i++) {
        /* By arithmetic, as a table or a branch would let the time depend on a secret. */
        const unsigned nibble = (unsigned)bytes[i / 2] >> (i % 2 == 0 ? 4 : 0) & 0xF;
        out->digits[i] = (char)('0' + nibble + ((9 - nibble) >> 8 & ('a' - '0' - 10)));
    }
    explicit_bzero(bytes, sizeof bytes);
}

#define HASH(by, out, ...)                                                                         \
    hash_fields(by, (const sipcheck_text[]){__VA_ARGS__},                                          \
                COUNT_OF(((const sipcheck_text[]){__VA_ARGS__})), out)

bool sipcheck_digest_is_session(sipcheck_text algorithm) {
    const sipcheck_text name = unwrapped(algorithm, '"', '"');
    return name.size > SESSION_SUFFIX.size &&
           is_word(text_between(text_end(name) - SESSION_SUFFIX.size, text_end(name)),
                   SESSION_SUFFIX);
}

static bool name_algorithm(hasher *by, sipcheck_text algorithm) {
    sipcheck_text name = algorithm.data != NULL ? algorithm : LITERAL("MD5");
    name.size -= sipcheck_digest_is_session(name) ? SESSION_SUFFIX.size : 0;
    if (name.size > MAX_ALGORITHM || memchr(name.data, '\0', name.size) != NULL) {
        return false;
    }
    for (size_t i = 0; i < name.size; i++) {
        const char byte = name.data[i];
        by->algorithm[i] = (char)(byte >= 'a' && byte <= 'z' ? byte - ('a' - 'A') : byte);
    }
    return true;
}

/* Only a text with a backslash or a fold needs a copy in `room`. */
static sipcheck_result unquote_parts(sipcheck_auth *parts, char room[MAX_UNQUOTED]) {
    sipcheck_text *const texts[] = {&parts->username,  &parts->realm,  &parts->nonce, &parts->uri,
                                    &parts->algorithm, &parts->cnonce, &parts->qop,   &parts->nc};
    size_t used = 0;
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        const sipcheck_text inside = unwrapped(*texts[i], '"', '"');
        if (inside.size == texts[i]->size || (memchr(inside.data, '\\', inside.size) == NULL &&
                                              memchr(inside.data, '\n', inside.size) == NULL)) {
            *texts[i] = inside;
            continue;
        }
        size_t size = 0;
        const sipcheck_result result =
            sipcheck_unquote(*texts[i], room + used, MAX_UNQUOTED - used, &size);
        if (result != SIPCHECK_OK) {
            return result == SIPCHECK_NO_SPACE ? SIPCHECK_OVER_LIMIT : result;
        }
        *texts[i] = (sipcheck_text){room + used, size};
        used += size;
    }
    return SIPCHECK_OK;
}

static bool is_complete(const sipcheck_digest_secret *secret, const sipcheck_auth *parts) {
    const bool has_qop = parts->qop.data != NULL;
    const bool needs_cnonce = has_qop || sipcheck_digest_is_session(parts->algorithm);
    return (secret->ha1.data != NULL ||
            (parts->username.data != NULL && parts->realm.data != NULL)) &&
           parts->nonce.data != NULL && parts->uri.data != NULL &&
           (!needs_cnonce || parts->cnonce.data != NULL) && (!has_qop || parts->nc.data != NULL);
}

static bool copy_stored_hash(sipcheck_text stored, size_t size, hex_hash *out) {
    unsigned is_hex = stored.size == size;
    out->size = is_hex ? size : 0;
    for (size_t i = 0; i < out->size; i++) {
        const unsigned byte = (uint8_t)stored.data[i];
        is_hex &= (unsigned)(byte - '0' < 10) | (unsigned)((byte | 0x20) - 'a' < 6);
        out->digits[i] = (char)(byte | 0x20);
    }
    return is_hex != 0;
}

/* `parts` are plain and complete. */
static sipcheck_result hash_response(hasher *by, const sipcheck_auth *parts, sipcheck_text method,
                                     sipcheck_text body, hex_hash *response) {
    hex_hash ha1;
    hex_hash ha2;
    if (is_word(parts->qop, LITERAL("auth-int"))) {
        HASH(by, &ha2, body);
        HASH(by, &ha2, method, parts->uri, text_of_hash(&ha2));
    } else {
        HASH(by, &ha2, method, parts->uri);
    }
    bool is_secret_sound = true;
    if (by->secret->ha1.data != NULL) {
        is_secret_sound = copy_stored_hash(by->secret->ha1, ha2.size, &ha1);
    } else {
        HASH(by, &ha1, parts->username, parts->realm, by->secret->password);
    }
    if (sipcheck_digest_is_session(parts->algorithm)) {
        HASH(by, &ha1, text_of_hash(&ha1), parts->nonce, parts->cnonce);
    }
    if (parts->qop.data != NULL) {
        HASH(by, response, text_of_hash(&ha1), parts->nonce, parts->nc, parts->cnonce, parts->qop,
             text_of_hash(&ha2));
    } else { /* RFC 2617 section 3.2.2.1 */
        HASH(by, response, text_of_hash(&ha1), parts->nonce, text_of_hash(&ha2));
    }
    explicit_bzero(&ha1, sizeof ha1);
    if (by->has_declined) {
        return SIPCHECK_UNSUPPORTED;
    }
    return is_secret_sound ? SIPCHECK_OK : SIPCHECK_INVALID_ARGUMENT;
}

sipcheck_result sipcheck_digest_compute(const sipcheck_digest_secret *secret, sipcheck_auth parts,
                                        sipcheck_text plain_cnonce, sipcheck_text method,
                                        sipcheck_text body, char out[SIPCHECK_DIGEST_MAX_SIZE],
                                        size_t *size) {
    char room[MAX_UNQUOTED];
    sipcheck_result result = unquote_parts(&parts, room);
    if (result != SIPCHECK_OK) {
        return result;
    }
    parts.username = secret->username.data != NULL ? secret->username : parts.username;
    parts.cnonce = plain_cnonce.data != NULL ? plain_cnonce : parts.cnonce;
    if (!is_complete(secret, &parts)) {
        return SIPCHECK_MALFORMED;
    }
    hasher by = {.secret = secret};
    if (!name_algorithm(&by, parts.algorithm) ||
        (parts.qop.data != NULL && !is_word(parts.qop, LITERAL("auth")) &&
         !is_word(parts.qop, LITERAL("auth-int")))) {
        return SIPCHECK_UNSUPPORTED;
    }
    hex_hash response;
    result = hash_response(&by, &parts, method, body, &response);
    if (result == SIPCHECK_OK) {
        memcpy(out, response.digits, *size = response.size);
    }
    explicit_bzero(&response, sizeof response);
    return result;
}

bool sipcheck_digest_take_secret(const sipcheck_digest_secret *given,
                                 sipcheck_digest_secret *secret) {
    *secret = (sipcheck_digest_secret)SIPCHECK_DIGEST_SECRET_INIT;
    return copy_options(secret, sizeof *secret, given) && secret->hash != NULL &&
           (secret->password.data != NULL || secret->ha1.data != NULL);
}

sipcheck_result sipcheck_digest_response(const sipcheck_digest_secret *secret,
                                         const sipcheck_auth *parts, sipcheck_text method,
                                         sipcheck_text body, char out[SIPCHECK_DIGEST_MAX_SIZE],
                                         size_t *size) {
    sipcheck_digest_secret taken;
    *size = 0;
    return sipcheck_digest_take_secret(secret, &taken)
               ? sipcheck_digest_compute(&taken, *parts, (sipcheck_text){0}, method, body, out,
                                         size)
               : SIPCHECK_INVALID_ARGUMENT;
}

/* `given` is the peer's own text, so its size and its case are no secret. */
static bool is_same_response(sipcheck_text given, sipcheck_text expected) {
    volatile uint8_t difference = given.size != expected.size;
    for (size_t i = 0; i < given.size && i < expected.size; i++) {
        difference |= (uint8_t)(ascii_lower(given.data[i]) ^ expected.data[i]);
    }
    return difference == 0;
}

sipcheck_result sipcheck_digest_verify(const sipcheck_digest_secret *secret,
                                       const sipcheck_message *request,
                                       const sipcheck_value *credentials) {
    if (request->method_name.size == 0 || credentials->view != SIPCHECK_VIEW_AUTH) {
        return SIPCHECK_INVALID_ARGUMENT;
    }
    const sipcheck_auth *const parts = &credentials->auth;
    if (!is_word(parts->scheme, LITERAL("Digest"))) {
        return SIPCHECK_UNSUPPORTED;
    }
    if (parts->response.data == NULL) {
        return SIPCHECK_MALFORMED;
    }
    char expected[SIPCHECK_DIGEST_MAX_SIZE];
    size_t size = 0;
    sipcheck_result result = sipcheck_digest_response(secret, parts, request->method_name,
                                                      request->body, expected, &size);
    if (result == SIPCHECK_OK &&
        !is_same_response(unwrapped(parts->response, '"', '"'), (sipcheck_text){expected, size})) {
        result = SIPCHECK_MISMATCH;
    }
    explicit_bzero(expected, sizeof expected);
    return result;
}
