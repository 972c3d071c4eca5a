/* What a server makes of a peer's bytes, whole and one at a time. It has sent an INVITE on stream 1
 * and an ACK on stream 5. The peer's streams are 0, 4, ... for requests, and 2, 6, ... otherwise.
 */
#include "transcript.h"

#include <stdio.h>
#include <string.h>

#define URI "50{'sip:a'}"
#define INVITE "c6" URI
#define HEADERS(fields) "01{0000" fields "}"
#define LENGTH(digits) "5f0e{'" digits "'}"
#define RINGING HEADERS("cf")
#define OK HEADERS("d0" LENGTH("0"))
#define CONTROL "00 04{}"
#define MALFORMED(rule) "0:stream/030e/" rule " "

typedef enum ending {
    MORE,
    FIN,
    RESET
} ending;

typedef struct arrival {
    uint64_t stream_id;
    const char *bytes;
    ending ending;
} arrival;

typedef struct script {
    const char *expected;
    arrival arrivals[5];
} script;

static void drain(sipcheck_sip3 *server, transcript *log) {
    for (const sipcheck_sip3_event *event; (event = sipcheck_sip3_next_event(server)) != NULL;) {
        transcript_add(log, server, event);
    }
}

static void play(const script *one, bool is_split, transcript *log) {
    sipcheck_sip3_options options = SIPCHECK_SIP3_OPTIONS_INIT;
    options.is_server = true;
    options.max_blocked_streams = 1;
    options.max_section_size = 300;
    options.max_size = 120;
    options.max_streams = 3;
    sipcheck_sip3 *server;
    assert_int_equal(sipcheck_sip3_new(&server, &options), SIPCHECK_OK);
    assert_int_equal(sipcheck_sip3_send(server, 1, parsed("INVITE sip:a SIP/2.0\r\n\r\n"), NULL),
                     0);
    assert_int_equal(sipcheck_sip3_send(server, 5, parsed("ACK sip:a SIP/2.0\r\n\r\n"), NULL), 0);
    for (const arrival *each = one->arrivals; each->bytes != NULL; each++) {
        const sipcheck_text bytes = hex(each->bytes);
        size_t at = 0;
        for (; is_split && at < bytes.size; at++) {
            sipcheck_sip3_receive(server, each->stream_id, bytes.data + at, 1, false);
            drain(server, log);
        }
        sipcheck_sip3_receive(server, each->stream_id, bytes.data + at, bytes.size - at,
                              each->ending == FIN);
        drain(server, log);
        if (each->ending == RESET) {
            sipcheck_sip3_reset(server, each->stream_id);
            drain(server, log);
        }
    }
    sipcheck_sip3_free(server);
}

static void play_all(const script *scripts, size_t count) {
    for (size_t i = 0; i < 2 * count; i++) {
        transcript log = {0};
        play(&scripts[i / 2], i % 2 == 1, &log);
        if (strcmp(log.text, scripts[i / 2].expected) != 0) {
            fail_msg("script %zu%s: expected \"%s\", found \"%s\"", i / 2, i % 2 ? ", split" : "",
                     scripts[i / 2].expected, log.text);
        }
    }
}

static void reads_transactions(void **state) {
    (void)state;
    static const script scripts[] = {
        {"0:INVITE ", {{0, HEADERS(INVITE), FIN}}},
        {"", {{0, HEADERS(INVITE LENGTH("0")), MORE}}},
        {"0:INVITE ", {{0, "21{'x'}" HEADERS(INVITE) "00{} 4040{} 00{'a'} 3f{}", FIN}}},
        {"0:INVITE ", {{0, "c000000000000001 8000000a 0000" INVITE, FIN}}},
        {"8:INVITE 0:INVITE ", {{8, HEADERS(INVITE), FIN}, {0, HEADERS(INVITE), FIN}}},
        {"1:180 ", {{1, RINGING, MORE}}},
        {"1:180 1:200 1:200 1:end ", {{1, RINGING OK OK, FIN}}},
        {"1:200 ", {{1, HEADERS("d0" LENGTH("2")) "00{'a'} 00{'b'}", MORE}}},
        {"1:180 1:200 1:end ", {{1, HEADERS("cf d9") "00{'a'}" HEADERS("d0") "00{'b'}", FIN}}},
        {"5:end ", {{5, "", FIN}}},
        {"0:refused ", {{0, HEADERS("c9" URI), FIN}}},
        {"0:INVITE ", {{0, HEADERS(INVITE "51{22 5c00 22}"), FIN}}},
        {"0:INVITE ", {{0, HEADERS(INVITE "21'z'{} 22'x_'{}"), FIN}}},
        {"", {{0, "01 20 0000", RESET}, {0, "c6", MORE}}},
    };
    play_all(scripts, COUNT_OF(scripts));
}

static void refuses_malformed_messages(void **state) {
    (void)state;
    static const char *const lists[][2] = {
        {HEADERS(""), MALFORMED("pseudo-header")},
        {HEADERS("c6"), MALFORMED("pseudo-header")},
        {HEADERS(URI), MALFORMED("pseudo-header")},
        {HEADERS(INVITE "c6"), MALFORMED("pseudo-header")},
        {HEADERS(INVITE URI), MALFORMED("pseudo-header")},
        {HEADERS(INVITE "d0"), MALFORMED("pseudo-header")},
        {HEADERS("c6 c1" URI), MALFORMED("pseudo-header")},
        {HEADERS(INVITE "25':path'{'/'}"), MALFORMED("pseudo-header")},
        {HEADERS("55{}" URI), MALFORMED("pseudo-header")},
        {HEADERS("55{'A B'}" URI), MALFORMED("pseudo-header")},
        {HEADERS("55{'A,B'}" URI), MALFORMED("pseudo-header")},
        {HEADERS("55{'A '}" URI), MALFORMED("pseudo-header")},
        {HEADERS("55{'A' 0d0a ' '}" URI), MALFORMED("pseudo-header")},
        {HEADERS("c6 c0"), MALFORMED("pseudo-header")},
        {HEADERS("c6 50{'bob'}"), MALFORMED("pseudo-header")},
        {HEADERS("c6 50{'sip:a SIP/2.0' 0d0a 'X: y'}"), MALFORMED("pseudo-header")},
        {HEADERS("5e{'099'}"), MALFORMED("pseudo-header")},
        {HEADERS("5e{'700'}"), MALFORMED("pseudo-header")},
        {HEADERS("5e{'0200'}"), MALFORMED("pseudo-header")},
        {HEADERS("d0 d0"), MALFORMED("pseudo-header")},
        {HEADERS(INVITE "23'Via'{}"), MALFORMED("upper-case-name")},
        {HEADERS(INVITE "21'v'{}"), MALFORMED("compact-name")},
        {HEADERS(INVITE "20{}"), MALFORMED("field-name")},
        {HEADERS(INVITE "23'a:b'{}"), MALFORMED("field-name")},
        {HEADERS(INVITE "22' a'{}"), MALFORMED("field-name")},
        {HEADERS(INVITE "25'cseq '{}"), MALFORMED("field-name")},
        {HEADERS(INVITE "24'cseq'{'1 INVITE'}"), MALFORMED("cseq")},
        {HEADERS(INVITE "51{'a' 0d0a 'Via: b'}"), MALFORMED("field-value")},
        {HEADERS(INVITE "51{'a' 0a}"), MALFORMED("field-value")},
        {HEADERS(INVITE "51{'a' 5c0d}"), MALFORMED("field-value")},
        {HEADERS(INVITE "51{00}"), MALFORMED("field-value")},
        {HEADERS(INVITE "51{5c5c00}"), MALFORMED("field-value")},
        {HEADERS(INVITE LENGTH("2")) "00{'a'}", MALFORMED("content-length")},
        {HEADERS(INVITE LENGTH("1")) "00{'a'} 00{'b'}", MALFORMED("content-length")},
        {HEADERS(INVITE LENGTH("-1")), MALFORMED("content-length")},
        {HEADERS(INVITE LENGTH("18446744073709551616")), MALFORMED("content-length")},
        {HEADERS(INVITE LENGTH("0") LENGTH("1")), MALFORMED("content-length")},
        {HEADERS(INVITE) HEADERS(INVITE), MALFORMED("message-sequence")},
        {OK, MALFORMED("message-sequence")},
    };
    for (size_t i = 0; i < COUNT_OF(lists); i++) {
        /* Only the one stream ends. */
        char expected[100];
        snprintf(expected, sizeof expected, "%s4:INVITE ", lists[i][1]);
        play_all(&(script){expected, {{0, lists[i][0], FIN}, {4, HEADERS(INVITE), FIN}}}, 1);
    }
}

static void ends_a_stream(void **state) {
    (void)state;
    static const script scripts[] = {
        {"1:stream/030e/message-sequence ", {{1, HEADERS(INVITE), FIN}}},
        {"1:200 1:stream/030e/message-sequence ", {{1, OK RINGING, FIN}}},
        {"1:180 1:stream/030e/message-sequence ", {{1, RINGING, FIN}}},
        {"5:stream/030e/message-sequence ", {{5, OK, FIN}}},
        {"0:stream/030d/request-incomplete ", {{0, "21{}", FIN}}},
        {"0:stream/0311/section-too-large ", {{0, "01 412d", MORE}}},
        {"0:stream/0311/section-too-large ", {{0, HEADERS(INVITE "c1c1c1c1c1c1c1"), FIN}}},
        {"0:stream/0310/integer-too-large ", {{0, HEADERS("ff ffffffffffffffffffff"), FIN}}},
        {"0:stream/030c/message-too-large ", {{0, HEADERS(INVITE) "00 4070", MORE}}},
        {"12:stream/030b/too-many-streams ", {{8, "", MORE}, {12, HEADERS(INVITE), FIN}}},
        {"2:stream/0303/stream-type 6:stream/0303/stream-type ",
         {{2, "04 'media'", MORE}, {6, "4021", FIN}, {2, "00", FIN}}},
        {"", {{2, "", FIN}, {6, "40", RESET}, {10, "40", FIN}}},
    };
    play_all(scripts, COUNT_OF(scripts));
}

static void ends_the_connection(void **state) {
    (void)state;
    static const script scripts[] = {
        {"0:connection/0306/frame-unexpected ", {{0, "00{}", MORE}, {4, HEADERS(INVITE), FIN}}},
        {"0:connection/0306/frame-unexpected ", {{0, "04{}", MORE}}},
        {"1:200 1:connection/0306/frame-unexpected ", {{1, OK "02{00}", MORE}}},
        {"1:200 1:stream/030e/content-length ", {{1, OK "00{'a'}", MORE}}},
        {"2:connection/0306/frame-unexpected ", {{2, CONTROL "04{}", MORE}}},
        {"2:connection/0306/frame-unexpected ", {{2, CONTROL "00{}", MORE}}},
        {"2:connection/0306/frame-unexpected ", {{2, CONTROL RINGING, MORE}}},
        {"0:connection/0305/frame-layout ", {{0, "01 05 0000", FIN}}},
        {"0:connection/0305/frame-layout ", {{0, HEADERS(INVITE) "00", FIN}}},
        {"0:connection/0305/frame-layout ", {{0, HEADERS(INVITE) "21 01", FIN}}},
        {"2:connection/0305/frame-layout ", {{2, "00 04{01}", MORE}}},
        {"2:connection/0305/frame-layout ", {{2, "00 04{01 40}", MORE}}},
        {"2:connection/0305/frame-layout ", {{2, CONTROL "02{}", MORE}}},
        {"2:connection/0305/frame-layout ", {{2, CONTROL "02{01 00}", MORE}}},
        {"2:connection/030a/settings-missing ", {{2, "00 02{01}", MORE}}},
        {"2:connection/030a/settings-missing ", {{2, "00 21{}", MORE}}},
        {"2:connection/0309/setting-repeated ", {{2, "00 04{07 01 07 01}", MORE}}},
        {"2:connection/0307/cancel-unopened ", {{2, CONTROL "02{00}", MORE}}},
        {"2:connection/0307/cancel-unopened ", {{2, CONTROL "02{02}", MORE}}},
        {"2:connection/0307/cancel-unopened ", {{2, CONTROL "02{09}", MORE}}},
        {"6:connection/0303/stream-creation ", {{2, "00", MORE}, {6, "00", MORE}}},
        {"6:connection/0303/stream-creation ", {{2, "02", MORE}, {6, "02", MORE}}},
        {"6:connection/0303/stream-creation ", {{2, "03", MORE}, {6, "03", MORE}}},
        {"0:connection/0303/stream-creation ", {{4000, "01", MORE}}},
        {"2:connection/0304/critical-stream ", {{2, CONTROL, FIN}}},
        {"2:connection/0304/critical-stream ", {{2, "02", RESET}}},
        {"2:connection/0304/critical-stream ", {{2, "03", FIN}}},
        {"0:connection/0304/critical-stream ", {{3, "", RESET}}},
        {"0:connection/0310/field-section ", {{0, "01{}", MORE}}},
        {"0:connection/0310/field-section ", {{0, HEADERS("ff18"), MORE}}},
        {"4:connection/0310/field-section ", {{0, "01{0200 80}", MORE}, {4, "01{0200 80}", MORE}}},
        {"2:connection/0301/qpack-stream ", {{2, "02 00", MORE}}},
        {"2:connection/0301/qpack-stream ", {{2, "03 81", MORE}}},
    };
    play_all(scripts, COUNT_OF(scripts));
}

#define BLOCKED "01{0200 c6 80}"
#define ENTRY "02 3f45 c0{'sip:a'}"

static void follows_the_other_streams(void **state) {
    (void)state;
    static const script scripts[] = {
        {"0:INVITE ", {{2, "00 04{21 00 21 00 01 4100} 21{'x'}", MORE}, {0, HEADERS(INVITE), FIN}}},
        {"4:INVITE 0:INVITE ",
         {{0, BLOCKED "00{'a'}", FIN}, {4, HEADERS(INVITE), FIN}, {2, ENTRY, MORE}}},
        {"4:INVITE ", {{0, BLOCKED, RESET}, {4, BLOCKED, FIN}, {2, ENTRY, MORE}}},
        {"0:INVITE 0:cancel ", {{0, HEADERS(INVITE), FIN}, {2, CONTROL "02{00}", MORE}}},
        {"0:INVITE 0:cancel ", {{0, BLOCKED, FIN}, {2, CONTROL "02{00}", MORE}, {6, ENTRY, MORE}}},
        {"0:ACK ", {{0, HEADERS("c7" URI), FIN}, {2, CONTROL "02{00}", MORE}}},
        {"1:cancel ", {{2, CONTROL "02{01}", MORE}}},
    };
    play_all(scripts, COUNT_OF(scripts));
}

static void lays_a_message_out_as_text(void **state) {
    (void)state;
    transcript log = {0};
    play(&(script){"", {{1, HEADERS("d5 73{'1'} 23'x-y'{'z'} d9") "00{'a'} 00{'b'}", FIN}}}, false,
         &log);
    assert_string_equal(log.message, "SIP/2.0 404 Not Found\r\nCall-ID: 1\r\nx-y: z\r\n"
                                     "Content-Type: application/sdp\r\n\r\nab");
    assert_true(sipcheck_header_set_has(&log.never_indexed, SIPCHECK_HEADER_CALL_ID));
    assert_false(sipcheck_header_set_has(&log.never_indexed, SIPCHECK_HEADER_OTHER));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reads_transactions),
        cmocka_unit_test(refuses_malformed_messages),
        cmocka_unit_test(ends_a_stream),
        cmocka_unit_test(ends_the_connection),
        cmocka_unit_test(follows_the_other_streams),
        cmocka_unit_test(lays_a_message_out_as_text),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
