#include "frames.h"

#include <stdlib.h>
#include <string.h>

/* RFC 7118 section 4.1 */
static const char good_request[] = "GET / HTTP/1.1\r\n"
                                   "Host: sip-ws.example.com\r\n"
                                   "Upgrade: websocket\r\n"
                                   "Connection: Upgrade\r\n"
                                   "Sec-WebSocket-Key: dGhlIHNhbXBsZSBub25jZQ==\r\n"
                                   "Origin: http://www.example.com\r\n"
                                   "Sec-WebSocket-Protocol: sip\r\n"
                                   "Sec-WebSocket-Version: 13\r\n\r\n";
static const char good_response[] = "HTTP/1.1 101 Switching Protocols\r\n"
                                    "Upgrade: websocket\r\n"
                                    "Connection: Upgrade\r\n"
                                    "Sec-WebSocket-Accept: s3pPLMBiTxaQ9kYGzzhZRbK+xOo=\r\n"
                                    "Sec-WebSocket-Protocol: sip\r\n\r\n";

typedef struct change {
    const char *from, *to;
    const char *rule; /* Without "websocket-". NULL if the result is valid. */
} change;

#define ADD(line) "\r\n\r\n", "\r\n" line "\r\n\r\n"

static const change request_changes[] = {
    {"GET /", "GET /ws?token=a%20b", NULL},
    {"GET /", "GET HTTPS://example.com/ws", NULL},
    {"Upgrade: websocket", "upgrade:\tWebSocket ", NULL},
    {"Connection: Upgrade", "Connection: keep-alive, upgrade", NULL},
    {"Protocol: sip", "Protocol: msrp,, sip", NULL},
    {"Protocol: sip", "Protocol: msrp\r\nSec-WebSocket-Protocol: sip", NULL},
    {"Origin", "X-Origin", NULL},
    {ADD("Sec-WebSocket-Extensions: permessage-deflate; a; b = \"1\\0\", x"), NULL},
    {"GET", "POST", "handshake"},
    {"GET /", "GET ", "handshake"},
    {"GET /", "GET /#top", "handshake"},
    {"GET /", "GET ?a", "handshake"},
    {"GET /", "GET http:///ws", "handshake"},
    {"GET /", "GET http://a#b/ws", "handshake"},
    {"GET /", "GET http://\x1b/ws", "handshake"},
    {"GET /", "GET http://a@b/ws", "handshake"},
    {"/ HTTP/1.1\r\nHost", "http://a/ HTTP/1.1\r\nX-Host", "handshake"},
    {" HTTP/1.1", "", "handshake"},
    {"HTTP/1.1", "HTTP/1.0", "handshake"},
    {"Host", "X-Host", "handshake"},
    {"Host:", "Host :", "handshake"},
    {"websocket\r\n", "websocket\n", "handshake"},
    {"websocket\r\n", "websocket\r", "handshake"},
    {ADD("Host: other.example.com"), "handshake"},
    {ADD("Origin: http://other.example.com"), "handshake"},
    {ADD(" folded: line"), "handshake"},
    {ADD("no-colon"), "handshake"},
    {ADD("X: \x1b[2J"), "handshake"},
    {"Upgrade: websocket", "Upgrade: h2c", "upgrade"},
    {"Connection: Upgrade", "Connection: Upgraded", "upgrade"},
    {"Version: 13", "Version: 8", "version"},
    {"Version: 13", "Version: 013", "version"},
    {"-Key", "-Key1", "key"},
    {"ZQ==", "ZQ", "key"},
    {"ZQ==", "ZQA=", "key"},
    {ADD("Sec-WebSocket-Key: dGhlIHNhbXBsZSBub25jZQ=="), "key"},
    {"-Protocol", "-Other", "subprotocol"},
    {"Protocol: sip", "Protocol: SIP", "subprotocol"},
    {"Protocol: sip", "Protocol: sips", "subprotocol"},
    {"Protocol: sip", "Protocol: sip;v=2", "subprotocol"},
    {ADD("Sec-WebSocket-Extensions: a; b=\"c d\""), "extension"},
    {ADD("Sec-WebSocket-Extensions: a; b=\"c\\\""), "extension"},
    {ADD("Sec-WebSocket-Extensions: a;"), "extension"},
};

static const change response_changes[] = {
    {" Switching Protocols", " ", NULL},
    {"Upgrade: websocket", "UPGRADE: WebSocket", NULL},
    {"HTTP/1.1", "SIP/2.0", "handshake"},
    {"HTTP/1.1", "HTTP/1.0", "handshake"},
    {"101", "1010", "handshake"},
    {"101", "10x", "handshake"},
    {"Upgrade: websocket", "Upgrade: websocket, h2c", "upgrade"},
    {"Connection: Upgrade", "Connection: close", "upgrade"},
    {"-Accept", "-Other", "accept"},
    {"xOo=", "xoo=", "accept"},
    {ADD("Sec-WebSocket-Accept: s3pPLMBiTxaQ9kYGzzhZRbK+xOo="), "accept"},
    {"-Protocol", "-Other", "subprotocol"},
    {"Protocol: sip", "Protocol: sip, msrp", "subprotocol"},
    {ADD("Sec-WebSocket-Extensions: permessage-deflate"), "extension"},
};

static byte_list changed(const char *original, const char *from, const char *to) {
    const char *at = strstr(original, from);
    assert_non_null(at);
    byte_list text = {0};
    list_add(&text, original, (size_t)(at - original));
    list_add(&text, to, strlen(to));
    list_add(&text, at + strlen(from), strlen(at + strlen(from)));
    return text;
}

static sipcheck_websocket_handshake request_of(const char *text) {
    sipcheck_websocket_handshake request = {0};
    sipcheck_websocket_read_request(&request, text, strlen(text));
    return request;
}

/* The bytes come `step` at a time, each time at a new place against an unreadable page. */
static void check_change(const char *original, const change *edit, size_t step) {
    const sipcheck_websocket_handshake request = request_of(good_request);
    const byte_list text = changed(original, edit->from, edit->to);
    sipcheck_websocket_handshake head = {0};
    sipcheck_result result = SIPCHECK_NEED_MORE;
    for (size_t size = text.size % step; result == SIPCHECK_NEED_MORE && size <= text.size;
         size += step) {
        guarded copy = guarded_copy(text.data, size, GUARD_AFTER);
        result = original == good_request
                     ? sipcheck_websocket_read_request(&head, copy.data, size)
                     : sipcheck_websocket_read_response(&head, copy.data, size, &request);
        guarded_free(&copy);
    }
    const char *found = head.fault != NULL ? head.fault->rule->name + strlen("websocket-") : "none";
    if (strcmp(found, edit->rule != NULL ? edit->rule : "none") != 0) {
        fail_msg("\"%s\" to \"%s\": %s", edit->from, edit->to, found);
    }
    assert_int_equal(result, edit->rule != NULL ? SIPCHECK_MALFORMED : SIPCHECK_OK);
    free(text.data);
}

static void reads_changed_handshakes(void **state) {
    (void)state;
    for (size_t i = 0; i < COUNT_OF(request_changes); i++) {
        check_change(good_request, &request_changes[i], i == 0 ? 1 : 1 + 7 * i);
    }
    for (size_t i = 0; i < COUNT_OF(response_changes); i++) {
        check_change(good_response, &response_changes[i], 1 + 7 * i);
    }
}

static void splits_the_target(void **state) {
    (void)state;
    static const struct {
        const char *start, *host, *path, *query;
    } cases[] = {
        {"GET /a/b", "sip-ws.example.com", "/a/b", NULL},
        {"GET /?", "sip-ws.example.com", "/", ""},
        {"GET /a?b=http://c/?d", "sip-ws.example.com", "/a", "b=http://c/?d"},
        {"GET http://o", "o", "/", NULL},
        {"GET http://o?a/b", "o", "/", "a/b"},
        {"GET HTTPS://[::1]:8443/ws?a@b", "[::1]:8443", "/ws", "a@b"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const byte_list text = changed(good_request, "GET /", cases[i].start);
        sipcheck_websocket_handshake request = {0};
        assert_int_equal(sipcheck_websocket_read_request(&request, text.data, text.size),
                         SIPCHECK_OK);
        assert_text(request.host, cases[i].host);
        assert_text(request.path, cases[i].path);
        assert_text(request.query, cases[i].query);
        free(text.data);
    }
}

static void a_struct_reads_one_handshake_after_another(void **state) {
    (void)state;
    static const char refusal[] = "HTTP/1.1 401 Unauthorized\r\n\r\n";
    static const char bare_lf[] = "HTTP/1.1 401\r\n\nX: a long line\r\n\r\n";
    sipcheck_websocket_handshake head = {0};
    assert_int_equal(sipcheck_websocket_read_response(&head, good_response, 100, NULL),
                     SIPCHECK_NEED_MORE);
    assert_int_equal(
        sipcheck_websocket_read_response(&head, good_response, strlen(good_response), NULL),
        SIPCHECK_OK);
    assert_int_equal(sipcheck_websocket_read_response(&head, refusal, 20, NULL),
                     SIPCHECK_NEED_MORE);
    assert_int_equal(sipcheck_websocket_read_response(&head, refusal, strlen(refusal), NULL),
                     SIPCHECK_END);
    assert_int_equal(sipcheck_websocket_read_response(&head, bare_lf, strlen(bare_lf), NULL),
                     SIPCHECK_MALFORMED);
}

static void a_handshake_has_a_limit(void **state) {
    (void)state;
    static char text[SIPCHECK_WEBSOCKET_MAX_HANDSHAKE + 1] = "GET /";
    memset(text + 5, 'x', sizeof text - 6);
    sipcheck_websocket_handshake request = {0};
    assert_int_equal(sipcheck_websocket_read_request(&request, text, sizeof text - 2),
                     SIPCHECK_NEED_MORE);
    assert_int_equal(sipcheck_websocket_read_request(&request, text, sizeof text - 1),
                     SIPCHECK_OVER_LIMIT);
    assert_int_equal(request.fault->code, 431);
}

#define HEADER(name, value)                                                                        \
    { BYTES(name), BYTES(value) }
static const uint8_t *const nonce = (const uint8_t *)"the sample nonce";

/* RFC 7118 section 7 */
static void challenges_and_accepts(void **state) {
    (void)state;
    static const sipcheck_param headers[] = {
        HEADER("Host", "example.com"), HEADER("Origin", "https://www.example.com"),
        HEADER("Cookie", "xid=1; flag; id=a=b"), HEADER("Cookie", "empty=")};
    char sent[400];
    size_t size = 0;
    sipcheck_websocket_handshake request;
    assert_int_equal(sipcheck_websocket_write_request(&request, sipcheck_text_of("/ws?a"), nonce,
                                                      headers, 4, sent, sizeof sent, &size),
                     SIPCHECK_OK);
    assert_text(request.path, "/ws");
    assert_text(request.query, "a");
    assert_text(request.host, "example.com");
    assert_text(request.origin, "https://www.example.com");
    assert_text(sipcheck_websocket_cookie(&request, "id"), "a=b");
    assert_text(sipcheck_websocket_cookie(&request, "empty"), "");
    assert_text(sipcheck_websocket_cookie(&request, "flag"), NULL);

    static const sipcheck_param challenges[] = {
        HEADER("WWW-Authenticate", "Digest realm=\"a\", nonce=\"b\""),
        HEADER("WWW-Authenticate", "Basic realm=\"a\"")};
    char answer[400] = {0};
    sipcheck_websocket_handshake response = {0};
    assert_int_equal(sipcheck_websocket_write_response(&request, 401, challenges, 2, answer,
                                                       sizeof answer, &size),
                     SIPCHECK_OK);
    assert_int_equal(sipcheck_websocket_read_response(&response, answer, size, &request),
                     SIPCHECK_END);
    assert_int_equal(response.status, 401);
    size_t position = 0;
    sipcheck_text value;
    for (size_t i = 0; i < 2; i++) {
        assert_true(
            sipcheck_websocket_next_header(&response, "www-authenticate", &position, &value));
        assert_text(value, challenges[i].value.data);
    }
    assert_false(sipcheck_websocket_next_header(&response, "www-authenticate", &position, &value));

    memset(answer, 0, sizeof answer);
    assert_int_equal(
        sipcheck_websocket_write_response(&request, 101, NULL, 0, answer, sizeof answer, &size),
        SIPCHECK_OK);
    assert_non_null(strstr(answer, "\r\nSec-WebSocket-Accept: s3pPLMBiTxaQ9kYGzzhZRbK+xOo=\r\n"));
    response = (sipcheck_websocket_handshake){0};
    assert_int_equal(sipcheck_websocket_read_response(&response, answer, sizeof answer, &request),
                     SIPCHECK_OK);
    assert_int_equal(response.text.size, size);
}

static void another_version_is_told_ours(void **state) {
    (void)state;
    const byte_list text = changed(good_request, "Version: 13", "Version: 25");
    const sipcheck_websocket_handshake request = request_of(text.data);
    char answer[200] = {0};
    size_t size = 0;
    assert_int_equal(
        sipcheck_websocket_write_response(&request, 101, NULL, 0, answer, sizeof answer, &size),
        SIPCHECK_INVALID_ARGUMENT);
    assert_int_equal(
        sipcheck_websocket_write_response(&request, request.fault->code, NULL, 0, NULL, 0, &size),
        SIPCHECK_NO_SPACE);
    assert_int_equal(sipcheck_websocket_write_response(&request, request.fault->code, NULL, 0,
                                                       answer, size, &size),
                     SIPCHECK_OK);
    assert_ptr_equal(strstr(answer, "HTTP/1.1 426 "), answer);
    assert_non_null(strstr(answer, "\r\nSec-WebSocket-Version: 13\r\n"));
    free(text.data);
}

static void writes_no_invalid_request(void **state) {
    (void)state;
    static const struct {
        const char *path;
        sipcheck_param header;
    } examples[] = {
        {"/", HEADER("Origin", "no host")},
        {"/", HEADER("Host", "a\r\nCookie: b")},
        {"/", HEADER("Host: a\r\nCookie", "b")},
        {"/ HTTP/1.1\r\nCookie: b", HEADER("Host", "a")},
        {"", HEADER("Host", "a")},
    };
    for (size_t i = 0; i < COUNT_OF(examples); i++) {
        char out[400];
        size_t size = 1;
        sipcheck_websocket_handshake request;
        assert_int_equal(
            sipcheck_websocket_write_request(&request, sipcheck_text_of(examples[i].path), nonce,
                                             &examples[i].header, 1, out, sizeof out, &size),
            SIPCHECK_INVALID_ARGUMENT);
        assert_int_equal(size, 0);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reads_changed_handshakes),
        cmocka_unit_test(splits_the_target),
        cmocka_unit_test(a_struct_reads_one_handshake_after_another),
        cmocka_unit_test(a_handshake_has_a_limit),
        cmocka_unit_test(challenges_and_accepts),
        cmocka_unit_test(another_version_is_told_ours),
        cmocka_unit_test(writes_no_invalid_request),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
