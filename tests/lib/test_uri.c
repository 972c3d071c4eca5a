#include "lib/messages.h"

#include <stdio.h>
#include <string.h>

static sipcheck_uri uri_of(const char *text) {
    sipcheck_uri uri;
    assert_int_equal(sipcheck_uri_parse(sipcheck_text_of(text), &uri), SIPCHECK_OK);
    return uri;
}

static void reads_every_part(void **state) {
    (void)state;
    static const char text[] = "SIPS:a%40b;c:pw@[::1]:05061;%6Cr;x=1?h=1&i=";
    guarded input = guarded_copy(text, strlen(text), GUARD_AFTER);
    sipcheck_uri uri;
    sipcheck_param param;
    assert_int_equal(sipcheck_uri_parse((sipcheck_text){input.data, input.size}, &uri),
                     SIPCHECK_OK);
    assert_int_equal(uri.scheme, SIPCHECK_SCHEME_SIPS);
    assert_text(uri.text, text);
    assert_text(uri.user, "a%40b;c");
    assert_text(uri.password, "pw");
    assert_text(uri.host, "[::1]");
    assert_text(uri.port.text, "05061");
    assert_int_equal(uri.port.value, 5061);
    assert_text(uri.params, ";%6Cr;x=1");
    assert_true(sipcheck_uri_find_param(&uri, "LR", &param));
    assert_text(param.value, NULL);
    assert_false(sipcheck_uri_find_param(&uri, "c", NULL));
    assert_true(sipcheck_uri_next_header(&uri.headers, &param));
    assert_text(param.value, "1");
    assert_true(sipcheck_uri_next_header(&uri.headers, &param));
    assert_text(param.value, "");
    assert_false(sipcheck_uri_next_header(&uri.headers, &param));
    guarded_free(&input);
}

static void a_host_is_not_left_behind_as_a_user(void **state) {
    (void)state;
    const sipcheck_uri uri = uri_of("sip:example.com:5060");
    assert_text(uri.user, NULL);
    assert_text(uri.password, NULL);
    assert_false(uri.is_deviant);
    assert_true(uri_of("sip:*21#@pbx_1").is_deviant);
}

static void refuses_what_is_no_uri(void **state) {
    (void)state;
    static const char *const cases[] = {"",           "sip:",        "sip:a b",         "sip:a\r\n",
                                        "<sip:a>",    "sip:a:65536", "sip:2001:db8::1", "tel:+",
                                        "example.com"};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        sipcheck_uri uri;
        assert_int_equal(sipcheck_uri_parse(sipcheck_text_of(cases[i]), &uri), SIPCHECK_MALFORMED);
        assert_text(uri.host, NULL);
        assert_false(sipcheck_uri_equal(&uri, &uri));
    }
}

static void reads_the_request_uri(void **state) {
    (void)state;
    sipcheck_uri uri;
    assert_int_equal(sipcheck_request_uri(parse_text(REQUEST("BYE") NO_BODY), &uri), SIPCHECK_OK);
    assert_text(uri.host, "example.com");
    assert_int_equal(sipcheck_request_uri(parse_text("BYE sip:a b SIP/2.0\r\n" NO_BODY), &uri),
                     SIPCHECK_MALFORMED);
    assert_int_equal(sipcheck_request_uri(parse_text(RESPONSE("200", "BYE") NO_BODY), &uri),
                     SIPCHECK_END);
}

static void compares_by_the_rfcs(void **state) {
    (void)state;
    static const struct {
        const char *a, *b;
        bool equal;
    } cases[] = {
        {"sip:%62ea@Example.COM;Transport=TCP", "SIP:bea@example.com;transport=tcp", true},
        {"sip:Bea@h", "sip:bea@h", false},
        {"sip:a@h", "sips:a@h", false},
        {"sip:a@h", "sip:h", false},
        {"sip:a:@h", "sip:a@h", false},
        {"sip:a:X@h", "sip:a:x@h", false},
        {"sip:a%3bb@h", "sip:a%3Bb@h", true},
        {"sip:a%3Bb@h", "sip:a;b@h", false},
        {"sip:a%00b@h", "sip:a%00c@h", false},
        {"sip:h", "sip:h:5060", false},
        {"sip:h", "sip:h:0", false},
        {"sip:h:05060", "sip:h:5060", true},
        {"sip:[2001:DB8::1]", "sip:[2001:db8:0:0:0:0:0:01]", true},
        {"sip:[::ffff:192.0.2.1]", "sip:[::ffff:c000:201]", true},
        {"sip:[::1]", "sip:[::2]", false},
        {"sip:h;a=1", "sip:h;b=2", true},
        {"sip:h;a=1;b=2", "sip:h;b=2;a=1", true},
        {"sip:h;a=1", "sip:h;a=2", false},
        {"sip:h;a", "sip:h;a=1", false},
        {"sip:h;user=ip", "sip:h", false},
        {"sip:h;ttl=1", "sip:h", false},
        {"sip:h;maddr=m", "sip:h", false},
        {"sip:h;method=INVITE", "sip:h", false},
        {"sip:h;method=INVITE", "sip:h;method=invite", false},
        {"sip:h;transport=udp", "sip:h", false},
        {"sip:h?a=1&b=%32", "sip:h?B=2&a=1", true},
        {"sip:h?a=1", "sip:h", false},
        {"sip:h?a=1", "sip:h?a=2", false},
        {"tel:+1-555-(0100)", "tel:+1555.0100", true},
        {"tel:+15550100", "tel:+15550101", false},
        {"tel:+1;ext=1-2;a=B", "tel:+1;A=b;ext=12", true},
        {"tel:+1;a=1", "tel:+1", false},
        {"tel:7A;phone-context=+1-5", "tel:7a;phone-context=+15", true},
        {"tel:7;phone-context=a.b", "tel:7;phone-context=ab", false},
        {"URN:service:sos", "urn:service:sos", true},
        {"urn:service:SOS", "urn:service:sos", false},
        {"im:a@b", "pres:a@b", false},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const sipcheck_uri a = uri_of(cases[i].a);
        const sipcheck_uri b = uri_of(cases[i].b);
        if (sipcheck_uri_equal(&a, &b) != cases[i].equal ||
            sipcheck_uri_equal(&b, &a) != cases[i].equal) {
            fail_msg("%s and %s", cases[i].a, cases[i].b);
        }
    }
}

static void compares_very_long_lists_as_written(void **state) {
    (void)state;
    char text[1024] = "sip:h";
    const sipcheck_uri plain = uri_of("sip:h");
    for (int count = 1; count <= SIPCHECK_MAX_COMPARED_PARAMS + 1; count++) {
        snprintf(text + strlen(text), sizeof text - strlen(text), ";p%d", count);
        const sipcheck_uri uri = uri_of(text);
        assert_true(sipcheck_uri_equal(&uri, &uri));
        assert_int_equal(sipcheck_uri_equal(&uri, &plain), count <= SIPCHECK_MAX_COMPARED_PARAMS);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reads_every_part),
        cmocka_unit_test(a_host_is_not_left_behind_as_a_user),
        cmocka_unit_test(refuses_what_is_no_uri),
        cmocka_unit_test(reads_the_request_uri),
        cmocka_unit_test(compares_by_the_rfcs),
        cmocka_unit_test(compares_very_long_lists_as_written),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
