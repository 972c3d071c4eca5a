/* What the RFCs ask in prose is reported, but changes neither what is admitted nor what is read. */
#include "lib/messages.h"

#define INVITE REQUEST("INVITE")
#define OPTIONS REQUEST("OPTIONS")
#define CREDENTIALS                                                                                \
    "Authorization: Digest username=\"a\", realm=\"r\", nonce=\"n\", uri=\"sip:b\", "

/* Each has an error that the first release did not know, from another part of the checks. */
static const char *const faulty[] = {
    INVITE CONTACT CONTACT NO_BODY,
    INVITE "Contact: <tel:+15555550100;rn=555>\r\n" NO_BODY,
    INVITE CONTACT "Session-Expires: 90\r\nMin-SE: 900\r\n" NO_BODY,
    REQUEST("REGISTER") NO_BODY,
    REQUEST("PUBLISH") "Event: presence\r\n" NO_BODY,
    RESPONSE("199", "INVITE") NO_BODY,
    OPTIONS "Route: <sip:a;lr;%6Cr>\r\n" NO_BODY,
    OPTIONS "Route: <sip:a;%74tl=999>\r\n" NO_BODY,
    OPTIONS "Feature-Caps: *;+a;+a\r\n" NO_BODY,
    OPTIONS "Privacy: none;id\r\n" NO_BODY,
    OPTIONS "Contact: <sip:a>;+sip.instance=\"<1>\"\r\n" NO_BODY,
    OPTIONS "Authentication-Info: nc=00000001, nc=00000002\r\n" NO_BODY,
    OPTIONS "Transfer-Encoding: chunked\r\n" NO_BODY,
    OPTIONS CREDENTIALS "response=\"\", cnonce=\"c\"\r\n" NO_BODY,
};

static unsigned admit_by_all_headers(const sipcheck_message *message) {
    sipcheck_header_set all = {0};
    for (unsigned id = 0; id <= SIPCHECK_HEADER_ID_MAX; id++) {
        sipcheck_header_set_add(&all, (sipcheck_header_id)id);
    }
    return sipcheck_admit(message, &all, NULL, NULL);
}

static bool reads_plainly(const sipcheck_message *message) {
    bool is_plain = true;
    for (size_t index = 0; index < message->header_count; index++) {
        sipcheck_cursor values = sipcheck_line_values(message, index);
        sipcheck_value value;
        for (sipcheck_result read; (read = sipcheck_next_value(&values, &value)) != SIPCHECK_END;) {
            is_plain &= read == SIPCHECK_OK && !value.is_deviant;
        }
    }
    return is_plain;
}

static void a_broken_requirement_is_admitted_and_read(void **state) {
    (void)state;
    for (size_t i = 0; i < COUNT_OF(faulty); i++) {
        const sipcheck_message *message = parse_text(faulty[i]);
        if (sipcheck_validate(message, NULL, NULL) == 0 || admit_by_all_headers(message) != 0 ||
            !reads_plainly(message)) {
            fail_msg("not reported, refused or not read:\n%s", faulty[i]);
        }
    }
}

/* As a whole URI these would be faulty, so their parameters stay the header's. */
static void a_longer_reading_of_a_bare_uri_refuses_nothing(void **state) {
    (void)state;
    static const char *const admitted[] = {
        OPTIONS "Policy-ID: sip:a;x=y@::1\r\n" NO_BODY,
        OPTIONS "Policy-ID: https://a/b;v=1/c;x=y@::1\r\n" NO_BODY,
        OPTIONS "Trigger-Consent: sip:a;maddr=::1\r\n" NO_BODY,
        OPTIONS "Trigger-Consent: sip:a;ttl=999;x=a:b\r\n" NO_BODY,
    };
    for (size_t i = 0; i < COUNT_OF(admitted); i++) {
        assert_int_equal(admit_by_all_headers(parse_text(admitted[i])), 0);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_broken_requirement_is_admitted_and_read),
        cmocka_unit_test(a_longer_reading_of_a_bare_uri_refuses_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
