/* Reads and checks the opening handshake (RFC 6455 section 4, RFC 7118 section 4.1). */
#include "base/take.h"
#include "fields/encode.h"
#include "websocket/handshake/accept.h"
#include "websocket/handshake/deflate.h"
#include "websocket/handshake/http.h"
#include "websocket/rules.h"

#include <string.h>

#define PROTOCOL "Sec-WebSocket-Protocol"
#define EXTENSIONS "Sec-WebSocket-Extensions"
/* Each accepted extension is looked up among the offers, so their number must be small. */
#define MAX_ACCEPTED_EXTENSIONS 8

typedef sipcheck_websocket_handshake handshake;
typedef const sipcheck_websocket_fault *fault;

static sipcheck_http_list list_of(const handshake *from, const char *name) {
    return (sipcheck_http_list){.handshake = from, .name = name, .separator = ','};
}

/* Whether an element of the header, without its parameters, is `wanted`. */
static bool lists(const handshake *from, const char *name, sipcheck_text wanted,
                  bool (*equal)(sipcheck_text, sipcheck_text)) {
    sipcheck_http_list list = list_of(from, name);
    for (sipcheck_text element; sipcheck_http_next_element(&list, &element);) {
        if (equal(text_trim(take_until(&element, ';')), wanted)) {
            return true;
        }
    }
    return false;
}

static bool is_repeated(const handshake *from, const char *name) {
    size_t position = 0;
    size_t count = 0;
    for (sipcheck_text value; sipcheck_websocket_next_header(from, name, &position, &value);) {
        count++;
    }
    return count > 1;
}

/* Looks for the empty line from where the last call stopped, and sets `text` if it is there. */
static fault find_end(handshake *head, const char *data, size_t size, size_t scanned) {
    const size_t limit = (size_t)SIPCHECK_WEBSOCKET_MAX_HANDSHAKE;
    const size_t end = size < limit ? size : limit;
    for (size_t at = scanned; at < end; at++) {
        if ((data[at] == '\n') != (at > 0 && data[at - 1] == '\r')) {
            RETURN_FAULT(HANDSHAKE, 400, "a line of the handshake does not end in CRLF");
        }
        if (data[at] == '\n' && at >= 2 && data[at - 2] == '\n') {
            head->text = (sipcheck_text){data, at + 1};
            return NULL;
        }
    }
    if (end == limit) {
        RETURN_FAULT(LIMIT, 431, "the handshake is longer than 16 KiB");
    }
    head->internal.scanned = end;
    return NULL;
}

/* False if there is nothing to look into yet. A wrong start is refused at once, so that a peer that
 * speaks another protocol is not waited for. */
static bool read_head(handshake *head, const char *data, size_t size, sipcheck_text start,
                      fault wrong_start) {
    const size_t scanned = head->internal.scanned;
    *head = (handshake){0};
    if (size > 0 && memcmp(data, start.data, size < start.size ? size : start.size) != 0) {
        head->fault = wrong_start;
        return false;
    }
    head->fault = find_end(head, data, size, scanned);
    head->has_sip = lists(head, PROTOCOL, LITERAL("sip"), sipcheck_text_equal);
    head->has_deflate =
        lists(head, EXTENSIONS, LITERAL("permessage-deflate"), sipcheck_text_equal_nocase);
    return head->text.data != NULL;
}

static sipcheck_result result_of(const handshake *head) {
    if (head->fault != NULL) {
        return head->fault->rule == WS_RULE(LIMIT) ? SIPCHECK_OVER_LIMIT : SIPCHECK_MALFORMED;
    }
    return head->text.data != NULL ? SIPCHECK_OK : SIPCHECK_NEED_MORE;
}

static sipcheck_text first_line(const handshake *head) {
    sipcheck_text rest = head->text;
    return take_until(&rest, '\r');
}

static bool is_http_1_from(sipcheck_text version, char least_minor) {
    return version.size == 8 && memcmp(version.data, "HTTP/1.", 7) == 0 &&
           version.data[7] >= least_minor && version.data[7] <= '9';
}

static fault check_header_lines(const handshake *head) {
    size_t position = 0;
    for (sipcheck_param header; sipcheck_http_next_line(head, &position, &header);) {
        /* This refuses folds too, as RFC 7230 section 3.2.4 allows. */
        if (header.value.data == NULL || !sipcheck_http_is_token(header.name)) {
            RETURN_FAULT(HANDSHAKE, 400, "a line of the handshake is not \"name: value\"");
        }
        if (!sipcheck_is_one_line(header.value)) {
            RETURN_FAULT(HANDSHAKE, 400, "a header of the handshake holds a control character");
        }
    }
    return NULL;
}

static fault check_upgrade(const handshake *head) {
    if (!lists(head, "Upgrade", LITERAL("websocket"), sipcheck_text_equal_nocase)) {
        RETURN_FAULT(UPGRADE, 400, "the handshake lacks \"Upgrade: websocket\"");
    }
    if (!lists(head, "Connection", LITERAL("Upgrade"), sipcheck_text_equal_nocase)) {
        RETURN_FAULT(UPGRADE, 400, "the handshake lacks \"Connection: Upgrade\"");
    }
    return NULL;
}

/* A token, or a quoted string that is a token once it is unescaped. */
static bool is_extension_value(sipcheck_text value) {
    if (value.size < 3 || value.data[0] != '"' || value.data[value.size - 1] != '"') {
        return sipcheck_http_is_token(value);
    }
    for (size_t at = 1; at < value.size - 1; at++) {
        at += value.data[at] == '\\';
        if (!sipcheck_http_is_token((sipcheck_text){value.data + at, 1})) {
            return false;
        }
    }
    return true;
}

static bool is_extension(sipcheck_text rest) {
    bool is_valid = sipcheck_http_is_token(text_trim(take_until(&rest, ';')));
    while (is_valid && rest.data != NULL) {
        sipcheck_text value = take_until(&rest, ';');
        is_valid = sipcheck_http_is_token(text_trim(take_until(&value, '='))) &&
                   (value.data == NULL || is_extension_value(text_trim(value)));
    }
    return is_valid;
}

/* With `offers`, each extension must be one of them. */
static fault check_extensions(const handshake *head, const handshake *offers) {
    sipcheck_http_list list = list_of(head, EXTENSIONS);
    size_t count = 0;
    for (sipcheck_text extension; sipcheck_http_next_element(&list, &extension);) {
        if (!is_extension(extension)) {
            RETURN_FAULT(EXTENSION, 400, EXTENSIONS " is not a list of \"name; name=value\"");
        }
        if (offers != NULL && ++count > MAX_ACCEPTED_EXTENSIONS) {
            RETURN_FAULT(LIMIT, 0, "the server accepts more than 8 extensions");
        }
        const sipcheck_text name = text_trim(take_until(&extension, ';'));
        if (offers != NULL && !lists(offers, EXTENSIONS, name, sipcheck_text_equal_nocase)) {
            RETURN_FAULT(EXTENSION, 0, "the server accepts an extension that was not offered");
        }
        const bool is_accepted_deflate =
            head->status != 0 && sipcheck_text_equal_nocase(name, LITERAL("permessage-deflate"));
        const fault found =
            is_accepted_deflate ? sipcheck_websocket_check_deflate(extension, offers) : NULL;
        if (found != NULL) {
            return found;
        }
    }
    return NULL;
}

/* An absolute http or https URI names the host itself, and has no user (RFC 7230 sections 2.7.1
 * and 5.4). */
static bool read_target(handshake *request, sipcheck_text target) {
    if (!sipcheck_http_is_target(target)) {
        return false;
    }
    request->query = target;
    request->path = take_until(&request->query, '?');
    sipcheck_text rest = request->path;
    if (!take_prefix(&rest, LITERAL("http://")) && !take_prefix(&rest, LITERAL("https://"))) {
        return has_prefix(rest, LITERAL("/"));
    }
    request->host = take_until(&rest, '/');
    request->path = rest.data != NULL ? text_between(rest.data - 1, text_end(rest)) : LITERAL("/");
    return request->host.size > 0 && memchr(request->host.data, '@', request->host.size) == NULL;
}

static fault read_request_line(handshake *request) {
    sipcheck_text rest = first_line(request);
    rest = text_between(rest.data + strlen("GET "), text_end(rest));
    if (!read_target(request, take_until(&rest, ' ')) || !is_http_1_from(rest, '1')) {
        RETURN_FAULT(HANDSHAKE, 400, "the request line is not \"GET /path HTTP/1.1\"");
    }
    return NULL;
}

static fault check_offer(const handshake *request) {
    if (sipcheck_http_header(request, "Host").size == 0 || is_repeated(request, "Host")) {
        RETURN_FAULT(HANDSHAKE, 400, "the handshake must have exactly one Host");
    }
    if (is_repeated(request, "Origin")) {
        RETURN_FAULT(HANDSHAKE, 400, "the handshake has more than one Origin");
    }
    if (!sipcheck_text_equal(sipcheck_http_header(request, "Sec-WebSocket-Version"),
                             LITERAL("13")) ||
        is_repeated(request, "Sec-WebSocket-Version")) {
        RETURN_FAULT(VERSION, 426, "Sec-WebSocket-Version is missing, repeated or not 13");
    }
    char accept[ACCEPT_SIZE];
    if (!sipcheck_websocket_accept_for(request, accept) ||
        is_repeated(request, "Sec-WebSocket-Key")) {
        RETURN_FAULT(KEY, 400, "Sec-WebSocket-Key is missing, repeated or not 16 bytes in base64");
    }
    sipcheck_http_list protocols = list_of(request, PROTOCOL);
    for (sipcheck_text protocol; sipcheck_http_next_element(&protocols, &protocol);) {
        if (!sipcheck_http_is_token(protocol)) {
            RETURN_FAULT(SUBPROTOCOL, 400, PROTOCOL " is not a list of tokens");
        }
    }
    if (!request->has_sip) {
        RETURN_FAULT(SUBPROTOCOL, 400, "the client does not offer \"sip\" in " PROTOCOL);
    }
    return NULL;
}

static fault first_fault(const fault faults[], size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (faults[i] != NULL) {
            return faults[i];
        }
    }
    return NULL;
}

sipcheck_result sipcheck_websocket_read_request(sipcheck_websocket_handshake *request,
                                                const void *data, size_t size) {
    static const sipcheck_websocket_fault not_get = {
        WS_RULE(HANDSHAKE), "the handshake is not an HTTP GET request", 400};
    if (read_head(request, data, size, LITERAL("GET "), &not_get)) {
        request->host = sipcheck_http_header(request, "Host");
        request->origin = sipcheck_http_header(request, "Origin");
        const fault in_request_line = read_request_line(request);
        const fault faults[] = {in_request_line, check_header_lines(request),
                                check_upgrade(request), check_offer(request),
                                check_extensions(request, NULL)};
        request->fault = first_fault(faults, COUNT_OF(faults));
    }
    return result_of(request);
}

static fault read_status_line(handshake *response) {
    sipcheck_text rest = first_line(response);
    const sipcheck_text version = take_until(&rest, ' ');
    const sipcheck_text code = rest.data != NULL ? take_until(&rest, ' ') : LITERAL("");
    unsigned status = 0;
    for (size_t i = 0; code.size == 3 && i < 3 && ascii_is_digit(code.data[i]); i++) {
        status = status * 10 + (unsigned)(code.data[i] - '0');
    }
    if (status < 100 || !is_http_1_from(version, status == 101 ? '1' : '0') ||
        !sipcheck_is_one_line(rest)) {
        RETURN_FAULT(HANDSHAKE, 0, "the status line is not \"HTTP/1.1 code reason\"");
    }
    response->status = (uint16_t)status;
    return NULL;
}

static fault check_acceptance(const handshake *response, const handshake *request) {
    if (!sipcheck_text_equal_nocase(sipcheck_http_header(response, "Upgrade"),
                                    LITERAL("websocket")) ||
        is_repeated(response, "Upgrade")) {
        RETURN_FAULT(UPGRADE, 0, "the 101 response upgrades to more than \"websocket\"");
    }
    const sipcheck_text accept = sipcheck_http_header(response, "Sec-WebSocket-Accept");
    if (accept.size == 0 || is_repeated(response, "Sec-WebSocket-Accept")) {
        RETURN_FAULT(ACCEPT, 0, "the 101 response must have exactly one Sec-WebSocket-Accept");
    }
    char expected[ACCEPT_SIZE];
    if (request != NULL && (!sipcheck_websocket_accept_for(request, expected) ||
                            !sipcheck_text_equal(accept, (sipcheck_text){expected, ACCEPT_SIZE}))) {
        RETURN_FAULT(ACCEPT, 0, "Sec-WebSocket-Accept does not match the request's key");
    }
    if (!sipcheck_text_equal(sipcheck_http_header(response, PROTOCOL), LITERAL("sip")) ||
        is_repeated(response, PROTOCOL)) {
        RETURN_FAULT(SUBPROTOCOL, 0, "the 101 response does not name \"sip\" alone in " PROTOCOL);
    }
    return NULL;
}

sipcheck_result sipcheck_websocket_read_response(sipcheck_websocket_handshake *response,
                                                 const void *data, size_t size,
                                                 const sipcheck_websocket_handshake *request) {
    static const sipcheck_websocket_fault not_http = {
        WS_RULE(HANDSHAKE), "the answer to the handshake is not an HTTP response", 0};
    if (!read_head(response, data, size, LITERAL("HTTP/"), &not_http)) {
        return result_of(response);
    }
    response->fault = read_status_line(response);
    if (response->fault == NULL) {
        response->fault = check_header_lines(response);
    }
    if (response->fault != NULL) {
        return SIPCHECK_MALFORMED;
    }
    if (response->status != 101) {
        return SIPCHECK_END;
    }
    const fault faults[] = {check_upgrade(response), check_acceptance(response, request),
                            check_extensions(response, request)};
    response->fault = first_fault(faults, COUNT_OF(faults));
    return result_of(response);
}
