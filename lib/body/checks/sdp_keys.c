/* a=fingerprint (RFC 8122 section 5) and a=crypto (RFC 4568 section 6). No sentence quotes a key.
 */
#include "base/base64.h"
#include "body/checks/description.h"

enum {
    MAX_TAG_DIGITS = 9,
    KEY_AND_SALT_SIZE = 30,
    MAX_LIFETIME_POWER = 48,
    MAX_INDEX_SIZE = 128
};

void sipcheck_sdp_check_fingerprint(description *d, const sipcheck_sdp_fingerprint *fingerprint) {
    static const struct {
        char name[8];
        uint8_t name_size, size;
    } hashes[] = {{"sha-256", 7, 32}, {"sha-1", 5, 20}, {"sha-224", 7, 28}, {"sha-384", 7, 48},
                  {"sha-512", 7, 64}, {"md5", 3, 16},   {"md2", 3, 16}};
    const sipcheck_text digest = fingerprint->digest;
    const size_t size = (digest.size + 1) / 3;
    for (size_t i = 0; i < COUNT_OF(hashes); i++) {
        if (!is_word(fingerprint->hash, (sipcheck_text){hashes[i].name, hashes[i].name_size})) {
            continue;
        }
        if (hashes[i].name[0] == 'm') {
            REPORT_BODY(d->reporter, BODY_SDP_FINGERPRINT_HASH, fingerprint->hash, "use sha-256",
                        "%s must not be used for a fingerprint", hashes[i].name);
        } else if (size != hashes[i].size) {
            REPORT_BODY(d->reporter, BODY_SDP_FINGERPRINT_HASH, digest, NULL,
                        "the fingerprint has %zu bytes, but %s gives %u", size, hashes[i].name,
                        (unsigned)hashes[i].size);
        }
        break;
    }
    /* Of hex digits and ':', only the small letters have both of these bits. */
    uint64_t lower = 0;
    for (size_t at = 0; digest.size >= sizeof lower && at < digest.size; at += sizeof lower) {
        uint64_t word = 0;
        const size_t last = digest.size - sizeof word;
        memcpy(&word, digest.data + (at < last ? at : last), sizeof word);
        lower |= word & word << 1 & UINT64_C(0x4040404040404040);
    }
    if (lower != 0) {
        REPORT_BODY(d->reporter, BODY_SDP_FINGERPRINT_CASE, digest, "write A to F in upper case",
                    "the fingerprint has hex digits in lower case");
    }
}

/* Above 0, and with no leading zero. */
static bool read_positive(sipcheck_text digits, uint64_t most, uint64_t *number) {
    return read_decimal(digits, number) && digits.data[0] != '0' && *number <= most;
}

static bool is_lifetime(sipcheck_text text) {
    const uint64_t most =
        take_prefix(&text, LITERAL("2^")) ? MAX_LIFETIME_POWER : UINT64_C(1) << MAX_LIFETIME_POWER;
    return read_positive(text, most, &(uint64_t){0});
}

/* What follows the key: ["|" lifetime] ["|" MKI ":" size]. Returns its fault, or NULL. */
static const char *read_key_options(sipcheck_text rest, uint64_t *index_size) {
    *index_size = 0;
    if (rest.data == NULL) {
        return NULL;
    }
    sipcheck_text field = take_until(&rest, '|');
    if (memchr(field.data, ':', field.size) == NULL) {
        if (!is_lifetime(field)) {
            return "a key's lifetime is not a number from 1 to 2^48";
        }
        if (rest.data == NULL) {
            return NULL;
        }
        field = take_until(&rest, '|');
    }
    const sipcheck_text index = take_until(&field, ':');
    bool is_right =
        rest.data == NULL && index.size > 0 && (index.size == 1 || index.data[0] != '0');
    for (size_t i = 0; i < index.size; i++) {
        is_right &= ascii_is_digit(index.data[i]);
    }
    return is_right && read_positive(field, MAX_INDEX_SIZE, index_size)
               ? NULL
               : "a key's MKI is not a number, ':' and a size from 1 to 128";
}

/* Logs mask keys, with one character repeated or with what is not base64. */
static bool is_masked(sipcheck_text key) {
    return key.size < 4 || memcmp(key.data, key.data + 1, 3) == 0;
}

static void check_key_size(description *d, sipcheck_text key) {
    if (LIKELY(key.size == SIPCHECK_BASE64_SIZE(KEY_AND_SALT_SIZE) && text_end(key)[-1] != '=')) {
        return;
    }
    uint8_t none = 0;
    size_t size = 0;
    if (!is_masked(key) &&
        sipcheck_base64_decode(key, key.size % 4 == 0 ? SIPCHECK_BASE64 : SIPCHECK_BASE64_URL,
                               &none, 0, &size) == SIPCHECK_NO_SPACE) {
        REPORT_BODY(d->reporter, BODY_SDP_CRYPTO_KEY, key, NULL,
                    "the key and salt have %zu bytes, but this suite takes 30", size);
    }
}

static void keep_key(description *d, sipcheck_text tag, sipcheck_text key) {
    bool has_tag = false;
    bool has_key = false;
    for (size_t i = 0; i < d->key_count; i++) {
        const bool is_here = i >= d->section.first_key;
        has_tag |= is_here && sipcheck_text_equal(d->keys[i].tag, tag);
        /* The media of a bundle share their keys. */
        has_key |= (is_here || d->group_count == 0) && sipcheck_text_equal(d->keys[i].key, key);
    }
    if (has_tag) {
        REPORT_BODY(d->reporter, BODY_SDP_CRYPTO_TAG, tag, "number the lines 1, 2, 3",
                    "the medium has a second a=crypto with the tag %.*s",
                    SIPCHECK_PRINTF_ARGS(tag));
    } else if (has_key && key.size >= SIPCHECK_BASE64_SIZE(KEY_AND_SALT_SIZE) && !is_masked(key)) {
        REPORT_BODY(d->reporter, BODY_SDP_CRYPTO_REUSED, key, "draw a new key for each line",
                    "an earlier a=crypto has the same key");
    }
    if (has_room(d, d->key_count, MAX_KEYS, tag, "a=crypto lines")) {
        d->keys[d->key_count++] = (master_key){tag, key};
    }
}

void sipcheck_sdp_check_crypto(description *d, const sipcheck_sdp_crypto *crypto) {
    const sipcheck_text tag = crypto->tag.text;
    if (tag.size > MAX_TAG_DIGITS || (tag.size > 1 && tag.data[0] == '0')) {
        REPORT_BODY(d->reporter, BODY_SDP_CRYPTO_TAG, tag, NULL,
                    "the tag of a=crypto has a leading zero, or more than 9 digits");
    }
    const bool is_known = has_prefix(crypto->suite, LITERAL("AES_CM_128_HMAC_SHA1_")) ||
                          has_prefix(crypto->suite, LITERAL("F8_128_HMAC_SHA1_"));
    uint64_t first_size = 0;
    for (sipcheck_text rest = crypto->keys; rest.size > 0;) {
        const bool is_first = rest.data == crypto->keys.data;
        sipcheck_text info = take_until(&rest, ';');
        if (!take_prefix(&info, LITERAL("inline:"))) {
            return;
        }
        const sipcheck_text key = take_until(&info, '|');
        uint64_t index_size = 0;
        const char *fault = read_key_options(info, &index_size);
        if (is_known) {
            check_key_size(d, key);
        }
        if (is_first) {
            first_size = index_size;
            keep_key(d, tag, key);
        } else if (fault == NULL && (index_size == 0 || index_size != first_size)) {
            fault = "the line has several keys, but they do not all have an MKI of one size";
        }
        if (fault != NULL) {
            REPORT_BODY(d->reporter, BODY_SDP_CRYPTO_KEY, info.data != NULL ? info : key,
                        "write it as in 'inline:KEY|2^20|1:4'", "%s", fault);
            return;
        }
    }
}
