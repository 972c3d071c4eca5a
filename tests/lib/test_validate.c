/* The rules of the message as a whole, the wording of findings, and the checks by role. */
#include "lib/messages.h"

#include "check/rules.h"

#include <stdio.h>
#include <string.h>

#define OPTIONS REQUEST("OPTIONS")
#define LINE(uri) "OPTIONS " uri " SIP/2.0\r\n"
#define START LINE("sip:b@example.com")
#define CSEQ "CSeq: 1 OPTIONS\r\n"
#define DIGEST "Digest realm=\"r\", nonce=\"n\""
#define REGISTER                                                                                   \
    "REGISTER sip:example.com SIP/2.0\r\n" VIA FROM TO CALL_ID HOPS "CSeq: 1 REGISTER\r\n"
#define STAR REGISTER "Contact: *\r\n"

/* `at` is the text at which the first finding points; NULL is the empty line. */
static const struct {
    const char *message, *rules, *at;
} cases[] = {
    {OPTIONS NO_BODY, "", NULL},
    {"", "message-empty", ""},
    {OPTIONS "k: a\rb\r\n" NO_BODY, "bare-cr", "\rb"},
    {OPTIONS "k: a\n" NO_BODY, "bare-lf", "\nContent-Length"},
    {START " s: a\r\n" VIA FROM TO CALL_ID HOPS CSEQ NO_BODY, "leading-fold", " s: a"},
    {OPTIONS "l: 0\r\n", "empty-line-missing", ""},
    {START "Via: SIP/2.0/UDP a;branch=z9hG4bK1", "empty-line-missing", ""},
    {OPTIONS "\r\n", "~content-length-omitted", NULL},
    {OPTIONS "l: 0\r\nl: 1\r\n\r\n", "content-length-conflict", "1\r\n\r\n"},
    {OPTIONS "l: 0\r\nl: 0\r\n\r\n", "header-repeated", "l: 0\r\n\r\n"},
    {OPTIONS "c: a/b\r\nl: 3\r\n\r\nab", "content-length-body", "3\r\n"},
    {OPTIONS NO_BODY "more", "~trailing-bytes", "more"},
    {OPTIONS "l: 2\r\n\r\nab", "content-type-missing", NULL},
    {OPTIONS "no colon\r\n" NO_BODY, "header-name", " colon"},
    {OPTIONS "k: a,,b\r\n" NO_BODY, "list-empty-element", ",b"},
    {OPTIONS "m: <sip:a>;x;X=1\r\n" NO_BODY, "param-repeated", "X=1"},
    {OPTIONS "m: <sip:a;lr;LR>\r\n" NO_BODY, "uri-param-repeated", "LR"},
    {OPTIONS "m: <sip:a;x>;x, <sip:b;x>;x\r\n" NO_BODY, "", NULL},
    {OPTIONS "i: c2\r\n" NO_BODY, "header-repeated", "i: c2"},
    {OPTIONS "Expires: x\r\nDate: x\r\nk: a\r\n" NO_BODY,
     "~header-not-for-method expires-syntax date-syntax", "Expires"},
    {OPTIONS "Server: a\r\n" NO_BODY, "~header-not-for-request", "Server"},
    {RESPONSE("200", "BYE") HOPS NO_BODY, "~header-not-for-response", "Max-Forwards"},
    {LINE("sip:b?s=a") VIA FROM TO CALL_ID HOPS CSEQ NO_BODY, "request-uri-headers", "?s=a"},
    {LINE("sip:b;Method=BYE") VIA FROM TO CALL_ID HOPS CSEQ NO_BODY, "request-uri-method",
     "Method"},
    {LINE("sip:b;voicexml=http://a;method=get") VIA FROM TO CALL_ID HOPS CSEQ NO_BODY, "", NULL},
    {START NO_BODY,
     "via-missing from-missing to-missing call-id-missing cseq-missing ~max-forwards-missing",
     NULL},
    {START VIA FROM TO CALL_ID HOPS "CSeq: 1 options\r\n" NO_BODY, "cseq-method", "options"},
    {START VIA FROM TO CALL_ID HOPS "CSeq: 2147483648 OPTIONS\r\n" NO_BODY, "cseq-too-large",
     "214"},
    {START VIA FROM TO CALL_ID HOPS "CSeq: 2147483647 OPTIONS\r\n" NO_BODY, "", NULL},
    {START VIA FROM TO_TAGGED CALL_ID HOPS "CSeq: 2147483648 OPTIONS\r\n" NO_BODY, "", NULL},
    {START "v: SIP/2.1/UDP a;branch=z9hG4bK1\r\n" FROM TO CALL_ID HOPS CSEQ NO_BODY, "via-protocol",
     "SIP/2.1"},
    {START
     "v: sip / 2.0 / UDP a;branch=z9hG4bK1, SIP/2.0/UDP b\r\n" FROM TO CALL_ID HOPS CSEQ NO_BODY,
     "", NULL},
    {START
     "v: SIP/2.0/UDP top, SIP/2.0/UDP b;branch=z9hG4bK1\r\n" FROM TO CALL_ID HOPS CSEQ NO_BODY,
     "~via-branch-missing", "top"},
    {START "v: SIP/2.0/UDP a;branch=Z9HG4BK1\r\n" FROM TO CALL_ID HOPS CSEQ NO_BODY, "", NULL},
    {START "v: SIP/2.0/UDP a;branch=z9hG4b1\r\n" FROM TO CALL_ID HOPS CSEQ NO_BODY,
     "~via-branch-cookie", "z9"},
    {START VIA "f: <sip:a;tag=1>\r\n" TO CALL_ID HOPS CSEQ NO_BODY, "~from-tag-missing", "tag=1>"},
    {"SIP/2.0 180 \r\n" VIA FROM TO CALL_ID CSEQ NO_BODY, "~to-tag-missing", "\r\nCall-ID"},
    {"SIP/2.0 100 \r\n" VIA FROM TO CALL_ID CSEQ NO_BODY, "", NULL},
    {STAR "Expires: 0\r\n" NO_BODY, "", NULL},
    {STAR "Expires: 1\r\n" NO_BODY, "contact-star", "*"},
    {STAR NO_BODY, "contact-star", "*"},
    {STAR CONTACT "Expires: 0\r\n" NO_BODY, "contact-star", "*"},
    {REGISTER "m: <sip:a>, *\r\nExpires: 0\r\n" NO_BODY, "contact-star", "*"},
    {REQUEST("INVITE") "m: *\r\nExpires: 0\r\n" NO_BODY, "contact-star", "*"},
    {REQUEST("INVITE") NO_BODY, "contact-missing", NULL},
    {"INVITE sip:b SIP/2.0\r\nv: SIP/2.0/UDP a;branch=1\r\n" FROM TO CALL_ID HOPS
     "CSeq: 1 INVITE\r\n" NO_BODY,
     "~via-branch-cookie ~contact-missing-rfc2543", "1\r\n"},
    {REQUEST("SUBSCRIBE") NO_BODY, "event-missing contact-missing", NULL},
    {REQUEST("SUBSCRIBE") CONTACT "o: dialog\r\n" NO_BODY, "", NULL},
    {REQUEST("NOTIFY") CONTACT NO_BODY, "event-missing subscription-state-missing", NULL},
    {REQUEST("PUBLISH") NO_BODY, "event-missing publish-body", NULL},
    {REQUEST("REFER") CONTACT NO_BODY, "refer-to-missing", NULL},
    {REQUEST("PRACK") NO_BODY, "rack-missing ~dialog-tag-missing", NULL},
    {REQUEST("UPDATE") NO_BODY, "contact-missing ~dialog-tag-missing", NULL},
    {RESPONSE("200", "INVITE") NO_BODY, "contact-missing", NULL},
    {RESPONSE("200", "CANCEL") NO_BODY, "", NULL},
    {RESPONSE("486", "INVITE") NO_BODY, "", NULL},
    {RESPONSE("202", "SUBSCRIBE") NO_BODY, "expires-missing", NULL},
    {RESPONSE("200", "PUBLISH") NO_BODY, "expires-missing sip-etag-missing", NULL},
    {RESPONSE("183", "INVITE") "Require: a, 100rel\r\n" NO_BODY, "rseq-missing", NULL},
    {RESPONSE("183", "INVITE") "Require: a\r\n" NO_BODY, "", NULL},
    {RESPONSE("401", "BYE") "Proxy-Authenticate: " DIGEST ", qop=\"auth\"\r\n" NO_BODY,
     "challenge-missing", NULL},
    {RESPONSE("401", "BYE") "WWW-Authenticate: " DIGEST ", qop=\"auth\"\r\n" NO_BODY, "", NULL},
    {RESPONSE("407", "BYE") NO_BODY, "challenge-missing", NULL},
    {RESPONSE("405", "BYE") NO_BODY, "allow-missing", NULL},
    {RESPONSE("415", "BYE") NO_BODY, "accept-missing", NULL},
    {RESPONSE("415", "BYE") "Accept-Encoding: gzip\r\n" NO_BODY, "", NULL},
    {RESPONSE("420", "BYE") NO_BODY, "unsupported-missing", NULL},
    {RESPONSE("421", "BYE") NO_BODY, "require-missing", NULL},
    {RESPONSE("422", "INVITE") NO_BODY, "min-se-missing", NULL},
    {RESPONSE("423", "REGISTER") NO_BODY, "min-expires-missing", NULL},
    {RESPONSE("469", "INFO") NO_BODY, "recv-info-missing", NULL},
    {RESPONSE("494", "REGISTER") NO_BODY, "security-server-missing", NULL},
    {OPTIONS
     "Authorization: " DIGEST
     ", username=\"u\", uri=\"sip:b@example.com\", response=\"00112233445566778899aabbccddeeff\", "
     "qop=auth, nc=00000001\r\n" NO_BODY,
     "digest-param-missing", "\r\nContent-Length"},
};

static void gives_each_message_its_findings(void **state) {
    (void)state;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const findings found = validate(parse_text(cases[i].message));
        const char *rest = cases[i].message + found.offset;
        const char *at = cases[i].at;
        const bool is_placed = at == NULL ? strstr(cases[i].message, "\r\n\r\n") + 2 == rest
                                          : strncmp(rest, at, *at ? strlen(at) : 1) == 0;
        if (strcmp(found.rules, cases[i].rules) != 0 || (*found.rules != '\0' && !is_placed)) {
            fail_msg("got '%s' at '%.12s' for\n%s", found.rules, rest, cases[i].message);
        }
    }
}

/* test_limits.c has the limits, test_index.c the stream without a length, and tests/prose/ the
 * rules from contact-omitted on. */
static void has_a_case_for_each_rule(void **state) {
    (void)state;
    for (rule_id rule = 0; rule < RULE_CONTACT_OMITTED; rule++) {
        bool is_covered = rule == RULE_MESSAGE_TOO_LARGE || rule == RULE_TOO_MANY_HEADERS ||
                          rule == RULE_NESTING_TOO_DEEP || rule == RULE_CONTENT_LENGTH_MISSING;
        for (size_t i = 0; i < COUNT_OF(cases); i++) {
            is_covered |= strstr(cases[i].rules, sipcheck_message_rules[rule].name) != NULL;
        }
        if (!is_covered) {
            fail_msg("no case for %s", sipcheck_message_rules[rule].name);
        }
    }
    const sipcheck_rule *rule = NULL;
    for (size_t i = 0; (rule = sipcheck_rule_at(i)) != NULL; i++) {
        assert_ptr_equal(sipcheck_rule_lookup(rule->name), rule);
    }
    assert_null(sipcheck_rule_lookup("no-such-rule"));
}

static void says_what_was_found_and_expected(void **state) {
    (void)state;
    static const char *const wordings[][2] = {
        {"m: <sip:*#21@a>", "'#' is not allowed in the user part of a URI / write it as %23"},
        {"m: <sip:a b@c>", "unexpected white space in the user part of a URI; expected ':', '@', "
                           "';', '?' or '>' / write it as %20"},
        {"m: <sip:a>;expires=soon",
         "unexpected 'soon' in the expires parameter; expected a number"},
        {"m: <sip:a:70000>", "70000 is out of range for a port; expected 0 to 65535"},
        {"m: <sip:a", "the Contact header ends too early; expected ':', ';', '?' or '>' / close "
                      "the URI with '>'"},
        {"m: <sip:a@2001:db8::1>",
         "the IPv6 address '2001:db8::1' needs square brackets here / put it between '[' and ']'"},
        {"v: SIP/2.0/UDP a;alias=1",
         "unexpected '=' in the alias parameter; expected ';', ',' or the end of the header"},
        {"P-Served-User: <sip:a>;sescase=both",
         "unexpected 'both' in the sescase parameter; expected 'orig' or 'term'"},
        {"X-A: \x1B[2J",
         "unexpected byte 0x1B in the text of a header; expected the end of the header"},
        {"\x1B[2J", "the line '\\x1B[2J' is no header; expected a name and ':' / write 'Name: "
                    "value', or indent the line if it continues the header above"},
    };
    for (size_t i = 0; i < COUNT_OF(wordings); i++) {
        char text[512];
        snprintf(text, sizeof text, OPTIONS "%s\r\n" NO_BODY, wordings[i][0]);
        assert_string_equal(validate(parse_text(text)).text, wordings[i][1]);
    }
}

static void admits_by_role(void **state) {
    (void)state;
    static const struct {
        const char *message;
        unsigned proxy, registrar, user_agent;
    } verdicts[] = {
        {OPTIONS NO_BODY, 0, 0, 0},
        {OPTIONS "User-Agent: a/b/c (\r\nDate: now\r\nX-A: \x01\r\n" NO_BODY, 0, 0, 0},
        {OPTIONS "m: <sip:*#21@pbx_1>\r\nRoute: <sip:a_b>,\r\n" NO_BODY, 0, 0, 0},
        {OPTIONS "m: <sip:a\r\n" NO_BODY, 0, 400, 400},
        {OPTIONS "Route: <sip:a\r\n" NO_BODY, 400, 0, 0},
        {OPTIONS "Path: <sip:a\r\n" NO_BODY, 0, 400, 0},
        {OPTIONS "l: 2\r\n\r\nab", 0, 0, 400},
        {REQUEST("REFER") CONTACT NO_BODY, 0, 0, 400},
        {OPTIONS "v: SIP/2.0/UDP a;branch=1;branch=2\r\n" NO_BODY, 400, 400, 400},
        {OPTIONS "Content-Length\v: 9\r\n" NO_BODY, 400, 400, 400},
        {OPTIONS "s: a\n" NO_BODY, 400, 400, 400},
        {START VIA FROM TO HOPS CSEQ NO_BODY, 400, 400, 400},
        {"OPTIONS sip:b SIP/3.0\r\n" VIA FROM TO CALL_ID HOPS CSEQ NO_BODY, 505, 505, 505},
    };
    for (size_t i = 0; i < COUNT_OF(verdicts); i++) {
        const unsigned expected[] = {verdicts[i].proxy, verdicts[i].registrar,
                                     verdicts[i].user_agent};
        for (sipcheck_role role = 0; role < COUNT_OF(expected); role++) {
            const sipcheck_header_set headers = sipcheck_role_headers(role);
            if (sipcheck_admit(parse_text(verdicts[i].message), &headers, NULL, NULL) !=
                expected[role]) {
                fail_msg("role %u, expected %u for\n%s", role, expected[role], verdicts[i].message);
            }
        }
    }
}

static void admits_by_the_callers_own_set(void **state) {
    (void)state;
    const sipcheck_message *message =
        parse_text(OPTIONS "Date: now\r\nRoute: <sip:a_b>\r\n" NO_BODY);
    sipcheck_header_set headers = sipcheck_role_headers(SIPCHECK_ROLE_PROXY);
    findings found = {0};
    assert_int_equal(sipcheck_admit(message, &headers, collect_finding, &found), 0);
    assert_string_equal(found.rules, "host-underscore");
    sipcheck_header_set_add(&headers, SIPCHECK_HEADER_DATE);
    assert_int_equal(sipcheck_admit(message, &headers, NULL, NULL), 400);
    sipcheck_header_set_remove(&headers, SIPCHECK_HEADER_DATE);
    assert_int_equal(sipcheck_admit(message, &headers, NULL, NULL), 0);
    headers = (sipcheck_header_set){0};
    assert_int_equal(sipcheck_admit(parse_text(START "l: x\r\n\r\n"), &headers, NULL, NULL), 400);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(gives_each_message_its_findings),
        cmocka_unit_test(has_a_case_for_each_rule),
        cmocka_unit_test(says_what_was_found_and_expected),
        cmocka_unit_test(admits_by_role),
        cmocka_unit_test(admits_by_the_callers_own_set),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
