#include "transcript.h"

#include <stdio.h>
#include <string.h>

#define assert_ok(call) assert_int_equal((call), SIPCHECK_OK)
#define VIA "Via: SIP/2.0/QUIC a.example"
#define BRANCH ";branch=z9hG4bK1"
#define PARTIES(to_tag) "\r\nFrom: <sip:a@x>;tag=1\r\nTo: <sip:b@x>" to_tag "\r\nCall-ID: 42\r\n"
#define EARLY PARTIES("")
#define LATER PARTIES(";tag=2")
#define REQUEST(method) method " sip:b@x SIP/2.0\r\n"
#define NO_BODY "Content-Length: 0\r\n\r\n"

typedef struct restored {
    sipcheck_result result;
    char text[1024];
} restored;

static restored restore(sipcheck_sip3_gateway *gateway, uint64_t stream_id, const char *text) {
    restored out = {0};
    char room[256 + sizeof VIA];
    sipcheck_edits edits;
    size_t size;
    sipcheck_edit_init(&edits, parsed(text), room, sizeof room);
    out.result = sipcheck_sip3_gateway_restore(gateway, stream_id, &edits);
    if (out.result == SIPCHECK_OK) {
        assert_ok(sipcheck_edit_write(&edits, out.text, sizeof out.text - 1, &size));
    }
    return out;
}

static uint64_t stream_of(sipcheck_sip3_gateway *gateway, const char *text) {
    uint64_t id;
    return sipcheck_sip3_gateway_find(gateway, parsed(text), &id) == SIPCHECK_OK ? id : UINT64_MAX;
}

static sipcheck_text branch_of(const char *text) {
    sipcheck_value via;
    assert_ok(sipcheck_first_value(parsed(text), SIPCHECK_HEADER_VIA, &via));
    assert_int_equal(via.via.branch.size, 23);
    return via.via.branch;
}

static void a_request_from_sip2_gets_its_responses_back(void **state) {
    (void)state;
    sipcheck_sip3_gateway *gateway;
    assert_ok(sipcheck_sip3_gateway_new(&gateway, NULL));
    const char *invite = REQUEST("INVITE") VIA BRANCH EARLY "CSeq: 77 INVITE\r\n\r\n";
    const char *fork = REQUEST("INVITE") VIA BRANCH "x" EARLY "CSeq: 77 INVITE\r\n\r\n";
    assert_ok(sipcheck_sip3_gateway_remember(gateway, 0, parsed(invite)));
    assert_ok(sipcheck_sip3_gateway_remember(gateway, 4, parsed(fork)));
    assert_int_equal(stream_of(gateway, invite), 0);
    assert_int_equal(stream_of(gateway, fork), 4);
    assert_int_equal(
        stream_of(gateway, REQUEST("CANCEL") VIA BRANCH EARLY "CSeq: 77 CANCEL\r\n\r\n"), 0);
    assert_int_equal(stream_of(gateway, REQUEST("ACK") VIA BRANCH LATER "CSeq: 77 ACK\r\n\r\n"),
                     UINT64_MAX);

    const char *ringing = "SIP/2.0 180 Ringing\r\n" VIA LATER "\r\n";
    const restored back = restore(gateway, 0, ringing);
    assert_string_equal(back.text,
                        "SIP/2.0 180 Ringing\r\n" VIA BRANCH LATER "CSeq: 77 INVITE\r\n" NO_BODY);
    sipcheck_sip3_gateway_forget(gateway, 0);
    assert_int_equal(restore(gateway, 0, ringing).result, SIPCHECK_END);
    assert_int_equal(stream_of(gateway, invite), UINT64_MAX);
    sipcheck_sip3_gateway_free(gateway);
}

static void requests_from_sip3_are_numbered_as_sip2_needs(void **state) {
    (void)state;
    static const struct {
        uint64_t stream_id;
        const char *text, *expected;
    } steps[] = {
        {0, REQUEST("INVITE") VIA BRANCH EARLY "\r\n", "CSeq: 101 INVITE\r\n"},
        {4, REQUEST("PRACK") VIA BRANCH LATER "RAck: 9 0 INVITE\r\n\r\n",
         "CSeq: 102 PRACK\r\nRAck: 9 101 INVITE\r\n"},
        {8, REQUEST("ACK") VIA BRANCH LATER "\r\n", "CSeq: 101 ACK\r\n"},
        {12, REQUEST("INVITE") VIA BRANCH LATER "\r\n", "CSeq: 104 INVITE\r\n"},
        {16, REQUEST("ACK") VIA BRANCH LATER "\r\n", "CSeq: 104 ACK\r\n"},
        {20, REQUEST("ACK") VIA BRANCH PARTIES(";tag=fork") "\r\n", "CSeq: 101 ACK\r\n"},
    };
    sipcheck_sip3_gateway_options options = SIPCHECK_SIP3_GATEWAY_OPTIONS_INIT;
    options.cseq_offset = 100;
    options.max_streams = COUNT_OF(steps);
    sipcheck_sip3_gateway *gateway;
    assert_ok(sipcheck_sip3_gateway_new(&gateway, &options));
    assert_int_equal(restore(gateway, 8, steps[2].text).result, SIPCHECK_END);
    assert_int_equal(restore(gateway, 0, REQUEST("BYE") "\r\n").result, SIPCHECK_MALFORMED);
    const char *bad_method = REQUEST("A,B") VIA BRANCH EARLY "CSeq: 1 A\r\n\r\n";
    assert_int_equal(sipcheck_sip3_gateway_remember(gateway, 0, parsed(bad_method)),
                     SIPCHECK_MALFORMED);
    assert_int_equal(restore(gateway, 4ULL << 31, steps[0].text).result, SIPCHECK_OVER_LIMIT);
    for (size_t i = 0; i < COUNT_OF(steps); i++) {
        const restored out = restore(gateway, steps[i].stream_id, steps[i].text);
        assert_non_null(strstr(out.text, steps[i].expected));
    }
    /* As for a second branch, or after a list that was too small. */
    for (size_t i = 0; i < COUNT_OF(steps); i++) {
        const restored again = restore(gateway, steps[i].stream_id, steps[i].text);
        assert_non_null(strstr(again.text, steps[i].expected));
    }
    assert_int_equal(restore(gateway, 24, steps[0].text).result, SIPCHECK_OVER_LIMIT);
    assert_int_equal(
        stream_of(gateway, "SIP/2.0 200 OK\r\n" VIA BRANCH LATER "CSeq: 104 INVITE\r\n\r\n"), 12);
    sipcheck_sip3_gateway_free(gateway);
}

static void a_cancel_and_the_ack_of_a_failure_share_the_invites_branch(void **state) {
    (void)state;
    sipcheck_sip3_gateway *gateway;
    assert_ok(sipcheck_sip3_gateway_new(&gateway, NULL));
    const restored invite = restore(
        gateway, 1,
        REQUEST("INVITE") VIA ", SIP/2.0/UDP c" EARLY "Route: <sip:p;lr>\r\nSubject: x\r\n\r\n");
    const sipcheck_text branch = branch_of(invite.text);
    char cancel[512];
    snprintf(cancel, sizeof cancel,
             REQUEST("CANCEL") VIA ";branch=%.*s\r\nMax-Forwards: 70" EARLY
                                   "Route: <sip:p;lr>\r\nCSeq: 1 CANCEL\r\n" NO_BODY,
             SIPCHECK_PRINTF_ARGS(branch));
    assert_text(sipcheck_sip3_gateway_cancel(gateway, 1), cancel);
    assert_int_equal(sipcheck_validate(parsed(cancel), NULL, NULL), 0);

    const char *ack = REQUEST("ACK") VIA LATER "\r\n";
    assert_int_equal(stream_of(gateway, "SIP/2.0 200 OK\r\n" VIA LATER "CSeq: 1 INVITE\r\n\r\n"),
                     1);
    const restored of_success = restore(gateway, 5, ack);
    assert_false(sipcheck_text_equal(branch_of(of_success.text), branch));
    assert_int_equal(stream_of(gateway, "SIP/2.0 487 x\r\n" VIA LATER "CSeq: 1 INVITE\r\n\r\n"), 1);
    assert_int_equal(stream_of(gateway, "SIP/2.0 200 OK\r\n" VIA LATER "CSeq: 1 CANCEL\r\n\r\n"),
                     1);
    const restored of_failure = restore(gateway, 9, ack);
    assert_true(sipcheck_text_equal(branch_of(of_failure.text), branch));
    assert_text(sipcheck_sip3_gateway_cancel(gateway, 9), NULL);
    sipcheck_sip3_gateway_free(gateway);
}

static void any_allocation_may_fail(void **state) {
    (void)state;
    memory_meter meter = {0};
    const sipcheck_allocator allocator = metered_allocator(&meter);
    sipcheck_sip3_gateway_options options = SIPCHECK_SIP3_GATEWAY_OPTIONS_INIT;
    options.allocator = &allocator;
    do {
        meter = (memory_meter){.failing_call = meter.failing_call + 1};
        sipcheck_sip3_gateway *gateway;
        sipcheck_result result = sipcheck_sip3_gateway_new(&gateway, &options);
        for (uint64_t id = 0; id < 80 && result == SIPCHECK_OK; id += 4) {
            result = restore(gateway, id, REQUEST("INVITE") VIA EARLY "\r\n").result;
        }
        assert_int_equal(result,
                         meter.calls >= meter.failing_call ? SIPCHECK_NO_MEMORY : SIPCHECK_OK);
        sipcheck_sip3_gateway_free(gateway);
        assert_int_equal(meter.in_use, 0);
    } while (meter.calls >= meter.failing_call);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_request_from_sip2_gets_its_responses_back),
        cmocka_unit_test(requests_from_sip3_are_numbered_as_sip2_needs),
        cmocka_unit_test(a_cancel_and_the_ack_of_a_failure_share_the_invites_branch),
        cmocka_unit_test(any_allocation_may_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
