#include "proxy/editing.h"

#include <sipcheck/stream.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define START "OPTIONS sip:a@b SIP/2.0\r\n"
#define EMPTY START "l: 0\r\n\r\n"               /* 33 bytes */
#define WITH_BODY START "l: 6\r\n\r\n\r\n\r\nab" /* 39 bytes */
#define FAULT(name) .fault = SIPCHECK_FAULT_##name

typedef struct stream_case {
    const char *bytes;
    const char *frames; /* M message, I ping, O pong, X malformed, L over a limit; and the size. */
    size_t max_size;
    sipcheck_fault fault;
    bool awaits_pong, accept_bare_lf;
} stream_case;

static const stream_case cases[] = {
    {EMPTY, .frames = "M33 "},
    {WITH_BODY EMPTY WITH_BODY, .frames = "M39 M33 M39 "},
    {START "Content-Length:\r\n 002 \r\nl:2\r\n\r\nab" EMPTY, .frames = "M58 M33 "},
    {START "l: 6\r\n\r\nabc", .frames = ""},
    {"\r\n\r\n" EMPTY "\r\n\r\n\r\n\r\n", .frames = "I4 M33 I4 I4 "},
    {"\r\n" EMPTY "\r\n\r\n\r\n" EMPTY, .frames = "O2 M33 I4 O2 M33 "},
    {"\r\n", .frames = ""},
    {"\r\n", "O2 ", .awaits_pong = true},
    {EMPTY "\r\n\r\n\r\n", "M33 O2 I4 ", .awaits_pong = true},
    {EMPTY START "\r\n" EMPTY, "M33 X27 ", FAULT(LENGTH_MISSING)},
    {START "l: -1\r\n\r\n" EMPTY, "X34 ", FAULT(LENGTH_NEGATIVE)},
    {START "l: 1x\r\n\r\n" EMPTY, "X34 ", FAULT(LENGTH_INVALID)},
    {START "l:\r\n\r\n" EMPTY, "X31 ", FAULT(LENGTH_INVALID)},
    {START "l: 0\r\nl: 33\r\n\r\n" EMPTY, "X40 ", FAULT(LENGTH_CONFLICT)},
    {START "s: a\rl: 9\r\nl: 0\r\n\r\n" EMPTY, "X44 ", FAULT(BARE_CR)},
    {"OPTIONS sip:a@b SIP/2.0\nl: 0\n\n" EMPTY, "X30 ", FAULT(BARE_LF)},
    {"\n" EMPTY, "X1 ", FAULT(BARE_LF)},
    {"\n\nOPTIONS sip:a@b SIP/2.0\nl: 1\n\na\n" EMPTY, "I2 M31 O1 M33 ", .accept_bare_lf = true},
    {"hello\r\nl: 0\r\n\r\n" EMPTY, "X15 ", FAULT(START_LINE)},
    {WITH_BODY WITH_BODY, "M39 M39 ", .max_size = 39},
    {WITH_BODY, "L33 ", FAULT(TOO_LARGE), .max_size = 38},
    {EMPTY EMPTY, "L32 ", FAULT(TOO_LARGE), .max_size = 32},
    {START "l: 4294967296\r\n\r\n", "L42 ", FAULT(TOO_LARGE)},
    {START "l: 18446744073709551617\r\n\r\na", "L52 ", FAULT(TOO_LARGE)},
    {START "a:\r\nb:\r\nc:\r\nd:\r\nl:0\r\n\r\n", "L48 ", FAULT(TOO_MANY_HEADERS)},
};

typedef struct outcome {
    char frames[512];
    sipcheck_fault fault;
    size_t fault_offset;
} outcome;

/* A read ends after byte `first_cut`, and after that every `step` bytes. Each call gets a fresh
 * copy of exactly the pending bytes, as if the buffer had moved. */
static outcome feed(const stream_case *given, size_t first_cut, size_t step) {
    sipcheck_options options = SIPCHECK_OPTIONS_INIT;
    options.max_size = given->max_size;
    options.accept_bare_lf = given->accept_bare_lf;
    sipcheck_stream stream;
    assert_ok(sipcheck_stream_init(&stream, &options));
    if (given->awaits_pong) {
        sipcheck_stream_await_pong(&stream);
    }
    outcome seen = {.fault = SIPCHECK_FAULT_NONE};
    const size_t total = strlen(given->bytes);
    for (size_t done = 0, arrived = first_cut; seen.fault == SIPCHECK_FAULT_NONE;) {
        const size_t size = arrived - done;
        char *const copy = malloc(size > 0 ? size : 1);
        assert_non_null(copy);
        memcpy(copy, given->bytes + done, size);
        sipcheck_stream_frame frame;
        sipcheck_message message;
        sipcheck_slot slots[4];
        const sipcheck_result result =
            sipcheck_stream_next(&stream, &message, slots, COUNT_OF(slots), copy, size, &frame);
        if (result == SIPCHECK_OK && frame.type == SIPCHECK_STREAM_FRAME_MESSAGE) {
            assert_ptr_equal(message.text.data, copy);
            assert_int_equal(message.text.size, frame.size);
        }
        free(copy);
        if (result == SIPCHECK_NEED_MORE) {
            assert_true(given->max_size == 0 || size < given->max_size);
            if (arrived == total) {
                break;
            }
            arrived = total - arrived > step ? arrived + step : total;
            continue;
        }
        assert_in_range(frame.size, 1, size);
        const size_t used = strlen(seen.frames);
        snprintf(seen.frames + used, sizeof seen.frames - used, "%c%zu ",
                 result == SIPCHECK_OK ? "MIO"[frame.type] : "XL"[result == SIPCHECK_OVER_LIMIT],
                 frame.size);
        done += frame.size;
        if (result != SIPCHECK_OK) {
            assert_int_not_equal(message.fault, SIPCHECK_FAULT_NONE);
            seen.fault = message.fault;
            seen.fault_offset = message.fault_offset;
        }
    }
    return seen;
}

static outcome assert_same_for_all_splits(const stream_case *given, size_t most_steps) {
    const size_t total = strlen(given->bytes);
    const outcome whole = feed(given, total, total);
    for (size_t cut = 0; cut < total; cut++) {
        for (size_t i = 0; i < (cut == 0 ? total : most_steps) && i < total; i++) {
            const outcome split = feed(given, cut, total - i);
            assert_string_equal(split.frames, whole.frames);
            assert_int_equal(split.fault, whole.fault);
            assert_int_equal(split.fault_offset, whole.fault_offset);
        }
    }
    return whole;
}

static void known_streams_in_every_split(void **state) {
    (void)state;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const outcome seen = assert_same_for_all_splits(&cases[i], SIZE_MAX);
        if (strcmp(seen.frames, cases[i].frames) != 0 || seen.fault != cases[i].fault) {
            fail_msg("case %zu: got '%s' and fault %d", i, seen.frames, seen.fault);
        }
    }
}

static void random_streams_in_every_split(void **state) {
    (void)state;
    static const char *const parts[] = {EMPTY, WITH_BODY, EMPTY, "\r\n", "\r\n\r\n"};
    uint64_t seed = 5626;
    size_t broken = 0;
    for (int round = 0; round < 400; round++) {
        char bytes[256];
        size_t size = 0;
        for (int i = 0; i < 5; i++) {
            size +=
                (size_t)sprintf(bytes + size, "%s", parts[random_below(&seed, COUNT_OF(parts))]);
        }
        for (size_t i = random_below(&seed, 3); i > 0; i--) {
            bytes[random_below(&seed, size)] = "\r\n \t:l-19"[random_below(&seed, 9)];
        }
        const stream_case given = {bytes, .max_size = round % 3 ? 0 : 4 + random_below(&seed, 60),
                                   .awaits_pong = round % 5 == 0, .accept_bare_lf = round % 4 == 0};
        broken += assert_same_for_all_splits(&given, 1).fault != SIPCHECK_FAULT_NONE;
    }
    assert_in_range(broken, 100, 300);
}

/* Searched bytes are overwritten with empty lines, which a second search would trip over. */
static void no_byte_is_searched_twice(void **state) {
    (void)state;
    static const char text[] = START "s: some text\r\nl: 12\r\n\r\n0123456789ab";
    const size_t total = sizeof text - 1;
    const size_t head = total - 12;
    sipcheck_stream stream;
    assert_ok(sipcheck_stream_init(&stream, NULL));
    for (size_t size = 1; size <= total; size++) {
        char bytes[sizeof text];
        memcpy(bytes, text, sizeof text);
        if (size > 4 && size != head && size != total) {
            memset(bytes + 1, '\n', size - 4);
        }
        sipcheck_stream_frame frame;
        sipcheck_message message;
        sipcheck_slot slots[4];
        assert_int_equal(sipcheck_stream_next(&stream, &message, slots, 4, bytes, size, &frame),
                         size < total ? SIPCHECK_NEED_MORE : SIPCHECK_OK);
        assert_int_equal(frame.size, size < head ? 0 : total);
    }
}

static void a_failed_stream_stays_failed(void **state) {
    (void)state;
    sipcheck_stream stream;
    sipcheck_stream_frame frame;
    sipcheck_message message;
    sipcheck_slot slots[4];
    assert_ok(sipcheck_stream_init(&stream, NULL));
    assert_int_equal(sipcheck_stream_next(&stream, &message, slots, 4, START "\r\n", 27, &frame),
                     SIPCHECK_MALFORMED);
    assert_text(message.request_uri, "sip:a@b");
    assert_int_equal(sipcheck_stream_next(&stream, &message, slots, 4, EMPTY, 33, &frame),
                     SIPCHECK_INVALID_ARGUMENT);
    assert_ok(sipcheck_stream_init(&stream, NULL));
    assert_ok(sipcheck_stream_next(&stream, &message, slots, 4, EMPTY, 33, &frame));

    const sipcheck_options unset = {0};
    assert_int_equal(sipcheck_stream_init(&stream, &unset), SIPCHECK_INVALID_ARGUMENT);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(known_streams_in_every_split),
        cmocka_unit_test(random_streams_in_every_split),
        cmocka_unit_test(no_byte_is_searched_twice),
        cmocka_unit_test(a_failed_stream_stays_failed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
