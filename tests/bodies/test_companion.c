/* libsipcheck-json: what only its API shows. The rules are tested through the program. */
#include "support/support.h"

#include <sipcheck/passport.h>
#include <sipcheck/ripp.h>
#include <sipcheck/rue.h>

#include <jansson.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static char heard[1024];

static void hear(void *context, const sipcheck_finding *finding) {
    (void)context;
    const size_t size = strlen(heard);
    snprintf(heard + size, sizeof heard - size, "%s@%zu ", finding->rule->name, finding->offset);
}

/* {"alg":"ES256"}.{"dest":{"tn":["1","2"]},"iat":7,"orig":{"tn":"3"}} */
static const char token[] = "eyJhbGciOiJFUzI1NiJ9."
                            "eyJkZXN0Ijp7InRuIjpbIjEiLCIyIl19LCJpYXQiOjcsIm9yaWciOnsidG4iOiIzIn19."
                            "c2ln";

static void a_passport_gives_its_claims(void **state) {
    (void)state;
    sipcheck_passport *passport = NULL;
    assert_int_equal(sipcheck_passport_new(&passport, sipcheck_text_of(token)), SIPCHECK_OK);
    assert_text(sipcheck_passport_get(passport, SIPCHECK_PASSPORT_FIELD_HEADER, 0),
                "{\"alg\":\"ES256\"}");
    assert_text(sipcheck_passport_get(passport, SIPCHECK_PASSPORT_FIELD_ORIG_TN, 0), "3");
    assert_text(sipcheck_passport_get(passport, SIPCHECK_PASSPORT_FIELD_ORIG_TN, 1), NULL);
    assert_text(sipcheck_passport_get(passport, SIPCHECK_PASSPORT_FIELD_DEST_TN, 1), "2");
    assert_text(sipcheck_passport_get(passport, SIPCHECK_PASSPORT_FIELD_ATTEST, 0), NULL);
    int64_t seconds = 0;
    assert_true(sipcheck_passport_issued_at(passport, &seconds));
    assert_int_equal(seconds, 7);
    sipcheck_passport_free(passport);
    assert_int_equal(sipcheck_passport_new(&passport, sipcheck_text_of("..c2ln")), SIPCHECK_END);
    assert_int_equal(sipcheck_passport_new(&passport, (sipcheck_text){0}), SIPCHECK_MALFORMED);
    assert_null(passport);
}

static size_t allocations_left;

static void *failing_malloc(size_t size) {
    return allocations_left-- == 0 ? NULL : malloc(size);
}

static void no_check_passes_for_want_of_memory(void **state) {
    (void)state;
    json_set_alloc_funcs(failing_malloc, free);
    for (size_t failing = 0; failing < 20; failing++) {
        allocations_left = failing;
        assert_int_not_equal(sipcheck_rue_check_document(
                                 SIPCHECK_RUE_DOCUMENT_VERSIONS,
                                 sipcheck_text_of("{\"versions\":[{\"major\":1}]}"), NULL, NULL),
                             0);
    }
    json_set_alloc_funcs(malloc, free);
}

static void the_caller_may_name_the_side(void **state) {
    (void)state;
    static const char text[] = "OPTIONS sip:a SIP/2.0\r\nVia: SIP/2.0/TLS b\r\n\r\n";
    sipcheck_message message;
    sipcheck_slot slot;
    sipcheck_parse(&message, &slot, 1, text, sizeof text - 1, NULL);
    sipcheck_rue *rue = NULL;
    assert_int_equal(sipcheck_rue_new(&rue, sipcheck_text_of("{}")), SIPCHECK_MALFORMED);
    assert_int_equal(sipcheck_rue_new(&rue, (sipcheck_text){0}), SIPCHECK_OK);
    assert_int_equal(sipcheck_rue_check(rue, &message, NULL, NULL, NULL), 1);
    sipcheck_rue_hop hop = SIPCHECK_RUE_HOP_INIT;
    hop.sender = SIPCHECK_RUE_SIDE_PROVIDER;
    assert_int_equal(sipcheck_rue_check(rue, &message, &hop, NULL, NULL), 0);
    sipcheck_rue_free(rue);
}

static void capabilities_have_their_defaults(void **state) {
    (void)state;
    static const uint64_t expected[] = {48000, 16,         0, 1, 30, 25,         1280,
                                        720,   UINT64_MAX, 8, 1, 1,  UINT64_MAX, 1};
    sipcheck_text rest = sipcheck_text_of("av1: H264, opus @size=1280x720,fps=25,tnt\nspk:PCMU");
    sipcheck_ripp_media media;
    assert_int_equal(sipcheck_ripp_next_media(&rest, &media), SIPCHECK_OK);
    assert_memory_equal(media.limits, expected, sizeof expected);
    assert_true(media.is_source && media.is_sink && media.has_audio && media.has_video);
    sipcheck_text codec;
    assert_true(sipcheck_ripp_next_item(&media.codecs, &codec));
    assert_true(sipcheck_ripp_next_item(&media.codecs, &codec));
    assert_text(codec, "opus");
    assert_false(sipcheck_ripp_next_item(&media.codecs, &codec));
    assert_int_equal(sipcheck_ripp_next_media(&rest, &media), SIPCHECK_OK);
    assert_true(media.is_sink && !media.is_source && !media.has_video);
    assert_int_equal(media.limits[SIPCHECK_RIPP_LIMIT_FRAME_RATE], 30);
    assert_int_equal(sipcheck_ripp_next_media(&rest, &media), SIPCHECK_END);
}

static void provisioning_outlives_its_text(void **state) {
    (void)state;
    char json[] = "{\"consumerTrunkURI\":\"https:\\/\\/a.example\\/t\",\"consumerToken\":\"s\"}";
    sipcheck_ripp_provisioning *read = NULL;
    assert_int_equal(sipcheck_ripp_read_provisioning(sipcheck_text_of(json), &read, NULL, NULL), 0);
    memset(json, 0, sizeof json);
    assert_text(read->trunk_uri, "https://a.example/t");
    assert_text(read->token, "s");
    sipcheck_ripp_provisioning_free(read);
}

static void feed(sipcheck_ripp_events *events, const char *text, size_t step) {
    for (size_t left = strlen(text); left > 0;) {
        guarded piece = guarded_copy(text, step < left ? step : left, GUARD_AFTER);
        for (sipcheck_text rest = {piece.data, piece.size}; rest.size > 0;) {
            sipcheck_ripp_event event;
            if (sipcheck_ripp_events_next(events, &rest, &event) == SIPCHECK_OK) {
                const size_t size = strlen(heard);
                snprintf(heard + size, sizeof heard - size, "%.*s%u%s%.*s ",
                         SIPCHECK_PRINTF_ARGS(event.name), (unsigned)event.sequence,
                         event.is_repeat ? "!" : "", SIPCHECK_PRINTF_ARGS(event.reason));
            }
        }
        text += piece.size;
        left -= piece.size;
        guarded_free(&piece);
    }
    sipcheck_ripp_events_end_byway(events);
}

static void hear_errors(void *context, const sipcheck_finding *finding) {
    if (finding->rule->severity != SIPCHECK_SEVERITY_WARNING) {
        hear(context, finding);
    }
}

static void events_are_the_same_in_any_split(void **state) {
    (void)state;
    static const char first[] =
        " [ {\"name\":\"tnt\",\"seq\":0,\"reason\":\"\\\\\\\"}]\"} ,{\"name\"";
    static const char second[] = "[{\"name\":\"tnt\",\"seq\":0},{\"seq\":1,\"name\":\"accepted\"},"
                                 "{\"name\":\"end\",\"seq\":2,\"direction\":\"s2c\"}]";
    for (size_t step = 1; step < sizeof second; step++) {
        heard[0] = '\0';
        sipcheck_ripp_events *events = NULL;
        sipcheck_ripp_events_new(&events, SIPCHECK_RIPP_DIRECTION_TO_SERVER, hear_errors, NULL);
        feed(events, first, step);
        feed(events, second, step);
        sipcheck_ripp_events_free(events);
        assert_string_equal(heard,
                            "tnt0\\\"}] ripp-events-cut@45 tnt0! ripp-event-direction@40 "
                            "accepted1 ripp-event-direction@86 ripp-event-sequence@72 end2 ");
    }
}

static void a_written_event_stays_json(void **state) {
    (void)state;
    static const char expected[] = "{\"name\":\"failed\",\"code\":500,\"reason\":\"\\\"\\u001B\"}";
    sipcheck_ripp_event event = {
        .type = SIPCHECK_RIPP_EVENT_FAILED, .code = 500, .reason = sipcheck_text_of("\"\033")};
    char out[sizeof expected];
    size_t size = 0;
    assert_int_equal(sipcheck_ripp_event_write(&event, out, 8, &size), SIPCHECK_NO_SPACE);
    assert_int_equal(sipcheck_ripp_event_write(&event, out, size, &size), SIPCHECK_OK);
    assert_text(((sipcheck_text){out, size}), expected);
    event.reason = sipcheck_text_of("\xFF");
    assert_int_equal(sipcheck_ripp_event_write(&event, out, sizeof out, &size),
                     SIPCHECK_INVALID_ARGUMENT);
}

static void absent_texts_and_empty_messages_are_refused(void **state) {
    (void)state;
    const sipcheck_text absent = {0};
    sipcheck_passport *passport = NULL;
    sipcheck_ripp_provisioning *provisioning = NULL;
    assert_int_equal(sipcheck_passport_new(&passport, absent), SIPCHECK_MALFORMED);
    assert_int_equal(sipcheck_ripp_read_provisioning(absent, &provisioning, NULL, NULL), 1);
    assert_true(passport == NULL && provisioning == NULL);
    assert_int_equal(sipcheck_rue_check_document(SIPCHECK_RUE_DOCUMENT_CONFIG, absent, NULL, NULL),
                     1);
    assert_int_equal(sipcheck_ripp_check_trunk_uri(absent, NULL, NULL), 1);
    assert_int_equal(sipcheck_ripp_check_call_uri(absent, NULL, NULL), 1);
    assert_int_equal(sipcheck_ripp_check_proposal(absent, absent, NULL, NULL), 0);
    assert_int_equal(sipcheck_ripp_check_request(&(sipcheck_ripp_head){0}, NULL, NULL), 5);
    assert_int_equal(sipcheck_ripp_check_response(&(sipcheck_ripp_head){0}, NULL, NULL), 2);

    sipcheck_message message;
    sipcheck_rue *rue = NULL;
    sipcheck_ripp_head *request = NULL;
    sipcheck_ripp_event event;
    size_t size = 0;
    sipcheck_parse(&message, NULL, 0, NULL, 0, NULL);
    assert_int_equal(sipcheck_passport_check(&message, NULL, NULL), 0);
    assert_int_equal(sipcheck_rue_new(&rue, absent), SIPCHECK_OK);
    assert_int_equal(sipcheck_rue_check(rue, &message, NULL, NULL, NULL), 0);
    sipcheck_rue_free(rue);
    assert_int_equal(
        sipcheck_ripp_request_from_sip(&message, &(sipcheck_ripp_provisioning){0}, &request),
        SIPCHECK_INVALID_ARGUMENT);
    assert_int_equal(sipcheck_ripp_event_from_sip(&message, &event), SIPCHECK_END);
    assert_int_equal(sipcheck_ripp_event_write(&event, NULL, 0, &size), SIPCHECK_INVALID_ARGUMENT);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(absent_texts_and_empty_messages_are_refused),
        cmocka_unit_test(a_passport_gives_its_claims),
        cmocka_unit_test(no_check_passes_for_want_of_memory),
        cmocka_unit_test(the_caller_may_name_the_side),
        cmocka_unit_test(capabilities_have_their_defaults),
        cmocka_unit_test(provisioning_outlives_its_text),
        cmocka_unit_test(events_are_the_same_in_any_split),
        cmocka_unit_test(a_written_event_stays_json),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
