#include "check/results/secrets.h"

#include "base/view.h"

#define WORD(literal)                                                                              \
    { literal, sizeof(literal) - 1 }
#define MASK '*'
/* A finding quotes no more than this of the message, on either side of its offset. */
#define QUOTED_REACH 256
/* Shorter runs of a secret would match ordinary words. */
#define QUOTED_RUN 5

typedef enum extent {
    EXTENT_PARAMETER, /* A token or a quoted string. */
    EXTENT_WORD,
    EXTENT_LINE,
    EXTENT_CREDENTIALS, /* All after an opaque scheme. */
    EXTENT_URI_PASSWORD
} extent;

/* Each is a name, then its sign, then the secret. */
static const struct marker {
    sipcheck_text name;
    char sign;
    extent extent;
} markers[] = {
    {WORD("response"), '=', EXTENT_PARAMETER},     /* RFC 3261 section 22.4 */
    {WORD("rspauth"), '=', EXTENT_PARAMETER},      /* RFC 3261 section 20.6 */
    {WORD("auts"), '=', EXTENT_PARAMETER},         /* RFC 3310 section 3.4 */
    {WORD("ck"), '=', EXTENT_PARAMETER},           /* IMS: the cipher key, and */
    {WORD("ik"), '=', EXTENT_PARAMETER},           /* the integrity key. */
    {WORD("access_token"), '=', EXTENT_PARAMETER}, /* RFC 6750 section 2.3 */
    {WORD("password"), '=', EXTENT_PARAMETER},
    {WORD("password\""), ':', EXTENT_PARAMETER},      /* RFC 9248 section 9.2.2 */
    {WORD("consumertoken\""), ':', EXTENT_PARAMETER}, /* RIPP */
    {WORD("set-cookie"), ':', EXTENT_LINE},
    {WORD("inline"), ':', EXTENT_WORD},   /* RFC 4568 section 6.1 */
    {WORD("ice-pwd"), ':', EXTENT_LINE},  /* RFC 8839 section 5.4 */
    {WORD("key-mgmt"), ':', EXTENT_LINE}, /* RFC 4567 section 3.1 */
    {WORD("k=clear"), ':', EXTENT_LINE},  /* RFC 4566 section 5.12 */
    {WORD("k=base64"), ':', EXTENT_LINE},
    {WORD("authorization"), ':', EXTENT_CREDENTIALS},
    {WORD("authorization"), '=', EXTENT_CREDENTIALS}, /* As a URI's header. */
    {WORD("authorization"), ' ', EXTENT_CREDENTIALS}, /* The colon is missing. */
    {WORD("sip"), ':', EXTENT_URI_PASSWORD},
    {WORD("sips"), ':', EXTENT_URI_PASSWORD},
};

/* With these schemes, all the rest of an Authorization header is the secret. */
static const char *const opaque_schemes[] = {"Bearer", "Basic"};

/* Whether the line that holds `at` ends there, and is not folded. */
static bool ends_header(sipcheck_text text, size_t at) {
    return text.data[at] == '\n' && (at + 1 == text.size || !is_blank(text.data[at + 1]));
}

static size_t skip_space(sipcheck_text text, size_t at) {
    while (at < text.size && is_space(text.data[at]) && !ends_header(text, at)) {
        at++;
    }
    return at;
}

/* Masks from `at` up to one of `stops` or the end of the header, and returns where that is. */
static size_t mask_until(sipcheck_text text, size_t at, const char *stops, char *copy) {
    for (; at < text.size && !is_one_of(text.data[at], stops) && !ends_header(text, at); at++) {
        if (text.data[at] == '\\' && at + 1 < text.size && text.data[at + 1] == '"') {
            copy[at++] = MASK;
        }
        if (!is_space(text.data[at])) {
            copy[at] = MASK;
        }
    }
    return at;
}

static size_t mask_parameter(sipcheck_text text, size_t at, char *copy) {
    const size_t quotes = view_starts_with(view_from(text, at), "\"\"") ? 2 : 1;
    if (at < text.size && text.data[at] == '"') {
        /* Doubled quotes are a common fault, and hold a secret all the same. */
        return mask_until(text, at + quotes, quotes == 2 ? "\"," : "\"", copy);
    }
    return mask_until(text, at, ",;&>", copy);
}

static inline bool ends_with_word(sipcheck_text text, sipcheck_text word) {
    const size_t start = text.size - word.size;
    return text.size >= word.size && (start == 0 || !is_alphanumeric(text.data[start - 1])) &&
           sipcheck_text_equal_nocase(view_from(text, start), word);
}

static size_t mask_opaque_credentials(sipcheck_text text, size_t at, char *copy) {
    const size_t start = skip_space(text, at);
    for (size_t i = 0; i < COUNT_OF(opaque_schemes); i++) {
        if (view_starts_with_nocase(view_from(text, start), opaque_schemes[i])) {
            return mask_until(text, start + strlen(opaque_schemes[i]), "", copy);
        }
    }
    return at;
}

static bool is_user_byte(char byte) {
    return is_token_byte(byte) || is_one_of(byte, "&=$#,()/");
}

/* RFC 3261 section 19.1.1: sip:user:password@host. */
static size_t mask_uri_password(sipcheck_text text, size_t at, char *copy) {
    const size_t colon = at + view_span(view_from(text, at), is_user_byte);
    if (!view_starts_with(view_from(text, colon), ":")) {
        return at;
    }
    const size_t size = view_span(view_from(text, colon + 1), is_user_byte);
    if (view_starts_with(view_from(text, colon + 1 + size), "@")) {
        memset(copy + colon + 1, MASK, size);
    }
    return at;
}

/* Returns where to go on. */
static size_t mask_secret(sipcheck_text text, size_t at, extent kind, char *copy) {
    switch (kind) {
    case EXTENT_PARAMETER:
        return mask_parameter(text, skip_space(text, at), copy);
    case EXTENT_WORD:
        return mask_until(text, skip_space(text, at), "|; \n", copy);
    case EXTENT_LINE:
        return mask_until(text, skip_space(text, at), "\n", copy);
    case EXTENT_CREDENTIALS:
        return mask_opaque_credentials(text, at, copy);
    default:
        return mask_uri_password(text, at, copy);
    }
}

/* Returns where to go on after the name that may end at `end`. */
static size_t mask_after_name(sipcheck_text text, size_t end, uint32_t candidates, char *copy) {
    const size_t sign = end + view_span(view_from(text, end), is_space);
    for (; candidates != 0 && sign < text.size; candidates &= candidates - 1) {
        const struct marker *row = &markers[__builtin_ctz(candidates)];
        const size_t at = row->sign == ' ' ? end : sign;
        if (text.data[at] == row->sign && ends_with_word(view_first(text, end), row->name)) {
            return mask_secret(text, at + 1, row->extent, copy);
        }
    }
    return end;
}

/* For each byte, a bit for each marker: whether it can be the last but one of its name, the last,
 * and what follows the name. Nearly all of a message is passed over on these alone. */
typedef struct marker_sieve {
    uint32_t places[3][UINT8_MAX + 1];
} marker_sieve;

static const marker_sieve *sieve_of_markers(void) {
    _Static_assert(COUNT_OF(markers) <= 32, "each marker has a bit");
    static marker_sieve sieve;
    if (sieve.places[2][' '] != 0) {
        return &sieve;
    }
    for (size_t i = 0; i < COUNT_OF(markers); i++) {
        for (size_t byte = 0; byte <= UINT8_MAX; byte++) {
            const char *end = markers[i].name.data + markers[i].name.size;
            const char sign = (char)byte;
            sieve.places[0][byte] |= (uint32_t)((sign | 0x20) == (end[-2] | 0x20)) << i;
            sieve.places[1][byte] |= (uint32_t)((sign | 0x20) == (end[-1] | 0x20)) << i;
            sieve.places[2][byte] |= (uint32_t)(sign == markers[i].sign || is_space(sign)) << i;
        }
    }
    return &sieve;
}

void secrets_mask(sipcheck_text message, char *copy) {
    const marker_sieve *sieve = sieve_of_markers();
    const uint8_t *bytes = (const uint8_t *)message.data;
    for (size_t at = 2; at < message.size; at++) {
        const uint32_t candidates = sieve->places[0][bytes[at - 2]] &
                                    sieve->places[1][bytes[at - 1]] & sieve->places[2][bytes[at]];
        if (candidates != 0) {
            at = mask_after_name(message, at, candidates, copy);
        }
    }
}

void secrets_mask_sentence(sipcheck_text message, const char *masked, size_t offset,
                           char *sentence) {
    const size_t end = smaller(offset + QUOTED_REACH, message.size);
    const sipcheck_text words = sipcheck_text_of(sentence);
    const size_t begin = smaller(offset - smaller(offset, QUOTED_REACH), end);
    if (memcmp(message.data + begin, masked + begin, end - begin) == 0) {
        return;
    }
    size_t run = 0;
    bool is_secret[2 * QUOTED_REACH + 1] = {false};
    const sipcheck_text searched = view_first(words, COUNT_OF(is_secret));
    for (size_t at = begin; at < end; at++) {
        const bool is_masked = masked[at] == MASK && (run > 0 || message.data[at] != MASK);
        run = is_masked ? run + 1 : 0;
        if (run < QUOTED_RUN) {
            continue;
        }
        const sipcheck_text part = {message.data + at + 1 - QUOTED_RUN, QUOTED_RUN};
        for (size_t found = view_find_view(searched, part); found < searched.size;
             found += 1 + view_find_view(view_from(searched, found + 1), part)) {
            memset(is_secret + found, true, QUOTED_RUN);
        }
    }
    for (size_t i = 0; i < searched.size; i++) {
        if (is_secret[i]) {
            sentence[i] = MASK;
        }
    }
}
