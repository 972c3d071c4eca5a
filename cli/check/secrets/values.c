#include "check/secrets/values.h"

#include <sipcheck/message.h>

#define MAX_NAME_SIZE 40
#define MAX_SUITE_SIZE 32
#define MAX_LIFETIME_SIZE 15

/* RFC 3261 section 25.1, RFC 7616, RFC 8898, 3GPP TS 24.229 and Microsoft's SIP extensions. */
static const char open_parameters[] =
    "username username* realm nonce uri algorithm cnonce opaque qop nc stale domain nextnonce "
    "charset userhash integrity-protected scope authz_server error error_description error_uri "
    "targetname version crand cnum srand snum sts-uri ";
static const char secret_parameters[] = "response rspauth auts ck ik ";
static const char schemes[] = "digest ntlm kerberos tls-dsk negotiate bearer basic ";

/* Whether `name=`, or a JSON member, starts at `at`. */
static bool starts_parameter(const secret_line *line, size_t at) {
    const sipcheck_text near = line_part(line, at, at + 2 * (size_t)MAX_NAME_SIZE);
    const sipcheck_text rest = view_from(near, view_span(near, is_space));
    const bool is_member = view_starts_with(rest, "\"");
    const size_t size = view_span(view_from(rest, is_member), is_token_byte);
    const sipcheck_text sign = view_from(rest, is_member + size);
    /* Base64 ends in '=' too, but has nothing after it. */
    return size > 0 && (is_member ? view_starts_with(sign, "\":")
                                  : sign.size > 1 && sign.data[0] == '=' &&
                                        (is_token_byte(sign.data[1]) || sign.data[1] == '"'));
}

/* Whether a value can end before `at`. A separator with no parameter after it is a fault, and the
 * secret may go on. */
static bool ends_value(const secret_line *line, size_t at) {
    const char byte = line_byte(line, at);
    const char next = line_byte(line, at + 1);
    if (byte == '>') {
        return next == '\0' || is_line_end(next) || is_one_of(next, ";,<");
    }
    return (byte == '<' && next == '/') ||
           (is_one_of(byte, ",;&") && starts_parameter(line, at + 1));
}

size_t mask_parameter(const secret_line *line, size_t at) {
    at = line_skip(line, at, is_space);
    if (line_byte(line, at) == '"') {
        const size_t close = line_closing_quote(line, at);
        const size_t next = line_skip(line, close + 1, is_space);
        line_mask(line, at + 1, close);
        if (next >= line->text.size || is_one_of(line_byte(line, next), ",;&}/>") ||
            starts_parameter(line, next)) {
            return close;
        }
        at = close + 1;
    }
    size_t end = at;
    while (end < line->text.size && !ends_value(line, end)) {
        end++;
    }
    line_mask(line, at, end);
    return end;
}

static bool is_separator(char byte) {
    return is_space(byte) || byte == ',';
}

static bool is_bare_value_byte(char byte) {
    return !is_separator(byte) && byte != '"';
}

/* Where the value at `at` ends, or 0 if it runs into something else. */
static size_t end_of_whole_value(const secret_line *line, size_t at) {
    const size_t end = line_byte(line, at) == '"' ? line_closing_quote(line, at) + 1
                                                  : line_skip(line, at, is_bare_value_byte);
    const bool is_whole = end == line->text.size || is_separator(line_byte(line, end)) ||
                          (line_byte(line, end) == ';' && starts_parameter(line, end + 1));
    return is_whole ? end : 0;
}

/* Quotes stay, since a fault is often in them. */
static void mask_but_quotes(const secret_line *line, size_t begin, size_t end) {
    for (size_t at = begin; at < end; at++) {
        if (line->text.data[at] != '"') {
            line_mask(line, at, at + 1);
        }
    }
}

/* Returns the end of the parameter, or of the word that is none. */
static size_t mask_auth_parameter(const secret_line *line, size_t at) {
    const size_t name_end = line_skip(line, at, is_token_byte);
    const sipcheck_text name = line_part(line, at, name_end);
    const size_t sign = line_skip(line, name_end, is_space);
    const bool is_open = is_listed(name, open_parameters);
    const bool is_known = is_open || is_listed(name, secret_parameters);
    size_t from = is_known ? name_end : at;
    size_t end = 0;
    if (line_byte(line, sign) == '=' && (is_known || line_byte(line, sign + 1) == '"')) {
        from = line_skip(line, sign + 1, is_space);
        end = end_of_whole_value(line, from);
        if (is_open && end != 0) {
            return end;
        }
    } else if (is_known && line_byte(line, sign) == ':') {
        from = sign + 1;
    }
    if (end == 0) {
        for (end = from; end < line->text.size && !is_separator(line->text.data[end]);) {
            end++;
        }
    }
    mask_but_quotes(line, from, end);
    return end;
}

/* In a URI, a header ends before the next one or with the URI. */
static size_t end_of_uri_header(const secret_line *line, size_t at) {
    for (; at < line->text.size; at++) {
        const sipcheck_text next = line_part(line, at + 1, at + MAX_NAME_SIZE);
        const char byte = line->text.data[at];
        if (byte == '>' && ends_value(line, at)) {
            break;
        }
        if (byte == '&' && starts_parameter(line, at + 1) &&
            sipcheck_header_lookup(view_first(next, view_find(next, "="))) !=
                SIPCHECK_HEADER_OTHER) {
            break;
        }
    }
    return at;
}

size_t mask_credentials(const secret_line *whole, size_t at) {
    secret_line line = *whole;
    at = line_skip(&line, at, is_space);
    if (line_byte(&line, at) == '=') {
        line.text.size = end_of_uri_header(whole, at);
    }
    at = line_skip(&line, at + is_one_of(line_byte(&line, at), ":="), is_space);
    const size_t scheme_end = line_skip(&line, at, is_token_byte);
    const bool has_parameters =
        is_blank(line_byte(&line, scheme_end)) && starts_parameter(&line, scheme_end);
    if (has_parameters || is_listed(line_part(&line, at, scheme_end), schemes)) {
        at = scheme_end;
    }
    while ((at = line_skip(&line, at, is_separator)) < line.text.size) {
        at = mask_auth_parameter(&line, at + (line.text.data[at] == ';'));
    }
    return line.text.size;
}

static bool is_key_byte(char byte) {
    return !is_space(byte) && !is_one_of(byte, ":|;^");
}

static bool is_capital_or_digit(char byte) {
    return (byte >= 'A' && byte <= 'Z') || is_digit(byte) || byte == '_' || byte == '=';
}

/* RFC 4568 sections 6.2 and 6.3, and the suites registered since. */
static bool is_crypto_word(sipcheck_text word) {
    static const char *const starts[] = {"AES",   "AEAD_", "F8_",  "SEED_",
                                         "ARIA_", "NULL_", "KDR=", "WSH="};
    for (size_t i = 0; i < COUNT_OF(starts); i++) {
        if (view_starts_with(word, starts[i]) && word.size <= MAX_SUITE_SIZE &&
            view_span(word, is_capital_or_digit) == word.size &&
            (is_digit(word.data[word.size - 1]) || view_ends_with(word, "_GCM") ||
             view_ends_with(word, "_CCM"))) {
            return true;
        }
    }
    return is_listed(word, "inline unencrypted_srtp unencrypted_srtcp unauthenticated_srtp "
                           "fec_order=fec_srtp fec_order=srtp_fec fec_key=inline ");
}

size_t mask_crypto(const secret_line *line, size_t at) {
    bool is_key = false;
    while (at < line->text.size) {
        const size_t end = line_skip(line, at, is_key_byte);
        const sipcheck_text word = line_part(line, at, end);
        const bool is_number =
            word.size <= MAX_LIFETIME_SIZE && view_span(word, is_digit) == word.size;
        if (is_key || !(is_number || is_crypto_word(word))) {
            line_mask(line, at, end);
        }
        is_key = word.size == 0 ? is_key : is_listed(word, "inline fec_key=inline ");
        at = end + 1;
    }
    return line->text.size;
}

size_t mask_key(const secret_line *line, size_t at) {
    at = line_skip(line, at + is_one_of(line_byte(line, at), ":="), is_blank);
    const size_t end = line_skip(line, at, is_alphanumeric);
    if (is_listed(line_part(line, at, end), "clear base64 uri prompt mikey ")) {
        at = end + (line_byte(line, end) == ':');
    }
    line_mask(line, at, line->text.size);
    return line->text.size;
}
