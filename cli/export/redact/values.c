#include "export/redact/values.h"

#include "check/secrets/unescape.h"

/* Quoted strings and escapes nest; below this, nothing is kept. */
#define MAX_DEPTH 6
#define MAX_SCHEME_SIZE 16
/* How far an '@' is looked for. The rest of a longer user is redacted like other words. */
#define MAX_USER_SIZE 256
#define MAX_INDEX_DIGITS 3

static const char technical_parameters[] =
    "transport method ttl rport lr expires q reg-id cause algorithm qop nc stale refresher "
    "retry-after duration handling charset version counter limit privacy screen alg ealg prot mod "
    "spi-c spi-s port-c port-s d-alg d-qop ppt comp keep cpc oli isup-oli verstat max-rate "
    "min-rate "
    "profile-type effective-by integrity-protected userhash encoding sescase regstate code methods "
    "events +g.3gpp.icsi-ref +g.3gpp.iari-ref oc oc-algo oc-validity oc-seq ";
static const char opaque_parameters[] =
    "tag branch to-tag from-tag local-tag remote-tag call-id replaces join target-dialog boundary "
    "nonce cnonce nextnonce opaque ";
static const char name_parameters[] =
    "username username* realm maddr received phone-context display ";
/* 1.1.1.1 is no address in these (RFC 7044 section 5). */
static const char index_parameters[] = "index rc mp np ";
static const char schemes[] = "sip sips tel mailto im pres xmpp h323 acct cid ";

privacy parameter_privacy(sipcheck_text name) {
    if (is_listed(name, technical_parameters)) {
        return KEEP_TECHNICAL;
    }
    if (is_listed(name, opaque_parameters)) {
        return KEEP_NOTHING;
    }
    return is_listed(name, name_parameters) ? KEEP_NO_NAME : KEEP_VOCABULARY;
}

static bool is_uri_byte(char byte) {
    return !is_space(byte) && byte != '<' && byte != '>' && byte != '"';
}

static bool is_piece_byte(char byte) {
    return is_uri_byte(byte) && !is_one_of(byte, ",;=&?()");
}

static bool is_user_byte(char byte) {
    return is_uri_byte(byte) && byte != '@' && byte != ';';
}

static bool is_index_byte(char byte) {
    return is_digit(byte) || byte == '.';
}

/* Words with dots between them are a host, unless all are the protocol's. */
static bool is_host(stand_ins *book, sipcheck_text piece) {
    if (!view_contains(view_first(piece, piece.size - 1), ".") || view_starts_with(piece, "+")) {
        return false;
    }
    for (sipcheck_text rest = piece; rest.size > 0;) {
        const sipcheck_text word = view_first(rest, view_span(rest, is_alphanumeric));
        if (view_span(word, is_digit) < word.size && !is_vocabulary(book, word)) {
            return true;
        }
        rest = view_from(rest, word.size + 1);
    }
    return false;
}

static void redact_piece(stand_ins *book, span piece, privacy level) {
    const sipcheck_text text = span_view(piece);
    if (view_starts_with_nocase(text, "urn:")) {
        const bool is_service = view_starts_with_nocase(text, "urn:urn-7:") ||
                                view_starts_with_nocase(text, "urn:service:") ||
                                view_starts_with_nocase(text, "urn:alert:") ||
                                view_starts_with_nocase(text, "urn:ietf:");
        level = is_service ? KEEP_TECHNICAL : KEEP_VOCABULARY;
    } else if (level != KEEP_NOTHING && view_contains(text, "@")) {
        level = KEEP_NO_NAME;
    } else if (level != KEEP_TECHNICAL && level < KEEP_NOTHING && is_host(book, text)) {
        /* Its port is kept as that of a name is. */
        level = view_contains(text, ":") ? KEEP_NO_NAME : KEEP_NOTHING;
    }
    redact_words(book, piece, level);
}

/* The size of "scheme:" at the start of `text`, or 0. */
static size_t scheme_size(sipcheck_text text) {
    const size_t size = view_span(view_first(text, MAX_SCHEME_SIZE), is_alphanumeric);
    const sipcheck_text after = view_from(text, size);
    return size > 0 && view_starts_with(after, ":") &&
                   (is_listed(view_first(text, size), schemes) || view_starts_with(after, "://"))
               ? size + 1
               : 0;
}

/* Takes a URI's user and host. Its parameters are like any others. */
static void take_uri(stand_ins *book, span *rest) {
    span_take(rest, scheme_size(span_view(*rest)));
    if (scheme_size(span_view(*rest)) > 0) {
        return;
    }
    size_t user = view_span(view_first(span_view(*rest), MAX_USER_SIZE), is_user_byte);
    /* Without an '@' it is a host or a number, which has no parameters in it. */
    const size_t comma = view_find(view_first(span_view(*rest), user), ",sip");
    const bool has_user = comma == user && user < rest->size && rest->data[user] == '@';
    if (!has_user) {
        user = smaller(comma, view_find(view_first(span_view(*rest), comma), "?"));
    }
    const size_t host = has_user ? view_span(view_from(span_view(*rest), user), is_piece_byte) : 0;
    redact_words(book, span_take(rest, user + host), KEEP_NO_NAME);
}

static void redact_nested(stand_ins *book, span value, privacy level, unsigned depth);

static void take_quoted(stand_ins *book, span *rest, privacy level, unsigned depth) {
    const size_t close = line_closing_quote(&(secret_line){.text = span_view(*rest)}, 0);
    const span inside = span_from(span_first(span_take(rest, close + 1), close), 1);
    redact_nested(book, inside, level, depth + 1);
}

static bool is_index(sipcheck_text value) {
    for (sipcheck_text rest = view_first(value, view_span(value, is_index_byte)); rest.size > 0;) {
        if (view_take_until(&rest, '.').size > MAX_INDEX_DIGITS) {
            return false;
        }
    }
    return value.size > 0 && is_digit(value.data[0]);
}

/* The name of an unknown parameter tells a vendor much. One with many digits is rather a value. */
static void redact_parameter_name(stand_ins *book, span name) {
    size_t digits = 0;
    for (size_t i = 0; i < name.size; i++) {
        digits += is_digit(name.data[i]);
    }
    const bool is_number = digits > MAX_INDEX_DIGITS || view_contains(span_view(name), ":");
    redact_piece(book, name, is_number ? KEEP_VOCABULARY : KEEP_TECHNICAL);
}

/* Takes what follows `name=`. */
static void take_parameter(stand_ins *book, span name, span *rest, unsigned depth) {
    privacy level = parameter_privacy(span_view(name));
    const bool may_be_index = is_listed(span_view(name), index_parameters);
    if (level == KEEP_VOCABULARY && !may_be_index) {
        redact_parameter_name(book, name);
    }
    span_take_while(rest, is_space);
    if (rest->size > 0 && rest->data[0] == '"') {
        take_quoted(book, rest, level, depth);
    } else if (may_be_index && is_index(span_view(*rest))) {
        span_take_while(rest, is_index_byte);
    } else if (scheme_size(span_view(*rest)) == 0 || level == KEEP_NOTHING) {
        span value = span_take_while(rest, is_piece_byte);
        /* Base64 and boundaries have '=' in them. */
        while (rest->size > 0 && rest->data[0] == '=') {
            value.size += span_take(rest, 1).size;
            value.size += span_take_while(rest, is_piece_byte).size;
            level = at_least(level, KEEP_VOCABULARY);
        }
        if (value.size > 0) {
            redact_piece(book, value, level);
        }
    }
}

/* Takes a word, a flag, or a parameter with its value. */
static void take_piece(stand_ins *book, span *rest, privacy level, bool is_parameter,
                       unsigned depth) {
    const span piece = span_take_while(rest, is_piece_byte);
    const size_t sign = view_span(span_view(*rest), is_space);
    const sipcheck_text after = view_from(span_view(*rest), sign);
    const bool has_value = view_starts_with(after, "=") && after.size > 1 && after.data[1] != '=';
    if (level == KEEP_NOTHING || (level == KEEP_NO_NAME && !is_parameter)) {
        redact_piece(book, piece, level);
    } else if (has_value) {
        span_take(rest, sign + 1);
        take_parameter(book, piece, rest, depth);
    } else if (is_parameter && piece.data[0] == '+') {
        /* A feature tag (RFC 3840). */
        redact_parameter_name(book, piece);
    } else {
        redact_piece(book, piece, is_parameter ? KEEP_VOCABULARY : level);
    }
}

static void redact_plain(stand_ins *book, span rest, privacy level, unsigned depth) {
    bool is_parameter = false;
    bool is_prose = false;
    while (rest.size > 0) {
        const char byte = rest.data[0];
        if (byte == '"') {
            take_quoted(book, &rest, at_least(level, KEEP_VOCABULARY), depth);
        } else if (!is_piece_byte(byte)) {
            is_parameter = is_space(byte) ? is_parameter : is_one_of(byte, ";?&");
            is_prose |= byte == '(';
            span_take(&rest, 1);
        } else if (level != KEEP_NOTHING && scheme_size(span_view(rest)) > 0) {
            take_uri(book, &rest);
        } else {
            take_piece(book, &rest, is_prose ? at_least(level, KEEP_VOCABULARY) : level,
                       is_parameter, depth);
            is_parameter = false;
            /* Another header may have run into this one. */
            is_prose |= rest.data[-1] == ':';
        }
    }
}

/* An escaped word gets the stand-in of the plain one, and is written as it was. */
static void redact_nested(stand_ins *book, span value, privacy level, unsigned depth) {
    if (depth >= MAX_DEPTH) {
        blank_text(value);
        return;
    }
    if (memchr(value.data, '%', value.size) == NULL) {
        redact_plain(book, value, level, depth);
        return;
    }
    unescaped plain = unescape(span_view(value), "%");
    if (plain.size == value.size) {
        redact_plain(book, value, level, depth);
    } else {
        redact_nested(book, (span){plain.data, plain.size}, level, depth + 1);
    }
    for (size_t i = 0; plain.size < value.size && i < plain.size; i++) {
        char *written = value.data + plain.starts[i];
        const uint8_t byte = (uint8_t)plain.data[i];
        if (plain.starts[i + 1] - plain.starts[i] == 1) {
            written[0] = (char)byte;
        } else if ((hex_digit_value(written[1]) << 4 | hex_digit_value(written[2])) != byte) {
            written[1] = "0123456789ABCDEF"[byte >> 4];
            written[2] = "0123456789ABCDEF"[byte & 0xF];
        }
    }
    unescaped_free(&plain);
}

void redact_value(stand_ins *book, span value, privacy level) {
    redact_nested(book, value, level, 0);
}
