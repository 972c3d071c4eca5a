#include "input/raw.h"

#include "base/view.h"
#include "input/start/start_line.h"
#include "input/start/stray.h"

#include <sipcheck/stream.h>

#include <inttypes.h>
#include <stdlib.h>

#define MAX_START_LINE 4096

static const skip_reason keep_alive = {"keep-alive", "there are only line ends"};

void datagram_read(byte_source *source, const input_options *options, sink *to) {
    /* One byte too many lets the library tell that the limit is passed. */
    const size_t most = input_max_size(options) + 1;
    const sipcheck_text bytes = view_first(source_peek(source, most), most);
    source_consume(source, bytes.size);
    if (view_span(bytes, is_line_end) == bytes.size && bytes.size < most) {
        sink_skip(to, &keep_alive, bytes.size > 0);
        return;
    }
    sink_message(to, &(found_message){.origin = {.line = 1, .transport = "udp"},
                                      .bytes = bytes,
                                      .framing = SIPCHECK_FRAMING_DATAGRAM,
                                      .is_cut = !source_is_sound(source)});
}

typedef struct stream_reader {
    byte_source *source;
    sink *to;
    uint64_t line;
    sipcheck_slot *slots;
} stream_reader;

static void pass(stream_reader *reader, sipcheck_text bytes) {
    reader->line += view_count(bytes, '\n');
    source_consume(reader->source, bytes.size);
}

static void deliver(stream_reader *reader, sipcheck_text bytes, bool is_cut,
                    const sipcheck_message *indexed) {
    sink_message(reader->to, &(found_message){.origin = {.line = reader->line, .transport = "tcp"},
                                              .bytes = bytes,
                                              .framing = SIPCHECK_FRAMING_STREAM,
                                              .is_cut = is_cut,
                                              .indexed = indexed});
    pass(reader, bytes);
}

/* After a fault in the framing, only a line that looks like a start line tells where to go on. */
static void find_next_message(stream_reader *reader) {
    const origin where = {.line = reader->line};
    uint64_t passed = 0;
    while (sink_tick(reader->to)) {
        const sipcheck_text ahead =
            view_first(source_peek(reader->source, MAX_START_LINE), MAX_START_LINE);
        const sipcheck_text line = view_first(ahead, view_find(ahead, "\n") + 1);
        size_t start = line.size;
        if (view_ends_with(line, "\n")) {
            const size_t size = line.size - (view_ends_with(line, "\r\n") ? 2 : 1);
            start = start_line_find(view_first(line, size));
            start = start < size ? start : line.size;
        }
        pass(reader, view_first(line, start));
        passed += start;
        if (start < line.size || line.size == 0) {
            break;
        }
    }
    if (passed > 0) {
        sink_report(reader->to, &where, &input_rules.rules[INPUT_STREAM_PASSED_OVER],
                    "%" PRIu64 " bytes were passed over, since the message before them has no "
                    "certain end",
                    passed);
    }
}

/* What too small a Content-Length leaves over runs into the next message. True if `frame` starts
 * with such bytes, which have then been passed. */
static bool pass_stray_bytes(stream_reader *reader, sipcheck_text frame) {
    stray_bytes stray;
    if (source_position(reader->source) == 0 ||
        !stray_find((const uint8_t *)frame.data, frame.size, &stray) || !stray.has_message_after) {
        return false;
    }
    stray_report(reader->to, &(origin){.line = reader->line});
    pass(reader, view_first(frame, stray.size));
    return true;
}

void stream_read(byte_source *source, const input_options *options, sink *to) {
    const size_t slot_count = input_max_headers(options);
    stream_reader reader = {source, to, 1, allocate(slot_count, sizeof(sipcheck_slot))};
    sipcheck_options parsing = SIPCHECK_OPTIONS_INIT;
    parsing.max_size = options->max_size;
    sipcheck_stream stream;
    sipcheck_stream_init(&stream, &parsing);
    for (size_t wanted = 1; sink_tick(to);) {
        const sipcheck_text bytes = source_peek(source, wanted);
        if (bytes.size < wanted) {
            if (view_span(bytes, is_line_end) == bytes.size) {
                sink_skip(to, &keep_alive, bytes.size > 0);
                pass(&reader, bytes);
            } else {
                deliver(&reader, bytes, !source_is_sound(source), NULL);
            }
            break;
        }
        sipcheck_stream_frame frame;
        sipcheck_message message;
        const sipcheck_result result = sipcheck_stream_next(
            &stream, &message, reader.slots, slot_count, bytes.data, bytes.size, &frame);
        wanted = result == SIPCHECK_NEED_MORE ? larger(frame.size, bytes.size + 1) : 1;
        if (result == SIPCHECK_OK && frame.type != SIPCHECK_STREAM_FRAME_MESSAGE) {
            sink_skip(to, &keep_alive, 1);
            pass(&reader, view_first(bytes, frame.size));
        } else if (result != SIPCHECK_NEED_MORE) {
            if (pass_stray_bytes(&reader, view_first(bytes, frame.size))) {
                sipcheck_stream_init(&stream, &parsing);
                continue;
            }
            deliver(&reader, view_first(bytes, frame.size), false, &message);
        }
        if (result != SIPCHECK_OK && result != SIPCHECK_NEED_MORE) {
            find_next_message(&reader);
            sipcheck_stream_init(&stream, &parsing);
        }
    }
    free(reader.slots);
}
