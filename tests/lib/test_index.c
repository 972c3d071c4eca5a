#include "kernel/kernel.h"
#include "lib/messages.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define HEAD REQUEST("OPTIONS")

static void kernel_is_the_one_asked_for(void **state) {
    (void)state;
    const char *wanted = getenv("SIPCHECK_KERNEL");
    if (wanted == NULL) {
        skip();
    }
    assert_string_equal(sipcheck_kernel_name(), wanted);
}

static void splits_start_lines(void **state) {
    (void)state;
    static const struct {
        const char *line, *method_name, *uri, *version, *reason;
        sipcheck_method method;
        unsigned status;
    } cases[] = {
        {"ACK sip:a SIP/2.0", "ACK", "sip:a", "SIP/2.0", NULL, SIPCHECK_METHOD_ACK, 0},
        {"SUBSCRIBE tel:+1 SIP/2.0", "SUBSCRIBE", "tel:+1", "SIP/2.0", NULL,
         SIPCHECK_METHOD_SUBSCRIBE, 0},
        {"SUBSCRIBES tel:+1 SIP/2.0", "SUBSCRIBES", "tel:+1", "SIP/2.0", NULL, 0, 0},
        {"invite sip:a SIP/2.0", "invite", "sip:a", "SIP/2.0", NULL, 0, 0},
        {"X  sip:a; b \tsip/3.1 ", "X", "sip:a; b", "sip/3.1", NULL, 0, 0},
        {"SIP/2.0 180 Still ringing", NULL, NULL, "SIP/2.0", "Still ringing", 0, 180},
        {"SIP/2.0 699 ", NULL, NULL, "SIP/2.0", "", 0, 699},
        {"sip/2.0 200", NULL, NULL, "sip/2.0", "", 0, 200},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char text[256];
        snprintf(text, sizeof text, "\r\n\r\n%s\r\n" VIA NO_BODY, cases[i].line);
        const sipcheck_message *message = parse_text(text);
        assert_int_equal(message->fault, SIPCHECK_FAULT_NONE);
        assert_text(message->start_line, cases[i].line);
        assert_text(message->method_name, cases[i].method_name);
        assert_text(message->request_uri, cases[i].uri);
        assert_text(message->version, cases[i].version);
        assert_text(message->reason, cases[i].reason);
        assert_int_equal(message->method, cases[i].method);
        assert_int_equal(message->status, cases[i].status);
        assert_int_equal(message->is_request, cases[i].status == 0);
        assert_int_equal(message->consumed, strlen(text));
        assert_text(message->text, text + 4);
    }
}

static void assert_same_view(sipcheck_text a, sipcheck_text b) {
    assert_ptr_equal(a.data, b.data);
    assert_int_equal(a.size, b.size);
}

static void assert_split_as_in_general(const char *text, size_t size) {
    sipcheck_message tuned;
    sipcheck_message general;
    sipcheck_slot slots[8];
    assert_int_equal(sipcheck_parse(&tuned, slots, COUNT_OF(slots), text, size, NULL),
                     sipcheck_portable_parse(&general, slots, COUNT_OF(slots), text, size, NULL));
    assert_int_equal(tuned.fault, general.fault);
    assert_int_equal(tuned.is_request, general.is_request);
    assert_int_equal(tuned.method, general.method);
    assert_int_equal(tuned.status, general.status);
    assert_same_view(tuned.method_name, general.method_name);
    assert_same_view(tuned.request_uri, general.request_uri);
    assert_same_view(tuned.version, general.version);
    assert_same_view(tuned.reason, general.reason);
}

/* A vector kernel has its own copy. Every byte is tried at every place, and left out. */
static void splits_start_lines_as_the_general_index_does(void **state) {
    (void)state;
    static const char *const lines[] = {"ACK s:a SIP/2.0", "SUBSCRIBE sip:b@example.com SIP/2.0",
                                        "INVITE x SIP/2.0", "SIP/2.0 200 OK", "SIP/2.0 699 "};
    for (size_t i = 0; i < COUNT_OF(lines); i++) {
        for (size_t at = 0; at < strlen(lines[i]); at++) {
            char text[256];
            const size_t size =
                (size_t)snprintf(text, sizeof text, "%s\r\n" VIA VIA NO_BODY, lines[i]);
            for (unsigned byte = 0; byte < 256; byte++) {
                text[at] = (char)byte;
                assert_split_as_in_general(text, size);
            }
            memmove(text + at, text + at + 1, size - at);
            assert_split_as_in_general(text, size - 1);
        }
    }
}

static void splits_header_lines(void **state) {
    (void)state;
    static const struct {
        const char *line, *name, *value;
        sipcheck_header_id id;
    } cases[] = {
        {"Subject: a: b\r\n", "Subject", "a: b", SIPCHECK_HEADER_SUBJECT},
        {"sUBJECT:a\r\n", "sUBJECT", "a", SIPCHECK_HEADER_SUBJECT},
        {"S \t:\t a \t\r\n", "S", "a", SIPCHECK_HEADER_SUBJECT},
        {"Subject:\r\n a\r\n\tb \r\n \r\n", "Subject", "a\r\n\tb", SIPCHECK_HEADER_SUBJECT},
        {"Subject: \r\n", "Subject", "", SIPCHECK_HEADER_SUBJECT},
        {"Subjec: a\r\n", "Subjec", "a", 0},
        {"Subjects: a\r\n", "Subjects", "a", 0},
        {"X-A-Name-That-Is-Longer-Than-Any-Vector: a\r\n",
         "X-A-Name-That-Is-Longer-Than-Any-Vector", "a", 0},
        {"Sub ject: a\r\n", NULL, "Sub ject: a", 0},
        {"Subject\x1A a\r\n", NULL, "Subject\x1A a", 0},
        {": a\r\n", NULL, ": a", 0},
    };
    for (size_t i = 0; i < 2 * COUNT_OF(cases); i++) {
        const size_t row = i / 2;
        char text[512];
        snprintf(text, sizeof text, HEAD "%s%s", cases[row].line, i % 2 ? NO_BODY : "\r\n");
        const sipcheck_message *message = parse_text(text);
        sipcheck_header header;
        assert_int_equal(message->fault, SIPCHECK_FAULT_NONE);
        assert_int_equal(sipcheck_header_at(message, 6, &header), SIPCHECK_OK);
        assert_text(header.line, cases[row].line);
        assert_text(header.name, cases[row].name);
        assert_text(header.value, cases[row].value);
        assert_int_equal(header.id, cases[row].id);
        assert_int_equal(sipcheck_header_find(message, cases[row].id, 0), 6);
        assert_int_equal(sipcheck_header_at(message, message->header_count, &header), SIPCHECK_END);
    }
}

static void takes_no_run_of_one_byte_for_a_header(void **state) {
    (void)state;
    for (int byte = 0; byte < 256; byte++) {
        char text[] = HEAD "________________________________________\r\n" NO_BODY;
        memset(text + strlen(HEAD), isspace(byte) ? 0 : byte, 40);
        sipcheck_header header;
        sipcheck_header_at(&parse_bytes(text, sizeof text - 1, NULL)->message, 6, &header);
        assert_text(header.name, NULL);
    }
}

static sipcheck_header_id indexed_id(const char *name) {
    char text[512];
    snprintf(text, sizeof text, HEAD "%s: 0\r\n\r\n", name);
    sipcheck_header header;
    assert_int_equal(sipcheck_header_at(parse_text(text), 6, &header), SIPCHECK_OK);
    assert_int_equal(sipcheck_header_lookup(sipcheck_text_of(name)), header.id);
    return header.id;
}

static void knows_each_name_and_no_neighbour(void **state) {
    (void)state;
    for (sipcheck_header_id id = 1; id < SIPCHECK_HEADER_ID_COUNT; id++) {
        const sipcheck_header_info *info = sipcheck_header_describe(id);
        assert_int_equal(indexed_id(info->name), id);
        if (info->compact != 0) {
            assert_int_equal(indexed_id((char[]){info->compact, '\0'}), id);
        }
        for (size_t i = 0; info->name[i] != '\0'; i++) {
            char name[64];
            snprintf(name, sizeof name, "%s", info->name);
            name[i] = (char)(name[i] == '-' ? '-' : name[i] ^ 0x20);
            assert_int_equal(indexed_id(name), id);
            name[i] = '_';
            assert_int_equal(indexed_id(name), SIPCHECK_HEADER_OTHER);
        }
    }
    assert_null(sipcheck_header_describe(SIPCHECK_HEADER_OTHER));
    assert_null(sipcheck_header_describe(SIPCHECK_HEADER_ID_COUNT));
}

static void names_methods_and_statuses(void **state) {
    (void)state;
    for (sipcheck_method method = 1; method <= SIPCHECK_METHOD_UPDATE; method++) {
        char name[16];
        snprintf(name, sizeof name, "%s", sipcheck_method_name(method));
        assert_int_equal(sipcheck_method_lookup(sipcheck_text_of(name)), method);
        for (char *at = name; *at != '\0'; at++) {
            *at ^= 0x20;
            assert_int_equal(sipcheck_method_lookup(sipcheck_text_of(name)), SIPCHECK_METHOD_OTHER);
            *at ^= 0x20;
        }
    }
    assert_null(sipcheck_method_name(SIPCHECK_METHOD_OTHER));
    assert_string_equal(sipcheck_reason_phrase(483), "Too Many Hops");
    assert_string_equal(sipcheck_reason_phrase(499), "Client Error");
    assert_string_equal(sipcheck_reason_phrase(1000), "Unknown");
}

static void frames_datagrams_and_streams(void **state) {
    (void)state;
    enum {
        OK = SIPCHECK_OK,
        BAD = SIPCHECK_MALFORMED,
        MORE = SIPCHECK_NEED_MORE,
        OVER = SIPCHECK_OVER_LIMIT
    };
    static const struct {
        const char *text;
        int datagram, stream;
        sipcheck_fault fault; /* On a stream. */
        const char *body;     /* Of a datagram. */
    } cases[] = {
        {HEAD "l: 2\r\n\r\nabc", OK, OK, SIPCHECK_FAULT_NONE, "ab"},
        {HEAD "l: 002\r\nContent-Length: 2\r\n\r\nab", OK, OK, SIPCHECK_FAULT_NONE, "ab"},
        {HEAD "l: 4\r\n\r\n\r\n\r\n", OK, OK, SIPCHECK_FAULT_NONE, "\r\n\r\n"},
        {HEAD "l: 3\r\n\r\n\r\n\n", OK, OK, SIPCHECK_FAULT_NONE, "\r\n\n"},
        {HEAD "\r\nabc", OK, BAD, SIPCHECK_FAULT_LENGTH_MISSING, "abc"},
        {HEAD "l: 4\r\n\r\nabc", BAD, MORE, SIPCHECK_FAULT_BODY_SHORT, "abc"},
        {HEAD "l: 1\r\nl: 2\r\n\r\nab", BAD, BAD, SIPCHECK_FAULT_LENGTH_CONFLICT, "ab"},
        {HEAD "l: 1\r\nl: x\r\n\r\na", BAD, BAD, SIPCHECK_FAULT_LENGTH_INVALID, "a"},
        {HEAD "l: -1\r\n\r\n", BAD, BAD, SIPCHECK_FAULT_LENGTH_NEGATIVE, ""},
        {HEAD "l: +1\r\n\r\na", BAD, BAD, SIPCHECK_FAULT_LENGTH_INVALID, "a"},
        {HEAD "l: 1 1\r\n\r\na", BAD, BAD, SIPCHECK_FAULT_LENGTH_INVALID, "a"},
        {HEAD "l:\r\n\r\n", BAD, BAD, SIPCHECK_FAULT_LENGTH_INVALID, ""},
        {HEAD "l: 18446744073709551617\r\n\r\na", BAD, OVER, SIPCHECK_FAULT_TOO_LARGE, "a"},
        {HEAD "s: a\rl: 1\r\n" NO_BODY, BAD, BAD, SIPCHECK_FAULT_BARE_CR, ""},
        {HEAD "s: a\r\r\n" NO_BODY, BAD, BAD, SIPCHECK_FAULT_BARE_CR, ""},
        {HEAD "s: a\n" NO_BODY, BAD, BAD, SIPCHECK_FAULT_BARE_LF, ""},
        {HEAD "l: 0\r\n\n", BAD, BAD, SIPCHECK_FAULT_BARE_LF, ""},
        {"\n" HEAD NO_BODY, BAD, BAD, SIPCHECK_FAULT_BARE_LF, ""},
        {"ACK sip:a SIP/2.0\r\n " VIA NO_BODY, BAD, BAD, SIPCHECK_FAULT_LEADING_FOLD, ""},
        {"ACK sip:a\r\n" VIA NO_BODY, BAD, BAD, SIPCHECK_FAULT_START_LINE, ""},
        {"GET /index.html HTTP/1.1\r\n" NO_BODY, BAD, BAD, SIPCHECK_FAULT_START_LINE, ""},
        {"SIP/2.0 700 No\r\n" VIA NO_BODY, BAD, BAD, SIPCHECK_FAULT_START_LINE, ""},
        {HEAD, BAD, MORE, SIPCHECK_FAULT_NO_EMPTY_LINE, NULL},
        {HEAD "\r", BAD, MORE, SIPCHECK_FAULT_NO_EMPTY_LINE, NULL},
        {"INVI", BAD, MORE, SIPCHECK_FAULT_NO_EMPTY_LINE, NULL},
        {"\r\n\r\n", BAD, MORE, SIPCHECK_FAULT_EMPTY, NULL},
        {"", BAD, MORE, SIPCHECK_FAULT_EMPTY, NULL},
    };
    sipcheck_options stream = SIPCHECK_OPTIONS_INIT;
    stream.framing = SIPCHECK_FRAMING_STREAM;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const parsed *read = parse_bytes(cases[i].text, strlen(cases[i].text), NULL);
        assert_int_equal(read->result, cases[i].datagram);
        assert_text(read->message.body, cases[i].body);
        assert_true(read->result == SIPCHECK_OK || validate(&read->message).errors > 0);
        read = parse_bytes(cases[i].text, strlen(cases[i].text), &stream);
        assert_int_equal(read->result, cases[i].stream);
        assert_int_equal(read->message.fault, cases[i].fault);
        assert_true(read->result == SIPCHECK_OK || validate(&read->message).errors > 0);
    }
}

static void takes_bare_lf_only_when_asked(void **state) {
    (void)state;
    static const char text[] =
        "\nSIP/2.0 100 Trying\n" VIA FROM TO "i: c1\nCSeq: 1\n INVITE\nl: 0\n\n";
    sipcheck_options options = SIPCHECK_OPTIONS_INIT;
    assert_string_equal(validate(&parse_bytes(text, strlen(text), &options)->message).rules,
                        "bare-lf");
    options.accept_bare_lf = true;
    const parsed *read = parse_bytes(text, strlen(text), &options);
    assert_int_equal(read->result, SIPCHECK_OK);
    assert_string_equal(validate(&read->message).rules, "");
}

static void refuses_bad_options(void **state) {
    (void)state;
    sipcheck_options cases[] = {SIPCHECK_OPTIONS_INIT, SIPCHECK_OPTIONS_INIT,
                                SIPCHECK_OPTIONS_INIT};
    cases[0].struct_size = 0;
    cases[1].max_size = (size_t)INT32_MAX + 1;
    cases[2].framing = (sipcheck_framing)9;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const parsed *read = parse_bytes(HEAD NO_BODY, strlen(HEAD NO_BODY), &cases[i]);
        assert_int_equal(read->result, SIPCHECK_INVALID_ARGUMENT);
        assert_int_equal(validate(&read->message).errors, 1);
    }
}

static void survives_a_move(void **state) {
    (void)state;
    static const char text[] = HEAD "c: a/b\r\nl: 2\r\n\r\nhi";
    guarded old = guarded_copy(text, strlen(text), GUARD_BEFORE);
    sipcheck_slot slots[8];
    sipcheck_slot new_slots[8];
    sipcheck_message message;
    assert_int_equal(sipcheck_parse(&message, slots, 8, old.data, old.size, NULL), SIPCHECK_OK);
    guarded_free(&old);
    memcpy(new_slots, slots, sizeof slots);
    memset(slots, 0xFF, sizeof slots);
    sipcheck_message_moved(&message, text, new_slots);

    sipcheck_value call_id;
    assert_int_equal(sipcheck_first_value(&message, SIPCHECK_HEADER_CALL_ID, &call_id),
                     SIPCHECK_OK);
    assert_text(call_id.text, "c1");
    assert_text(message.request_uri, "sip:b@example.com");
    assert_text(message.reason, NULL);
    assert_text(message.body, "hi");
    assert_string_equal(validate(&message).rules, "");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(kernel_is_the_one_asked_for),
        cmocka_unit_test(splits_start_lines),
        cmocka_unit_test(splits_start_lines_as_the_general_index_does),
        cmocka_unit_test(splits_header_lines),
        cmocka_unit_test(takes_no_run_of_one_byte_for_a_header),
        cmocka_unit_test(knows_each_name_and_no_neighbour),
        cmocka_unit_test(names_methods_and_statuses),
        cmocka_unit_test(frames_datagrams_and_streams),
        cmocka_unit_test(takes_bare_lf_only_when_asked),
        cmocka_unit_test(refuses_bad_options),
        cmocka_unit_test(survives_a_move),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
