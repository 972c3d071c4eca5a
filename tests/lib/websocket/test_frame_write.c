/* Each MUST of RFC 6455 sections 5 and 7.4 that binds a sender. */
#include "frames.h"

#include <stdlib.h>
#include <string.h>

static const uint8_t mask[] = {0x37, 0xfa, 0x21, 0x3d};
static char out[70000];
static size_t size;

#define INTO_OUT out, sizeof out, &size
#define assert_written(result, string)                                                             \
    do {                                                                                           \
        assert_int_equal((result), SIPCHECK_OK);                                                   \
        assert_int_equal(size, sizeof(string) - 1);                                                \
        assert_memory_equal(out, (string), size);                                                  \
    } while (0)

static sipcheck_websocket *open_end(bool is_client) {
    sipcheck_websocket_options options = SIPCHECK_WEBSOCKET_OPTIONS_INIT;
    options.is_client = is_client;
    sipcheck_websocket *websocket = NULL;
    assert_int_equal(sipcheck_websocket_new(&websocket, &options), SIPCHECK_OK);
    return websocket;
}

/* Sections 5.1 and 5.3 */
static void only_clients_mask(void **state) {
    (void)state;
    sipcheck_websocket *client = open_end(true);
    sipcheck_websocket *server = open_end(false);
    const sipcheck_text hello = BYTES("Hello");
    assert_written(sipcheck_websocket_write_message(client, hello, mask, INTO_OUT),
                   "\x81\x85\x37\xfa\x21\x3d\x7f\x9f\x4d\x51\x58");
    assert_written(sipcheck_websocket_write_message(server, hello, NULL, INTO_OUT),
                   "\x81\x05Hello");
    assert_int_equal(sipcheck_websocket_write_message(client, hello, NULL, INTO_OUT),
                     SIPCHECK_INVALID_ARGUMENT);
    assert_int_equal(sipcheck_websocket_write_message(server, hello, mask, INTO_OUT),
                     SIPCHECK_INVALID_ARGUMENT);
    sipcheck_websocket_free(client);
    sipcheck_websocket_free(server);
}

/* Sections 5.2 and 5.6, RFC 7118 section 4.2. The payload lies in the output. */
static void lengths_and_types(void **state) {
    (void)state;
    static const size_t sizes[] = {1, 125, 126, 65535, 65536};
    sipcheck_websocket *client = open_end(true);
    for (size_t i = 0; i < 2 * COUNT_OF(sizes); i++) {
        const bool is_binary = i % 2 == 1;
        const sipcheck_text message = {out, sizes[i / 2]};
        memset(out, 'x', message.size);
        out[message.size - 1] = is_binary ? '\xc3' : '\0';
        byte_list expected = {0};
        add_frame(&expected, is_binary ? 0x82 : 0x81, message, mask, 0);
        assert_int_equal(
            sipcheck_websocket_write_message(client, message, mask, out, expected.size - 1, &size),
            SIPCHECK_NO_SPACE);
        assert_int_equal(size, expected.size);
        assert_int_equal(
            sipcheck_websocket_write_message(client, message, mask, out, expected.size, &size),
            SIPCHECK_OK);
        assert_memory_equal(out, expected.data, size);
        free(expected.data);
    }
    sipcheck_websocket_free(client);
}

/* Sections 5.5 and 7.4.1 */
static void forbidden_control_frames(void **state) {
    (void)state;
    static const char zeros[126];
    static const struct {
        unsigned code;
        sipcheck_text reason;
    } closes[] = {{999, {0}},          {1005, {0}},          {1006, {0}},          {1015, {0}},
                  {65536 + 1000, {0}}, {1000, {zeros, 124}}, {1000, BYTES("\xff")}};
    sipcheck_websocket *client = open_end(true);
    for (size_t i = 0; i < COUNT_OF(closes); i++) {
        assert_int_equal(sipcheck_websocket_write_close(client, closes[i].code, closes[i].reason,
                                                        mask, INTO_OUT),
                         SIPCHECK_INVALID_ARGUMENT);
    }
    assert_int_equal(
        sipcheck_websocket_write_ping(client, (sipcheck_text){zeros, 126}, mask, INTO_OUT),
        SIPCHECK_INVALID_ARGUMENT);
    assert_int_equal(
        sipcheck_websocket_write_ping(client, (sipcheck_text){zeros, 125}, mask, INTO_OUT),
        SIPCHECK_OK);
    assert_int_equal(size, SIPCHECK_WEBSOCKET_MAX_CONTROL_FRAME);
    sipcheck_websocket_free(client);
}

/* Section 5.5.1 */
static void nothing_follows_a_close(void **state) {
    (void)state;
    sipcheck_websocket *server = open_end(false);
    const sipcheck_text bye = BYTES("ok");
    assert_int_equal(sipcheck_websocket_write_close(server, 1001, bye, NULL, NULL, 0, &size),
                     SIPCHECK_NO_SPACE);
    assert_written(sipcheck_websocket_write_close(server, 1001, bye, NULL, INTO_OUT),
                   "\x88\x04\x03\xe9ok");
    assert_int_equal(sipcheck_websocket_write_message(server, bye, NULL, INTO_OUT), SIPCHECK_END);
    const sipcheck_websocket_event echo = {.type = SIPCHECK_WEBSOCKET_EVENT_CLOSE,
                                           .close_code = 1001};
    assert_int_equal(sipcheck_websocket_write_answer(server, &echo, NULL, INTO_OUT), SIPCHECK_END);
    assert_int_equal(size, 0);
    sipcheck_websocket_free(server);
}

static void answers(void **state) {
    (void)state;
    static const struct {
        unsigned first_byte;
        sipcheck_text payload;
        const char *answer;
    } examples[] = {
        {0x89, BYTES("\xffping"), "pong(\xffping) "}, /* Sections 5.5.2 and 5.5.3 */
        {0x8a, BYTES("pong"), ""},
        {0x88, BYTES("\x0f\xa0reason"), "close(4000) "}, /* Section 5.5.1 */
        {0x88, BYTES(""), "close(1005) "},
        {0x81, BYTES("\r\n\r\n"), "keepalive(\r\n) "},
        {0x81, BYTES("\r\n"), ""},
        {0x81, BYTES("OPTIONS"), ""},
        {0x83, BYTES(""), "close(1002 a frame has a reserved opcode) "}, /* Section 7.1.7 */
        {0x88, BYTES("\x03\xe8\xff"), "close(1007 the reason in a Close frame is not UTF-8) "},
    };
    sipcheck_websocket_options client = SIPCHECK_WEBSOCKET_OPTIONS_INIT;
    client.is_client = true;
    for (size_t i = 0; i < COUNT_OF(examples); i++) {
        sipcheck_websocket *server = open_end(false);
        byte_list frame = {0};
        add_frame(&frame, examples[i].first_byte, examples[i].payload, mask, 0);
        sipcheck_websocket_event event;
        sipcheck_websocket_read(server, frame.data, frame.size, &size, &event);
        assert_int_equal(sipcheck_websocket_write_answer(server, &event, NULL, INTO_OUT),
                         SIPCHECK_OK);
        const byte_list words = describe_stream((sipcheck_text){out, size}, 1, &client);
        assert_string_equal(words.data, examples[i].answer);
        free(words.data);
        free(frame.data);
        sipcheck_websocket_free(server);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(only_clients_mask),
        cmocka_unit_test(lengths_and_types),
        cmocka_unit_test(forbidden_control_frames),
        cmocka_unit_test(nothing_follows_a_close),
        cmocka_unit_test(answers),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
