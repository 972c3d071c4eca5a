/* Edits of URIs, names, status lines, strict routes and what is inside a body. */
#include "proxy/editing.h"

#include <stdio.h>
#include <string.h>

#define assert_refused(call) assert_int_equal((call), SIPCHECK_INVALID_ARGUMENT)
#define assert_conflict(call) assert_int_equal((call), SIPCHECK_CONFLICT)
#define START(uri) "BYE " uri " SIP/2.0\r\n"

static editing work;

static void a_uri_is_edited_by_its_parts(void **state) {
    (void)state;
    sipcheck_edits *edits = start_editing(
        &work, START("sip:*31#5@a:1;x") "f: sip:a@a;tag=1\r\nt: B <tel:+1>\r\nm: sip:a@a\r\n\r\n");
    sipcheck_uri uri;
    assert_ok(sipcheck_request_uri(&work.message, &uri));
    uri.scheme = SIPCHECK_SCHEME_SIPS;
    uri.host = TEXT("2001:db8::1");
    uri.port = (sipcheck_number){0};
    assert_ok(sipcheck_edit_set_uri_param(edits, NULL, "y", ABSENT));
    assert_ok(sipcheck_edit_set_uri(edits, NULL, &uri));
    assert_ok(sipcheck_edit_remove_uri_param(edits, NULL, "x"));
    assert_conflict(sipcheck_edit_set_uri(edits, NULL, &uri));
    assert_refused(sipcheck_edit_set_uri_param(edits, NULL, "method", TEXT("BYE")));

    const sipcheck_value from = nth_value(&work, SIPCHECK_HEADER_FROM, 0);
    static const char *const bad_users[] = {"a@evil", "a:b", "a>", "#", "a\r\n b"};
    uri = from.address.uri;
    for (size_t i = 0; i < COUNT_OF(bad_users); i++) {
        uri.user = sipcheck_text_of(bad_users[i]);
        assert_refused(sipcheck_edit_set_uri(edits, &from, &uri));
    }
    uri.user = TEXT("b;c");
    uri.host = TEXT("h;maddr=evil");
    assert_refused(sipcheck_edit_set_uri(edits, &from, &uri));
    uri.host = TEXT("h");
    uri.port.value = 5070;
    assert_ok(sipcheck_edit_set_uri(edits, &from, &uri));
    assert_refused(sipcheck_edit_set_display_name(edits, &from, TEXT("\xFF")));
    assert_ok(sipcheck_edit_set_display_name(edits, &from, TEXT("A \"1\"")));
    assert_conflict(sipcheck_edit_set_display_name(edits, &from, ABSENT));
    assert_ok(sipcheck_edit_set_param(edits, &from, "tag", TEXT("2")));

    const sipcheck_value to = nth_value(&work, SIPCHECK_HEADER_TO, 0);
    uri = to.address.uri;
    uri.scheme = SIPCHECK_SCHEME_SIP;
    assert_refused(sipcheck_edit_set_uri(edits, &to, &uri));
    uri.host = TEXT("gw");
    uri.params = TEXT(";user=phone");
    assert_ok(sipcheck_edit_set_uri(edits, &to, &uri));
    assert_ok(sipcheck_edit_set_display_name(edits, &to, ABSENT));

    const sipcheck_value contact = nth_value(&work, SIPCHECK_HEADER_CONTACT, 0);
    uri = contact.address.uri;
    uri.user = ABSENT;
    assert_ok(sipcheck_edit_set_uri(edits, &contact, &uri));
    assert_string_equal(
        written(&work),
        START("sips:*31#5@[2001:db8::1];y") "f: \"A \\\"1\\\"\" <sip:b;c@h:5070>;tag=2\r\n"
                                            "t: <sip:+1@gw;user=phone>\r\nm: sip:a\r\n\r\n");
}

static void leading_parameters_go_in_any_order(void **state) {
    (void)state;
    static const char *const orders[][2] = {{"a", "b"}, {"b", "a"}};
    for (size_t i = 0; i < COUNT_OF(orders); i++) {
        sipcheck_edits *edits =
            start_editing(&work, START("sip:h") "Authorization: X a=1, b=2 , c=3\r\n\r\n");
        const sipcheck_value value = nth_value(&work, SIPCHECK_HEADER_AUTHORIZATION, 0);
        assert_ok(sipcheck_edit_remove_param(edits, &value, orders[i][0]));
        assert_ok(sipcheck_edit_remove_param(edits, &value, orders[i][1]));
        assert_refused(sipcheck_edit_remove_param(edits, &value, "c"));
        assert_ok(sipcheck_edit_set_param(edits, &value, "c", TEXT("4")));
        assert_string_equal(written(&work), START("sip:h") "Authorization: X c=4\r\n\r\n");
    }
}

static void a_reason_phrase_is_escaped(void **state) {
    (void)state;
    sipcheck_edits *edits = start_editing(&work, "SIP/2.0 503 x\r\n\r\n");
    assert_ok(sipcheck_edit_set_status(edits, 400, TEXT("Bad <From>: 5% %41 \xC3\xA9\xC3")));
    assert_string_equal(written(&work), "SIP/2.0 400 Bad %3CFrom%3E: 5%25 %41 \xC3\xA9%C3\r\n\r\n");
}

static void some_responses_have_no_record_route(void **state) {
    (void)state;
    static const char *const methods[] = {"INVITE", "SUBSCRIBE", "REGISTER", "PUBLISH", "MESSAGE"};
    for (size_t i = 0; i < COUNT_OF(methods); i++) {
        char text[128];
        snprintf(text, sizeof text,
                 "%s sip:h SIP/2.0\r\nv: SIP/2.0/UDP h\r\nRecord-Route: <sip:p;lr>\r\n\r\n",
                 methods[i]);
        assert_ok(sipcheck_edit_respond(start_editing(&work, text), 200, ABSENT, TEXT("t")));
        assert_int_equal(strstr(written(&work), "Record-Route") != NULL, i < 2);
    }
}

static void strict_routers_are_served(void **state) {
    (void)state;
    sipcheck_uri uri;
    sipcheck_edits *edits =
        start_editing(&work, START("sip:us") "Route: <sip:p;method=BYE?a=b>, <sip:q;lr>\r\n"
                                             "Route: <sip:callee>\r\ns: x\r\n\r\n");
    assert_ok(sipcheck_edit_from_strict_router(edits, &uri));
    assert_text(uri.host, "callee");
    assert_string_equal(
        written(&work),
        START("sip:callee") "Route: <sip:p;method=BYE?a=b>, <sip:q;lr>\r\ns: x\r\n\r\n");
    assert_ok(sipcheck_edit_to_strict_router(edits, &uri));
    assert_text(uri.host, "p");
    assert_conflict(sipcheck_edit_to_strict_router(edits, &uri));
    assert_string_equal(written(&work),
                        START("sip:p") "Route: <sip:q;lr>\r\nRoute: <sip:callee>\r\ns: x\r\n\r\n");

    edits = start_editing(&work, START("sip:callee;a") "Route: <sip:us;lr>,<sip:p>\r\n\r\n");
    assert_ok(sipcheck_edit_to_strict_router(edits, &uri));
    assert_text(uri.host, "us");
    assert_ok(sipcheck_edit_pop_route(edits));
    assert_ok(sipcheck_edit_remove_uri_param(edits, NULL, "a"));
    assert_ok(sipcheck_edit_set_uri_param(edits, NULL, "b", ABSENT));
    assert_ok(sipcheck_edit_to_strict_router(edits, NULL));
    assert_string_equal(written(&work), START("sip:p") "Route: <sip:callee;b>\r\n\r\n");

    edits = start_editing(&work, START("sip:us") "\r\n");
    assert_int_equal(sipcheck_edit_from_strict_router(edits, NULL), SIPCHECK_END);
    assert_ok(sipcheck_edit_set_request_uri(edits, TEXT("sip:h;method=INVITE;a")));
    assert_string_equal(written(&work), START("sip:h;a") "\r\n");
}

static sipcheck_sdp_line sdp_line(size_t number) {
    sipcheck_part sdp;
    sipcheck_sdp_line line;
    assert_ok(sipcheck_find_part(&work.message, "application/sdp", &sdp));
    for (size_t i = 0; i <= number; i++) {
        assert_ok(sipcheck_sdp_next_line(&sdp.content, &line));
    }
    return line;
}

static void sdp_is_edited_in_place(void **state) {
    (void)state;
    sipcheck_edits *edits = start_editing(
        &work, START("sip:h") "c: application/sdp\r\n\r\no=- 1 1 IN IP4 a\nc=IN IP4 224.0.0.1/9\n"
                              "m=audio 9 RTP/AVP 0 8\na=rtcp:10\nm=video 9 RTP/AVP 31\na=x");
    const sipcheck_sdp_line lines[] = {sdp_line(0), sdp_line(1), sdp_line(2),
                                       sdp_line(3), sdp_line(4), sdp_line(5)};
    static const char *const bad_hosts[] = {"", "a b", "a/1", "a\nb=AS:1", "10.0.0.256"};
    for (size_t i = 0; i < COUNT_OF(bad_hosts); i++) {
        assert_refused(
            sipcheck_edit_set_sdp_address(edits, &lines[1], sipcheck_text_of(bad_hosts[i])));
    }
    assert_ok(sipcheck_edit_set_sdp_address(edits, &lines[0], TEXT("[::1]")));
    assert_ok(sipcheck_edit_set_sdp_address(edits, &lines[1], TEXT("relay.example")));
    assert_int_equal(sipcheck_edit_set_sdp_address(edits, &lines[3], TEXT("h")), SIPCHECK_END);
    assert_ok(sipcheck_edit_set_sdp_port(edits, &lines[2], 40000));
    assert_conflict(sipcheck_edit_set_sdp_port(edits, &lines[2], 1));
    assert_refused(sipcheck_edit_replace_sdp(edits, lines[2].media.formats, TEXT("0\na=x")));
    assert_refused(sipcheck_edit_replace_sdp(edits, lines[2].media.formats, ABSENT));
    assert_ok(sipcheck_edit_replace_sdp(edits, lines[2].media.formats, TEXT("8")));
    assert_conflict(sipcheck_edit_replace_sdp(edits, lines[2].text, ABSENT));
    assert_ok(sipcheck_edit_replace_sdp(edits, lines[3].text, ABSENT));
    assert_refused(sipcheck_edit_replace_sdp(edits, lines[4].text, TEXT("m=video")));
    assert_ok(sipcheck_edit_insert_sdp(edits, lines[4].text, SIPCHECK_EDIT_SIDE_BEFORE,
                                       TEXT("a=ptime:20\r\na=sendonly")));
    assert_ok(
        sipcheck_edit_insert_sdp(edits, lines[5].text, SIPCHECK_EDIT_SIDE_AFTER, TEXT("a=y\n")));
    assert_refused(sipcheck_edit_replace_sdp(edits, work.message.request_uri, ABSENT));
    assert_conflict(sipcheck_edit_set_body(edits, ABSENT));
    assert_ok(sipcheck_edit_ensure_length(edits));
    assert_ok(sipcheck_edit_insert_header(edits, 1, "s", TEXT("x")));
    assert_string_equal(
        written(&work),
        START("sip:h") "c: application/sdp\r\ns: x\r\nContent-Length: 116\r\n\r\n"
                       "o=- 1 1 IN IP6 ::1\nc=IN IP4 relay.example\nm=audio 40000 RTP/AVP 8\n"
                       "a=ptime:20\na=sendonly\nm=video 9 RTP/AVP 31\na=x\na=y");
}

static void parts_are_edited_with_their_lengths(void **state) {
    (void)state;
#define HEAD(length) START("sip:h") "l: " length "\r\nc: multipart/mixed;boundary=b\r\n\r\n"
    sipcheck_edits *edits = start_editing(
        &work, HEAD("71") "--b\r\n\r\none\r\n--b\r\n\r\ntwo\r\n"
                          "--b\r\nc: application/sdp\r\nl: 5\r\n\r\nv=0\r\n\r\n--b--\r\n");
    sipcheck_part body;
    sipcheck_part parts[3];
    assert_ok(sipcheck_body(&work.message, &body));
    sipcheck_part_cursor cursor = sipcheck_parts(&body);
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        assert_ok(sipcheck_next_part(&cursor, &parts[i]));
    }
    assert_refused(sipcheck_edit_set_part(edits, &parts[1], TEXT("x\r\n--b\r\n\r\nmore")));
    assert_refused(sipcheck_edit_replace_sdp(edits, parts[1].content, ABSENT));
    assert_ok(sipcheck_edit_set_part(edits, &parts[1], TEXT("a --b")));
    assert_ok(
        sipcheck_edit_insert_sdp(edits, parts[2].content, SIPCHECK_EDIT_SIDE_AFTER, TEXT("s=-")));
    assert_conflict(sipcheck_edit_set_part(edits, &parts[2], ABSENT));
    assert_conflict(sipcheck_edit_remove_part(edits, &parts[1]));
    assert_ok(sipcheck_edit_remove_part(edits, &parts[0]));
    assert_string_equal(
        written(&work),
        HEAD("67") "--b\r\n\r\na --b\r\n"
                   "--b\r\nc: application/sdp\r\nl: 10\r\n\r\nv=0\r\ns=-\r\n\r\n--b--\r\n");

    sipcheck_edit_init(edits, &work.message, work.room, sizeof work.room);
    assert_ok(sipcheck_edit_remove_part(edits, &parts[2]));
    assert_ok(sipcheck_edit_remove_part(edits, &parts[1]));
    assert_refused(sipcheck_edit_remove_part(edits, &parts[0]));
    assert_string_equal(written(&work), HEAD("19") "--b\r\n\r\none\r\n--b--\r\n");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_uri_is_edited_by_its_parts),
        cmocka_unit_test(leading_parameters_go_in_any_order),
        cmocka_unit_test(a_reason_phrase_is_escaped),
        cmocka_unit_test(some_responses_have_no_record_route),
        cmocka_unit_test(strict_routers_are_served),
        cmocka_unit_test(sdp_is_edited_in_place),
        cmocka_unit_test(parts_are_edited_with_their_lengths),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
