/* What every proxy does to a message that it forwards (RFC 3261 sections 16.4, 16.6 and 18.2.1). */
#include "edit/changes.h"
#include "edit/vet.h"
#include "fields/ipv6.h"

#include <arpa/inet.h>
#include <string.h>

/* Headers for proxies belong near the top (RFC 3261 section 7.3.1), but leave Via first. */
static sipcheck_text top_of(const sipcheck_message *message, sipcheck_header_id id) {
    size_t index = sipcheck_header_find(message, id, 0);
    if (index == message->header_count) {
        index = 0;
        while (index < message->header_count && line_id(message, index) == SIPCHECK_HEADER_VIA) {
            index++;
        }
    }
    return text_at(line_start(message, index));
}

sipcheck_result sipcheck_edit_push_via(sipcheck_edits *edits, sipcheck_text via,
                                       sipcheck_text branch) {
    const sipcheck_text name = LITERAL("Via: ");
    const sipcheck_text line =
        sipcheck_changes_join(edits, PIECES(name, via, LITERAL(";branch="), branch, CRLF));
    if (line.data == NULL) {
        return SIPCHECK_NO_SPACE;
    }
    const sipcheck_text text = text_between(line.data + name.size, text_end(line) - CRLF.size);
    sipcheck_value value;
    if (!sipcheck_vet_value(SIPCHECK_HEADER_VIA, text, &value) ||
        value.via.branch.data != text_end(text) - branch.size ||
        value.via.branch.size != branch.size) {
        return SIPCHECK_INVALID_ARGUMENT;
    }
    return sipcheck_changes_add_joined(edits, PUSH_LINE,
                                       top_of(edits->internal.message, SIPCHECK_HEADER_VIA), line);
}

sipcheck_result sipcheck_edit_push_record_route(sipcheck_edits *edits, sipcheck_text uri) {
    sipcheck_uri parsed;
    if (!sipcheck_vet_uri(uri, &parsed) || parsed.is_deviant || parsed.headers.data != NULL ||
        (parsed.scheme != SIPCHECK_SCHEME_SIP && parsed.scheme != SIPCHECK_SCHEME_SIPS)) {
        return SIPCHECK_INVALID_ARGUMENT;
    }
    const sipcheck_text end =
        sipcheck_uri_find_param(&parsed, "lr", NULL) ? LITERAL(">\r\n") : LITERAL(";lr>\r\n");
    return sipcheck_changes_add(edits, PUSH_LINE,
                                top_of(edits->internal.message, SIPCHECK_HEADER_RECORD_ROUTE),
                                PIECES(LITERAL("Record-Route: <"), uri, end));
}

static sipcheck_result pop(sipcheck_edits *edits, sipcheck_header_id id) {
    sipcheck_cursor cursor = sipcheck_values(edits->internal.message, id);
    sipcheck_value value;
    sipcheck_result result;
    do {
        result = sipcheck_next_value(&cursor, &value);
    } while (result != SIPCHECK_END && sipcheck_changes_remove_value(edits, &value));
    return result == SIPCHECK_OK ? sipcheck_edit_remove_value(edits, &value) : result;
}

sipcheck_result sipcheck_edit_pop_via(sipcheck_edits *edits) {
    return pop(edits, SIPCHECK_HEADER_VIA);
}

sipcheck_result sipcheck_edit_pop_route(sipcheck_edits *edits) {
    return pop(edits, SIPCHECK_HEADER_ROUTE);
}

typedef struct source_address {
    sipcheck_text text; /* With no brackets, as `received` has it. */
    bool is_ipv6;
    uint8_t bytes[IPV6_SIZE];
    char unmapped[INET_ADDRSTRLEN];
} source_address;

/* A dual-stack socket shows an IPv4 sender as ::ffff:192.0.2.1. */
static void unmap(source_address *source) {
    static const uint8_t prefix[] = {0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0xFF, 0xFF};
    if (source->is_ipv6 && memcmp(source->bytes, prefix, sizeof prefix) == 0) {
        source->is_ipv6 = false;
        source->text = sipcheck_text_of(inet_ntop(AF_INET, source->bytes + sizeof prefix,
                                                  source->unmapped, sizeof source->unmapped));
    }
}

static bool read_address(sipcheck_text text, source_address *source) {
    const bool has_brackets = text.size > 2 && text.data[0] == '[' && text_end(text)[-1] == ']';
    char string[INET6_ADDRSTRLEN] = "";
    source->text = has_brackets ? (sipcheck_text){text.data + 1, text.size - 2} : text;
    if (text.size == 0 || source->text.size >= sizeof string) {
        return false;
    }
    memcpy(string, source->text.data, source->text.size);
    source->is_ipv6 = has_brackets || strchr(string, ':') != NULL;
    return strlen(string) == source->text.size &&
           inet_pton(source->is_ipv6 ? AF_INET6 : AF_INET, string, source->bytes) == 1;
}

/* Only IPv6 has several spellings (RFC 5954 section 4.2). */
static bool is_same_address(sipcheck_text host, const source_address *source) {
    uint8_t bytes[IPV6_SIZE];
    return source->is_ipv6 ? sipcheck_read_ipv6_reference(host, bytes) &&
                                 memcmp(bytes, source->bytes, sizeof bytes) == 0
                           : sipcheck_text_equal(host, source->text);
}

sipcheck_result sipcheck_edit_set_received(sipcheck_edits *edits, sipcheck_text address,
                                           uint16_t port) {
    source_address source;
    if (!read_address(address, &source)) {
        return SIPCHECK_INVALID_ARGUMENT;
    }
    unmap(&source);
    sipcheck_value top;
    sipcheck_result result =
        sipcheck_first_value(edits->internal.message, SIPCHECK_HEADER_VIA, &top);
    if (result != SIPCHECK_OK || (!top.via.has_rport && top.via.received.data == NULL &&
                                  is_same_address(top.via.host, &source))) {
        return result;
    }
    const sipcheck_edits before = *edits;
    if (top.via.has_rport) {
        decimal digits;
        result = sipcheck_changes_set_param(edits, &top, "rport", decimal_text(&digits, port));
    }
    if (top.via.received.data == NULL && !top.is_deviant) {
        top.params = NO_TEXT; /* The lexer has seen that there is none to look for. */
    }
    if (result == SIPCHECK_OK) {
        result = sipcheck_changes_set_param(edits, &top, "received", source.text);
    }
    return sipcheck_changes_settle(edits, &before, result);
}

sipcheck_result sipcheck_edit_decrement_max_forwards(sipcheck_edits *edits) {
    const sipcheck_message *const message = edits->internal.message;
    const sipcheck_text fresh = LITERAL("Max-Forwards: 70\r\n");
    sipcheck_value value;
    const sipcheck_result result =
        sipcheck_first_value(message, SIPCHECK_HEADER_MAX_FORWARDS, &value);
    if (result == SIPCHECK_END) {
        for (size_t i = 0; i < edits->internal.count; i++) {
            if (sipcheck_text_equal(text_of_change(edits, &changes_of(edits)[i]), fresh)) {
                return SIPCHECK_CONFLICT;
            }
        }
        return sipcheck_changes_add(edits, ADD_LINE, top_of(message, SIPCHECK_HEADER_MAX_FORWARDS),
                                    PIECES(fresh));
    }
    /* With a second line, the next hop might count by the one that was not lowered. */
    if (result != SIPCHECK_OK ||
        sipcheck_header_find(message, SIPCHECK_HEADER_MAX_FORWARDS, value.header_index + 1) <
            message->header_count) {
        return SIPCHECK_MALFORMED;
    }
    if (value.number.value == 0) {
        return SIPCHECK_END;
    }
    decimal digits;
    return sipcheck_changes_add(edits, REPLACE_VALUE, value.text,
                                PIECES(decimal_text(&digits, value.number.value - 1)));
}
