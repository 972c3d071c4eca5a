/* The draft's "Malformed requests and responses" and "SIP Control Data". */
#include "sip3/convert.h"

#include "base/ascii.h"
#include "fields/encode.h"

static bool is_control(char byte) {
    return (uint8_t)byte < ' ' ? byte != '\t' : byte == 0x7F;
}

/* A quoted-pair may hold any control byte but CR and LF (RFC 3261 section 25.1). */
static bool is_clean_value(sipcheck_text value) {
    if (sipcheck_is_one_line(value)) {
        return true;
    }
    bool is_quoted = false;
    for (size_t i = 0; i < value.size; i++) {
        const char byte = value.data[i];
        if (byte == '\r' || byte == '\n' || (is_control(byte) && !is_quoted)) {
            return false;
        }
        is_quoted = byte == '\\' && !is_quoted;
    }
    return true;
}

/* NO_LENGTH unless it is all digits. Far beyond any limit, it stops growing. */
static uint64_t read_number(sipcheck_text text) {
    uint64_t number = text.size > 0 ? 0 : NO_LENGTH;
    for (size_t i = 0; i < text.size; i++) {
        if (!ascii_is_digit(text.data[i])) {
            return NO_LENGTH;
        }
        number = number > UINT32_MAX ? number : 10 * number + (uint64_t)(text.data[i] - '0');
    }
    return number;
}

static sip3_fault bad_pseudo_header(sipcheck_text subject, const char *what) {
    return (sip3_fault){SIP3_PSEUDO_HEADER, what, subject};
}

static sip3_fault vet_pseudo_header(const sipcheck_qpack_field *field, message_head *head) {
    const sipcheck_text value = field->value;
    bool is_repeated;
    if (sipcheck_text_equal(field->name, LITERAL(":method"))) {
        is_repeated = head->method.data != NULL;
        head->method = value;
        if (!sipcheck_is_token(value)) {
            return bad_pseudo_header(value, "is not a method, in :method");
        }
    } else if (sipcheck_text_equal(field->name, LITERAL(":request-uri"))) {
        is_repeated = head->request_uri.data != NULL;
        head->request_uri = value;
        sipcheck_uri uri;
        if (value.size == 0 || !sipcheck_is_one_line(value) ||
            memchr(value.data, ' ', value.size) || memchr(value.data, '\t', value.size) ||
            sipcheck_uri_parse(value, &uri) != SIPCHECK_OK) {
            return bad_pseudo_header(value, "is not a URI, in :request-uri");
        }
    } else if (sipcheck_text_equal(field->name, LITERAL(":status"))) {
        is_repeated = head->status != 0;
        const uint64_t status = read_number(value);
        if (value.size != 3 || status < 100 || status > 699) {
            return bad_pseudo_header(value, "is not a status code from 100 to 699, in :status");
        }
        head->status = (unsigned)status;
    } else {
        return bad_pseudo_header(field->name, "is not a pseudo-header of SIP/3");
    }
    return is_repeated ? bad_pseudo_header(field->name, "stands twice") : SOUND;
}

static sip3_fault vet_control_data(const message_head *head) {
    const bool is_request = head->method.data != NULL || head->request_uri.data != NULL;
    if (head->status != 0) {
        return is_request ? bad_pseudo_header(LITERAL(":status"), "stands in a request") : SOUND;
    }
    if (head->method.data == NULL) {
        return bad_pseudo_header(LITERAL(":method"),
                                 is_request ? "is missing" : "or ':status' must come first");
    }
    return head->request_uri.data == NULL ? bad_pseudo_header(LITERAL(":request-uri"), "is missing")
                                          : SOUND;
}

static sip3_fault vet_header(const sipcheck_qpack_field *field, message_head *head) {
    const sipcheck_text name = field->name;
    bool has_upper_case = false;
    bool is_plain = name.size > 0; /* Nearly all names are, and need no lexer. */
    for (size_t i = 0; i < name.size; i++) {
        const char byte = name.data[i];
        has_upper_case |= ascii_lower(byte) != byte;
        is_plain &= (byte >= 'a' && byte <= 'z') || byte == '-';
    }
    if (!is_plain && !sipcheck_is_token(name)) {
        return (sip3_fault){SIP3_FIELD_NAME, "is not a header's name", name};
    }
    if (has_upper_case) {
        return (sip3_fault){SIP3_UPPER_CASE_NAME, "must be in lower case", name};
    }
    if (name.size == 1 && sipcheck_header_lookup(name) != SIPCHECK_HEADER_OTHER) {
        return (sip3_fault){SIP3_COMPACT_NAME, "must be written as its long name", name};
    }
    if (sipcheck_text_equal(field->name, LITERAL("cseq"))) {
        return (sip3_fault){SIP3_CSEQ, "must not be sent in SIP/3", name};
    }
    if (!is_clean_value(field->value)) {
        return (sip3_fault){SIP3_FIELD_VALUE, "has a line end or a control byte in its value",
                            name};
    }
    if (sipcheck_text_equal(field->name, LITERAL("content-length"))) {
        const uint64_t length = read_number(field->value);
        if (length == NO_LENGTH) {
            return (sip3_fault){SIP3_CONTENT_LENGTH, "is not a number, in content-length",
                                field->value};
        }
        if (head->content_length != NO_LENGTH && head->content_length != length) {
            return (sip3_fault){SIP3_CONTENT_LENGTH, "has two different values", name};
        }
        head->content_length = length;
    }
    head->has_content_type |= sipcheck_text_equal(field->name, LITERAL("content-type"));
    return SOUND;
}

sip3_fault sipcheck_sip3_vet(const sipcheck_qpack_section *section, message_head *head) {
    *head = (message_head){.content_length = NO_LENGTH};
    bool has_headers = false;
    for (size_t i = 0; i < section->count; i++) {
        const sipcheck_qpack_field *field = &section->fields[i];
        const bool is_pseudo = field->name.size > 0 && field->name.data[0] == ':';
        if (is_pseudo && has_headers) {
            return bad_pseudo_header(field->name, "stands after an ordinary header");
        }
        has_headers |= !is_pseudo;
        const sip3_fault fault =
            is_pseudo ? vet_pseudo_header(field, head) : vet_header(field, head);
        if (fault.rule != SIP3_SOUND) {
            return fault;
        }
    }
    return vet_control_data(head);
}
