#include "check/secrets/names.h"

#include "check/secrets/values.h"

/* A shorter name must be spelt right, or it would match ordinary words. */
#define MIN_MISSPELT_SIZE 6
#define MIN_GLUED_SIZE 8
#define MIN_TOKEN_SIZE 8
#define MAX_HEADER_NAME_SIZE 64
#define SIEVE_LETTERS 5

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

/* These return where the secret starts, or 0 if the name announces none. */

static size_t after_header(const secret_line *line, sighting seen) {
    if (!seen.is_in_first_word) {
        const bool is_in_uri = seen.begin > 0 && is_one_of(line->text.data[seen.begin - 1], "?&");
        return is_in_uri || (seen.is_exact && is_one_of(line_byte(line, seen.end), ":=")) ? seen.end
                                                                                          : 0;
    }
    const sipcheck_text rest = line_part(line, seen.end, seen.end + MAX_HEADER_NAME_SIZE);
    const size_t size = view_span(rest, is_token_byte);
    const bool goes_on = view_starts_with(rest, "-") || size <= 2;
    return seen.end + (goes_on && line_byte(line, seen.end + size) == ':' ? size : 0);
}

static size_t after_parameter(const secret_line *line, sighting seen, bool needs_sign) {
    const char before = seen.begin > 0 ? line->text.data[seen.begin - 1] : ' ';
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

/* For each byte, a bit for each name that has it among its first letters. */
typedef struct name_sieve {
    uint32_t has_letter[UINT8_MAX + 1];
    uint32_t short_names;
    uint32_t glued_names; /* Those that count inside a word too. */
} name_sieve;

static const name_sieve *sieve_of_names(void) {
    _Static_assert(COUNT_OF(names) <= 32, "each name has a bit");
    static name_sieve sieve;
    for (size_t i = sieve.short_names != 0 ? COUNT_OF(names) : 0; i < COUNT_OF(names); i++) {
        const size_t size = strlen(names[i].text);
        for (size_t at = 0; at < smaller(size, SIEVE_LETTERS); at++) {
            const uint8_t letter = (uint8_t)names[i].text[at];
            sieve.has_letter[letter] |= UINT32_C(1) << i;
            sieve.has_letter[is_lower_case((char)letter) ? letter ^ 0x20 : letter] |= UINT32_C(1)
                                                                                      << i;
        }
        sieve.glued_names |= (uint32_t)(size >= MIN_GLUED_SIZE && names[i].setting != AS_HEADER)
                             << i;
        sieve.short_names |= (uint32_t)(size < 3) << i;
    }
    return &sieve;
}

static bool starts_word(const secret_line *line, size_t at) {
    const char before = at > 0 ? line->text.data[at - 1] : ' ';
    if (line->place == LINE_IN_SENTENCE) {
        return is_one_of(before, ";?&");
    }
    /* The second is for names like userPassword. */
    return !is_alphanumeric(before) ||
           (is_lower_case(before) && line->text.data[at] >= 'A' && line->text.data[at] <= 'Z');
}

/* After one slip, three of a name's first four letters are left.
 */
static uint32_t near_names(const name_sieve *sieve, uint32_t a, uint32_t b, uint32_t c,
                           uint32_t d) {
    return (a & b & (c | d | sieve->short_names)) | ((a | b) & c & d);
}

/* Nearly all of a line is passed over on this alone. */
static size_t skip_to_candidate(const secret_line *line, size_t at, const name_sieve *sieve) {
    const uint8_t *bytes = (const uint8_t *)line->text.data;
    const uint32_t *has = sieve->has_letter;
    while (at + 3 < line->text.size && bytes[at + 2] > '\r' &&
           near_names(sieve, has[bytes[at]], has[bytes[at + 1]], has[bytes[at + 2]],
                      has[bytes[at + 3]]) == 0) {
        at++;
    }
    return at;
}

static uint32_t candidates_at(const secret_line *line, size_t at, const name_sieve *sieve) {
    const uint32_t a = sieve->has_letter[(uint8_t)line_byte(line, at)];
    const uint32_t b = sieve->has_letter[(uint8_t)line_byte(line, at + 1)];
    const uint32_t c = sieve->has_letter[(uint8_t)line_byte(line, at + 2)];
    const uint32_t d = sieve->has_letter[(uint8_t)line_byte(line, at + 3)];
    if (!starts_word(line, at)) {
        return line->place != LINE_IN_SENTENCE ? a & b & c & d & sieve->glued_names : 0;
    }
    const bool is_cut =
        is_line_end(line_byte(line, at + 1)) || is_line_end(line_byte(line, at + 2));
    return near_names(sieve, a, b, c, d) | (is_cut ? a : 0);
}

static bool is_first_word_byte(char byte) {
    return !is_space(byte) && byte != ':' && byte != '=' && byte != '<';
}

void mask_named_secrets(const secret_line *line) {
    const name_sieve *sieve = sieve_of_names();
    size_t line_start = 0;
    size_t first_word_end = 0;
    /* Credentials show some of their parameters, which may hold other secrets. */
    size_t credentials_end = 0;
    for (size_t at = 0; at < line->text.size; at++) {
        if (line->place != LINE_IN_SENTENCE && !is_line_end(line->text.data[at]) &&
            (at == 0 || is_line_end(line->text.data[at - 1]))) {
            line_start = line_skip(line, at, is_blank);
            first_word_end = line_skip(line, line_start, is_first_word_byte);
            const size_t sign = line_skip(line, line_start + 1, is_blank);
            if ((line_byte(line, line_start) | 0x20) == 'k' && line_byte(line, sign) == '=') {
                mask_key(line, sign);
                return;
            }
        }
        if (line_byte(line, at) > '\r' && line_byte(line, at + 1) > '\r') {
            at = skip_to_candidate(line, at, sieve);
        }
        const bool starts_line = line->place != LINE_IN_SENTENCE && at <= line_start + 2;
        for (uint32_t left = candidates_at(line, at, sieve); left != 0; left &= left - 1) {
            const struct name *row = &names[__builtin_ctz(left)];
            const bool is_credentials = row->mask == mask_credentials;
            if (is_credentials && at < credentials_end) {
                continue;
            }
            const size_t end =
                try_name(line, row,
                         (sighting){.begin = at,
                                    .is_in_first_word = at < first_word_end || starts_line,
                                    .starts_line = starts_line});
            if (end != 0) {
                credentials_end = is_credentials ? end : credentials_end;
                at = is_credentials ? at : end - 1;
                break;
            }
        }
    }
}
