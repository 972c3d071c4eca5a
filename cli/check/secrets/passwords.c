/* A password runs from a colon to an '@' (RFC 3261 section 19.1.1, RFC 3986 section 3.2.1). People
 * put any byte in it unescaped, so the question is which colons cannot start one. */
#include "check/secrets/passwords.h"

#include "check/secrets/unescape.h"

#define MAX_SCHEME_SIZE 16
#define MAX_IPV6_SIZE 48
/* One more than a port has, so that a mistyped port is still shown. */
#define MAX_PORT_SIZE 6

static const char schemes_with_users[] = "sip sips mailto im pres xmpp h323 acct iax ";
static const char other_schemes[] = "tel urn cid ";
/* A Call-ID may look like user:password@host. */
static const char call_id_headers[] = "call-id i in-reply-to replaces join target-dialog ";

typedef enum suspicion {
    SUSPECT_NOTHING,
    SUSPECT_WORD,    /* A password, if an '@' follows in the same word. */
    SUSPECT_PORT,    /* Also if one follows before any parameter or tag. */
    SUSPECT_PASSWORD /* Nothing else can stand here. */
} suspicion;

typedef struct search {
    const secret_line *line;
    bool needs_scheme;
    bool is_after_scheme, is_in_uri, has_user, has_parameters;
    suspicion suspected;
    size_t from; /* The first byte that is suspected and not yet masked. */
    bool has_left_word, has_met_parameter;
} search;

static bool ends_word(char byte) {
    return is_space(byte) || byte == '<' || byte == '>' || byte == '"';
}

static bool is_word_byte(char byte) {
    return !ends_word(byte);
}

static bool is_address_byte(char byte) {
    return is_hex_digit(byte) || byte == ':' || byte == '.';
}

static size_t address_size(const secret_line *line, size_t at) {
    return view_span(line_part(line, at, at + MAX_IPV6_SIZE), is_address_byte);
}

static bool is_port(const secret_line *line, size_t at) {
    const size_t size = view_span(line_part(line, at, at + MAX_PORT_SIZE + 1), is_digit);
    const char next = line_byte(line, at + size);
    return size > 0 && size < MAX_PORT_SIZE &&
           (next == '\0' || ends_word(next) || is_one_of(next, ";?/,"));
}

/* The '@' may be missing, or cut off. What looks like a faulty port or address stays. */
static void end_uri(search *in, size_t end) {
    const secret_line *line = in->line;
    if (in->suspected == SUSPECT_PASSWORD && !in->has_user) {
        const size_t start = line_skip(line, in->from, is_space);
        sipcheck_text word = line_part(line, start, end);
        word.size = view_span(word, is_word_byte);
        const sipcheck_text bare = view_first(word, view_find(word, ";"));
        const bool is_address = address_size(line, start) >= bare.size && view_count(bare, ':') > 0;
        const size_t digits = view_span(bare, is_digit);
        const bool is_number = digits > 0 && (digits == bare.size || bare.size <= MAX_PORT_SIZE);
        if (!is_address && !is_number &&
            (line->place != LINE_IN_SENTENCE || view_contains(word, "..."))) {
            line_mask(line, start, start + word.size);
        }
    }
    in->suspected = SUSPECT_NOTHING;
}

/* False if the colon at `at` is not that of a scheme. */
static bool take_scheme(search *in, size_t at) {
    const secret_line *line = in->line;
    size_t start = at;
    while (start > 0 && at - start < MAX_SCHEME_SIZE &&
           is_alphanumeric(line->text.data[start - 1])) {
        start--;
    }
    const sipcheck_text name = line_part(line, start, at);
    const bool has_users =
        is_listed(name, schemes_with_users) || view_starts_with(view_from(line->text, at), "://");
    if (!has_users && !is_listed(name, other_schemes)) {
        return false;
    }
    const char before = line_byte_before(line, start);
    /* In sip:im:secret@host, "im" is a user. */
    if (in->is_in_uri && !is_one_of(before, ",=") &&
        (in->suspected != SUSPECT_NOTHING || !is_listed(name, "sip sips tel "))) {
        return false;
    }
    end_uri(in, start);
    /* A user may be called "sip" or "tel". One that is a whole SIPS URI has no password. */
    const bool is_doubled = in->is_in_uri && before == ':' && !is_listed(name, "sips ");
    *in = (search){.line = line,
                   .needs_scheme = in->needs_scheme,
                   .is_after_scheme = true,
                   .is_in_uri = has_users,
                   .suspected = is_doubled ? SUSPECT_WORD : SUSPECT_NOTHING,
                   .from = at + 1};
    return true;
}

static void take_colon(search *in, size_t at) {
    if (take_scheme(in, at) || (in->needs_scheme && !in->is_after_scheme)) {
        return;
    }
    const bool is_spent =
        in->has_left_word &&
        (in->suspected == SUSPECT_WORD || (in->suspected == SUSPECT_PORT && in->has_met_parameter));
    if (in->suspected != SUSPECT_NOTHING && !is_spent) {
        return;
    }
    if (!is_port(in->line, at + 1)) {
        in->suspected = in->is_in_uri && !in->has_parameters ? SUSPECT_PASSWORD : SUSPECT_WORD;
    } else if (in->is_in_uri && !in->has_user) {
        in->suspected = SUSPECT_PORT;
    } else {
        return;
    }
    in->from = at + 1;
    in->has_left_word = in->has_met_parameter = false;
}

static void take_at_sign(search *in, size_t at) {
    const bool reaches_here = !in->has_left_word || in->suspected == SUSPECT_PASSWORD ||
                              (in->suspected == SUSPECT_PORT && !in->has_met_parameter);
    if (in->suspected != SUSPECT_NOTHING && reaches_here) {
        line_mask(in->line, in->from, at);
        /* What follows is the host, unless another '@' comes. */
        in->suspected = in->suspected == SUSPECT_WORD ? SUSPECT_WORD : SUSPECT_PORT;
        in->from = at;
        in->has_left_word = in->has_met_parameter = false;
    }
    in->has_user = true;
}

/* Most lines have no colon but that of "sip:", and those of ports after the last '@'. */
static bool has_doubtful_colon(const secret_line *line, size_t at) {
    const char *data = line->text.data;
    const size_t size = line->text.size;
    const char *last_at_sign = NULL;
    for (const char *colon; (colon = memchr(data + at, ':', size - at)) != NULL;) {
        at = (size_t)(colon - data) + 1;
        if (at > strlen("sip:") && memcmp(colon - 3, "sip", 3) == 0 && ends_word(colon[-4])) {
            continue;
        }
        if (!is_port(line, at)) {
            return true;
        }
        if (last_at_sign == NULL) {
            last_at_sign = memrchr(data, '@', size);
            last_at_sign = last_at_sign != NULL ? last_at_sign : data;
        }
        if (last_at_sign > colon) {
            return true;
        }
    }
    return false;
}

/* Where a log has broken a request line, its second half is taken for all of it. */
static void mask_torn_start_line(const secret_line *line) {
    const char *data = line->text.data;
    const char *at_sign = memrchr(data, '@', line_skip(line, 0, is_word_byte));
    if (at_sign != NULL && view_contains(line->text, " SIP/")) {
        line_mask(line, 0, (size_t)(at_sign - data));
    }
}

bool mask_uri_passwords(const secret_line *line) {
    const sipcheck_text text = line->text;
    const size_t name_size = view_span(text, is_token_byte);
    const size_t colon = line_skip(line, name_size, is_blank);
    const bool has_name = line->place == LINE_IN_HEAD && line_byte(line, colon) == ':';
    const bool is_header =
        has_name && (is_space(line_byte(line, colon + 1)) ||
                     !is_listed(view_first(text, name_size), schemes_with_users));
    if (line->place == LINE_IN_HEAD && !has_name) {
        mask_torn_start_line(line);
    }
    size_t at = is_header ? colon + 1 : 0;
    if (!has_doubtful_colon(line, at)) {
        return false;
    }
    search in = {.line = line,
                 .needs_scheme = line->place != LINE_IN_HEAD ||
                                 is_listed(view_first(text, name_size), call_id_headers)};
    for (; at < text.size; at++) {
        const char byte = text.data[at];
        if (is_alphanumeric(byte)) {
            continue;
        }
        if (byte == ':') {
            take_colon(&in, at);
        } else if (byte == '@') {
            take_at_sign(&in, at);
        } else if (byte == '[' && line_byte(line, at + 1 + address_size(line, at + 1)) == ']') {
            at += address_size(line, at + 1);
        } else if (byte == ';' || byte == '?' ||
                   (byte == '/' && line_byte(line, at + 1) != '/' && at > 0 &&
                    text.data[at - 1] != '/')) {
            in.has_parameters = true;
        } else if (ends_word(byte) || byte == '=') {
            in.has_met_parameter |= in.has_left_word && (byte == '=' || byte == '<');
            in.has_left_word |= byte != '=';
            in.is_in_uri &= byte == '=';
        }
    }
    end_uri(&in, text.size);
    return true;
}
