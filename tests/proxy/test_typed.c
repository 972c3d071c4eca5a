/* Typed values, text that stands in no message, and what is read in spite of a fault. */
#include "proxy/editing.h"

#include <sipcheck/key.h>
#include <sipcheck/validate.h>

#include <string.h>

#define START "REGISTER sip:h SIP/2.0\r\n"

static editing work;

static sipcheck_value read_as(sipcheck_header_id id, const char *string) {
    sipcheck_text text = sipcheck_text_of(string);
    sipcheck_value value;
    assert_ok(sipcheck_next_value_as(&text, id, &value));
    return value;
}

static void any_text_is_read_by_a_known_grammar(void **state) {
    (void)state;
    sipcheck_text rest = TEXT(" A <sip:a@h>;q=1 , sip:b@h ");
    sipcheck_value value;
    assert_ok(sipcheck_next_value_as(&rest, SIPCHECK_HEADER_CONTACT, &value));
    assert_text(value.address.display_name, "A");
    assert_ok(sipcheck_next_value_as(&rest, SIPCHECK_HEADER_CONTACT, &value));
    assert_text(value.address.uri.user, "b");
    assert_int_equal(value.header_index, SIZE_MAX);
    assert_int_equal(sipcheck_next_value_as(&rest, SIPCHECK_HEADER_CONTACT, &value), SIPCHECK_END);
    rest = TEXT("sip:a@h\r\nX: y");
    assert_int_equal(sipcheck_next_value_as(&rest, SIPCHECK_HEADER_TO, &value), SIPCHECK_MALFORMED);
    assert_null(rest.data);
    assert_int_equal(sipcheck_next_value_as(&rest, SIPCHECK_HEADER_OTHER, &value),
                     SIPCHECK_INVALID_ARGUMENT);
}

static void numbers_and_dates(void **state) {
    (void)state;
    static const struct {
        const char *text;
        unsigned q; /* 9999 if it must be left as it is. */
    } qs[] = {{"a;q=0", 0},     {"a;Q=0.5", 500},    {"a;q=0.125", 125},
              {"a;q=1.", 1000}, {"a;q=1.001", 9999}, {"a;q=0.1234", 9999},
              {"a;q=05", 9999}, {"a;q", 9999},       {"a", 9999}};
    for (size_t i = 0; i < COUNT_OF(qs); i++) {
        const sipcheck_value value = read_as(SIPCHECK_HEADER_EVENT, qs[i].text);
        unsigned q = 9999;
        assert_int_equal(sipcheck_value_q(&value, &q) == SIPCHECK_OK, qs[i].q != 9999);
        assert_int_equal(q, qs[i].q);
    }
    uint64_t number = 0;
    sipcheck_value value =
        read_as(SIPCHECK_HEADER_REASON, "Q.850;cause=016;a=\"7\";b=1x;c=18446744073709551616");
    assert_ok(sipcheck_param_number(&value, "a", &number));
    assert_int_equal(number, 7);
    assert_ok(sipcheck_param_number(&value, "cause", &number));
    assert_int_equal(sipcheck_param_number(&value, "b", &number), SIPCHECK_MALFORMED);
    assert_int_equal(sipcheck_param_number(&value, "c", &number), SIPCHECK_MALFORMED);
    assert_int_equal(sipcheck_param_number(&value, "d", &number), SIPCHECK_END);
    assert_int_equal(number, 16);

    int64_t seconds = 0;
    assert_int_equal(sipcheck_value_date(&value, &seconds), SIPCHECK_MALFORMED);
    value = read_as(SIPCHECK_HEADER_DATE, "Tue, 29 Feb 2000 00:00:01 GMT");
    assert_ok(sipcheck_value_date(&value, &seconds));
    assert_int_equal(seconds, 951782401);
    value = read_as(SIPCHECK_HEADER_DATE, "Tue, 29 Feb 2000 00:00:01 EST");
    assert_int_equal(sipcheck_value_date(&value, &seconds), SIPCHECK_MALFORMED);
}

static void warnings_and_authentication_info(void **state) {
    (void)state;
    start_editing(&work, START "Warning: 399 [::1]:5 \r\n \"a, \\\"b\", 301 h \"\"\r\n"
                               "Authentication-Info: qop=auth, NextNonce = \"a,b\"\r\n"
                               "Authentication-Info: rspauth=\"0a\"\r\n\r\n");
    sipcheck_value value = nth_value(&work, SIPCHECK_HEADER_WARNING, 0);
    sipcheck_warning warning;
    assert_ok(sipcheck_value_warning(&value, &warning));
    assert_int_equal(warning.code.value, 399);
    assert_text(warning.agent, "[::1]:5");
    assert_text(warning.text, "\"a, \\\"b\"");
    value = nth_value(&work, SIPCHECK_HEADER_AUTHENTICATION_INFO, 0);
    assert_int_equal(sipcheck_value_warning(&value, &warning), SIPCHECK_MALFORMED);
    sipcheck_auth info;
    assert_ok(sipcheck_authentication_info(&work.message, &info));
    assert_text(info.nonce, "\"a,b\"");
    assert_text(info.response, "\"0a\"");
    assert_text(info.qop, "auth");
    assert_text(info.cnonce, NULL);
    start_editing(&work, START "\r\n");
    assert_int_equal(sipcheck_authentication_info(&work.message, &info), SIPCHECK_END);
}

static void a_bad_contact_costs_only_itself(void **state) {
    (void)state;
    static const struct {
        const char *text;
        bool is_read;
    } values[] = {{"\"a,\\\"\" <sip:a,b@h>;q=7", false},
                  {"<sip:b@h>", true},
                  {"x", false},
                  {"sip:c@h", true},
                  {"\"open, <sip:d@h>", false},
                  {"<sip:e@h>;expires=x", false}};
    start_editing(&work, START
                  "m: \"a,\\\"\" <sip:a,b@h>;q=7 ,, <sip:b@h>,x,sip:c@h, \"open, <sip:d@h>\r\n"
                  "m: <sip:e@h>;expires=x,\r\n\r\n");
    sipcheck_cursor cursor = sipcheck_values(&work.message, SIPCHECK_HEADER_CONTACT);
    sipcheck_value value;
    for (size_t i = 0; i < COUNT_OF(values); i++) {
        assert_int_equal(sipcheck_next_value_resuming(&cursor, &value),
                         values[i].is_read ? SIPCHECK_OK : SIPCHECK_MALFORMED);
        assert_text(value.text, values[i].text);
    }
    assert_int_equal(sipcheck_next_value_resuming(&cursor, &value), SIPCHECK_END);
}

static void text_is_unfolded_and_escaped(void **state) {
    (void)state;
    char out[64];
    size_t size;
    assert_ok(sipcheck_unfold(TEXT("\"Bob\"\r\n\t <sip:b@h>"), out, sizeof out, &size));
    assert_text(((sipcheck_text){out, size}), "\"Bob\" <sip:b@h>");
    static const char *const escaped[] = {"+;=&%3A%40%23%25%00", "+%3B=&%3A%40%23%25%00",
                                          "+%3B%3D&:%40%23%25%00", "+%3B%3D%26:%40%23%25%00"};
    for (sipcheck_uri_part part = 0; part < COUNT_OF(escaped); part++) {
        assert_ok(sipcheck_escape(TEXT("+;=&:@#%\0"), part, out, sizeof out, &size));
        assert_text(((sipcheck_text){out, size}), escaped[part]);
    }
    assert_int_equal(sipcheck_quote(TEXT("\""), out, 3, &size), SIPCHECK_NO_SPACE);
    assert_int_equal(size, 4);
}

static void a_header_in_a_uri_is_compared_by_its_own_rules(void **state) {
    (void)state;
    static const struct {
        const char *a, *b;
        bool is_equal;
    } pairs[] = {
        {"sip:h?Call-ID=abc", "sip:h?call-id=%61bc", true},
        {"sip:h?Call-ID=abc", "sip:h?Call-ID=ABC", false},
        {"sip:h?i=abc", "sip:h?i=ABC", false},
        {"sip:h?Replaces=c%3Bto-tag%3Da%3Bfrom-tag%3Db",
         "sip:h?Replaces=C%3Bto-tag%3Da%3Bfrom-tag%3Db", false},
        {"sip:h?Replaces=c%3Bto-tag%3Da%3Bfrom-tag%3Db",
         "sip:h?Replaces=c%3BTO-TAG%3DA%3Bfrom-tag%3Db", true},
        {"sip:h?body=a", "sip:h?body=A", false},
        {"sip:h?subject=a", "sip:h?subject=A", false},
        {"sip:h?priority=urgent", "sip:h?priority=URGENT", true},
        {"sip:h?Allow=BYE", "sip:h?Allow=bye", false},
        {"sip:h?Require=a%2Cb", "sip:h?Require=A", false},
        {"sip:h?to=sip:b%40h", "sip:h?to=sip:b%40H", true},
        {"sip:h?to=sip:b%40h", "sip:h?to=sip:B%40h", false},
    };
    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        sipcheck_uri a;
        sipcheck_uri b;
        assert_ok(sipcheck_uri_parse(sipcheck_text_of(pairs[i].a), &a));
        assert_ok(sipcheck_uri_parse(sipcheck_text_of(pairs[i].b), &b));
        if (sipcheck_uri_equal(&a, &b) != pairs[i].is_equal ||
            sipcheck_uri_equal(&b, &a) != pairs[i].is_equal) {
            fail_msg("%s and %s", pairs[i].a, pairs[i].b);
        }
    }
}

static void a_part_is_found_or_the_doubt_is_told(void **state) {
    (void)state;
#define BODY(type) START "c: " type "\r\n\r\nv=0"
#define PARTS(type, headers) START "c: " type "\r\n\r\n--b\r\n" headers "\r\n\r\nv=0\r\n--b--"
#define PART(headers) PARTS("multipart/mixed;boundary=b", headers)
    static const struct {
        const char *message;
        sipcheck_result result;
    } cases[] = {
        {BODY("application/sdp;"), SIPCHECK_OK},
        {BODY("application/sdp ;; charset"), SIPCHECK_OK},
        {PART("c: (a (b)) application/sdp (c;d); x=y (e)"), SIPCHECK_OK},
        {PARTS("multipart/mixed;;boundary=\"b\";", "c: application/sdp"), SIPCHECK_OK},
        {PARTS("multipart/mixed;boundary=b(c);boundary-x=y", "c: application/sdp"), SIPCHECK_OK},
        {BODY("text/plain (application/sdp);"), SIPCHECK_END},
        {PART("X: y"), SIPCHECK_END},
        {BODY("text/plain, application/sdp"), SIPCHECK_MALFORMED},
        {BODY("text/plain\r\nc: application/sdp"), SIPCHECK_MALFORMED},
        {START "\r\nv=0", SIPCHECK_MALFORMED},
        {PART("c: application sdp"), SIPCHECK_MALFORMED},
        {PART("c: text/plain\r\nc: application/sdp"), SIPCHECK_MALFORMED},
        {PART("Content-Type application/sdp"), SIPCHECK_MALFORMED},
        {PARTS("multipart/mixed", "c: application/sdp"), SIPCHECK_MALFORMED},
        {BODY("multipart/mixed;boundary=b\r\ne: gzip"), SIPCHECK_UNSUPPORTED},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        sipcheck_part part;
        start_editing(&work, cases[i].message);
        if (sipcheck_find_part(&work.message, "application/sdp", &part) != cases[i].result) {
            fail_msg("%s", cases[i].message);
        }
        assert_text(part.content, cases[i].result == SIPCHECK_OK ? "v=0" : NULL);
    }
}

static void count(void *context, const sipcheck_finding *finding) {
    (void)finding;
    ++*(size_t *)context;
}

#define VALID(branch)                                                                              \
    "OPTIONS sip:h SIP/2.0\r\nv: SIP/2.0/UDP h;branch=" branch "\r\nf: <sip:a@h>;tag=1\r\n"        \
    "t: <sip:h>\r\ni: c\r\nCSeq: 1 OPTIONS\r\nMax-Forwards: 70\r\nl: 0\r\n"

static void the_magic_cookie_counts_in_any_case(void **state) {
    (void)state;
    uint64_t keys[2];
    size_t findings = 0;
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        start_editing(&work, i == 0 ? VALID("z9hG4bKa") "\r\n" : VALID("Z9HG4BKa") "\r\n");
        sipcheck_validate(&work.message, count, &findings);
        assert_ok(sipcheck_key(&work.message, SIPCHECK_KEY_TRANSACTION, 1, &keys[i]));
    }
    assert_int_equal(findings, 0);
    assert_int_equal(keys[0], keys[1]);
}

static void a_newly_known_header_costs_no_admission(void **state) {
    (void)state;
    sipcheck_header_set all = {0};
    for (sipcheck_header_id id = 0; id <= SIPCHECK_HEADER_ID_MAX; id++) {
        sipcheck_header_set_add(&all, id);
    }
    start_editing(&work, VALID("z9hG4bKa") "Remote-Party-ID: <sip:h;a;a>, \"open\r\n\r\n");
    assert_int_not_equal(sipcheck_validate(&work.message, NULL, NULL), 0);
    assert_int_equal(sipcheck_admit(&work.message, &all, NULL, NULL), 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_text_is_read_by_a_known_grammar),
        cmocka_unit_test(numbers_and_dates),
        cmocka_unit_test(a_part_is_found_or_the_doubt_is_told),
        cmocka_unit_test(the_magic_cookie_counts_in_any_case),
        cmocka_unit_test(a_newly_known_header_costs_no_admission),
        cmocka_unit_test(warnings_and_authentication_info),
        cmocka_unit_test(a_bad_contact_costs_only_itself),
        cmocka_unit_test(text_is_unfolded_and_escaped),
        cmocka_unit_test(a_header_in_a_uri_is_compared_by_its_own_rules),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
