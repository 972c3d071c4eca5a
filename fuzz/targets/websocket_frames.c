/* Input: a byte of options, and the frames of one direction. */
#include "fuzz/target.h"

#include <sipcheck/websocket.h>

enum {
    IS_CLIENT = 1,
    KEEPS_GOING = 2,
    HAS_DEFLATE = 4,
    HAS_LOW_LIMIT = 8
};

static const uint8_t mask[SIPCHECK_WEBSOCKET_MASK_SIZE] = {0x37, 0xFA, 0x21, 0x3D};

/* The library leaves inflating to its caller, so any function of the bytes will do. */
static sipcheck_result inflate(void *context, sipcheck_text compressed, size_t max_size,
                               sipcheck_text *inflated) {
    (void)context, (void)max_size;
    const uint8_t first = take_byte(&compressed);
    *inflated = compressed;
    return first == 1 ? SIPCHECK_MALFORMED : first == 2 ? SIPCHECK_OVER_LIMIT : SIPCHECK_OK;
}

static void observe_event(record *to, sipcheck_websocket *end, bool is_client,
                          const sipcheck_websocket_event *event) {
    record_number(to, "event.type", event->type);
    record_bytes(to, "event.payload", event->payload);
    record_number(to, "event.fault", (uintptr_t)event->fault);
    record_number(to, "event.fault_offset", event->fault_offset);
    record_number(to, "event.close_code", event->close_code);
    record_number(to, "event.is_binary", event->is_binary);
    REQUIRE(event->fault_offset <= event->payload.size, "a fault lies outside its payload");
    char answer[SIPCHECK_WEBSOCKET_MAX_CONTROL_FRAME];
    size_t size = 0;
    REQUIRE(sipcheck_websocket_write_answer(end, event, is_client ? mask : NULL, answer,
                                            sizeof answer, &size) != SIPCHECK_NO_SPACE,
            "an answer does not fit the stated room");
    record_bytes(to, "the answer", (sipcheck_text){answer, size});
}

static sipcheck_result read_piece(record *to, sipcheck_websocket *end, bool is_client,
                                  sipcheck_text piece) {
    char *copy = exact_copy(piece);
    sipcheck_result result = SIPCHECK_OK;
    for (size_t at = 0, consumed = 0; result == SIPCHECK_OK; at += consumed) {
        sipcheck_websocket_event event;
        result = sipcheck_websocket_read(end, copy + at, piece.size - at, &consumed, &event);
        REQUIRE(result == SIPCHECK_NEED_MORE ? consumed == piece.size - at
                                             : consumed <= piece.size - at,
                "%zu of %zu bytes are consumed", consumed, piece.size - at);
        if (result != SIPCHECK_NEED_MORE && result != SIPCHECK_END) {
            observe_event(to, end, is_client, &event);
        }
    }
    free(copy);
    return result;
}

static void observe(record *to, sipcheck_text input, split how, memory_meter *meter,
                    uint64_t *random) {
    const uint8_t flags = take_byte(&input);
    sipcheck_websocket_options options = SIPCHECK_WEBSOCKET_OPTIONS_INIT;
    options.is_client = flags & IS_CLIENT;
    options.keep_going = flags & KEEPS_GOING;
    options.inflate = flags & HAS_DEFLATE ? inflate : NULL;
    options.max_size = flags & HAS_LOW_LIMIT ? 40 : 0;
    const sipcheck_allocator allocator = metered_allocator(meter);
    options.allocator = &allocator;
    sipcheck_websocket *end = NULL;
    sipcheck_result result = sipcheck_websocket_new(&end, &options);
    result = result == SIPCHECK_OK ? SIPCHECK_NEED_MORE : result;
    for (sipcheck_text rest = input; result == SIPCHECK_NEED_MORE && rest.size > 0;) {
        result = read_piece(to, end, options.is_client, take_piece(&rest, how, random));
    }
    REQUIRE((result == SIPCHECK_NO_MEMORY) == has_failed(meter), "a failed allocation is hidden");
    record_number(to, "the last result", result);
    sipcheck_text so_far = {0};
    if (result == SIPCHECK_NEED_MORE && sipcheck_websocket_unfinished(end, &so_far)) {
        record_bytes(to, "the unfinished message", so_far);
    }
    REQUIRE(meter->peak <= 8192 + 4 * input.size, "%zu bytes take %zu of memory", input.size,
            meter->peak);
    sipcheck_websocket_free(end);
}

static void check_round_trip(sipcheck_text message, bool is_from_client) {
    sipcheck_websocket_options options = SIPCHECK_WEBSOCKET_OPTIONS_INIT;
    sipcheck_websocket *ends[2] = {0};
    for (size_t i = 0; i < 2; i++) {
        options.is_client = (i == 0) == is_from_client;
        sipcheck_websocket_new(&ends[i], &options);
    }
    const size_t capacity = message.size + SIPCHECK_WEBSOCKET_MAX_OVERHEAD;
    char *frame = reallocate(NULL, capacity);
    size_t size = 0;
    size_t consumed = 0;
    sipcheck_websocket_event event;
    REQUIRE(sipcheck_websocket_write_message(ends[0], message, is_from_client ? mask : NULL, frame,
                                             capacity, &size) == SIPCHECK_OK &&
                sipcheck_websocket_read(ends[1], frame, size, &consumed, &event) == SIPCHECK_OK &&
                consumed == size && sipcheck_text_equal(event.payload, message),
            "a written message does not read back");
    if (sipcheck_websocket_write_ping(ends[0], message, is_from_client ? mask : NULL, frame,
                                      capacity, &size) == SIPCHECK_OK) {
        REQUIRE(sipcheck_websocket_read(ends[1], frame, size, &consumed, &event) == SIPCHECK_OK &&
                    event.type == SIPCHECK_WEBSOCKET_EVENT_PING &&
                    sipcheck_text_equal(event.payload, message),
                "a written ping does not read back");
    }
    const unsigned code = 990 + 16U * take_byte(&message);
    if (sipcheck_websocket_write_close(ends[0], code, message, is_from_client ? mask : NULL, frame,
                                       capacity, &size) == SIPCHECK_OK) {
        REQUIRE(sipcheck_websocket_read(ends[1], frame, size, &consumed, &event) == SIPCHECK_OK &&
                    event.close_code == code && sipcheck_text_equal(event.payload, message),
                "a written Close frame does not read back");
    }
    free(frame);
    sipcheck_websocket_free(ends[0]);
    sipcheck_websocket_free(ends[1]);
}

void fuzz_target(sipcheck_text input) {
    uint64_t *random = SEEDED_BY(input);
    require_splits_agree(observe, input);
    check_round_trip(input, random_one_in(random, 2));
}
