/* sipcheck/track.h: its arguments, its clock, its limits and its memory. test_calls.py has the
 * rules. */
#include "support/meter.h"
#include "support/support.h"

#include <sipcheck/track.h>

#include <stdio.h>
#include <string.h>

#define SECONDS(count) ((int64_t)((count)*1e9))

typedef struct rig {
    sipcheck_tracker *tracker;
    memory_meter meter;
    uint64_t fed, findings, calls;
    uint64_t outcomes[SIPCHECK_OUTCOME_UNANSWERED + 1];
    int64_t now;
    bool is_reliable;
    /* Of the last finding, and of the last call. */
    const char *rule;
    sipcheck_exchange exchange;
    sipcheck_mark related;
    sipcheck_call call;
    char from[64];
} rig;

static void on_finding(void *context, const sipcheck_exchange *exchange) {
    rig *r = context;
    r->findings++;
    r->rule = exchange->finding->rule->name;
    r->exchange = *exchange;
    r->related = exchange->related != NULL ? *exchange->related : (sipcheck_mark){0};
}

static void on_call(void *context, const sipcheck_call *call) {
    rig *r = context;
    r->calls++;
    r->outcomes[call->outcome]++;
    r->call = *call;
    snprintf(r->from, sizeof r->from, "%.*s", SIPCHECK_PRINTF_ARGS(call->from));
}

static sipcheck_result start(rig *r, size_t max_memory, uint32_t linger) {
    sipcheck_tracker_options options = SIPCHECK_TRACKER_OPTIONS_INIT;
    options.on_finding = on_finding;
    options.on_call = on_call;
    options.context = r;
    options.max_memory = max_memory;
    options.linger = linger;
    options.user_size = sizeof(uint64_t);
    const sipcheck_allocator allocator = metered_allocator(&r->meter);
    return sipcheck_tracker_new(&r->tracker, &options, &allocator);
}

static void stop(rig *r) {
    sipcheck_tracker_finish(r->tracker);
    sipcheck_tracker_free(r->tracker);
    assert_int_equal(r->meter.in_use, 0);
}

static sipcheck_sighting sighting(rig *r, bool is_request) {
    sipcheck_sighting where = SIPCHECK_SIGHTING_INIT;
    r->fed++;
    where.mark = (sipcheck_mark){r->fed, 100 + r->fed, r->now};
    where.source = (sipcheck_endpoint){{192, 0, 2, is_request ? 1 : 2}, 5060, 4};
    where.destination = (sipcheck_endpoint){{192, 0, 2, is_request ? 2 : 1}, 5060, 4};
    where.is_reliable = r->is_reliable;
    return where;
}

/* A status of 0 makes a request, and a tag of 0 leaves the To tag out. */
typedef struct sent {
    unsigned call, status;
    const char *method;
    unsigned cseq, tag;
} sent;

static sipcheck_text text_for(sent what) {
    static char text[1024];
    char start_line[64];
    char tag[32] = "";
    const bool is_request = what.status == 0;
    const bool has_sdp = strcmp(what.method, "INVITE") == 0 && (is_request || what.status == 200);
    const char *body = has_sdp ? "v=0\r\no=- 1 1 IN IP4 h\r\nm=audio 9 RTP/AVP 0\r\n" : "";
    if (is_request) {
        snprintf(start_line, sizeof start_line, "%s sip:b@h SIP/2.0", what.method);
    } else {
        snprintf(start_line, sizeof start_line, "SIP/2.0 %u Reason", what.status);
    }
    if (what.tag != 0) {
        snprintf(tag, sizeof tag, ";tag=%u", what.tag);
    }
    snprintf(text, sizeof text,
             "%s\r\nVia: SIP/2.0/UDP h;branch=z9hG4bK%s%u\r\nFrom: <sip:a:secret@h?x=y>;tag=a\r\n"
             "To: <sip:b@h>%s\r\nCall-ID: %u\r\nCSeq: %u %s\r\nContact: <sip:b@h>\r\n"
             "Content-Type: application/sdp\r\nContent-Length: %zu\r\n\r\n%s",
             start_line, what.method, what.cseq, tag, what.call, what.cseq, what.method,
             strlen(body), body);
    return sipcheck_text_of(text);
}

static sipcheck_result feed_for(rig *r, sent what, const sipcheck_call **call) {
    const sipcheck_text text = text_for(what);
    sipcheck_message message;
    sipcheck_slot slots[16];
    assert_int_equal(sipcheck_parse(&message, slots, 16, text.data, text.size, NULL), SIPCHECK_OK);
    const sipcheck_sighting where = sighting(r, what.status == 0);
    return sipcheck_tracker_feed(r->tracker, &message, &where, call);
}

static sipcheck_result feed(rig *r, sent what) {
    return feed_for(r, what, NULL);
}

static void pass(rig *r, double seconds) {
    sipcheck_sighting where = SIPCHECK_SIGHTING_INIT;
    where.mark.time = r->now += SECONDS(seconds);
    assert_int_equal(sipcheck_tracker_feed(r->tracker, NULL, &where, NULL), SIPCHECK_OK);
}

/* Returns how many messages met a failing allocator. */
static size_t whole_call(rig *r, unsigned id, double pause) {
    const sent messages[] = {{id, 0, "INVITE", 1, 0},   {id, 180, "INVITE", 1, 7},
                             {id, 200, "INVITE", 1, 7}, {id, 0, "ACK", 1, 7},
                             {id, 0, "BYE", 2, 7},      {id, 200, "BYE", 2, 7}};
    size_t failures = 0;
    for (size_t i = 0; i < COUNT_OF(messages); i++) {
        failures += feed(r, messages[i]) == SIPCHECK_NO_MEMORY;
        pass(r, pause);
    }
    return failures;
}

static void summarises_a_call_when_its_timers_end(void **state) {
    (void)state;
    rig r = {0};
    start(&r, 0, 0);
    whole_call(&r, 1, 2);
    assert_int_equal(r.calls, 0);
    pass(&r, 45);
    assert_int_equal(r.calls, 1);
    assert_int_equal(r.findings, 0);
    assert_int_equal(r.call.outcome, SIPCHECK_OUTCOME_SUCCEEDED);
    assert_int_equal(r.call.status, 200);
    assert_int_equal(r.call.messages, 6);
    assert_int_equal(r.call.first.place, 101);
    assert_int_equal(r.call.ended_by, SIPCHECK_PARTY_CALLER);
    assert_int_equal(r.call.ringing_delay, SECONDS(2));
    assert_int_equal(r.call.answer_delay, SECONDS(4));
    assert_int_equal(r.call.duration, SECONDS(4));
    assert_string_equal(r.from, "sip:a@h");
    stop(&r);
}

static void an_ended_call_lingers_with_its_user_data(void **state) {
    (void)state;
    rig r = {0};
    start(&r, 0, 300);
    for (unsigned cseq = 1; cseq <= 3; cseq++) {
        const sipcheck_call *call = NULL;
        feed(&r, (sent){1, 0, "OPTIONS", cseq, 0});
        feed_for(&r, (sent){1, cseq < 3 ? 200 : 503, "OPTIONS", cseq, 7}, &call);
        assert_int_equal(++*(uint64_t *)call->user, cseq);
        pass(&r, 200);
    }
    assert_int_equal(r.calls, 0);
    pass(&r, 200);
    assert_int_equal(r.calls, 1);
    assert_int_equal(r.call.status, 503);
    stop(&r);
}

static void a_timer_proves_silence_only_without_a_gap(void **state) {
    (void)state;
    for (unsigned doubt = 0; doubt < 4; doubt++) {
        rig r = {.is_reliable = doubt != 1};
        start(&r, 0, 0);
        if (doubt != 2) {
            whole_call(&r, 1, 0);
        }
        feed(&r, (sent){2, 0, "OPTIONS", 1, 0});
        const uint64_t asked = r.fed;
        if (doubt == 3) {
            sipcheck_tracker_gap(r.tracker);
        }
        pass(&r, 45);
        assert_int_equal(r.findings, doubt == 0);
        assert_int_equal(r.outcomes[SIPCHECK_OUTCOME_UNANSWERED], doubt == 0);
        if (doubt == 0) {
            assert_string_equal(r.rule, "exchange-no-response");
            assert_false(r.exchange.is_current);
            assert_int_equal(r.exchange.mark.number, asked);
        }
        stop(&r);
    }
}

static void a_timer_proves_a_missing_ack_only_on_a_connection(void **state) {
    (void)state;
    for (unsigned is_reliable = 0; is_reliable < 2; is_reliable++) {
        rig r = {.is_reliable = is_reliable};
        start(&r, 0, 0);
        feed(&r, (sent){1, 0, "INVITE", 1, 0});
        feed(&r, (sent){1, 486, "INVITE", 1, 7});
        pass(&r, 45);
        stop(&r);
        assert_int_equal(r.findings, is_reliable);
        assert_true(!is_reliable || strcmp(r.rule, "exchange-no-ack") == 0);
    }
}

static void a_bounce_is_matched_however_little_it_quotes(void **state) {
    (void)state;
    static const size_t sizes[] = {0, 20, 90, 200};
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        rig r = {0};
        const sent request = {1, 0, "REGISTER", 1, 0};
        start(&r, 0, 0);
        feed(&r, request);
        const sipcheck_sighting there = sighting(&r, true);
        const sipcheck_sighting back = sighting(&r, false);
        assert_false(sipcheck_tracker_bounce(r.tracker, sipcheck_text_of(""), &back, "x"));
        assert_false(sipcheck_tracker_bounce(r.tracker, sipcheck_text_of("\r\n\r\n"), &there, "x"));
        assert_true(sipcheck_tracker_bounce(
            r.tracker, (sipcheck_text){text_for(request).data, sizes[i]}, &there, "an error"));
        stop(&r);
        assert_int_equal(r.findings, 1);
        assert_string_equal(r.rule, "exchange-unreachable");
        assert_int_equal(r.exchange.mark.number, 2);
        assert_int_equal(r.related.number, 1);
        assert_int_equal(r.call.outcome, SIPCHECK_OUTCOME_UNANSWERED);
    }
}

static void a_flood_stays_under_the_limit_and_gives_no_finding(void **state) {
    (void)state;
    const size_t limit = 200000;
    rig r = {0};
    start(&r, limit, 0);
    const size_t fixed = r.meter.in_use;
    for (unsigned id = 0; id < 5000; id++) {
        feed(&r, (sent){id, 0, "INVITE", 1, 0});
    }
    assert_in_range(r.meter.peak - fixed, limit / 2, limit);
    assert_int_equal(sipcheck_tracker_evictions(r.tracker), r.calls);
    stop(&r);
    assert_int_equal(r.calls, 5000);
    assert_int_equal(r.findings, 0);
}

static void ended_calls_are_freed_without_evictions(void **state) {
    (void)state;
    rig r = {0};
    start(&r, 0, 0);
    for (unsigned id = 0; id < 2000; id++) {
        whole_call(&r, id, 0.2);
    }
    assert_in_range(r.meter.peak, 1, 300000);
    assert_int_equal(sipcheck_tracker_evictions(r.tracker), 0);
    stop(&r);
    assert_int_equal(r.outcomes[SIPCHECK_OUTCOME_SUCCEEDED], 2000);
}

static void one_endless_call_stays_small(void **state) {
    (void)state;
    rig r = {0};
    start(&r, 0, 0);
    feed(&r, (sent){1, 0, "INVITE", 1, 0});
    for (unsigned fork = 1; fork <= 3000; fork++) {
        feed(&r, (sent){1, 180, "INVITE", 1, fork});
    }
    for (unsigned cseq = 2; cseq < 3000; cseq++) {
        feed(&r, (sent){1, 0, "INFO", cseq, 3000});
    }
    assert_in_range(r.meter.peak, 1, 500000);
    assert_true(sipcheck_tracker_evictions(r.tracker) > 5000);
    stop(&r);
    assert_int_equal(r.findings, 0);
}

static void any_allocation_may_fail(void **state) {
    (void)state;
    for (size_t failing = 1, failures = 1; failures > 0; failing++) {
        rig r = {.meter.failing_call = failing};
        if (start(&r, 0, 0) == SIPCHECK_NO_MEMORY) {
            assert_null(r.tracker);
            continue;
        }
        failures = whole_call(&r, 1, 1);
        assert_int_equal(failures, r.meter.calls >= failing);
        stop(&r);
        assert_int_equal(r.findings, 0);
    }
    for (size_t limit = 1; limit < 8000; limit += 97) {
        rig r = {0};
        start(&r, limit, 0);
        whole_call(&r, 1, 1);
        stop(&r);
        assert_int_equal(r.findings, 0);
    }
}

static void refuses_what_it_cannot_use(void **state) {
    (void)state;
    sipcheck_tracker *tracker = NULL;
    sipcheck_tracker_options options = SIPCHECK_TRACKER_OPTIONS_INIT;
    options.user_size = 4097;
    assert_int_equal(sipcheck_tracker_new(&tracker, &options, NULL), SIPCHECK_INVALID_ARGUMENT);
    assert_int_equal(sipcheck_tracker_new(&tracker, NULL, NULL), SIPCHECK_OK);
    const char text[] = "OPTIONS sip:h SIP/2.0\r\nCall-ID: 1\r\n\r\n";
    sipcheck_message message;
    sipcheck_slot slots[4];
    sipcheck_parse(&message, slots, 4, text, strlen(text), NULL);
    const sipcheck_call *call = &(sipcheck_call){0};
    assert_int_equal(sipcheck_tracker_feed(tracker, &message, NULL, &call), SIPCHECK_MALFORMED);
    assert_null(call);
    assert_int_equal(sipcheck_tracker_feed(tracker, &message, &(sipcheck_sighting){0}, NULL),
                     SIPCHECK_INVALID_ARGUMENT);
    sipcheck_tracker_free(tracker);
    sipcheck_tracker_free(NULL);
    assert_string_equal(sipcheck_outcome_name((sipcheck_outcome)99), "unknown");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(summarises_a_call_when_its_timers_end),
        cmocka_unit_test(an_ended_call_lingers_with_its_user_data),
        cmocka_unit_test(a_timer_proves_silence_only_without_a_gap),
        cmocka_unit_test(a_timer_proves_a_missing_ack_only_on_a_connection),
        cmocka_unit_test(a_bounce_is_matched_however_little_it_quotes),
        cmocka_unit_test(a_flood_stays_under_the_limit_and_gives_no_finding),
        cmocka_unit_test(ended_calls_are_freed_without_evictions),
        cmocka_unit_test(one_endless_call_stays_small),
        cmocka_unit_test(any_allocation_may_fail),
        cmocka_unit_test(refuses_what_it_cannot_use),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
