/* A client and a server, joined in memory. */
#include "transcript.h"

#include <stdio.h>
#include <string.h>

#define assert_ok(call) assert_int_equal((call), SIPCHECK_OK)
#define DIALOG                                                                                     \
    "Via: SIP/2.0/QUIC a.example\r\nFrom: <sip:a@a.example>;tag=1\r\nTo: <sip:b@b.example>\r\n"    \
    "Call-ID: 42\r\n"
#define INVITE "INVITE sip:b@b.example SIP/2.0\r\n" DIALOG "\r\n"
#define RINGING "SIP/2.0 180 Ringing\r\n" DIALOG "\r\n"
#define OK "SIP/2.0 200 OK\r\n" DIALOG "\r\n"

enum {
    CLIENT,
    SERVER
};

typedef struct pair {
    sipcheck_sip3 *ends[2];
    transcript logs[2];
    size_t written[16]; /* By stream. */
    memory_meter meter;
} pair;

static void settle(pair *both) {
    for (size_t quiet = 0, end = 0; quiet < 2; end = 1 - end, quiet++) {
        for (const sipcheck_sip3_event *event;
             (event = sipcheck_sip3_next_event(both->ends[end]));) {
            transcript_add(&both->logs[end], both->ends[end], event);
            if (event->type == SIPCHECK_SIP3_EVENT_WRITE) {
                both->written[event->stream_id < 16 ? event->stream_id : 0] += event->bytes.size;
                sipcheck_sip3_receive(both->ends[1 - end], event->stream_id, event->bytes.data,
                                      event->bytes.size, event->is_end);
                quiet = 0;
            }
        }
    }
}

static bool join(pair *both, sipcheck_sip3_options options) {
    const sipcheck_allocator allocator = metered_allocator(&both->meter);
    options.allocator = &allocator;
    const sipcheck_result first = sipcheck_sip3_new(&both->ends[CLIENT], &options);
    options.is_server = true;
    if (first != SIPCHECK_OK || sipcheck_sip3_new(&both->ends[SERVER], &options) != SIPCHECK_OK) {
        return false;
    }
    settle(both);
    return true;
}

static void part(pair *both) {
    sipcheck_sip3_free(both->ends[CLIENT]);
    sipcheck_sip3_free(both->ends[SERVER]);
    assert_int_equal(both->meter.in_use, 0);
}

static const sipcheck_sip3_options usual = SIPCHECK_SIP3_OPTIONS_INIT;

static sipcheck_result say(pair *both, size_t end, uint64_t stream_id, const char *text) {
    const sipcheck_result result =
        sipcheck_sip3_send(both->ends[end], stream_id, parsed(text), NULL);
    settle(both);
    return result;
}

static void writes_the_drafts_bytes(void **state) {
    (void)state;
    sipcheck_sip3 *client;
    assert_ok(sipcheck_sip3_new(&client, NULL));
    assert_ok(sipcheck_sip3_send(
        client, 0, parsed("BYE sip:b SIP/2.0\r\nCSeq: 1 BYE\r\nl: 2\r\n\r\nhi"), NULL));
    const sipcheck_sip3_event *event = sipcheck_sip3_next_event(client);
    assert_int_equal(event->stream_id, 2);
    assert_bytes(event->bytes, "00 04{06 80010000 01 5000 07 10}");
    event = sipcheck_sip3_next_event(client);
    assert_true(event->stream_id == 0 && event->is_end);
    assert_bytes(event->bytes, "01{0000 c8 50 84 41ab b91f 5f0e{'2'}} 00{'hi'}");
    assert_null(sipcheck_sip3_next_event(client));
    sipcheck_sip3_free(client);
}

static void converts_names_folds_and_the_start_line(void **state) {
    (void)state;
    pair both = {0};
    assert_true(join(&both, usual));
    assert_ok(say(
        &both, SERVER, 1,
        "OPTIONS sip:a SIP/2.0\r\nv : x\r\nCSEQ: 1 OPTIONS\r\nX-Y:\r\n a \r\n\t b\r\ns:\r\n\r\n"));
    assert_string_equal(both.logs[CLIENT].message,
                        "OPTIONS sip:a SIP/2.0\r\nVia: x\r\nx-y: a  b\r\nSubject: \r\n\r\n");
    assert_ok(say(&both, CLIENT, 1, "SIP/2.0 200 Splendid\r\n\r\nbody"));
    assert_string_equal(both.logs[SERVER].message,
                        "SIP/2.0 200 OK\r\nContent-Length: 4\r\n\r\nbody");
    part(&both);
}

static void a_decoded_message_is_valid_without_cseq_or_branch(void **state) {
    (void)state;
    pair both = {0};
    assert_true(join(&both, usual));
    assert_ok(sipcheck_sip3_send(
        both.ends[CLIENT], 0, parsed("OPTIONS sip:b SIP/2.0\r\n" DIALOG "Max-Forwards: 70\r\n\r\n"),
        NULL));
    const sipcheck_sip3_event *event;
    while ((event = sipcheck_sip3_next_event(both.ends[CLIENT])) != NULL) {
        assert_ok(sipcheck_sip3_receive(both.ends[SERVER], event->stream_id, event->bytes.data,
                                        event->bytes.size, event->is_end));
    }
    event = sipcheck_sip3_next_event(both.ends[SERVER]);
    assert_int_equal(event->type, SIPCHECK_SIP3_EVENT_MESSAGE);
    assert_int_equal(sipcheck_validate(event->message, NULL, NULL), 0);
    assert_int_not_equal(
        sipcheck_validate(parsed("OPTIONS sip:b SIP/2.0\r\n" DIALOG "\r\n"), NULL, NULL), 0);
    part(&both);
}

static void a_cancel_waits_for_a_provisional_response(void **state) {
    (void)state;
    pair both = {0};
    assert_true(join(&both, usual));
    for (uint64_t id = 0; id <= 4; id += 4) {
        assert_ok(say(&both, CLIENT, id, INVITE));
        assert_ok(sipcheck_sip3_cancel(both.ends[CLIENT], id));
        settle(&both);
    }
    assert_transcript(&both.logs[SERVER], "0:INVITE 4:INVITE ");
    assert_ok(say(&both, SERVER, 0, RINGING));
    assert_ok(say(&both, SERVER, 4, OK));
    assert_transcript(&both.logs[SERVER], "0:cancel ");
    assert_int_equal(sipcheck_sip3_cancel(both.ends[CLIENT], 8), SIPCHECK_INVALID_ARGUMENT);
    part(&both);
}

static void a_cancel_request_gets_a_405(void **state) {
    (void)state;
    pair both = {0};
    assert_true(join(&both, usual));
    /* The client's own request is held back, and the server gets a CANCEL in its place. */
    assert_ok(sipcheck_sip3_send(both.ends[CLIENT], 0, parsed("BYE sip:b SIP/2.0\r\n\r\n"), NULL));
    while (sipcheck_sip3_next_event(both.ends[CLIENT]) != NULL) {
    }
    const sipcheck_text cancel =
        hex("01{0000 c9 50{'sip:b'} 54{'SIP/2.0/QUIC a'} 52{'<sip:b>'} 53{'7'}}");
    assert_ok(sipcheck_sip3_receive(both.ends[SERVER], 0, cancel.data, cancel.size, true));
    settle(&both);
    assert_transcript(&both.logs[SERVER], "0:refused ");
    assert_transcript(&both.logs[CLIENT], "0:405 0:end ");
    assert_string_equal(both.logs[CLIENT].message,
                        "SIP/2.0 405 Method Not Allowed\r\nVia: SIP/2.0/QUIC a\r\n"
                        "To: <sip:b>;tag=0000000000000000\r\nCall-ID: 7\r\n"
                        "Allow: INVITE, ACK, BYE, OPTIONS\r\nContent-Length: 0\r\n\r\n");
    part(&both);
}

static void refuses_what_must_not_be_sent(void **state) {
    (void)state;
    static const struct {
        size_t end;
        uint64_t stream_id;
        const char *text;
        sipcheck_result result;
    } steps[] = {
        {CLIENT, 0, "CANCEL sip:b SIP/2.0\r\n\r\n", SIPCHECK_MALFORMED},
        {CLIENT, 0, "BYE sip:b SIP/2.0\r\nno colon\r\n\r\n", SIPCHECK_MALFORMED},
        {CLIENT, 0, "BYE sip:b SIP/2.0\r\ns: \x01\r\n\r\n", SIPCHECK_MALFORMED},
        {CLIENT, 0, "BYE sip:b SIP/2.0\r\nl: 9\r\n\r\n", SIPCHECK_MALFORMED},
        {CLIENT, 0, "BYE sip:b SIP/7.0\r\n\r\n", SIPCHECK_MALFORMED},
        {CLIENT, 0, "BYE sip:b SIP/2.0\r\n" DIALOG DIALOG "\r\n", SIPCHECK_OVER_LIMIT},
        {CLIENT, 1, INVITE, SIPCHECK_INVALID_ARGUMENT},
        {CLIENT, 2, INVITE, SIPCHECK_INVALID_ARGUMENT},
        {SERVER, 0, OK, SIPCHECK_INVALID_ARGUMENT},
        {CLIENT, 0, INVITE, SIPCHECK_OK},
        {CLIENT, 0, INVITE, SIPCHECK_INVALID_ARGUMENT},
        {CLIENT, 0, OK, SIPCHECK_INVALID_ARGUMENT},
        {CLIENT, 4, INVITE, SIPCHECK_OVER_LIMIT},
        {SERVER, 0, OK, SIPCHECK_OK},
        {SERVER, 0, RINGING, SIPCHECK_INVALID_ARGUMENT},
    };
    sipcheck_sip3_options options = usual;
    options.max_section_size = 400;
    options.max_streams = 1;
    pair both = {0};
    assert_true(join(&both, options));
    for (size_t i = 0; i < COUNT_OF(steps); i++) {
        if (say(&both, steps[i].end, steps[i].stream_id, steps[i].text) != steps[i].result) {
            fail_msg("step %zu", i);
        }
    }
    assert_transcript(&both.logs[SERVER], "0:INVITE ");
    assert_transcript(&both.logs[CLIENT], "0:200 ");
    part(&both);
}

static void a_header_stays_never_indexed_on_the_next_hop(void **state) {
    (void)state;
    pair both = {0};
    assert_true(join(&both, usual));
    sipcheck_header_set secret = {0};
    sipcheck_header_set_add(&secret, SIPCHECK_HEADER_FROM);
    assert_ok(sipcheck_sip3_send(both.ends[CLIENT], 0, parsed(INVITE), &secret));
    settle(&both);
    assert_memory_equal(&both.logs[SERVER].never_indexed, &secret, sizeof secret);
    part(&both);
}

/* Returns the bytes on the last request's stream. */
static size_t make_calls(pair *both, uint64_t count) {
    for (uint64_t id = 0; id < 4 * count; id += 4) {
        both->written[0] = 0;
        say(both, CLIENT, id, INVITE);
        say(both, SERVER, id, RINGING);
        sipcheck_sip3_cancel(both->ends[CLIENT], id);
        say(both, SERVER, id, OK);
        if (id % 12 == 0) {
            sipcheck_sip3_reset(both->ends[CLIENT], id);
            sipcheck_sip3_reset(both->ends[SERVER], id);
        } else {
            sipcheck_sip3_finish(both->ends[SERVER], id);
        }
        settle(both);
    }
    return both->written[0];
}

static void many_calls_shrink_and_leave_nothing_behind(void **state) {
    (void)state;
    pair both = {0};
    assert_true(join(&both, usual));
    /* Three frame heads and prefixes, and a byte a field. */
    assert_int_equal(make_calls(&both, 3000), 3 * 4 + 3 * 6);
    assert_in_range(both.meter.peak, 1, 100 * 1024);
    part(&both);

    sipcheck_sip3_options options = usual;
    options.max_table_capacity = 0;
    both = (pair){0};
    assert_true(join(&both, options));
    assert_true(make_calls(&both, 10) > 150);
    assert_int_equal(both.written[6] + both.written[7] + both.written[10] + both.written[11], 0);
    part(&both);
}

static void any_allocation_may_fail(void **state) {
    (void)state;
    size_t failing = 1;
    for (bool has_failed = true; has_failed; failing++) {
        pair both = {.meter.failing_call = failing};
        if (join(&both, usual)) {
            make_calls(&both, 2);
            const sipcheck_text cancel = hex("01{0000 c9 50{'sip:b'} 54{'SIP/2.0/QUIC a'}}");
            sipcheck_sip3_send(both.ends[CLIENT], 8, parsed("BYE sip:b SIP/2.0\r\n\r\n"), NULL);
            sipcheck_sip3_receive(both.ends[SERVER], 8, cancel.data, cancel.size, true);
            settle(&both);
            const char *told = "connection/0302/out-of-memory";
            assert_int_equal(strstr(both.logs[CLIENT].text, told) != NULL ||
                                 strstr(both.logs[SERVER].text, told) != NULL,
                             both.meter.calls >= failing);
        }
        has_failed = both.meter.calls >= failing;
        part(&both);
    }
    assert_true(failing > 40);
}

static void ranks_a_contacts_versions(void **state) {
    (void)state;
    sipcheck_cursor contacts = sipcheck_values(
        parsed("SIP/2.0 200 OK\r\nContact: <sip:w@example.com>;\r\n q=0.7; "
               "v=\"sips%2F3, sips%2f2.0,sip%2F2.0\", <mailto:w@example.com>\r\n\r\n"),
        SIPCHECK_HEADER_CONTACT);
    sipcheck_value contact;
    assert_ok(sipcheck_next_value(&contacts, &contact));
    assert_int_equal(sipcheck_sip3_version_rank(&contact, "sips/3"), 0);
    assert_int_equal(sipcheck_sip3_version_rank(&contact, "sips/2.0"), 1);
    assert_int_equal(sipcheck_sip3_version_rank(&contact, "sip/2.0"), 2);
    assert_int_equal(sipcheck_sip3_version_rank(&contact, "sips"), SIZE_MAX);
    assert_ok(sipcheck_next_value(&contacts, &contact));
    assert_int_equal(sipcheck_sip3_version_rank(&contact, "sips/3"), SIZE_MAX);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(writes_the_drafts_bytes),
        cmocka_unit_test(converts_names_folds_and_the_start_line),
        cmocka_unit_test(a_decoded_message_is_valid_without_cseq_or_branch),
        cmocka_unit_test(a_cancel_waits_for_a_provisional_response),
        cmocka_unit_test(a_cancel_request_gets_a_405),
        cmocka_unit_test(refuses_what_must_not_be_sent),
        cmocka_unit_test(a_header_stays_never_indexed_on_the_next_hop),
        cmocka_unit_test(many_calls_shrink_and_leave_nothing_behind),
        cmocka_unit_test(any_allocation_may_fail),
        cmocka_unit_test(ranks_a_contacts_versions),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
