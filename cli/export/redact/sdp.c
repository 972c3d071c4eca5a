#include "export/redact/documents.h"
#include "export/redact/values.h"

/* A stand-in with more might not fit 63 bits (RFC 3264 section 5). */
#define MAX_SAFE_DIGITS 18

/* They describe the media, and nobody. Keys are masked as secrets. */
static const char technical_attributes[] =
    "rtpmap fmtp ptime maxptime mptime rtcp-fb rtcp-xr curr des conf setup connection mid group "
    "framerate framesize imageattr quality orient type charset lang sdplang content silenceSupp "
    "ice-options ice-pacing crypto ice-pwd key-mgmt accept-types accept-wrapped-types max-size sqn "
    "cdsc cpar tcap pcfg acfg sctp-port sctpmap max-message-size rid simulcast ssrc-group ecan "
    "gpmd direction maxprate ";
static const char address_attributes[] = "rtcp candidate remote-candidates altc source-filter ";
static const char opaque_attributes[] =
    "ice-ufrag msid msid-semantic path tls-id zrtp-hash tool label ";

static span take_field(span *rest) {
    span_take_while(rest, is_space);
    return span_take_while(rest, is_not_space);
}

/* "IN IP4 host/ttl" */
static void redact_connection(stand_ins *book, span rest) {
    redact_words(book, take_field(&rest), KEEP_VOCABULARY);
    redact_words(book, take_field(&rest), KEEP_VOCABULARY);
    redact_words(book, span_take(&rest, view_find(span_view(rest), "/")), KEEP_NO_NAME);
    redact_words(book, rest, KEEP_NUMBERS);
}

static void redact_origin(stand_ins *book, span rest) {
    /* Often a product's name, which may stay elsewhere. */
    redact_words(book, take_field(&rest), KEEP_NOTHING);
    const span session = take_field(&rest);
    redact_words(book, session, session.size <= MAX_SAFE_DIGITS ? KEEP_NOTHING : KEEP_NUMBERS);
    /* Each version must still be one more than the last. */
    redact_words(book, take_field(&rest), KEEP_NUMBERS);
    redact_connection(book, rest);
}

static void redact_attribute(stand_ins *book, span value) {
    const span name = span_take_while(&value, is_token_byte);
    const sipcheck_text known = span_view(name);
    const bool has_colon = view_starts_with(span_view(value), ":");
    value = span_from(value, has_colon);
    if (is_listed(known, technical_attributes) || view_starts_with_nocase(known, "T38")) {
        redact_words(book, value, KEEP_TECHNICAL);
    } else if (is_listed(known, address_attributes)) {
        redact_words(book, take_field(&value), KEEP_TECHNICAL);
        redact_value(book, value, KEEP_NUMBERS);
    } else if (is_listed(known, opaque_attributes)) {
        redact_value(book, value, KEEP_VOCABULARY);
    } else if (is_listed(known, "fingerprint ")) {
        redact_words(book, take_field(&value), KEEP_TECHNICAL);
        /* Byte by byte, as part of it could pass for an IPv6 address. */
        while (value.size > 0) {
            redact_words(book, span_take(&value, view_find(span_view(value), ":")), KEEP_NOTHING);
            span_take(&value, 1);
        }
    } else if (is_listed(known, "ssrc extmap ")) {
        redact_words(book, take_field(&value), KEEP_TECHNICAL);
        /* Else "cname:user@host" would pass for a user and a password. */
        const size_t name_size = is_listed(known, "ssrc ") ? view_find(span_view(value), ":") : 0;
        redact_words(book, span_take(&value, name_size), KEEP_VOCABULARY);
        redact_value(book, value, KEEP_VOCABULARY);
    } else {
        redact_words(book, name, KEEP_TECHNICAL);
        blank_text(value);
    }
}

static bool is_not_line_end(char byte) {
    return !is_line_end(byte);
}

void redact_sdp(stand_ins *book, span sdp) {
    while (sdp.size > 0) {
        span line = span_take_while(&sdp, is_not_line_end);
        span_take_while(&sdp, is_line_end);
        span_take_while(&line, is_blank);
        span value = span_from(line, 1);
        span_take_while(&value, is_blank);
        if (!view_starts_with(span_view(span_take(&value, 1)), "=")) {
            blank_text(line);
            continue;
        }
        const char type = lower_case(line.data[0]);
        span_take_while(&value, is_blank);
        if (type == 'a') {
            redact_attribute(book, value);
        } else if (type == 'o') {
            redact_origin(book, value);
        } else if (type == 'c') {
            redact_connection(book, value);
        } else if (is_one_of(type, "vtrzbm")) {
            redact_value(book, value, KEEP_TECHNICAL);
        } else {
            redact_value(book, value, KEEP_VOCABULARY);
        }
    }
}
