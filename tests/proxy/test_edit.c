#include "proxy/editing.h"

#include <stdio.h>
#include <string.h>

#define START "INVITE sip:a@b SIP/2.0\r\n"
#define VIA "Via: SIP/2.0/UDP "
#define CHARGING "P-Charging-Function-Addresses: "
#define REFUSED SIPCHECK_INVALID_ARGUMENT

typedef enum action {
    SET_PARAM,
    REMOVE_PARAM,
    SET_URI_PARAM,
    REMOVE_URI_PARAM,
    INSERT_AFTER,
    REPLACE_VALUE,
    REMOVE_VALUE,
    REPLACE_HEADER,
    INSERT_HEADER,
    SET_RECEIVED,
    DECREMENT,
    PUSH_VIA,
    RECORD_ROUTE
} action;

/* One action on the first value of `lines`. With no `expected` lines, they must stay the same. */
// NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): in the order that reads best
static const struct edit_case {
    const char *lines;
    action action;
    const char *name, *text, *expected;
    sipcheck_result result;
} cases[] = {
    {"t: sip:a@b", SET_PARAM, "tag", "1", "t: sip:a@b;tag=1", 0},
    {"t: <sip:a@b> ; TAG = 0 ;x", SET_PARAM, "tag", "1", "t: <sip:a@b> ; tag=1 ;x", 0},
    {"t: <sip:a@b>;x=1;y;x=2", SET_PARAM, "x", NULL, "t: <sip:a@b>;x;y", 0},
    {"t: <sip:a@b>", SET_PARAM, "x", "\"a;b, c\"", "t: <sip:a@b>;x=\"a;b, c\"", 0},
    {"Authorization: Digest realm=\"a\"", SET_PARAM, "nc", "00000001",
     "Authorization: Digest realm=\"a\", nc=00000001", 0},
    {"m: <sip:a@b>", SET_PARAM, "x", "1;y", NULL, REFUSED},
    {"m: <sip:a@b>", SET_PARAM, "x", "1,<sip:c@d>", NULL, REFUSED},
    {"m: <sip:a@b>", SET_PARAM, "x", "\"1\r\n 2\"", NULL, REFUSED},
    {"m: <sip:a@b>;x;y=\"1\"", SET_PARAM, "x", "\"", NULL, REFUSED},
    {"m: <sip:a@b>", SET_PARAM, "x;y", NULL, NULL, REFUSED},
    {"m: <sip:a@b>", SET_PARAM, "", NULL, NULL, REFUSED},
    {"m: <sip:a@b>", SET_PARAM, "q", "7", NULL, REFUSED},
    {"i: a@b", SET_PARAM, "x", "1", NULL, REFUSED},
    {"t: <sip:a@b> ;\r\n x = 1 ;y", REMOVE_PARAM, "X", NULL, "t: <sip:a@b> ;y", 0},
    {"t: <sip:a@b;x>", REMOVE_PARAM, "x", NULL, NULL, SIPCHECK_END},
    {"Authorization: Digest a=1, b=2", REMOVE_PARAM, "a", NULL, "Authorization: Digest b=2", 0},
    {"Authorization: Digest a=1, b=2", REMOVE_PARAM, "b", NULL, "Authorization: Digest a=1", 0},
    {"Authorization: Digest a=1", REMOVE_PARAM, "a", NULL, NULL, REFUSED},
    {CHARGING "ccf=a; ccf=b; ecf=c", REMOVE_PARAM, "ccf", NULL, CHARGING "ecf=c", 0},
    {CHARGING "ccf=a;ecf=c ; ccf=b", REMOVE_PARAM, "ccf", NULL, CHARGING "ecf=c", 0},
    {CHARGING "ccf=a; ccf=b\r\ns: x", REMOVE_PARAM, "ccf", NULL, "s: x", 0},
    {CHARGING "ccf=a; ccf=b", SET_PARAM, "ccf", "c", CHARGING "ccf=c", 0},
    {"Replaces: c;to-tag=1;from-tag=2", REMOVE_PARAM, "to-tag", NULL, NULL, REFUSED},
    {"t: <tel:7;phone-context=h>", REMOVE_URI_PARAM, "phone-context", NULL, NULL, REFUSED},
    {"t: <sip:*31#5@10.0.0.1>", REPLACE_VALUE, NULL, "<sip:*31#5@h>", "t: <sip:*31#5@h>", 0},
    {"t: <sip:a@10.0.0.1>", REPLACE_VALUE, NULL, "<sip:*31#5@h>", NULL, REFUSED},
    {"m: <sip:*31#5@h>", REPLACE_VALUE, NULL, "<sip:#@h>,<sip:h>", NULL, REFUSED},
    {"m: sip:a@b;expires=1", SET_URI_PARAM, "ob", NULL, "m: <sip:a@b;ob>;expires=1", 0},
    {"m: <sip:a@b?s=1>", SET_URI_PARAM, "x", "1", "m: <sip:a@b;x=1?s=1>", 0},
    {"m: <tel:+1;x=0>", REMOVE_URI_PARAM, "y", NULL, NULL, SIPCHECK_END},
    {"m: <sip:b;%78=0;lr>", REMOVE_URI_PARAM, "x", NULL, "m: <sip:b;lr>", 0},
    {"m: <sip:b>", SET_URI_PARAM, "x", "1@evil", NULL, REFUSED},
    {"m: <sip:b>", SET_URI_PARAM, "x", "1?s=2", NULL, REFUSED},
    {"m: <sip:b>", SET_URI_PARAM, "x", "1>", NULL, REFUSED},
    {"m: <http://b>", SET_URI_PARAM, "x", "1", NULL, REFUSED},
    {"k: a,b", INSERT_AFTER, NULL, "c", "k: a, c,b", 0},
    {"Privacy: id", INSERT_AFTER, NULL, "user", "Privacy: id;user", 0},
    {"t: <sip:a@b>", INSERT_AFTER, NULL, "<sip:c@d>", NULL, REFUSED},
    {"s: a", INSERT_AFTER, NULL, "b", NULL, REFUSED},
    {"k: a,b", REPLACE_VALUE, NULL, "c,d", NULL, REFUSED},
    {"k: a,b", REPLACE_VALUE, NULL, "", NULL, REFUSED},
    {"m: <sip:a@b>,\"x\" <sip:c@d>", REPLACE_VALUE, NULL, "\"", NULL, REFUSED},
    {"m: \"a,b\" <sip:a@b> ,\r\n <sip:c@d>", REMOVE_VALUE, NULL, NULL, "m: <sip:c@d>", 0},
    {"k: ,a, ,\r\ns: x", REMOVE_VALUE, NULL, NULL, "s: x", 0},
    {"s :\r\n\told ", REPLACE_HEADER, NULL, "new", "s :\r\n\tnew", 0},
    {"s:\r\n old", REPLACE_HEADER, NULL, "", "s:", 0},
    {"s:\r\n old", REPLACE_HEADER, NULL, " \t", "s: \t", 0},
    {"s:", REPLACE_HEADER, NULL, "new", "s: new", 0},
    {"s: a", REPLACE_HEADER, NULL, "b\nk: c", NULL, REFUSED},
    {"l: 0", REPLACE_HEADER, NULL, "1", NULL, REFUSED},
    {"l: 0", REMOVE_VALUE, NULL, NULL, NULL, REFUSED},
    {"s: a", INSERT_HEADER, "X-A", "\xC3\xA9\tb", "X-A: \xC3\xA9\tb\r\ns: a", 0},
    {"s: a", INSERT_HEADER, "X", "b\r\nk: c", NULL, REFUSED},
    {"s: a", INSERT_HEADER, "X", "b\r", NULL, REFUSED},
    {"s: a", INSERT_HEADER, "k: c\r\nX", "b", NULL, REFUSED},
    {"s: a", INSERT_HEADER, "l:9", "b", NULL, REFUSED},
    {"s: a", INSERT_HEADER, " X", "b", NULL, REFUSED},
    {"s: a", INSERT_HEADER, "L", "9", NULL, REFUSED},
    {VIA "192.0.2.1", SET_RECEIVED, NULL, "192.0.2.1", NULL, 0},
    {VIA "[2001:DB8:0::1]", SET_RECEIVED, NULL, "2001:db8::1", NULL, 0},
    {VIA "h , SIP/2.0/UDP g", SET_RECEIVED, NULL, "[2001:db8::1]",
     VIA "h;received=2001:db8::1 , SIP/2.0/UDP g", 0},
    {VIA "192.0.2.1;rport", SET_RECEIVED, NULL, "192.0.2.1",
     VIA "192.0.2.1;rport=9;received=192.0.2.1", 0},
    {VIA "192.0.2.1;received=192.0.2.7;rport=7", SET_RECEIVED, NULL, "192.0.2.1",
     VIA "192.0.2.1;received=192.0.2.1;rport=9", 0},
    {VIA "h;received=[::2];RECEIVED=::3", SET_RECEIVED, NULL, "::1", VIA "h;received=::1", 0},
    {VIA "192.0.2.1", SET_RECEIVED, NULL, "::ffff:192.0.2.1", NULL, 0},
    {VIA "h", SET_RECEIVED, NULL, "[::FFFF:c000:201]", VIA "h;received=192.0.2.1", 0},
    {VIA "h", SET_RECEIVED, NULL, "192.0.2.1;maddr=x", NULL, REFUSED},
    {"s: a", SET_RECEIVED, NULL, "192.0.2.1", NULL, SIPCHECK_END},
    {"Max-Forwards:  010", DECREMENT, NULL, NULL, "Max-Forwards:  9", 0},
    {VIA "h\r\ns: a", DECREMENT, NULL, NULL, VIA "h\r\nMax-Forwards: 70\r\ns: a", 0},
    {"Max-Forwards: 0", DECREMENT, NULL, NULL, NULL, SIPCHECK_END},
    {"Max-Forwards: x", DECREMENT, NULL, NULL, NULL, SIPCHECK_MALFORMED},
    {"Max-Forwards: 5\r\nMax-Forwards: 5", DECREMENT, NULL, NULL, NULL, SIPCHECK_MALFORMED},
    {"s: a\r\n" VIA "h", PUSH_VIA, "SIP/2.0/UDP p", "z9hG4bK1",
     "s: a\r\n" VIA "p;branch=z9hG4bK1\r\n" VIA "h", 0},
    {VIA "h", PUSH_VIA, "SIP/2.0/UDP p", "z9hG4bK1;maddr=x", NULL, REFUSED},
    {VIA "h", PUSH_VIA, "SIP/2.0/UDP p, SIP/2.0/UDP q", "z9hG4bK1", NULL, REFUSED},
    {VIA "h", PUSH_VIA, "SIP/2.0/UDP\r\n p", "z9hG4bK1", NULL, REFUSED},
    {VIA "h", PUSH_VIA, "SIP/2.0/UDP p;branch=a", "z9hG4bK1", NULL, REFUSED},
    {VIA "h", RECORD_ROUTE, NULL, "sip:p", VIA "h\r\nRecord-Route: <sip:p;lr>", 0},
    {"s: a\r\nRecord-Route: <sip:q>", RECORD_ROUTE, NULL, "sips:p;LR",
     "s: a\r\nRecord-Route: <sips:p;LR>\r\nRecord-Route: <sip:q>", 0},
    {VIA "h", RECORD_ROUTE, NULL, "sip:p>,<sip:q", NULL, REFUSED},
    {VIA "h", RECORD_ROUTE, NULL, "tel:+1", NULL, REFUSED},
};

static sipcheck_result apply(editing *work, const struct edit_case *given) {
    sipcheck_edits *const edits = &work->edits;
    const sipcheck_text text = given->text != NULL ? sipcheck_text_of(given->text) : ABSENT;
    sipcheck_cursor cursor = sipcheck_line_values(&work->message, 0);
    sipcheck_value value;
    (void)sipcheck_next_value(&cursor, &value);
    switch (given->action) {
    case SET_PARAM:
        return sipcheck_edit_set_param(edits, &value, given->name, text);
    case REMOVE_PARAM:
        return sipcheck_edit_remove_param(edits, &value, given->name);
    case SET_URI_PARAM:
        return sipcheck_edit_set_uri_param(edits, &value, given->name, text);
    case REMOVE_URI_PARAM:
        return sipcheck_edit_remove_uri_param(edits, &value, given->name);
    case INSERT_AFTER:
        return sipcheck_edit_insert_value(edits, &value, SIPCHECK_EDIT_SIDE_AFTER, text);
    case REPLACE_VALUE:
        return sipcheck_edit_replace_value(edits, &value, text);
    case REMOVE_VALUE:
        return sipcheck_edit_remove_value(edits, &value);
    case REPLACE_HEADER:
        return sipcheck_edit_replace_header(edits, 0, text);
    case INSERT_HEADER:
        return sipcheck_edit_insert_header(edits, 0, given->name, text);
    case SET_RECEIVED:
        return sipcheck_edit_set_received(edits, text, 9);
    case DECREMENT:
        return sipcheck_edit_decrement_max_forwards(edits);
    case PUSH_VIA:
        return sipcheck_edit_push_via(edits, sipcheck_text_of(given->name), text);
    default:
        return sipcheck_edit_push_record_route(edits, text);
    }
}

static editing work;

static void single_edits(void **state) {
    (void)state;
    size_t failures = 0;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char input[256];
        char expected[256];
        snprintf(input, sizeof input, START "%s\r\n\r\n", cases[i].lines);
        snprintf(expected, sizeof expected, START "%s\r\n\r\n",
                 cases[i].expected != NULL ? cases[i].expected : cases[i].lines);
        start_editing(&work, input);
        const sipcheck_result result = apply(&work, &cases[i]);
        if (result != cases[i].result || strcmp(written(&work), expected) != 0) {
            print_error("'%s': %s\n%s", cases[i].lines, sipcheck_result_name(result),
                        written(&work));
            failures++;
        }
    }
    assert_int_equal(failures, 0);
}

static void pops_and_pushes_stack(void **state) {
    (void)state;
    sipcheck_edits *const edits =
        start_editing(&work, START VIA "a, SIP/2.0/UDP b\r\nRoute: <sip:1>\r\n"
                                       "Route: <sip:2>, <sip:3>\r\n\r\n");
    assert_ok(sipcheck_edit_pop_route(edits));
    assert_ok(sipcheck_edit_pop_route(edits));
    assert_ok(sipcheck_edit_pop_via(edits));
    assert_ok(sipcheck_edit_pop_via(edits));
    assert_int_equal(sipcheck_edit_pop_via(edits), SIPCHECK_END);
    assert_ok(sipcheck_edit_decrement_max_forwards(edits));
    assert_int_equal(sipcheck_edit_decrement_max_forwards(edits), SIPCHECK_CONFLICT);
    assert_ok(sipcheck_edit_push_record_route(edits, TEXT("sip:in")));
    assert_ok(sipcheck_edit_push_record_route(edits, TEXT("sip:out")));
    assert_ok(sipcheck_edit_push_via(edits, TEXT("SIP/2.0/UDP p"), TEXT("1")));
    assert_string_equal(written(&work), START VIA "p;branch=1\r\nRecord-Route: <sip:out;lr>\r\n"
                                                  "Record-Route: <sip:in;lr>\r\n"
                                                  "Max-Forwards: 70\r\nRoute: <sip:3>\r\n\r\n");
}

static void forks_share_a_message_that_may_move(void **state) {
    (void)state;
    char first_place[] = "\r\n" START "l: 1\r\n\r\nx and bytes past the body";
    char second_place[sizeof first_place];
    sipcheck_edits other;
    char room[128];
    sipcheck_edits *const edits = start_editing(&work, first_place);
    sipcheck_edit_init(&other, &work.message, room + 1, sizeof room - 1);
    assert_ok(sipcheck_edit_set_request_uri(edits, TEXT("tel:+1")));
    assert_int_equal(sipcheck_edit_set_uri_param(edits, NULL, "x", ABSENT), SIPCHECK_CONFLICT);
    assert_int_equal(sipcheck_edit_set_request_uri(&other, TEXT("sip:c SIP/2.0")), REFUSED);
    assert_int_equal(sipcheck_edit_set_request_uri(&other, TEXT("sip:c?s=1")), REFUSED);
    assert_ok(sipcheck_edit_set_uri_param(&other, NULL, "transport", TEXT("tcp")));

    memcpy(second_place, first_place, sizeof first_place);
    memset(first_place, 0, sizeof first_place);
    sipcheck_message_moved(&work.message, second_place, NULL);
    assert_string_equal(written(&work), "INVITE tel:+1 SIP/2.0\r\nl: 1\r\n\r\nx");
    work.edits = other;
    assert_string_equal(written(&work), "INVITE sip:a@b;transport=tcp SIP/2.0\r\nl: 1\r\n\r\nx");
}

static void a_response_gets_another_status(void **state) {
    (void)state;
    sipcheck_edits *const edits =
        start_editing(&work, "\r\nSIP/2.0 503 Busy\r\n" VIA "p\r\n" VIA "h\r\n\r\nx");
    assert_int_equal(sipcheck_edit_set_status(edits, 700, ABSENT), REFUSED);
    assert_int_equal(sipcheck_edit_set_status(edits, 500, TEXT("a\r\nk: b")), REFUSED);
    assert_ok(sipcheck_edit_pop_via(edits));
    assert_ok(sipcheck_edit_set_status(edits, 500, ABSENT));
    assert_int_equal(sipcheck_edit_set_status(edits, 502, ABSENT), SIPCHECK_CONFLICT);
    assert_string_equal(written(&work), "SIP/2.0 500 Server Internal Error\r\n" VIA "h\r\n\r\nx");
}

static void length_follows_the_body(void **state) {
    (void)state;
    sipcheck_edits *edits = start_editing(&work, START "s: a\r\n\r\nabc");
    assert_ok(sipcheck_edit_ensure_length(edits));
    assert_ok(sipcheck_edit_ensure_length(edits));
    assert_string_equal(written(&work), START "s: a\r\nContent-Length: 3\r\n\r\nabc");
    assert_ok(sipcheck_edit_set_body(edits, TEXT("\r\n")));
    assert_int_equal(sipcheck_edit_set_body(edits, ABSENT), SIPCHECK_CONFLICT);
    assert_string_equal(written(&work), START "s: a\r\nContent-Length: 2\r\n\r\n\r\n");

    edits = start_editing(&work, START "l:3\r\nContent-Length: 03\r\n\r\nabc");
    assert_ok(sipcheck_edit_set_body(edits, ABSENT));
    assert_string_equal(written(&work), START "l:0\r\nContent-Length: 0\r\n\r\n");
}

static void a_full_room_leaves_no_half_edit(void **state) {
    (void)state;
    static const char before[] = START VIA "h;rport\r\n\r\n";
    size_t refusals = 0;
    for (size_t size = 0; size < 100; size++) {
        sipcheck_edit_init(start_editing(&work, before), &work.message,
                           work.room + sizeof work.room - size, size);
        const sipcheck_result result = sipcheck_edit_set_received(&work.edits, TEXT("::1"), 9);
        assert_true(result == SIPCHECK_OK || result == SIPCHECK_NO_SPACE);
        refusals += result != SIPCHECK_OK;
        assert_string_equal(written(&work), result == SIPCHECK_OK ? START VIA
                                                "h;rport=9;received=::1\r\n\r\n"
                                                                  : before);
    }
    assert_in_range(refusals, 40, 70);
}

static void no_control_byte_passes_at_any_place(void **state) {
    (void)state;
    for (int byte = 0; byte < 256; byte++) {
        for (size_t place = 0; place < 19; place++) {
            char text[19];
            memset(text, place % 2 ? '~' : ' ', sizeof text);
            text[place] = (char)byte;
            assert_int_equal(sipcheck_edit_insert_header(start_editing(&work, START "\r\n"), 0, "a",
                                                         (sipcheck_text){text, sizeof text}),
                             (byte < ' ' && byte != '\t') || byte == 0x7F ? REFUSED : SIPCHECK_OK);
        }
    }
}

static void limits_and_misuse(void **state) {
    (void)state;
    static char room[32 * SIPCHECK_EDIT_MAX_CHANGES];
    static editing other;
    sipcheck_edits *edits = start_editing(&work, START "k: a\r\n\r\n");
    start_editing(&other, START "k: b\r\n\r\n");
    const sipcheck_value foreign = nth_value(&other, SIPCHECK_HEADER_SUPPORTED, 0);
    assert_int_equal(sipcheck_edit_remove_value(edits, &foreign), REFUSED);
    const sipcheck_value own = nth_value(&work, SIPCHECK_HEADER_SUPPORTED, 0);
    assert_int_equal(sipcheck_edit_insert_value(edits, &own, (sipcheck_edit_side)2, TEXT("b")),
                     REFUSED);
    assert_int_equal(sipcheck_edit_set_status(edits, 500, ABSENT), REFUSED);
    assert_int_equal(sipcheck_edit_remove_header(edits, 1), REFUSED);
    assert_int_equal(sipcheck_edit_insert_header(edits, 2, "a", ABSENT), REFUSED);
    assert_int_equal(sipcheck_edit_insert_header(edits, 0, "a", TEXT("b\0c")), REFUSED);

    size_t needed;
    assert_int_equal(sipcheck_edit_write(edits, NULL, 0, &needed), SIPCHECK_NO_SPACE);
    assert_int_equal(needed, work.message.text.size);
    assert_int_equal(sipcheck_edit_write_iovec(edits, NULL, 0, &needed), SIPCHECK_NO_SPACE);
    assert_int_equal(needed, 1);

    sipcheck_edit_init(edits, &work.message, room, sizeof room);
    for (size_t i = 0; i < SIPCHECK_EDIT_MAX_CHANGES; i++) {
        assert_ok(sipcheck_edit_insert_header(edits, 0, "a", ABSENT));
    }
    assert_int_equal(sipcheck_edit_insert_header(edits, 0, "a", ABSENT), SIPCHECK_OVER_LIMIT);

    edits = start_editing(&work, START "l: 0\r\nl: 1\r\n\r\nx");
    assert_int_equal(sipcheck_edit_write(edits, room, sizeof room, &needed), SIPCHECK_MALFORMED);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(single_edits),
        cmocka_unit_test(pops_and_pushes_stack),
        cmocka_unit_test(forks_share_a_message_that_may_move),
        cmocka_unit_test(a_response_gets_another_status),
        cmocka_unit_test(length_follows_the_body),
        cmocka_unit_test(a_full_room_leaves_no_half_edit),
        cmocka_unit_test(no_control_byte_passes_at_any_place),
        cmocka_unit_test(limits_and_misuse),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
