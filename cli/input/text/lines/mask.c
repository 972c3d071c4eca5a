#include "input/text/lines/mask.h"

#define MAX_BRACKETED_SIZE 48
#define MAX_IPV4_SIZE 15
#define MAX_IPV6_SIZE 47
#define MAX_HIDDEN_SIZE 128
#define ELLIPSIS "\xe2\x80\xa6"
#define FULL_BLOCK "\xe2\x96\x88"
#define BULLET "\xe2\x80\xa2"

static const char *const verbs[] = {"redacted", "hidden",  "removed",    "masked",   "censored",
                                    "omitted",  "private", "obfuscated", "scrubbed", "snip",
                                    "snipped",  "deleted", "anonymized", "sanitized"};

static const char *const nouns[] = {
    "ip",    "ipv4", "ipv6",     "addr",   "address", "host",   "domain",   "server",   "number",
    "phone", "user", "username", "public", "my",      "secret", "password", "hostname", "did"};

/* Each bit is a kind of pair, which has a byte of `first` before a byte of `second`. */
bool mask_is_likely(sipcheck_text text) {
    enum {
        X_THEN = 1,
        DOT_THEN = 2,
        ANY = 4,
        BRACKET_IN_VALUE = 8,
        BRACKET_THEN = 16,
        VERB = 32
    };
    static const uint8_t first[256] = {['b'] = X_THEN,
                                       ['B'] = X_THEN,
                                       ['c'] = X_THEN,
                                       ['C'] = X_THEN,
                                       ['y'] = X_THEN,
                                       ['Y'] = X_THEN,
                                       ['z'] = X_THEN,
                                       ['Z'] = X_THEN,
                                       ['n'] = X_THEN,
                                       ['N'] = X_THEN,
                                       ['x'] = X_THEN,
                                       ['X'] = X_THEN,
                                       ['.'] = DOT_THEN,
                                       [':'] = BRACKET_IN_VALUE,
                                       ['@'] = BRACKET_IN_VALUE,
                                       ['='] = BRACKET_IN_VALUE,
                                       ['<'] = BRACKET_THEN,
                                       ['D'] = VERB,
                                       ['d'] = VERB};
    static const uint8_t second[256] = {['x'] = X_THEN | DOT_THEN | BRACKET_THEN,
                                        ['X'] = X_THEN | DOT_THEN,
                                        ['.'] = X_THEN | DOT_THEN,
                                        ['<'] = BRACKET_IN_VALUE,
                                        ['A'] = VERB,
                                        ['a'] = VERB,
                                        ['*'] = ANY,
                                        ['#'] = ANY,
                                        ['_'] = ANY,
                                        ['['] = ANY,
                                        ['{'] = ANY,
                                        ['?'] = DOT_THEN,
                                        [0xe2] = ANY};
    unsigned pairs = 0;
    unsigned before = 0;
    for (size_t i = 0; i < text.size; i++) {
        const uint8_t byte = (uint8_t)text.data[i];
        pairs |= (before | ANY) & (second[byte] | (byte != 's' ? BRACKET_THEN : 0U));
        before = first[byte];
    }
    return (pairs & ~(unsigned)VERB) != 0 ||
           (pairs != 0 && (view_contains(text, "dact") || view_contains(text, "DACT")));
}

static bool is_letter(char byte) {
    return is_alphanumeric(byte) && !is_digit(byte);
}

static bool has_word(sipcheck_text text, const char *const *words, size_t count) {
    while (text.size > 0) {
        const sipcheck_text word = view_first(text, view_span(text, is_alphanumeric));
        for (size_t i = 0; word.size > 1 && i < count; i++) {
            if ((word.data[0] | 0x20) == words[i][0] &&
                sipcheck_text_equal_nocase(word, view_of(words[i]))) {
                return true;
            }
        }
        text = view_from(text, word.size + 1);
    }
    return false;
}

static bool is_cross(char byte) {
    return byte == 'x' || byte == 'X' || byte == '*';
}

static bool is_word_byte(char byte) {
    return is_alphanumeric(byte) || byte == '.' || byte == '*' || byte == '_' || byte == '-' ||
           (uint8_t)byte >= 0x80;
}

static bool is_name_byte(char byte) {
    return is_word_byte(byte) || byte == ' ';
}

static bool is_ipv4_byte(char byte) {
    return is_alphanumeric(byte) || is_one_of(byte, ".*#?");
}

static bool is_ipv6_byte(char byte) {
    return is_digit(byte) || is_cross(byte) || is_one_of(byte, ":.abcdefABCDEF");
}

static bool is_hash(char byte) {
    return byte == '#';
}

static bool is_not_lower(char byte) {
    return byte < 'a' || byte > 'z';
}

/* Such as x.x.x.50, 10.1.1xx.* or aaa.bbb.ccc.ddd. */
static size_t ipv4_size(sipcheck_text text) {
    text = view_first(text, view_span(view_first(text, MAX_IPV4_SIZE + 2), is_ipv4_byte));
    bool is_masked = false;
    sipcheck_text rest = text;
    for (size_t i = 0; i < 4; i++) {
        const sipcheck_text label = view_take_until(&rest, '.');
        if (label.size == 0 || label.size > 3) {
            return 0;
        }
        for (size_t at = 0; at < label.size; at++) {
            const char byte = label.data[at];
            if (!is_digit(byte) && !is_cross(byte) && view_count(label, byte) < label.size) {
                return 0;
            }
            is_masked |= !is_digit(byte);
        }
    }
    return is_masked && rest.size == 0 ? text.size : 0;
}

static size_t ipv6_size(sipcheck_text text) {
    const bool has_brackets = view_starts_with(text, "[");
    text = view_first(view_from(text, has_brackets), MAX_IPV6_SIZE);
    const sipcheck_text address = view_first(text, view_span(text, is_ipv6_byte));
    if (address.size < 4 || (view_count(address, ':') < 3 && !view_contains(address, "::")) ||
        view_count(address, 'x') + view_count(address, 'X') + view_count(address, '*') == 0 ||
        (has_brackets && !view_starts_with(view_from(text, address.size), "]"))) {
        return 0;
    }
    return address.size + 2 * (size_t)has_brackets;
}

/* Such as <redacted>, [my ip] or ${HOST}. <bob> is only a mask where no URI could start. */
static size_t bracketed_size(sipcheck_text text, char before) {
    static const char *const pairs[][2] = {{"<", ">"},  {"[", "]"}, {"{{", "}}"},
                                           {"${", "}"}, {"{", "}"}, {"(", ")"}};
    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        if (!view_starts_with(text, pairs[i][0])) {
            continue;
        }
        const sipcheck_text rest = view_from(text, strlen(pairs[i][0]));
        const sipcheck_text name =
            view_first(rest, view_span(view_first(rest, MAX_BRACKETED_SIZE), is_name_byte));
        const bool is_named =
            has_word(name, verbs, COUNT_OF(verbs)) || view_starts_with(name, "...") ||
            (text.data[0] != '(' && !view_contains(name, ".") &&
             (has_word(name, nouns, COUNT_OF(nouns)) ||
              (is_one_of(before, ":@") && name.size > 0 && is_letter(name.data[0]))));
        if (is_named && view_starts_with(view_from(rest, name.size), pairs[i][1])) {
            return strlen(pairs[i][0]) + name.size + strlen(pairs[i][1]);
        }
    }
    return 0;
}

/* Three crosses among letters may be the chance of a random token. */
static bool has_crosses(sipcheck_text word) {
    for (size_t at = 0; at < word.size; at++) {
        const size_t run = view_span(view_from(word, at), is_cross);
        const bool is_among_letters = (at > 0 && is_letter(word.data[at - 1])) ||
                                      (at + run < word.size && is_letter(word.data[at + run]));
        if (run > 3 || (run == 3 && (!is_among_letters || word.data[at] == '*'))) {
            return true;
        }
        at += run;
    }
    return false;
}

static bool is_masked_word(sipcheck_text word, bool is_sniffed) {
    /* A host name with an underscore is a common fault, so only PUBLIC_IP and my_ip are masks. */
    const bool is_variable =
        view_contains(word, "_") && !view_contains(word, ".") &&
        has_word(word, nouns, view_span(word, is_not_lower) == word.size ? COUNT_OF(nouns) : 1);
    return has_crosses(word) || is_variable || view_contains(word, "REDACTED") ||
           view_contains(word, "redacted") || (!is_sniffed && view_contains(word, "...")) ||
           view_contains(word, ELLIPSIS) || view_contains(word, FULL_BLOCK) ||
           view_contains(word, BULLET BULLET);
}

static bool is_plain_byte(char byte) {
    return byte == '-' || (is_alphanumeric(byte) && (byte | 0x20) != 'x' && (byte | 0x20) != 'd');
}

/* A short word before a colon may start an IPv6 address. */
static bool may_start_ipv6(sipcheck_text text, size_t word) {
    return word <= 4 && word < text.size && text.data[word] == ':';
}

static bool is_opener(char byte) {
    return byte == '<' || byte == '[' || byte == '{' || byte == '$' || byte == '(' || byte == '#';
}

mask mask_find(sipcheck_text text, size_t offset, bool is_sniffed) {
    while (offset < text.size) {
        const sipcheck_text rest = view_from(text, offset);
        const size_t word = view_span(rest, is_word_byte);
        /* Most words and marks can start none. */
        if (word > 0 ? word == view_span(rest, is_plain_byte) && !may_start_ipv6(rest, word)
                     : !is_opener(rest.data[0])) {
            offset += larger(word, 1);
            continue;
        }
        size_t size = ipv4_size(rest);
        if (size > 0) {
            return (mask){offset, size, MAX_IPV4_SIZE};
        }
        size = word > 0 || rest.data[0] == '[' ? ipv6_size(rest) : 0;
        if (size > 0) {
            return (mask){offset, size, MAX_IPV6_SIZE};
        }
        if (word > 0) {
            size = is_masked_word(view_first(rest, word), is_sniffed) ? word : 0;
        } else if (view_starts_with(rest, "###")) {
            size = view_span(rest, is_hash);
        } else {
            size = bracketed_size(rest, (char)(offset > 0 ? text.data[offset - 1] : ' '));
        }
        if (size > 0) {
            return (mask){offset, size, size + MAX_HIDDEN_SIZE};
        }
        offset += larger(word, 1);
    }
    return (mask){text.size, 0, 0};
}
