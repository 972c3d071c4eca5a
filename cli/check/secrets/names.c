#include "check/secrets/names.h"

#include "check/secrets/values.h"

/* A shorter name must be spelt right, or it would match ordinary words. */
#define MIN_MISSPELT_SIZE 6
#define MAX_MISSPELT_SIZE 15 /* Of a parameter's name. */
#define MIN_GLUED_SIZE 8
#define MIN_TOKEN_SIZE 8
#define MAX_HEADER_NAME_SIZE 64
#define SIEVE_LETTERS 5
#define SIEVE_REACH 6

/* What must hold for a name to announce a secret. */
typedef enum setting {
    AS_HEADER,    /* It is in the line's first word, or has ':' or '=' after it. */
    AS_ATTRIBUTE, /* It starts the line, or has ':' after it. */
    AS_PARAMETER, /* It has '=' or ':' after it, or is a JSON member or an XML element. */
    AS_ANY_WORD,  /* The same, or it is spelt right. */
    AS_SCHEME     /* A token follows. */
} setting;

static const struct name {
    const char *text;
    setting setting;
    size_t (*mask)(const secret_line *line, size_t at);
} names[] = {
    {"authorization", AS_HEADER, mask_credentials},
    {"authentication-info", AS_HEADER, mask_credentials},
    {"authenticate", AS_HEADER, mask_credentials},
    {"set-cookie", AS_HEADER, mask_key},
    {"cookie", AS_HEADER, mask_key},
    {"bearer", AS_SCHEME, mask_parameter},
    {"basic", AS_SCHEME, mask_parameter},
    {"a=crypto", AS_ATTRIBUTE, mask_crypto}, /* RFC 4568 section 9.1 */
    {"inline", AS_ATTRIBUTE, mask_crypto},
    {"a=key-mgmt", AS_ATTRIBUTE, mask_key}, /* RFC 4567 section 3.1 */
    {"k=clear", AS_ATTRIBUTE, mask_key},    /* RFC 4566 section 5.12 */
    {"k=base64", AS_ATTRIBUTE, mask_key},
    {"k=uri:", AS_ATTRIBUTE, mask_key},
    {"a=ice-pwd", AS_ATTRIBUTE, mask_key},      /* RFC 8839 section 5.4 */
    {"response", AS_PARAMETER, mask_parameter}, /* RFC 3261 section 22.4 */
    {"rspauth", AS_PARAMETER, mask_parameter},  /* RFC 3261 section 20.6 */
    {"auts", AS_PARAMETER, mask_parameter},     /* RFC 3310 section 3.4 */
    {"ck", AS_PARAMETER, mask_parameter},       /* IMS: the cipher key, and */
    {"ik", AS_PARAMETER, mask_parameter},       /* the integrity key. */
    {"password", AS_PARAMETER, mask_parameter}, /* RFC 9248 section 9.2.2 */
    {"passwd", AS_PARAMETER, mask_parameter},
    {"pwd", AS_PARAMETER, mask_parameter},
    {"secret", AS_PARAMETER, mask_parameter},
    {"api-key", AS_PARAMETER, mask_parameter},
    {"auth-token", AS_PARAMETER, mask_parameter},
    {"access_token", AS_ANY_WORD, mask_parameter},  /* RFC 6750 section 2.3 */
    {"consumertoken", AS_ANY_WORD, mask_parameter}, /* RIPP */
};

static size_t common_size(sipcheck_text text, const char *name) {
    size_t size = 0;
    while (size < text.size && name[size] != '\0' && lower_case(text.data[size]) == name[size]) {
        size++;
    }
    return size;
}

/* How many bytes of the text stand in the place of how many of the name. */
static const struct slip {
    size_t text, name;
    bool is_swap, is_line_end;
} slips[] = {
    {.text = 1, .name = 1},      {.text = 0, .name = 1},      {.text = 1, .name = 0},
    {2, 2, .is_swap = true},     {2, 0, .is_line_end = true}, {2, 1, .is_line_end = true},
    {3, 0, .is_line_end = true}, {3, 1, .is_line_end = true},
};

/* The size of `name` at the start of `text`, with that slip after `same` bytes, or 0. */
static size_t misspelt_size(sipcheck_text text, const char *name, size_t same,
                            const struct slip *slip) {
    const size_t left = strlen(name + same);
    if (slip->name > left || same + slip->text > text.size) {
        return 0;
    }
    const char *at = text.data + same;
    if ((slip->is_line_end && (!is_line_end(at[0]) || !is_space(at[slip->text - 1]))) ||
        (slip->is_swap &&
         common_size((sipcheck_text){(char[]){at[1], at[0]}, 2}, name + same) < 2)) {
        return 0;
    }
    const size_t rest = common_size(view_from(text, same + slip->text), name + same + slip->name);
    return rest == left - slip->name ? same + slip->text + rest : 0;
}

static bool is_lower_case(char byte) {
    return byte >= 'a' && byte <= 'z';
}

static bool is_token68_byte(char byte) {
    return is_alphanumeric(byte) || is_one_of(byte, "-._~+/");
}

static bool is_quote_or_space(char byte) {
    return is_space(byte) || byte == '"' || byte == '\'' || byte == '\\';
}

/* A place where a name was found. */
typedef struct sighting {
    size_t begin, end;
    bool is_exact, is_in_first_word, starts_line;
} sighting;

/* Whether a scheme or an opaque token starts at `at`, and no ordinary word. */
static bool starts_token(const secret_line *line, size_t at) {
    sipcheck_text word = line_part(line, at, at + MAX_HEADER_NAME_SIZE);
    word.size = view_span(word, is_token68_byte);
    return is_listed(word, "digest ntlm bearer basic ") || line_byte(line, at + word.size) == '=' ||
           (word.size >= MIN_TOKEN_SIZE &&
            view_span(view_from(word, 1), is_lower_case) + 2 < word.size);
}

/* These return where the secret starts, or 0 if the name announces none. */

static size_t after_header(const secret_line *line, sighting seen) {
    if (!seen.is_in_first_word) {
        const bool is_in_uri = is_one_of(line_byte_before(line, seen.begin), "?&");
        const char sign = line_byte(line, seen.end);
        /* A header that has lost its colon is taken for the rest of the one before. */
        const bool has_run_in = line->place == LINE_IN_HEAD && is_blank(sign) &&
                                starts_token(line, line_skip(line, seen.end, is_space));
        return is_in_uri || has_run_in || sign == ':' || (seen.is_exact && sign == '=') ? seen.end
                                                                                        : 0;
    }
    const sipcheck_text rest = line_part(line, seen.end, seen.end + MAX_HEADER_NAME_SIZE);
    const size_t size = view_span(rest, is_token_byte);
    const bool goes_on = view_starts_with(rest, "-") || size <= 2;
    return seen.end + (goes_on && line_byte(line, seen.end + size) == ':' ? size : 0);
}

static size_t after_parameter(const secret_line *line, sighting seen, bool needs_sign) {
    const char before = line_byte_before(line, seen.begin);
    const size_t sign = line_skip(line, seen.end, is_quote_or_space);
    const char byte = line_byte(line, sign);
    /* Prose has colons too: "Bad response: 500". */
    const bool is_key = seen.is_in_first_word || before == '"' || sign > seen.end ||
                        !is_space(line_byte(line, sign + 1));
    if (byte == '=' || (byte == ':' && is_key) || (byte == '>' && before == '<')) {
        return sign + 1;
    }
    /* A JSON member that has lost its colon. */
    if (seen.is_exact && before == '"' && line_byte(line, seen.end) == '"') {
        return seen.end + 1;
    }
    return seen.is_exact && !needs_sign ? seen.end : 0;
}

/* "Bearer capability" and "Bearer realm=" are followed by no token. */
static size_t after_scheme(const secret_line *line, sighting seen) {
    const size_t start = line_skip(line, seen.end, is_space);
    if (!seen.is_exact || start == seen.end) {
        return 0;
    }
    const sipcheck_text word = line_part(line, start, line_skip(line, start, is_token68_byte));
    const bool is_token = word.size >= MIN_TOKEN_SIZE &&
                          view_span(view_from(word, 1), is_lower_case) + 2 < word.size &&
                          !is_listed(word, "authz_server error_description ");
    return is_token ? start : 0;
}

static size_t secret_start(const secret_line *line, setting wanted, sighting seen) {
    switch (wanted) {
    case AS_HEADER:
        return after_header(line, seen);
    case AS_ATTRIBUTE:
        return (seen.starts_line && line->place == LINE_IN_BODY) ||
                       (seen.is_exact && line_byte(line, seen.end) == ':') ||
                       (seen.is_exact && line_byte(line, seen.begin + 1) == '=')
                   ? seen.end
                   : 0;
    case AS_SCHEME:
        return after_scheme(line, seen);
    default:
        return after_parameter(line, seen, wanted == AS_PARAMETER);
    }
}

/* Returns the end of the secret that `row` announces at `seen.begin`, or 0. */
static size_t try_name(const secret_line *line, const struct name *row, sighting seen) {
    const sipcheck_text rest = view_from(line->text, seen.begin);
    const size_t same = common_size(rest, row->text);
    size_t start = 0;
    seen.is_exact = row->text[same] == '\0';
    if (seen.is_exact) {
        seen.end = seen.begin + same;
        start = secret_start(line, row->setting, seen);
        /* A stray byte may stand before the sign. */
        if (start == 0 && same >= MIN_MISSPELT_SIZE && seen.end < line->text.size) {
            seen.end++;
            seen.is_exact = false;
            start = secret_start(line, row->setting, seen);
        }
    } else if (strlen(row->text) >= MIN_MISSPELT_SIZE) {
        for (size_t slip = 0; slip < COUNT_OF(slips) && start == 0; slip++) {
            seen.end = seen.begin + misspelt_size(rest, row->text, same, &slips[slip]);
            start = seen.end > seen.begin ? secret_start(line, row->setting, seen) : 0;
        }
    }
    return start != 0 ? row->mask(line, start) : 0;
}

/* Nearly all of a line is passed over on this alone. Each mask has a bit for each name. */
typedef struct name_sieve {
    uint32_t with_letter[SIEVE_LETTERS][UINT8_MAX + 1]; /* By its place in the name. */
    uint32_t glued;                                     /* Those that count inside a word too. */
    uint32_t misspelt;
    uint8_t kinds[UINT8_MAX + 1];
} name_sieve;

enum {
    KIND_OTHER,
    KIND_CAPITAL,
    KIND_SMALL /* Or a digit. */
};

static const name_sieve *sieve_of_names(void) {
    _Static_assert(COUNT_OF(names) <= 32, "each name has a bit");
    static name_sieve sieve;
    if (sieve.glued != 0) {
        return &sieve;
    }
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        const size_t size = strlen(names[i].text);
        for (size_t byte = 0; byte <= UINT8_MAX; byte++) {
            const char letter = lower_case((char)byte);
            for (size_t at = 0; at < SIEVE_LETTERS; at++) {
                sieve.with_letter[at][byte] |= (uint32_t)(at >= size || names[i].text[at] == letter)
                                               << i;
            }
            sieve.kinds[byte] = !is_alphanumeric(letter) ? KIND_OTHER
                                : letter == (char)byte   ? KIND_SMALL
                                                         : KIND_CAPITAL;
        }
        sieve.glued |= (uint32_t)(size >= MIN_GLUED_SIZE && names[i].setting != AS_HEADER) << i;
        sieve.misspelt |= (uint32_t)(size >= MIN_MISSPELT_SIZE) << i;
    }
    return &sieve;
}

static inline uint32_t with_start(const name_sieve *sieve, const uint8_t *word) {
    return sieve->with_letter[0][word[0]] & sieve->with_letter[1][word[1]] &
           sieve->with_letter[2][word[2]];
}

/* A slip in the first three letters leaves the next two, at most one place away. `word` has
 * SIEVE_REACH bytes. */
static inline uint32_t near_names(const name_sieve *sieve, const uint8_t *word) {
    const uint32_t *first = sieve->with_letter[0];
    const uint32_t *fourth = sieve->with_letter[3];
    const uint32_t *fifth = sieve->with_letter[4];
    const uint32_t moved = (fourth[word[2]] & (fifth[word[3]] | fifth[word[4]])) |
                           (fourth[word[3]] & fifth[word[4]]) | (fourth[word[4]] & fifth[word[5]]);
    const bool is_cut = word[1] <= '\r' || word[2] <= '\r';
    return with_start(sieve, word) | ((moved | (is_cut ? first[word[0]] : 0)) & sieve->misspelt);
}

/* Moves `at` on to the next place where a name may start, or a line. Returns those names. */
static uint32_t next_candidates(const secret_line *line, size_t *at, size_t end) {
    const name_sieve *sieve = sieve_of_names();
    const uint8_t *bytes = (const uint8_t *)line->text.data;
    const size_t size = line->text.size;
    uint8_t before = *at > 0 ? sieve->kinds[bytes[*at - 1]] : KIND_OTHER;
    uint8_t padded[SIEVE_REACH];
    for (size_t i = *at; i < end; i++) {
        const uint8_t *word = bytes + i;
        const uint8_t kind = sieve->kinds[word[0]];
        /* The second is for names like userPassword. */
        const bool starts_word =
            before == KIND_OTHER || (before == KIND_SMALL && kind == KIND_CAPITAL);
        before = kind;
        if (!starts_word && kind != KIND_OTHER &&
            (sieve->with_letter[0][word[0]] & sieve->glued) == 0) {
            continue;
        }
        if (size - i < SIEVE_REACH) {
            for (size_t j = 0; j < SIEVE_REACH; j++) {
                padded[j] = i + j < size ? word[j] : ' ';
            }
            word = padded;
        }
        const uint32_t found =
            starts_word ? near_names(sieve, word) : with_start(sieve, word) & sieve->glued;
        if (found != 0 || is_line_end((char)word[0])) {
            *at = i;
            return found;
        }
    }
    *at = end;
    return 0;
}

static bool is_first_word_byte(char byte) {
    return !is_space(byte) && byte != ':' && byte != '=' && byte != '<';
}

/* Where a search has got to. A line has several pieces if it is folded or broken. */
typedef struct search {
    size_t piece, first_word_end;
    /* Credentials show some of their parameters, which may hold other secrets. */
    size_t credentials_end;
} search;

/* Returns where to go on. */
static size_t try_names(const secret_line *line, search *in, size_t at, uint32_t candidates) {
    const bool is_sentence = line->place == LINE_IN_SENTENCE;
    if (is_sentence && !is_one_of(line_byte_before(line, at), ";?&")) {
        return at + 1;
    }
    if (in->first_word_end < in->piece + 1) {
        in->first_word_end = larger(line_skip(line, in->piece, is_first_word_byte), in->piece + 1);
    }
    const bool starts_line = !is_sentence && at <= in->piece + 2;
    const sighting seen = {.begin = at,
                           .is_in_first_word =
                               starts_line || (!is_sentence && at < in->first_word_end),
                           .starts_line = starts_line};
    for (; candidates != 0; candidates &= candidates - 1) {
        const struct name *row = &names[__builtin_ctz(candidates)];
        const bool is_credentials = row->mask == mask_credentials;
        const size_t end =
            is_credentials && at < in->credentials_end ? 0 : try_name(line, row, seen);
        if (end != 0) {
            in->credentials_end = is_credentials ? end : in->credentials_end;
            return is_credentials ? at + 1 : end;
        }
    }
    return at + 1;
}

/* SDP's key line, whatever its method. */
static bool masks_key_line(const secret_line *line, size_t piece) {
    if (lower_case(line_byte(line, piece)) != 'k' || line->place == LINE_IN_SENTENCE) {
        return false;
    }
    const size_t sign = line_skip(line, piece + 1, is_blank);
    return line_byte(line, sign) == '=' && mask_key(line, sign) != 0;
}

static void mask_parameters(const secret_line *line) {
    search in = {0};
    const char *data = line->text.data;
    size_t at = 0;
    for (const char *sign;
         at < line->text.size && (sign = memchr(data + at, '=', line->text.size - at)) != NULL;) {
        const size_t end = (size_t)(sign - data);
        size_t start = end;
        while (start > at && is_blank(data[start - 1])) {
            start--;
        }
        at = larger(at, start - smaller(start, MAX_MISSPELT_SIZE));
        while (at < end) {
            const uint32_t candidates = next_candidates(line, &at, end);
            at = candidates != 0 ? try_names(line, &in, at, candidates) : at + 1;
        }
        at = larger(at, end + 1);
    }
}

void mask_named_secrets(const secret_line *line, bool is_plain) {
    if (is_plain) {
        mask_parameters(line);
        return;
    }
    search in = {.piece = line_skip(line, 0, is_blank)};
    if (masks_key_line(line, in.piece)) {
        return;
    }
    for (size_t at = 0, next; at < line->text.size; at = next) {
        const uint32_t candidates = next_candidates(line, &at, line->text.size);
        next = candidates != 0 ? try_names(line, &in, at, candidates) : at + 1;
        if (next == at + 1 && is_line_end(line_byte(line, at))) {
            in.piece = line_skip(line, next, is_blank);
            if (masks_key_line(line, in.piece)) {
                return;
            }
        }
    }
}
