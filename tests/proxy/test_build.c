#include "proxy/editing.h"

#include <sipcheck/build.h>
#include <sipcheck/key.h>

#include <stdio.h>
#include <string.h>

#define assert_refused(call) assert_int_equal((call), SIPCHECK_INVALID_ARGUMENT)
#define OUT out, sizeof out, &size
#define assert_built(call, expected)                                                               \
    do {                                                                                           \
        assert_ok(call);                                                                           \
        assert_text(((sipcheck_text){out, size}), expected);                                       \
    } while (0)

#define PARTIES "f: A\r\n <sip:a@h>;tag=1\r\ni: c\r\nCSeq: 7 INVITE\r\n"
#define VIAS "v: SIP/2.0/UDP p;branch=z9hG4bK2, SIP/2.0/UDP a;branch=z9hG4bK1\r\n"
#define CREDENTIALS "Proxy-Authorization: X a=1\r\n"
#define END "Max-Forwards: 70\r\nContent-Length: 0\r\n\r\n"

static const char invite_text[] =
    "INVITE sip:*31#@h SIP/2.0\r\n" VIAS PARTIES "t: <sip:b@h>\r\nRoute: <sip:q;lr>,<sip:r;lr>\r\n"
    "Record-Route: <sip:near;lr>;x, <sip:far>\r\nm: <sip:a@a?s=1>\r\nRequire: "
    "100rel\r\n" CREDENTIALS "c: a/b\r\n\r\nbody";

static char out[8192];
static size_t size;
static editing invite, response;

static void respond_with(const char *status, const char *more) {
    snprintf(response.written, sizeof response.written,
             "SIP/2.0 %s x\r\n" VIAS "t: <sip:b@h>;tag=2\r\n%s" PARTIES "\r\n", status, more);
    start_editing(&response, response.written);
    start_editing(&invite, invite_text);
}

static void cancel_and_ack_follow_the_invite(void **state) {
    (void)state;
#define HOP                                                                                        \
    " sip:*31#@h SIP/2.0\r\nVia: SIP/2.0/UDP p;branch=z9hG4bK2\r\nRoute: <sip:q;lr>\r\n"           \
    "Route: <sip:r;lr>\r\nFrom: A <sip:a@h>;tag=1\r\nTo: <sip:b@h>"
    respond_with("486", "");
    assert_built(sipcheck_build_cancel(&invite.message, NULL, 0, OUT),
                 "CANCEL" HOP "\r\nCall-ID: c\r\nCSeq: 7 CANCEL\r\n" END);
    const size_t needed = size;
    assert_int_equal(sipcheck_build_cancel(&invite.message, NULL, 0, NULL, 0, &size),
                     SIPCHECK_NO_SPACE);
    assert_int_equal(size, needed);
    assert_built(sipcheck_build_ack(&invite.message, &response.message, OUT),
                 "ACK" HOP ";tag=2\r\nCall-ID: c\r\nCSeq: 7 ACK\r\n" CREDENTIALS END);

    const sipcheck_param bad[] = {{TEXT("Require"), TEXT("x")},
                                  {TEXT("l"), TEXT("1")},
                                  {TEXT("Reason"), TEXT("SIP;cause=x")},
                                  {TEXT("X"), TEXT("a\r\n b")}};
    for (size_t i = 0; i < COUNT_OF(bad); i++) {
        assert_refused(sipcheck_build_cancel(&invite.message, &bad[i], 1, OUT));
        assert_int_equal(size, 0);
    }
    assert_refused(sipcheck_build_cancel(&response.message, NULL, 0, OUT));
    respond_with("200", "");
    assert_refused(sipcheck_build_ack(&invite.message, &response.message, OUT));
    respond_with("486", "CSeq: 6 INVITE\r\n");
    assert_refused(sipcheck_build_ack(&invite.message, &response.message, OUT));
    respond_with("486", "i: a b\r\n");
    assert_int_equal(sipcheck_build_ack(&invite.message, &response.message, OUT),
                     SIPCHECK_MALFORMED);
}

static sipcheck_request request_of(const char *method) {
    sipcheck_request request = SIPCHECK_REQUEST_INIT;
    request.method = sipcheck_text_of(method);
    request.via = TEXT("SIP/2.0/UDP u");
    request.branch = TEXT("z9hG4bK3");
    return request;
}

#define OWN_VIA " SIP/2.0\r\nVia: SIP/2.0/UDP u;branch=z9hG4bK3\r\n"

static void each_side_of_a_dialog_has_its_route_set(void **state) {
    (void)state;
    respond_with("200",
                 "Record-Route: <sip:near;lr>;x\r\nRecord-Route: <sip:far>\r\nm: sip:b@b\r\n");
    sipcheck_request request = request_of("ACK");
    request.cseq = 7;
    assert_built(sipcheck_build_in_dialog(&request, &invite.message, &response.message, OUT),
                 "ACK sip:far" OWN_VIA "Route: <sip:near;lr>;x\r\nRoute: <sip:b@b>\r\n"
                 "From: A <sip:a@h>;tag=1\r\nTo: <sip:b@h>;tag=2\r\nCall-ID: c\r\nCSeq: 7 "
                 "ACK\r\n" CREDENTIALS END);
#define REST                                                                                       \
    OWN_VIA "Route: <sip:near;lr>;x\r\nRoute: <sip:far>\r\nFrom: <sip:b@h>;tag=2\r\n"              \
            "To: A <sip:a@h>;tag=1\r\nCall-ID: c\r\nCSeq: 1 BYE\r\n" END
    request = request_of("BYE");
    assert_built(sipcheck_build_in_dialog(&request, &response.message, &invite.message, OUT),
                 "BYE sip:a@a" REST);
    request.uri = TEXT("sip:moved;method=BYE");
    assert_built(sipcheck_build_in_dialog(&request, &response.message, &invite.message, OUT),
                 "BYE sip:moved" REST);
    assert_refused(sipcheck_build_in_dialog(&request, &invite.message, &invite.message, OUT));

    request = request_of("BYE");
    respond_with("200", "");
    assert_int_equal(sipcheck_build_in_dialog(&request, &invite.message, &response.message, OUT),
                     SIPCHECK_MALFORMED);
    char routes[4096] = "m: sip:b\r\nRecord-Route: <sip:p>";
    for (size_t i = 0, end = strlen(routes); i < SIPCHECK_BUILD_MAX_ROUTES; i++) {
        end += (size_t)snprintf(routes + end, sizeof routes - end, ",<sip:p>\r\n") - 2;
    }
    respond_with("200", routes);
    assert_int_equal(sipcheck_build_in_dialog(&request, &invite.message, &response.message, OUT),
                     SIPCHECK_OVER_LIMIT);
}

static void note_rule(void *context, const sipcheck_finding *finding) {
    *(const char **)context = finding->rule->name;
}

static void a_new_request_is_checked_as_a_whole(void **state) {
    (void)state;
    const sipcheck_param headers[] = {{TEXT("c"), TEXT("text/plain")},
                                      {TEXT("Max-Forwards"), TEXT("5")}};
    const char *rule = NULL;
    sipcheck_request request = request_of("MESSAGE");
    request.from = TEXT("sip:a@h");
    request.tag = TEXT("1");
    request.to = TEXT("B <sip:b@h>");
    request.call_id = TEXT("c");
    request.route = TEXT("<sip:p;lr>");
    request.body = TEXT("hello");
    request.on_finding = note_rule;
    request.context = &rule;
    assert_refused(sipcheck_build_request(&request, OUT));
    assert_string_equal(rule, "content-type-missing");
    request.headers = headers;
    request.header_count = COUNT_OF(headers);
    assert_built(sipcheck_build_request(&request, OUT),
                 "MESSAGE sip:b@h" OWN_VIA "Route: <sip:p;lr>\r\nFrom: sip:a@h;tag=1\r\n"
                 "To: B <sip:b@h>\r\nCall-ID: c\r\nCSeq: 1 MESSAGE\r\nc: text/plain\r\n"
                 "Max-Forwards: 5\r\nContent-Length: 5\r\n\r\nhello");
    sipcheck_text *const texts[] = {&request.method, &request.via,     &request.branch,
                                    &request.uri,    &request.from,    &request.tag,
                                    &request.to,     &request.call_id, &request.route};
    for (size_t i = 0; i < COUNT_OF(texts) * 2; i++) {
        char bad[64];
        const sipcheck_text good = *texts[i / 2];
        snprintf(bad, sizeof bad, "%.*s%s", SIPCHECK_PRINTF_ARGS(good), i % 2 ? "\r\ns: x" : ", x");
        *texts[i / 2] = sipcheck_text_of(bad);
        assert_refused(sipcheck_build_request(&request, OUT));
        *texts[i / 2] = good;
    }
}

static void values_are_built_from_their_views(void **state) {
    (void)state;
    sipcheck_value value;
    sipcheck_text text = TEXT("sip:a@h ;expires=60; x = \"1\";q=0.5");
    assert_ok(sipcheck_next_value_as(&text, SIPCHECK_HEADER_CONTACT, &value));
    value.address.expires.value = 7;
    assert_built(sipcheck_build_value(SIPCHECK_HEADER_CONTACT, &value, OUT),
                 "<sip:a@h>;q=0.5;expires=7;x=\"1\"");
    value.address.q = TEXT("1;y");
    assert_refused(sipcheck_build_value(SIPCHECK_HEADER_CONTACT, &value, OUT));
    value.address.q = ABSENT;
    value.address.display_name = TEXT("<sip:evil>;a=\"");
    assert_refused(sipcheck_build_value(SIPCHECK_HEADER_CONTACT, &value, OUT));

    value = (sipcheck_value){
        .via = {.transport = TEXT("TCP"), .host = TEXT("::1"), .port.value = 1, .has_rport = true}};
    assert_built(sipcheck_build_value(SIPCHECK_HEADER_VIA, &value, OUT),
                 "SIP/2.0/TCP [::1]:1;rport");
    value.via.host = TEXT("h;maddr=evil");
    value.via.port.value = 0;
    assert_refused(sipcheck_build_value(SIPCHECK_HEADER_VIA, &value, OUT));
    value = (sipcheck_value){0};
    assert_built(sipcheck_build_value(SIPCHECK_HEADER_EXPIRES, &value, OUT), "0");
    assert_int_equal(sipcheck_build_value(SIPCHECK_HEADER_SUBJECT, &value, OUT),
                     SIPCHECK_UNSUPPORTED);

    sipcheck_uri uri = {.scheme = SIPCHECK_SCHEME_SIP, .host = TEXT("h"), .headers = TEXT("a=b")};
    assert_built(sipcheck_build_uri(&uri, OUT), "sip:h?a=b");
    uri.params = TEXT(";x@evil");
    assert_refused(sipcheck_build_uri(&uri, OUT));
}

static uint64_t loop_key(const char *text) {
    uint64_t key;
    start_editing(&invite, text);
    assert_ok(sipcheck_key(&invite.message, SIPCHECK_KEY_LOOP, 1, &key));
    return key;
}

static void a_loop_is_told_from_a_spiral(void **state) {
    (void)state;
#define TO(uri, more) "INVITE " uri " SIP/2.0\r\n" more PARTIES "\r\n"
    const uint64_t key = loop_key(TO("sip:b@h;a;b", "Route: <sip:p>,<sip:q>\r\n"));
    assert_int_equal(key, UINT64_C(0xA23CECDFCE4E64C5)); /* In every release. */
    assert_int_equal(key,
                     loop_key(TO("sip:%62@H;B;a", VIAS "Route: <sip:p>\r\nRoute: <sip:Q>\r\n")));
    assert_int_not_equal(key, loop_key(TO("sip:c@h;a;b", "Route: <sip:p>,<sip:q>\r\n")));
    assert_int_not_equal(key, loop_key(TO("sip:b@h;a", "Route: <sip:p>,<sip:q>\r\n")));
    assert_int_not_equal(key, loop_key(TO("sip:b@h;a;b", "Route: <sip:q>,<sip:p>\r\n")));
    start_editing(&invite,
                  TO("sip:h", "v: faulty, SIP/2.0/UDP p;branch=z9hG4bK1.00000000000000AB\r\n"));
    assert_true(sipcheck_key_has_looped(&invite.message, 0xAB));
    assert_false(sipcheck_key_has_looped(&invite.message, 0xB));
}

static uint64_t aor_key(const char *text) {
    sipcheck_uri uri;
    assert_ok(sipcheck_uri_parse(sipcheck_text_of(text), &uri));
    return sipcheck_key_of_aor(&uri, 1);
}

static void an_address_of_record_has_one_key(void **state) {
    (void)state;
    const uint64_t key = aor_key("sip:+a@h");
    assert_int_equal(key, UINT64_C(0xEFF01EB2C047FF5D)); /* In every release. */
    assert_int_equal(key, aor_key("SIPS:%2B%61:pw@H;user=phone?s=1"));
    assert_int_not_equal(key, aor_key("sip:+A@h"));
    assert_int_not_equal(key, aor_key("sip:+a@h:5060"));
    assert_int_equal(aor_key("tel:+1-555"), aor_key("tel:+1555"));
    assert_int_not_equal(aor_key("im:a@h"), aor_key("pres:a@h"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(cancel_and_ack_follow_the_invite),
        cmocka_unit_test(each_side_of_a_dialog_has_its_route_set),
        cmocka_unit_test(a_new_request_is_checked_as_a_whole),
        cmocka_unit_test(values_are_built_from_their_views),
        cmocka_unit_test(a_loop_is_told_from_a_spiral),
        cmocka_unit_test(an_address_of_record_has_one_key),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
