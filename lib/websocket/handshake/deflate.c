#include "websocket/handshake/deflate.h"

#include "base/take.h"
#include "websocket/handshake/http.h"
#include "websocket/rules.h"

#define MIN_WINDOW_BITS 8
#define MAX_WINDOW_BITS 15

typedef const sipcheck_websocket_fault *fault;

enum {
    SERVER_NO_TAKEOVER,
    CLIENT_NO_TAKEOVER,
    SERVER_BITS,
    CLIENT_BITS,
    PARAMETER_COUNT
};

typedef struct deflate_terms {
    bool has[PARAMETER_COUNT];
    unsigned server_bits; /* 0 if it is not given. */
} deflate_terms;

/* 0 unless it is in range and has no leading zero. It may be quoted (RFC 6455 section 9.1). */
static unsigned window_bits(sipcheck_text value) {
    unsigned bits = 0;
    for (size_t i = 0; i < value.size; i++) {
        const char byte = value.data[i];
        if (byte == '"' || byte == '\\') {
            continue;
        }
        if (!ascii_is_digit(byte) || (bits == 0 && byte == '0') || bits > MAX_WINDOW_BITS) {
            return 0;
        }
        bits = bits * 10 + (unsigned)(byte - '0');
    }
    return bits >= MIN_WINDOW_BITS && bits <= MAX_WINDOW_BITS ? bits : 0;
}

static fault read_terms(sipcheck_text rest, bool is_offer, deflate_terms *terms) {
    static const char *const names[PARAMETER_COUNT] = {
        "server_no_context_takeover", "client_no_context_takeover", "server_max_window_bits",
        "client_max_window_bits"};
    *terms = (deflate_terms){0};
    while (rest.data != NULL) {
        sipcheck_text value = take_until(&rest, ';');
        const sipcheck_text name = text_trim(take_until(&value, '='));
        size_t which = 0;
        while (which < PARAMETER_COUNT &&
               !sipcheck_text_equal_nocase(name, sipcheck_text_of(names[which]))) {
            which++;
        }
        if (which == PARAMETER_COUNT || terms->has[which]) {
            RETURN_FAULT(EXTENSION, 0, "permessage-deflate has an unknown or repeated parameter");
        }
        terms->has[which] = true;
        if (which < SERVER_BITS && value.data != NULL) {
            RETURN_FAULT(EXTENSION, 0,
                         "a no_context_takeover parameter of permessage-deflate has a value");
        }
        const unsigned bits = value.data != NULL ? window_bits(text_trim(value)) : 0;
        const bool may_be_bare = which < SERVER_BITS || (is_offer && which == CLIENT_BITS);
        if (bits == 0 && !(may_be_bare && value.data == NULL)) {
            RETURN_FAULT(
                EXTENSION, 0,
                "a max_window_bits parameter of permessage-deflate is not a number from 8 to 15");
        }
        terms->server_bits = which == SERVER_BITS ? bits : terms->server_bits;
    }
    return NULL;
}

static fault check_against(const deflate_terms *accepted, sipcheck_text offer) {
    deflate_terms offered;
    if (read_terms(offer, true, &offered) != NULL) {
        RETURN_FAULT(
            EXTENSION, 0,
            "the server accepts an offer of permessage-deflate that has an illegal parameter");
    }
    if (accepted->has[CLIENT_BITS] && !offered.has[CLIENT_BITS]) {
        RETURN_FAULT(EXTENSION, 0,
                     "the server sets client_max_window_bits, which the client did not offer");
    }
    if (offered.has[SERVER_BITS] && accepted->server_bits > offered.server_bits) {
        RETURN_FAULT(EXTENSION, 0,
                     "the server's server_max_window_bits is larger than the client allows");
    }
    return NULL;
}

fault sipcheck_websocket_check_deflate(sipcheck_text parameters,
                                       const sipcheck_websocket_handshake *request) {
    deflate_terms accepted;
    fault found = read_terms(parameters, false, &accepted);
    if (found != NULL || request == NULL) {
        return found;
    }
    /* A client may make several offers, of which one must fit. */
    sipcheck_http_list offers = {
        .handshake = request, .name = "Sec-WebSocket-Extensions", .separator = ','};
    for (sipcheck_text offer; sipcheck_http_next_element(&offers, &offer);) {
        if (sipcheck_text_equal_nocase(text_trim(take_until(&offer, ';')),
                                       LITERAL("permessage-deflate")) &&
            (found = check_against(&accepted, offer)) == NULL) {
            break;
        }
    }
    return found;
}
