/* Cut, binary, oversized and nested input, and no read outside it. */
#include "lib/messages.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define OPTIONS REQUEST("OPTIONS")

/* `head`, then `unit` so many times, then `tail`. */
static const parsed *parse_repeated(const char *head, const char *unit, size_t count,
                                    const char *tail, const sipcheck_options *options) {
    char *text = malloc(strlen(head) + count * strlen(unit) + strlen(tail) + 1);
    assert_non_null(text);
    char *end = stpcpy(text, head);
    for (size_t i = 0; i < count; i++) {
        end = stpcpy(end, unit);
    }
    end = stpcpy(end, tail);
    const parsed *read = parse_bytes(text, (size_t)(end - text), options);
    free(text);
    return read;
}

static unsigned admit(const parsed *read) {
    const sipcheck_header_set headers = sipcheck_role_headers(SIPCHECK_ROLE_PROXY);
    return sipcheck_admit(&read->message, &headers, NULL, NULL);
}

static void limits_the_size(void **state) {
    (void)state;
    const size_t room = SIPCHECK_DEFAULT_MAX_SIZE - strlen(OPTIONS "X-A: \r\n" NO_BODY);
    const parsed *read = parse_repeated(OPTIONS "X-A: ", "a", room, "\r\n" NO_BODY, NULL);
    assert_string_equal(validate(&read->message).rules, "");
    read = parse_repeated(OPTIONS "X-A: ", "a", room + 1, "\r\n" NO_BODY, NULL);
    assert_int_equal(read->result, SIPCHECK_OVER_LIMIT);
    assert_string_equal(validate(&read->message).rules, "message-too-large");
    assert_int_equal(admit(read), 513);

    sipcheck_options options = SIPCHECK_OPTIONS_INIT;
    for (options.max_size = 1; options.max_size < strlen(OPTIONS NO_BODY); options.max_size++) {
        read = parse_repeated(OPTIONS NO_BODY, "", 0, "", &options);
        assert_string_equal(validate(&read->message).rules, "message-too-large");
    }
    options.max_size = 300;
    assert_int_equal(parse_repeated(OPTIONS "\r\n", "a", 300, "", &options)->result,
                     SIPCHECK_OVER_LIMIT);
    assert_int_equal(parse_repeated("", "\r\n", 300, "", &options)->result, SIPCHECK_OVER_LIMIT);
    options.framing = SIPCHECK_FRAMING_STREAM;
    assert_int_equal(parse_repeated("", OPTIONS NO_BODY, 9, "", &options)->result, SIPCHECK_OK);
}

/* On both sides of each size at which the index or the screening changes its way. */
static void limits_the_headers(void **state) {
    (void)state;
    static const size_t counts[] = {54, 55, 56, 57, 58, 190, 200, 246, 247, 248, 249, 250, 1015};
    for (size_t i = 0; i < COUNT_OF(counts); i++) {
        const parsed *read =
            parse_repeated(OPTIONS, "k: a\r\n", counts[i], "s: \x01\r\ns: b\r\n" NO_BODY, NULL);
        assert_int_equal(read->result, SIPCHECK_OK);
        assert_int_equal(sipcheck_header_find(&read->message, SIPCHECK_HEADER_SUBJECT, 0),
                         6 + counts[i]);
        assert_string_equal(validate(&read->message).rules,
                            "~header-not-for-method subject-syntax header-repeated");
        read = parse_repeated("SIP/2.0 100 \r\n", "k: a\r\n", counts[i],
                              VIA FROM TO CALL_ID "CSeq: 1 A\r\n" NO_BODY, NULL);
        assert_string_equal(validate(&read->message).rules, "");
    }
    const parsed *read = parse_repeated(OPTIONS, "k: a\r\n", 1018, NO_BODY, NULL);
    assert_int_equal(read->result, SIPCHECK_OVER_LIMIT);
    assert_int_equal(read->message.header_count, SIPCHECK_DEFAULT_MAX_HEADERS);
    assert_string_equal(validate(&read->message).rules, "too-many-headers");
    assert_int_equal(admit(read), 513);
    assert_int_equal(parse_repeated(OPTIONS, "a:\r\n", 100, NO_BODY, NULL)->message.header_count,
                     107);
    assert_int_equal(parse_repeated(OPTIONS, "a\r\n", 100, NO_BODY, NULL)->message.header_count,
                     107);
}

static void limits_the_nesting(void **state) {
    (void)state;
    sipcheck_options options = SIPCHECK_OPTIONS_INIT;
    static const uint8_t limits[] = {0, 1, 255};
    for (size_t i = 0; i < 2 * COUNT_OF(limits); i++) {
        options.max_nesting = limits[i / 2];
        const size_t depth = (limits[i / 2] ? limits[i / 2] : SIPCHECK_DEFAULT_MAX_NESTING) + i % 2;
        char tail[512] = "";
        snprintf((char *)memset(tail, ')', depth) + depth, 64, "\r\n" NO_BODY);
        const parsed *read = parse_repeated(OPTIONS "User-Agent: ", "(", depth, tail, &options);
        sipcheck_value value;
        assert_string_equal(validate(&read->message).rules, i % 2 ? "nesting-too-deep" : "");
        assert_int_equal(sipcheck_first_value(&read->message, SIPCHECK_HEADER_USER_AGENT, &value),
                         i % 2 ? SIPCHECK_OVER_LIMIT : SIPCHECK_OK);
    }
    const parsed *read = parse_repeated(OPTIONS "User-Agent: ", "(", 500000, "\r\n" NO_BODY, NULL);
    assert_string_equal(validate(&read->message).rules, "nesting-too-deep");
}

static const char varied[] =
    "INVITE sip:+15550100;npdi@[2001:db8::1]:5060;user=phone SIP/2.0\r\n" VIA FROM TO CALL_ID HOPS
    "CSeq: 123456789 INVITE\r\n"
    "v: SIP/2.0/TCP a-long-host-name.of-more-than-one-window.example.com;received=192.0.2.200\r\n"
    "m: \"Zo\xC3\xAB\" <sip:a@192.0.2.1;transport=tcp>;expires=60;+sip.instance=\"<urn:ab:1>\"\r\n"
    "Authorization: Digest username=\"u\", realm=\"r\", nonce=\"n\", uri=\"sip:b\", "
    "response=\"00112233445566778899aabbccddeeff\"\r\n"
    "User-Agent: a/1 (b (c))\r\nX-A: b\r\nl: 0\r\nRoute: <sip:198.51.100.7>\r\n\r\n";

static void read_everything(const char *data, size_t size, guard_side side) {
    guarded input = guarded_copy(data, size, side);
    sipcheck_slot slots[32];
    sipcheck_message message;
    sipcheck_uri uri;
    sipcheck_parse(&message, slots, COUNT_OF(slots), input.data, size, NULL);
    sipcheck_request_uri(&message, &uri);
    assert_in_range(validate(&message).offset, 0, size);
    for (size_t i = 0; i < message.header_count; i++) {
        sipcheck_cursor cursor = sipcheck_line_values(&message, i);
        sipcheck_value value;
        while (sipcheck_next_value(&cursor, &value) != SIPCHECK_END) {
            assert_true(value.text.data >= input.data &&
                        value.text.data + value.text.size <= input.data + size);
        }
    }
    guarded_free(&input);
}

/* Every byte of every line comes to stand at each distance from the unreadable page. */
static void stays_inside_cut_input(void **state) {
    (void)state;
    static const char ending[] = "\r\n\r\n0123456789012345678901234567890123456789";
    assert_string_equal(validate(parse_text(varied)).rules, "");
    for (size_t size = 0; size < sizeof varied; size++) {
        read_everything(varied, size, GUARD_BEFORE);
        read_everything(varied + size, sizeof varied - 1 - size, GUARD_BEFORE);
        char text[sizeof varied + sizeof ending];
        memcpy(text, varied, size);
        memcpy(text + size, ending, sizeof ending);
        for (size_t more = 0; more < sizeof ending; more += more < 10 ? 1 : 5) {
            read_everything(text, size + more, GUARD_AFTER);
        }
    }
}

static void refuses_binary_input(void **state) {
    (void)state;
    uint64_t seed = 1;
    for (size_t round = 0; round < 200; round++) {
        char bytes[2048];
        const size_t size = random_below(&seed, sizeof bytes);
        for (size_t i = 0; i < size; i++) {
            bytes[i] = (char)(round == 0 ? 0 : random_next(&seed));
        }
        const parsed *read = parse_bytes(bytes, size, NULL);
        assert_int_equal(read->result, SIPCHECK_MALFORMED);
        assert_true(sipcheck_validate(&read->message, NULL, NULL) > 0);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(limits_the_size),      cmocka_unit_test(limits_the_headers),
        cmocka_unit_test(limits_the_nesting),   cmocka_unit_test(stays_inside_cut_input),
        cmocka_unit_test(refuses_binary_input),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
