/* Input: one direction of a TCP connection. */
#include "fuzz/oracles/message.h"
#include "fuzz/target.h"

#include <sipcheck/stream.h>

enum {
    SLOTS = 24
};

static void observe_frame(record *to, sipcheck_result result, sipcheck_stream_frame frame,
                          const sipcheck_message *message, sipcheck_text held,
                          const sipcheck_options *options) {
    REQUIRE(frame.size > 0 && frame.size <= held.size, "a frame has %zu of %zu bytes", frame.size,
            held.size);
    record_number(to, "the result", result);
    record_number(to, "frame.size", frame.size);
    if (result == SIPCHECK_OK && frame.type != SIPCHECK_STREAM_FRAME_MESSAGE) {
        record_number(to, "a keep-alive", frame.type);
        return;
    }
    observe_index(to, message, view_first(held, frame.size));
    sipcheck_slot slots[SLOTS];
    sipcheck_message alone;
    REQUIRE((sipcheck_parse(&alone, slots, SLOTS, held.data, frame.size, options) == SIPCHECK_OK &&
             alone.consumed == frame.size) == (result == SIPCHECK_OK),
            "the framer and the parser disagree on a message");
}

static void observe(record *to, sipcheck_text input, split how, memory_meter *meter,
                    uint64_t *random) {
    (void)meter;
    sipcheck_options options = SIPCHECK_OPTIONS_INIT;
    options.framing = SIPCHECK_FRAMING_STREAM;
    options.accept_bare_lf = random_one_in(random, 4);
    options.max_size = random_one_in(random, 4) ? 4 + random_below(random, input.size + 1) : 0;
    sipcheck_stream stream;
    REQUIRE(sipcheck_stream_init(&stream, &options) == SIPCHECK_OK, "the options are refused");
    if (random_one_in(random, 4)) {
        sipcheck_stream_await_pong(&stream);
    }
    sipcheck_slot slots[SLOTS];
    sipcheck_text held = view_first(input, 0);
    for (sipcheck_result result = SIPCHECK_NEED_MORE; result == SIPCHECK_OK || input.size > 0;) {
        held.size += result == SIPCHECK_NEED_MORE ? take_piece(&input, how, random).size : 0;
        /* The buffer may move between calls. Byte by byte, that would take too long. */
        char *moved = how == SPLIT_AT_RANDOM ? exact_copy(held) : NULL;
        const sipcheck_text data = {moved != NULL ? moved : held.data, held.size};
        sipcheck_stream_frame frame;
        sipcheck_message message;
        result =
            sipcheck_stream_next(&stream, &message, slots, SLOTS, data.data, data.size, &frame);
        if (result != SIPCHECK_NEED_MORE) {
            observe_frame(to, result, frame, &message, data, &options);
            held = view_from(held, frame.size);
        }
        free(moved);
        REQUIRE(result != SIPCHECK_NEED_MORE || options.max_size == 0 ||
                    held.size < options.max_size,
                "the framer asks for more with a full buffer");
        if (result != SIPCHECK_OK && result != SIPCHECK_NEED_MORE) {
            break;
        }
    }
}

void fuzz_target(sipcheck_text input) {
    require_splits_agree(observe, input);
}
