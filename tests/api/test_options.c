/* A program that was built against another release passes a smaller or a larger struct. */
#include "support/support.h"

#include <sipcheck/qpack.h>
#include <sipcheck/sip3.h>
#include <sipcheck/stream.h>
#include <sipcheck/websocket.h>

#include <string.h>

static sipcheck_result use_parse(const void *options) {
    static const char text[] = "SIP/2.0 200 OK\r\n\r\n";
    sipcheck_message message;
    return sipcheck_parse(&message, NULL, 0, text, sizeof text - 1, options);
}

static sipcheck_result use_stream(const void *options) {
    sipcheck_stream stream;
    return sipcheck_stream_init(&stream, options);
}

#define USE(name)                                                                                  \
    static sipcheck_result use_##name(const void *options) {                                       \
        sipcheck_##name *made = NULL;                                                              \
        const sipcheck_result result = sipcheck_##name##_new(&made, options);                      \
        assert_true((made != NULL) == (result == SIPCHECK_OK));                                    \
        sipcheck_##name##_free(made);                                                              \
        return result;                                                                             \
    }
USE(websocket)
USE(qpack_encoder)
USE(qpack_decoder)
USE(sip3)
USE(sip3_gateway)

#define TAKER(use, defaults)                                                                       \
    { use, &(defaults), sizeof(defaults) }

static const struct taker {
    sipcheck_result (*use)(const void *options);
    const void *defaults;
    size_t size;
} takers[] = {
    TAKER(use_parse, (const sipcheck_options)SIPCHECK_OPTIONS_INIT),
    TAKER(use_stream, (const sipcheck_options)SIPCHECK_OPTIONS_INIT),
    TAKER(use_websocket, (const sipcheck_websocket_options)SIPCHECK_WEBSOCKET_OPTIONS_INIT),
    TAKER(use_qpack_encoder, (const sipcheck_qpack_options)SIPCHECK_QPACK_OPTIONS_INIT),
    TAKER(use_qpack_decoder, (const sipcheck_qpack_options)SIPCHECK_QPACK_OPTIONS_INIT),
    TAKER(use_sip3, (const sipcheck_sip3_options)SIPCHECK_SIP3_OPTIONS_INIT),
    TAKER(use_sip3_gateway,
          (const sipcheck_sip3_gateway_options)SIPCHECK_SIP3_GATEWAY_OPTIONS_INIT),
};

/* The struct ends at an unreadable page, and members that we do not know are all ones. */
static sipcheck_result use_with_size(const struct taker *taker, size_t size, size_t struct_size) {
    unsigned char bytes[256];
    memset(bytes, 0xFF, sizeof bytes);
    memcpy(bytes, taker->defaults, taker->size);
    memcpy(bytes, &struct_size, sizeof struct_size);
    guarded copy = guarded_copy(bytes, size, GUARD_AFTER);
    const sipcheck_result result = taker->use(copy.data);
    guarded_free(&copy);
    return result;
}

static void any_release_may_call(void **state) {
    (void)state;
    for (const struct taker *taker = takers; taker < takers + COUNT_OF(takers); taker++) {
        for (size_t size = sizeof size; size <= taker->size + 32; size += sizeof size) {
            assert_int_equal(use_with_size(taker, size, size), SIPCHECK_OK);
        }
        assert_int_equal(use_with_size(taker, taker->size, 0), SIPCHECK_INVALID_ARGUMENT);
        assert_int_equal(use_with_size(taker, taker->size, taker->size - 1),
                         SIPCHECK_INVALID_ARGUMENT);
    }
}

static void a_smaller_struct_keeps_its_members_and_gets_the_other_defaults(void **state) {
    (void)state;
    static const char text[] = "SIP/2.0 200 OK\r\n\r\n";
    sipcheck_options options = {offsetof(sipcheck_options, framing), sizeof text - 1,
                                SIPCHECK_FRAMING_STREAM, 0, false};
    assert_int_equal(use_parse(&options), SIPCHECK_OK);
    options.max_size--;
    assert_int_equal(use_parse(&options), SIPCHECK_OVER_LIMIT);

    /* A default that is not 0: SETTINGS offer a table of 4,096 bytes and 16 blocked streams. */
    const sipcheck_sip3_options old = {.struct_size =
                                           offsetof(sipcheck_sip3_options, max_table_capacity)};
    sipcheck_sip3 *connection = NULL;
    assert_int_equal(sipcheck_sip3_new(&connection, &old), SIPCHECK_OK);
    const sipcheck_text settings = sipcheck_sip3_next_event(connection)->bytes;
    assert_memory_equal(settings.data + settings.size - 5, "\x01\x50\x00\x07\x10", 5);
    sipcheck_sip3_free(connection);
}

static void allow_is_a_list_of_methods(void **state) {
    (void)state;
    static const char *const refused[] = {"INVITE\r\nX: y", "INVITE,\r\n ACK", "INVITE ACK", ""};
    sipcheck_sip3_options options = SIPCHECK_SIP3_OPTIONS_INIT;
    for (size_t i = 0; i < COUNT_OF(refused); i++) {
        options.allow = refused[i];
        assert_int_equal(use_sip3(&options), SIPCHECK_INVALID_ARGUMENT);
    }
    options.allow = "MESSAGE, X";
    assert_int_equal(use_sip3(&options), SIPCHECK_OK);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_release_may_call),
        cmocka_unit_test(a_smaller_struct_keeps_its_members_and_gets_the_other_defaults),
        cmocka_unit_test(allow_is_a_list_of_methods),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
