#include "export/redact/headers.h"

#include "export/redact/documents.h"
#include "export/redact/values.h"

/* A longer word with digits in it may be a serial number, and no model or version. */
#define MAX_VERSION_SIZE 6

typedef void header_redactor(stand_ins *book, span value);

static bool is_before_parameters(char byte) {
    return byte != ';';
}

static void redact_technical(stand_ins *book, span value) {
    redact_value(book, value, KEEP_TECHNICAL);
}

static void redact_numbers(stand_ins *book, span value) {
    redact_value(book, value, KEEP_NUMBERS);
}

static void redact_address(stand_ins *book, span value) {
    redact_value(book, value, KEEP_NO_NAME);
}

static void redact_opaque(stand_ins *book, span value) {
    redact_value(book, value, KEEP_NOTHING);
}

static void redact_opaque_with_parameters(stand_ins *book, span value) {
    redact_opaque(book, span_take_while(&value, is_before_parameters));
    redact_value(book, value, KEEP_VOCABULARY);
}

static void redact_prose(stand_ins *book, span value) {
    redact_value(book, value, KEEP_VOCABULARY);
}

static void redact_unknown(stand_ins *book, span value) {
    (void)book;
    blank_text(value);
}

static bool is_not_comma(char byte) {
    return byte != ',';
}

static void redact_via(stand_ins *book, span rest) {
    while (rest.size > 0) {
        span value = span_take_while(&rest, is_not_comma);
        span_take(&rest, 1);
        /* The protocol is up to three tokens, with slashes between them. */
        for (size_t i = 0; i < 3; i++) {
            span next = value;
            span_take_while(&next, is_space);
            const span token = span_take_while(&next, is_token_byte);
            span_take_while(&next, is_space);
            const bool has_slash = view_starts_with(span_view(next), "/");
            if (i == 0 && !has_slash) {
                break;
            }
            redact_words(book, token, KEEP_NUMBERS);
            value = span_from(next, has_slash);
            if (!has_slash) {
                break;
            }
        }
        redact_address(book, value);
    }
}

static bool has_digit(sipcheck_text word) {
    for (size_t i = 0; i < word.size; i++) {
        if (is_digit(word.data[i])) {
            return true;
        }
    }
    return false;
}

static bool is_product_byte(char byte) {
    return !is_space(byte) && !is_one_of(byte, "/()");
}

/* Whether it is short words and numbers, like "T46S" or "18.2.1-rc1", and no MAC address. */
static bool is_version(const stand_ins *book, sipcheck_text text) {
    bool has_name = false;
    for (sipcheck_text rest = text; rest.size > 0;) {
        const sipcheck_text word = view_first(rest, view_span(rest, is_alphanumeric));
        has_name |= has_digit(word) ? word.size >= 3 && is_name(book, word) : word.size > 3;
        if (word.size > MAX_VERSION_SIZE) {
            return false;
        }
        rest = view_from(rest, word.size + 1);
    }
    return !has_name && has_digit(text) && view_count(text, ':') + view_count(text, '-') < 4 &&
           !view_contains(text, "@");
}

/* A vendor needs the product and its version. The rest may name the owner or the device. */
static void redact_product(stand_ins *book, span rest) {
    const span first = span_take_while(&rest, is_alphanumeric);
    const bool is_plain = !view_starts_with(span_view(rest), ".") &&
                          !view_starts_with(span_view(rest), "@") &&
                          !view_starts_with(span_view(rest), ":") &&
                          (!has_digit(span_view(first)) || first.size <= MAX_VERSION_SIZE);
    if (is_plain) {
        redact_words(book, first, KEEP_TECHNICAL);
    } else {
        rest = (span){first.data, first.size + rest.size};
    }
    while (rest.size > 0) {
        const span piece = span_take_while(&rest, is_product_byte);
        redact_value(book, piece,
                     is_version(book, span_view(piece)) ? KEEP_TECHNICAL : KEEP_VOCABULARY);
        span_take(&rest, 1);
    }
}

static void redact_identity(stand_ins *book, span value) {
    redact_passport(book, span_take_while(&value, is_before_parameters));
    redact_prose(book, value);
}

static void redact_warning(stand_ins *book, span value) {
    redact_numbers(book, span_take_while(&value, is_digit));
    const span agent = span_take(&value, view_find(span_view(value), "\""));
    redact_words(book, agent, KEEP_NO_NAME);
    redact_numbers(book, value);
}

#define H(name) [SIPCHECK_HEADER_##name]

/* Of a header that is not here, only the protocol's words stay. */
static header_redactor *const redactors[SIPCHECK_HEADER_ID_MAX + 1] = {
    H(OTHER) = redact_unknown,
    H(VIA) = redact_via,
    H(USER_AGENT) = redact_product,
    H(SERVER) = redact_product,
    H(IDENTITY) = redact_identity,
    H(WARNING) = redact_warning,
    H(CALL_ID) = redact_opaque,
    H(IN_REPLY_TO) = redact_opaque,
    H(CONTENT_ID) = redact_opaque,
    H(SIP_ETAG) = redact_opaque,
    H(SIP_IF_MATCH) = redact_opaque,
    H(REPLACES) = redact_opaque_with_parameters,
    H(JOIN) = redact_opaque_with_parameters,
    H(TARGET_DIALOG) = redact_opaque_with_parameters,
    H(USER_TO_USER) = redact_opaque_with_parameters,
    H(FROM) = redact_address,
    H(TO) = redact_address,
    H(CONTACT) = redact_address,
    H(REPLY_TO) = redact_address,
    H(ROUTE) = redact_address,
    H(RECORD_ROUTE) = redact_address,
    H(PATH) = redact_address,
    H(SERVICE_ROUTE) = redact_address,
    H(REFER_TO) = redact_address,
    H(REFERRED_BY) = redact_address,
    H(DIVERSION) = redact_address,
    H(HISTORY_INFO) = redact_address,
    H(P_ASSERTED_IDENTITY) = redact_address,
    H(P_PREFERRED_IDENTITY) = redact_address,
    H(P_ASSOCIATED_URI) = redact_address,
    H(P_CALLED_PARTY_ID) = redact_address,
    H(P_SERVED_USER) = redact_address,
    H(P_CHARGE_INFO) = redact_address,
    H(ORGANIZATION) = redact_address,
    H(REASON) = redact_numbers,
    H(RETRY_AFTER) = redact_numbers,
    H(GEOLOCATION_ERROR) = redact_numbers,
    H(ALERTMSG_ERROR) = redact_numbers,
    H(ACCEPT) = redact_technical,
    H(ACCEPT_ENCODING) = redact_technical,
    H(ACCEPT_LANGUAGE) = redact_technical,
    H(ACCEPT_RESOURCE_PRIORITY) = redact_technical,
    H(ALLOW) = redact_technical,
    H(ALLOW_EVENTS) = redact_technical,
    H(ANSWER_MODE) = redact_technical,
    H(PRIV_ANSWER_MODE) = redact_technical,
    H(ATTESTATION_INFO) = redact_technical,
    H(CELLULAR_NETWORK_INFO) = redact_technical,
    H(CONTENT_DISPOSITION) = redact_technical,
    H(CONTENT_ENCODING) = redact_technical,
    H(CONTENT_LANGUAGE) = redact_technical,
    H(CONTENT_LENGTH) = redact_technical,
    H(CONTENT_TYPE) = redact_technical,
    H(CSEQ) = redact_technical,
    H(DATE) = redact_technical,
    H(EVENT) = redact_technical,
    H(EXPIRES) = redact_technical,
    H(FLOW_TIMER) = redact_technical,
    H(GEOLOCATION_ROUTING) = redact_technical,
    H(HIDE) = redact_technical,
    H(INFO_PACKAGE) = redact_technical,
    H(MAX_BREADTH) = redact_technical,
    H(MAX_FORWARDS) = redact_technical,
    H(MIME_VERSION) = redact_technical,
    H(MIN_EXPIRES) = redact_technical,
    H(MIN_SE) = redact_technical,
    H(P_ACCESS_NETWORK_INFO) = redact_technical,
    H(P_ANSWER_STATE) = redact_technical,
    H(P_ASSERTED_SERVICE) = redact_technical,
    H(P_PREFERRED_SERVICE) = redact_technical,
    H(P_DCS_OSPS) = redact_technical,
    H(P_EARLY_MEDIA) = redact_technical,
    H(PRIORITY) = redact_technical,
    H(PRIORITY_SHARE) = redact_technical,
    H(PRIORITY_VERSTAT) = redact_technical,
    H(PRIVACY) = redact_technical,
    H(PROXY_REQUIRE) = redact_technical,
    H(RACK) = redact_technical,
    H(RECV_INFO) = redact_technical,
    H(REFER_SUB) = redact_technical,
    H(REQUEST_DISPOSITION) = redact_technical,
    H(REQUIRE) = redact_technical,
    H(RESOURCE_PRIORITY) = redact_technical,
    H(RESOURCE_SHARE) = redact_technical,
    H(RSEQ) = redact_technical,
    H(SECURITY_CLIENT) = redact_technical,
    H(SECURITY_SERVER) = redact_technical,
    H(SECURITY_VERIFY) = redact_technical,
    H(SESSION_EXPIRES) = redact_technical,
    H(SUBSCRIPTION_STATE) = redact_technical,
    H(SUPPORTED) = redact_technical,
    H(TIMESTAMP) = redact_technical,
    H(UNSUPPORTED) = redact_technical,
};

void redact_header_value(stand_ins *book, sipcheck_header_id id, span value) {
    (redactors[id] != NULL ? redactors[id] : redact_prose)(book, value);
}

void redact_start_line(stand_ins *book, span line) {
    const bool is_response = view_starts_with_nocase(span_view(line), "SIP/");
    redact_technical(book, span_take_while(&line, is_not_space));
    span_take_while(&line, is_space);
    if (is_response) {
        redact_numbers(book, span_take_while(&line, is_not_space));
        redact_prose(book, line);
        return;
    }
    while (line.size > 0 && is_space(line.data[line.size - 1])) {
        line.size--;
    }
    size_t version = line.size;
    while (version > 0 && !is_space(line.data[version - 1])) {
        version--;
    }
    const bool has_version = view_starts_with_nocase(view_from(span_view(line), version), "SIP/");
    redact_address(book, span_take(&line, has_version ? version : line.size));
    redact_numbers(book, line);
}
