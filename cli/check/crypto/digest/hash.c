#include "check/crypto/digest/hash.h"

#include "base/view.h"
#include "check/crypto/common/rules.h"

#include <openssl/evp.h>

enum {
    MD5_SIZE = 16,
    SHA_SIZE = 32
};

hash_kind hash_kind_of(sipcheck_text algorithm, bool *is_session) {
    static const char *const names[] = {
        [HASH_MD5] = "MD5", [HASH_SHA_256] = "SHA-256", [HASH_SHA_512_256] = "SHA-512-256"};
    const sipcheck_text name = algorithm.data != NULL ? without_quotes(algorithm) : view_of("MD5");
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        const sipcheck_text suffix = view_from(name, strlen(names[i]));
        *is_session = sipcheck_text_equal_nocase(suffix, view_of("-sess"));
        if (view_starts_with_nocase(name, names[i]) && (suffix.size == 0 || *is_session)) {
            return (hash_kind)i;
        }
    }
    return HASH_UNKNOWN;
}

size_t hash_pieces(hash_kind kind, const sipcheck_text *pieces, size_t count,
                   uint8_t out[SIPCHECK_HASH_MAX_SIZE]) {
    static const EVP_MD *(*const functions[HASH_UNKNOWN])(void) = {EVP_md5, EVP_sha256,
                                                                   EVP_sha512_256, EVP_sha512};
    EVP_MD_CTX *context = allocated(EVP_MD_CTX_new());
    bool is_done = EVP_DigestInit_ex(context, functions[kind](), NULL) == 1;
    for (size_t i = 0; i < count && is_done; i++) {
        is_done = EVP_DigestUpdate(context, pieces[i].data, pieces[i].size) == 1;
    }
    unsigned size = 0;
    is_done = is_done && EVP_DigestFinal_ex(context, out, &size) == 1;
    EVP_MD_CTX_free(context);
    return is_done ? smaller(size, SHA_SIZE) : 0;
}

hex_digits hash_to_hex(hash_kind kind, const sipcheck_text *pieces, size_t count) {
    uint8_t bytes[SIPCHECK_HASH_MAX_SIZE] = {0};
    hex_digits hex = {.size = 2 * hash_pieces(kind, pieces, count, bytes)};
    for (size_t i = 0; i < hex.size; i++) {
        hex.data[i] = "0123456789abcdef"[bytes[i / 2] >> (i % 2 == 0 ? 4 : 0) & 0xF];
    }
    return hex;
}

bool is_hex_hash(sipcheck_text text) {
    return (text.size == (size_t)2 * MD5_SIZE || text.size == (size_t)2 * SHA_SIZE) &&
           view_span(text, is_hex_digit) == text.size;
}
