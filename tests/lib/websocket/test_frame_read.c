/* Each MUST of RFC 6455 sections 5, 7.4 and 8 that binds a receiver. */
#include "frames.h"

#include <stdlib.h>
#include <string.h>

typedef struct example {
    const char *what;
    sipcheck_text stream;
    const char *expected;
} example;

#define PROTOCOL_ERROR(rule) "fail(1002 websocket-" rule ") "
#define NOT_UTF8 "fail(1007 websocket-utf8) "
#define TOO_BIG "fail(1009 websocket-limit) "

/* clang-format off */
static const example to_server[] = {
    {"5.3 the payload is unmasked", BYTES("\x81\x85\x37\xfa\x21\x3d\x7f\x9f\x4d\x51\x58"), "text(Hello) "},
    {"5.3 so is a control frame's", BYTES("\x8a\x85\x37\xfa\x21\x3d\x7f\x9f\x4d\x51\x58"), "pong(Hello) "},
    {"5.3 zero is a mask", BYTES("\x81\x82\0\0\0\0hi"), "text(hi) "},
    {"5.3 each fragment has its own mask", BYTES("\x01\x81\x01\0\0\0i" "\x80\x81\x02\0\0\0k"), "text(hi) "},
    {"5.1 a client masks data", BYTES("\x81\x02hi"), PROTOCOL_ERROR("mask")},
    {"5.1 and continuations", BYTES("\x01\x81\0\0\0\0h" "\x80\x01i"), PROTOCOL_ERROR("mask")},
    {"5.5.1 and Close frames", BYTES("\x88\x00"), PROTOCOL_ERROR("mask")},
    {"8.1 UTF-8 is judged after unmasking", BYTES("\x81\x81\x80\0\0\0h"), NOT_UTF8},
};

static const example to_client[] = {
    {"5.1 a server does not mask", BYTES("\x81\x82\0\0\0\0hi"), PROTOCOL_ERROR("mask")},
    {"5.2 RSV1", BYTES("\xc1\x00"), PROTOCOL_ERROR("reserved-bit")},
    {"5.2 RSV2", BYTES("\xa1\x00"), PROTOCOL_ERROR("reserved-bit")},
    {"5.2 RSV3", BYTES("\x99\x00"), PROTOCOL_ERROR("reserved-bit")},
    {"5.2 opcode 3", BYTES("\x83\x00"), PROTOCOL_ERROR("opcode")},
    {"5.2 opcode 7", BYTES("\x87\x00"), PROTOCOL_ERROR("opcode")},
    {"5.2 opcode B", BYTES("\x8b\x00"), PROTOCOL_ERROR("opcode")},
    {"5.2 opcode F", BYTES("\x8f\x00"), PROTOCOL_ERROR("opcode")},
    {"5.2 the top bit of a length", BYTES("\x82\x7f\x80\0\0\0\0\0\0\0"), PROTOCOL_ERROR("length")},
    {"5.2 125 in 16 bits", BYTES("\x82\x7e\x00\x7d"), PROTOCOL_ERROR("length")},
    {"5.2 126 in 16 bits", BYTES("\x82\x7e\x00\x7e"), "unfinished() "},
    {"5.2 65535 in 64 bits", BYTES("\x82\x7f\0\0\0\0\0\0\xff\xff"), PROTOCOL_ERROR("length")},
    {"5.2 65536 in 64 bits", BYTES("\x82\x7f\0\0\0\0\0\x01\0\0"), "unfinished() "},
    {"5.4 whole and fragmented messages", BYTES("\x81\x01h" "\x01\x01i" "\x80\x01j"), "text(h) text(ij) "},
    {"5.4 fragments keep their order", BYTES("\x01\x01x" "\x00\x01y" "\x80\x01z"), "text(xyz) "},
    {"5.4 fragments of any size", BYTES("\x01\x00" "\x00\x00" "\x80\x00"), "text() "},
    {"5.4 the first fragment sets the type", BYTES("\x02\x01x" "\x80\x01\xff"), "binary(x\xff) "},
    {"5.4 control frames between fragments", BYTES("\x01\x01x" "\x89\x01p" "\x8a\x00" "\x80\x01y"), "ping(p) pong() text(xy) "},
    {"5.4 a Close frame between fragments", BYTES("\x01\x01x" "\x88\x00" "\x80\x01y"), "close(1005) "},
    {"5.4 messages do not interleave", BYTES("\x01\x01x" "\x81\x01y"), PROTOCOL_ERROR("fragment")},
    {"5.4 nor does the type change", BYTES("\x01\x01x" "\x02\x01y"), PROTOCOL_ERROR("fragment")},
    {"5.4 a continuation of nothing", BYTES("\x81\x01x" "\x80\x01y"), "text(x) " PROTOCOL_ERROR("fragment")},
    {"5.5 a fragmented ping", BYTES("\x09\x00"), PROTOCOL_ERROR("control-frame")},
    {"5.5 a fragmented Close frame", BYTES("\x08\x00"), PROTOCOL_ERROR("control-frame")},
    {"5.5 a ping of 125 bytes", BYTES("\x89\x7d"), "unfinished() "},
    {"5.5 a ping of 126 bytes", BYTES("\x89\x7e\x00\x7e"), PROTOCOL_ERROR("control-frame")},
    {"5.5.1 code and reason", BYTES("\x88\x05\x03\xe8" "bye"), "close(1000 bye) "},
    {"5.5.1 half a code", BYTES("\x88\x01\x03"), PROTOCOL_ERROR("close-code")},
    {"5.5.1 nothing is read after a Close frame", BYTES("\x88\x00" "\x81\x01x" "\x89\x00"), "close(1005) "},
    {"5.6 a character across fragments", BYTES("\x01\x01\xf0" "\x00\x02\x9f\x93" "\x80\x01\x9e"), "text(\xf0\x9f\x93\x9e) "},
    {"5.6 with a ping inside it", BYTES("\x01\x01\xc3" "\x89\x01\xff" "\x80\x01\xa9"), "ping(\xff) text(\xc3\xa9) "},
    {"5.6 a message that ends inside a character", BYTES("\x01\x01\xc3" "\x80\x00"), NOT_UTF8},
    {"5.6 ASCII inside a character", BYTES("\x01\x01\xc3" "\x00\x01x" "\x80\x01\xa9"), NOT_UTF8},
    {"7.1.7 nothing is read after a failure", BYTES("\x83\x00" "\x88\x00"), PROTOCOL_ERROR("opcode")},
    {"8.1 the edges of UTF-8", BYTES("\x81\x0f\xc2\x80\xe0\xa0\x80\xed\x9f\xbf\xee\x80\x80\xf4\x8f\xbf\xbf"), "text(\xc2\x80\xe0\xa0\x80\xed\x9f\xbf\xee\x80\x80\xf4\x8f\xbf\xbf) "},
    {"8.1 Latin-1", BYTES("\x81\x02\xe9x"), NOT_UTF8},
    {"8.1 overlong in 2 bytes", BYTES("\x81\x02\xc1\xbf"), NOT_UTF8},
    {"8.1 overlong in 3 bytes", BYTES("\x81\x03\xe0\x9f\xbf"), NOT_UTF8},
    {"8.1 overlong in 4 bytes", BYTES("\x81\x04\xf0\x8f\xbf\xbf"), NOT_UTF8},
    {"8.1 a surrogate", BYTES("\x81\x03\xed\xa0\x80"), NOT_UTF8},
    {"8.1 past U+10FFFF", BYTES("\x81\x04\xf4\x90\x80\x80"), NOT_UTF8},
    {"8.1 refused before the message ends", BYTES("\x01\x09\xf5"), NOT_UTF8},
    {"8.1 a close reason", BYTES("\x88\x03\x03\xe8\xff"), NOT_UTF8},
    {"10.4 the default limit", BYTES("\x82\x7f\0\0\0\0\0\x10\0\0x"), "unfinished(x) "},
    {"10.4 one more", BYTES("\x82\x7f\0\0\0\0\0\x10\0\x01"), TOO_BIG},
    {"10.4 a size that wraps in 32 bits", BYTES("\x82\x7f\0\0\0\x01\0\0\0\x01x"), TOO_BIG},
    {"RFC 7118 keep-alives", BYTES("\x81\x04\r\n\r\n" "\x82\x02\r\n" "\x81\x03\r\nx"), "keepalive(\r\n\r\n) keepalive(\r\n) text(\r\nx) "},
};

/* With a limit of 4 bytes, and an inflater that writes each byte twice. */
static const example compressed[] = {
    {"the limit spans fragments", BYTES("\x01\x03xyz" "\x80\x02"), TOO_BIG},
    {"but not messages", BYTES("\x01\x03xyz" "\x80\x01w" "\x81\x04wxyz"), "text(xyzw) text(wxyz) "},
    {"nor control frames", BYTES("\x89\x05vwxyz"), "ping(vwxyz) "},
    {"RSV1 on the first fragment", BYTES("\x41\x01x" "\x80\x01y" "\xc2\x01z"), "text(xxyy) binary(zz) "},
    {"RSV1 on a continuation", BYTES("\x41\x01x" "\xc0\x01y"), PROTOCOL_ERROR("reserved-bit")},
    {"RSV1 on a ping", BYTES("\xc9\x00"), PROTOCOL_ERROR("reserved-bit")},
    {"UTF-8 is judged after inflating", BYTES("\xc1\x02\xc3\xa9"), NOT_UTF8},
    {"so is the size", BYTES("\xc1\x03xyz"), TOO_BIG},
    {"the inflater refuses", BYTES("\xc1\x00"), "fail(1007 websocket-deflate) "},
};

static const example observed[] = {
    {"a mask", BYTES("\x81\x81\x01\0\0\0i" "\x81\x01j"), "text(h) despite(websocket-mask at 0) text(j) "},
    {"a long length", BYTES("\x81\x7e\x00\x01h"), "text(h) despite(websocket-length at 0) "},
    {"Latin-1", BYTES("\x01\x02x\xe9" "\x80\x01y"), "text(x\xe9y) despite(websocket-utf8 at 1) "},
    {"a close code", BYTES("\x88\x02\x03\xee"), "close(1006) despite(websocket-close-code at 0) "},
    {"a late message", BYTES("\x88\x00" "\x81\x01x"), "close(1005) text(x) despite(websocket-after-close at 0) "},
    {"an opcode is still final", BYTES("\x83\x00" "\x81\x01x"), PROTOCOL_ERROR("opcode")},
};
/* clang-format on */

static sipcheck_websocket_options client_options(void) {
    sipcheck_websocket_options options = SIPCHECK_WEBSOCKET_OPTIONS_INIT;
    options.is_client = true;
    return options;
}

static void check_examples(const example *examples, size_t count,
                           const sipcheck_websocket_options *options) {
    for (const example *at = examples; at < examples + count; at++) {
        for (size_t step = 1; step <= at->stream.size; step++) {
            const byte_list words = describe_stream(at->stream, step, options);
            if (strcmp(words.data, at->expected) != 0) {
                fail_msg("%s, in pieces of %zu: %s", at->what, step, words.data);
            }
            free(words.data);
        }
    }
}

static void server_reads(void **state) {
    (void)state;
    check_examples(to_server, COUNT_OF(to_server), NULL);
}

static void client_reads(void **state) {
    (void)state;
    const sipcheck_websocket_options options = client_options();
    check_examples(to_client, COUNT_OF(to_client), &options);
}

static sipcheck_result double_bytes(void *context, sipcheck_text in, size_t max_size,
                                    sipcheck_text *out) {
    char *bytes = context;
    assert_int_equal(max_size, 4);
    for (size_t i = 0; i < 2 * in.size; i++) {
        bytes[i] = in.data[i / 2];
    }
    *out = (sipcheck_text){bytes, 2 * in.size};
    return in.size > 0 ? SIPCHECK_OK : SIPCHECK_MALFORMED;
}

static void limits_and_compression(void **state) {
    (void)state;
    char inflated[8];
    sipcheck_websocket_options options = client_options();
    options.max_size = 4;
    options.inflate = double_bytes;
    options.inflate_context = inflated;
    check_examples(compressed, COUNT_OF(compressed), &options);
}

static void an_analyser_keeps_going(void **state) {
    (void)state;
    sipcheck_websocket_options options = client_options();
    options.keep_going = true;
    check_examples(observed, COUNT_OF(observed), &options);
}

/* Section 7.4 */
static void close_codes(void **state) {
    (void)state;
    static const unsigned edges[] = {1000, 1004, 1007, 1015, 3000, 5000};
    const sipcheck_websocket_options options = client_options();
    size_t passed = 0;
    for (unsigned code = 0; code <= UINT16_MAX; code += code < 5100 ? 1 : 85) {
        passed += passed < COUNT_OF(edges) && code == edges[passed];
        const char frame[] = {'\x88', 2, (char)(code >> 8), (char)code};
        const byte_list words = describe_stream((sipcheck_text){frame, 4}, 4, &options);
        assert_int_equal(strcmp(words.data, PROTOCOL_ERROR("close-code")) == 0, passed % 2 == 0);
        free(words.data);
    }
}

/* Each size, with a byte that is not ASCII at each place, goes through every path of the kernel. */
static void unmasks_in_place(void **state) {
    (void)state;
    char text[140];
    for (size_t size = 1; size <= sizeof text; size++) {
        for (size_t bad = 0; bad <= size; bad++) {
            for (size_t i = 0; i < size; i++) {
                text[i] = (char)(i == bad ? 0x80 : i % 127);
            }
            byte_list frame = {0};
            add_frame(&frame, 0x81, (sipcheck_text){text, size},
                      (const uint8_t *)"\x91\x22\xb3\x44", 0);
            sipcheck_websocket *websocket = NULL;
            sipcheck_websocket_new(&websocket, NULL);
            sipcheck_websocket_event event;
            size_t consumed = 0;
            assert_int_equal(
                sipcheck_websocket_read(websocket, frame.data, frame.size, &consumed, &event),
                bad < size ? SIPCHECK_MALFORMED : SIPCHECK_OK);
            assert_memory_equal(frame.data + frame.size - size, text, size);
            assert_int_equal(frame.data[frame.size], '\0');
            assert_ptr_equal(event.payload.data,
                             bad < size ? NULL : frame.data + frame.size - size);
            sipcheck_websocket_free(websocket);
            free(frame.data);
        }
    }
}

static void *reallocate_up_to(void *limit, void *block, size_t size) {
    return size <= *(const size_t *)limit ? realloc(block, size) : NULL;
}

static void release(void *limit, void *block) {
    (void)limit;
    free(block);
}

static void memory_follows_the_bytes_received(void **state) {
    (void)state;
    size_t limit = 0;
    const sipcheck_allocator allocator = {reallocate_up_to, release, &limit};
    sipcheck_websocket_options options = SIPCHECK_WEBSOCKET_OPTIONS_INIT;
    options.allocator = &allocator;
    sipcheck_websocket *websocket = NULL;
    assert_int_equal(sipcheck_websocket_new(&websocket, &options), SIPCHECK_NO_MEMORY);
    limit = 4096;
    assert_int_equal(sipcheck_websocket_new(&websocket, &options), SIPCHECK_OK);

    char megabyte[5000] = "\x82\xff\0\0\0\0\0\x10\0\0";
    sipcheck_websocket_event event;
    size_t consumed = 0;
    assert_int_equal(sipcheck_websocket_read(websocket, megabyte, 1000, &consumed, &event),
                     SIPCHECK_NEED_MORE);
    for (int again = 0; again < 2; again++) {
        assert_int_equal(
            sipcheck_websocket_read(websocket, megabyte + 1000, 4000, &consumed, &event),
            SIPCHECK_NO_MEMORY);
        assert_int_equal(event.fault->code, 1011);
        limit = SIZE_MAX;
    }
    sipcheck_websocket_free(websocket);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(server_reads),
        cmocka_unit_test(client_reads),
        cmocka_unit_test(limits_and_compression),
        cmocka_unit_test(an_analyser_keeps_going),
        cmocka_unit_test(close_codes),
        cmocka_unit_test(unmasks_in_place),
        cmocka_unit_test(memory_follows_the_bytes_received),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
