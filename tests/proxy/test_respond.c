#include "proxy/editing.h"

#include <string.h>

#define START "INVITE sip:a@b SIP/2.0\r\n"
#define VIA "v: SIP/2.0/UDP h;branch=z9hG4bK1\r\n"
#define DIALOG "f: <sip:c@d>;tag=f\r\ni: 1\r\nCSeq: 1 INVITE\r\n"
#define EXTRAS "Record-Route: <sip:p;lr>\r\ns: x\r\nTimestamp: 1\r\n"
#define BAD "SIP/2.0 400 Bad Request\r\n"
#define END "Content-Length: 0\r\n\r\n"

// NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): in the order that reads best
static const struct {
    const char *request;
    unsigned status;
    const char *response;
    sipcheck_result result;
} cases[] = {
    {START VIA EXTRAS VIA "t: sip:a@b\r\n" DIALOG "l: 1\r\n\r\nx", 400,
     BAD VIA VIA "t: sip:a@b;tag=T\r\n" DIALOG END, 0},
    {START VIA EXTRAS "t: <sip:a@b>;tag=t\r\n\r\n", 180,
     "SIP/2.0 180 Ringing\r\n" VIA "Record-Route: <sip:p;lr>\r\nt: <sip:a@b>;tag=t\r\n" END, 0},
    {START VIA EXTRAS "\r\n", 100, "SIP/2.0 100 Trying\r\n" VIA "Timestamp: 1\r\n" END, 0},
    {START VIA "t: \"open <sip:a@b>\r\nno colon\r\n" DIALOG DIALOG "\r\n", 400,
     BAD VIA "t: \"open <sip:a@b>\r\n" DIALOG END, 0},
    {"INVITE\r\n" VIA DIALOG "\r\n", 400, BAD VIA DIALOG END, 0},
    {START " fold\r\n" VIA DIALOG "\r\n", 400, BAD VIA DIALOG END, 0},
    {START VIA DIALOG "l: -1\r\n\r\nx", 400, BAD VIA DIALOG END, 0},
    {START VIA DIALOG "l: 9\r\n\r\nx", 400, BAD VIA DIALOG END, 0},
    {START VIA DIALOG, 400, BAD VIA DIALOG END, 0},
    {START VIA DIALOG "t: <sip:cut", 400, BAD VIA DIALOG END, 0},
    {START VIA "t: <sip:a@b>\rEvil: 1\r\n" DIALOG "\r\n", 400, BAD VIA DIALOG END, 0},
    {"INVITE sip:a@b SIP/2.0\nv: SIP/2.0/UDP h\nt: <sip:a@b>\nEvil: 1\n\n", 400,
     BAD "v: SIP/2.0/UDP h\r\nt: <sip:a@b>;tag=T\r\n" END, 0},
    {START "v: SIP/2.0/UDP h\rEvil: 1\r\n" DIALOG "\r\n", 400, NULL, SIPCHECK_MALFORMED},
    {START DIALOG "\r\n", 400, NULL, SIPCHECK_MALFORMED},
    {"", 400, NULL, SIPCHECK_END},
    {"ACK sip:a@b SIP/2.0\r\n" VIA "\r\n", 400, NULL, SIPCHECK_END},
    {"?\r\n" VIA "CSeq: 1 ACK\r\n\r\n", 400, NULL, SIPCHECK_END},
    {BAD VIA DIALOG END, 400, NULL, SIPCHECK_END},
    {"SIP/2.0 4294967301 Big\r\n" VIA DIALOG END, 400, NULL, SIPCHECK_END},
    {"SIP/2.0\r\n" VIA DIALOG END, 400, NULL, SIPCHECK_END},
    {START VIA "\r\n", 700, NULL, SIPCHECK_INVALID_ARGUMENT},
};

static editing work;

static void responses(void **state) {
    (void)state;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        sipcheck_edits *const edits = start_editing(&work, cases[i].request);
        const sipcheck_result result =
            sipcheck_edit_respond(edits, cases[i].status, ABSENT, TEXT("T"));
        if (result != cases[i].result) {
            fail_msg("%s: %s", sipcheck_result_name(result), cases[i].request);
        }
        if (result == SIPCHECK_OK) {
            assert_string_equal(written(&work), cases[i].response);
        }
    }
}

static void edits_before_and_after(void **state) {
    (void)state;
    sipcheck_edits *const edits = start_editing(&work, START VIA "s: x\r\nl: 1\r\n\r\nx");
    assert_ok(sipcheck_edit_set_received(edits, TEXT("::1"), 9));
    assert_int_equal(sipcheck_edit_respond(edits, 200, TEXT("a\r\nb: c"), TEXT("T")),
                     SIPCHECK_INVALID_ARGUMENT);
    assert_int_equal(sipcheck_edit_respond(edits, 200, ABSENT, TEXT("T;x")),
                     SIPCHECK_INVALID_ARGUMENT);
    assert_int_equal(sipcheck_edit_respond(edits, 200, ABSENT, ABSENT), SIPCHECK_INVALID_ARGUMENT);
    assert_ok(sipcheck_edit_respond(edits, 200, TEXT("Fine"), TEXT("T")));
    assert_int_equal(sipcheck_edit_respond(edits, 200, ABSENT, TEXT("T")), SIPCHECK_CONFLICT);
    assert_ok(sipcheck_edit_insert_header(edits, work.message.header_count, "c", TEXT("a/b")));
    assert_ok(sipcheck_edit_set_body(edits, TEXT("yz")));
    assert_ok(sipcheck_edit_ensure_length(edits));
    assert_string_equal(written(&work), "SIP/2.0 200 Fine\r\n"
                                        "v: SIP/2.0/UDP h;branch=z9hG4bK1;received=::1\r\n"
                                        "c: a/b\r\nContent-Length: 2\r\n\r\nyz");

    assert_ok(sipcheck_edit_push_via(start_editing(&work, START VIA "\r\n"), TEXT("SIP/2.0/UDP p"),
                                     TEXT("1")));
    assert_int_equal(sipcheck_edit_respond(edits, 503, ABSENT, TEXT("T")), SIPCHECK_CONFLICT);
}

/* However a request is damaged, the answer is one well-framed message with no foreign header. */
static void answers_to_damaged_requests_are_sound(void **state) {
    (void)state;
    static const char request[] = START VIA EXTRAS VIA "t: <sip:a@b>\r\n" DIALOG "l: 2\r\n\r\nab";
    static const char damage[] = "\r\r\r\n\n\n \t:;,\"<\0";
    static editing answer;
    uint64_t seed = 400;
    size_t answered = 0;
    for (int round = 0; round < 30000; round++) {
        char bytes[sizeof request];
        memcpy(bytes, request, sizeof request);
        for (size_t i = 1 + random_below(&seed, 4); i > 0; i--) {
            bytes[random_below(&seed, sizeof request - 1)] =
                damage[random_below(&seed, sizeof damage - 1)];
        }
        sipcheck_edits *const edits = start_editing(&work, bytes);
        (void)sipcheck_edit_set_received(edits, TEXT("::1"), 9);
        if (sipcheck_edit_respond(edits, 400, ABSENT, TEXT("T")) != SIPCHECK_OK) {
            continue;
        }
        answered++;
        start_editing(&answer, written(&work));
        if (answer.message.fault != SIPCHECK_FAULT_NONE) {
            fail_msg("round %d: fault %d in %s", round, answer.message.fault, work.written);
        }
        assert_text(answer.message.text, work.written);
        assert_text(answer.message.body, "");
        sipcheck_header header;
        for (size_t i = 0; sipcheck_header_at(&answer.message, i, &header) == SIPCHECK_OK; i++) {
            assert_true(header.id == SIPCHECK_HEADER_VIA || header.id == SIPCHECK_HEADER_FROM ||
                        header.id == SIPCHECK_HEADER_TO || header.id == SIPCHECK_HEADER_CALL_ID ||
                        header.id == SIPCHECK_HEADER_CSEQ ||
                        header.id == SIPCHECK_HEADER_CONTENT_LENGTH);
        }
    }
    assert_in_range(answered, 15000, 30000);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(responses),
        cmocka_unit_test(edits_before_and_after),
        cmocka_unit_test(answers_to_damaged_requests_are_sound),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
