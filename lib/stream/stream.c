/* The framer decides only when to call sipcheck_parse, and on how many bytes. It does so at most
 * three times a message, and judges a fault on bytes that do not depend on the split. */
#include <sipcheck/stream.h>

#include <string.h>

enum {
    LONG_HEAD_SIZE = 2048
};

/* The arguments of one call of sipcheck_stream_next. */
typedef struct reading {
    sipcheck_stream *stream;
    sipcheck_stream_frame *frame;
    sipcheck_message *message;
    sipcheck_slot *slots;
    size_t slot_count;
    const char *data;
    size_t size;
} reading;

sipcheck_result sipcheck_stream_init(sipcheck_stream *stream, const sipcheck_options *options) {
    sipcheck_message probe;
    sipcheck_slot slot;
    if (sipcheck_parse(&probe, &slot, 1, "", 0, options) == SIPCHECK_INVALID_ARGUMENT) {
        *stream = (sipcheck_stream){.internal.is_broken = true};
        return SIPCHECK_INVALID_ARGUMENT;
    }
    *stream = (sipcheck_stream){.internal = {.max_size = probe.internal.max_size,
                                             .max_nesting = probe.internal.max_nesting,
                                             .accept_bare_lf = probe.internal.accept_bare_lf}};
    return SIPCHECK_OK;
}

void sipcheck_stream_await_pong(sipcheck_stream *stream) {
    stream->internal.awaits_pong = true;
}

static sipcheck_result parse_first(const reading *in, size_t size) {
    sipcheck_options options = SIPCHECK_OPTIONS_INIT;
    options.framing = SIPCHECK_FRAMING_STREAM;
    options.max_size = in->stream->internal.max_size;
    options.max_nesting = in->stream->internal.max_nesting;
    options.accept_bare_lf = in->stream->internal.accept_bare_lf;
    return sipcheck_parse(in->message, in->slots, in->slot_count, in->data, size, &options);
}

static sipcheck_result yield(const reading *in, sipcheck_stream_frame_type type, size_t size) {
    *in->frame = (sipcheck_stream_frame){.type = type, .size = size};
    in->stream->internal.searched = 0;
    in->stream->internal.message_size = 0;
    return SIPCHECK_OK;
}

static sipcheck_result fail(const reading *in, sipcheck_result result, size_t size) {
    in->frame->size = size;
    in->stream->internal.is_broken = true;
    return result == SIPCHECK_OVER_LIMIT ? result : SIPCHECK_MALFORMED;
}

/* For the two faults where sipcheck_parse, given the first `size` bytes, might wait for more. */
static sipcheck_result fail_with(const reading *in, sipcheck_fault fault, size_t size) {
    (void)parse_first(in, size);
    in->message->fault = fault;
    in->message->fault_offset = size - 1;
    return fail(in, fault == SIPCHECK_FAULT_TOO_LARGE ? SIPCHECK_OVER_LIMIT : SIPCHECK_MALFORMED,
                size);
}

#define UNDECIDED SIZE_MAX

/* The size of the line end at `at`: 0 if there is none, UNDECIDED if the bytes end too soon. */
static size_t line_end_size(const reading *in, size_t at) {
    if (at == in->size || (in->data[at] == '\r' && at + 1 == in->size)) {
        return UNDECIDED;
    }
    if (in->data[at] == '\r') {
        return in->data[at + 1] == '\n' ? 2 : 0;
    }
    return in->data[at] == '\n' && in->stream->internal.accept_bare_lf ? 1 : 0;
}

static sipcheck_result read_keep_alive(const reading *in, size_t first) {
    const size_t second = in->stream->internal.awaits_pong ? 0 : line_end_size(in, first);
    if (second == UNDECIDED) {
        return SIPCHECK_NEED_MORE;
    }
    in->stream->internal.awaits_pong = false;
    return yield(in, second > 0 ? SIPCHECK_STREAM_FRAME_PING : SIPCHECK_STREAM_FRAME_PONG,
                 first + second);
}

/* The size up to the end of the first empty line, or 0. A bare LF ends a line here, so that a peer
 * that sends them is told so instead of waited for. */
static size_t find_head_size(const reading *in) {
    const char *const end = in->data + in->size;
    const char *at = in->data + in->stream->internal.searched;
    while ((at = memchr(at, '\n', (size_t)(end - at))) != NULL) {
        const size_t before = (size_t)(at - in->data);
        if ((before >= 1 && at[-1] == '\n') || (before >= 2 && at[-1] == '\r' && at[-2] == '\n')) {
            return before + 1;
        }
        at++;
    }
    in->stream->internal.searched = (uint32_t)in->size;
    return 0;
}

static sipcheck_result read_body(const reading *in) {
    const size_t size = in->stream->internal.message_size;
    if (in->size < size) {
        in->frame->size = size;
        return SIPCHECK_NEED_MORE;
    }
    const sipcheck_result result = parse_first(in, size);
    if (result == SIPCHECK_OK) {
        return yield(in, SIPCHECK_STREAM_FRAME_MESSAGE, size);
    }
    return fail(in, result, size);
}

static sipcheck_result await_head(const reading *in) {
    const size_t max_size = in->stream->internal.max_size;
    return in->size < max_size ? SIPCHECK_NEED_MORE
                               : fail_with(in, SIPCHECK_FAULT_TOO_LARGE, max_size);
}

/* A search is wasted on a head that has come whole, and a parse on one that has not. */
static bool seems_whole(const reading *in) {
    return in->stream->internal.searched == 0 &&
           (in->size > LONG_HEAD_SIZE || in->data[in->size - 1] == '\n');
}

static sipcheck_result read_head(const reading *in) {
    if (!seems_whole(in) && find_head_size(in) == 0) {
        return await_head(in);
    }
    const sipcheck_message *const message = in->message;
    if (parse_first(in, in->size) == SIPCHECK_OK) {
        return yield(in, SIPCHECK_STREAM_FRAME_MESSAGE, message->consumed);
    }
    if (message->fault == SIPCHECK_FAULT_BODY_SHORT) {
        in->stream->internal.message_size =
            (uint32_t)(message->body.data - in->data) + message->internal.content_length;
        return read_body(in);
    }
    const size_t head_size = find_head_size(in);
    return head_size == 0 ? await_head(in) : fail(in, parse_first(in, head_size), head_size);
}

sipcheck_result sipcheck_stream_next(sipcheck_stream *stream, sipcheck_message *message,
                                     sipcheck_slot *slots, size_t slot_count, const void *data,
                                     size_t size, sipcheck_stream_frame *frame) {
    reading in = {stream, frame, message, slots, slot_count, data, size};
    *frame = (sipcheck_stream_frame){.type = SIPCHECK_STREAM_FRAME_MESSAGE};
    if (stream->internal.is_broken || size < stream->internal.searched) {
        return SIPCHECK_INVALID_ARGUMENT;
    }
    const size_t line_end = line_end_size(&in, 0);
    if (line_end != 0) {
        return line_end == UNDECIDED ? SIPCHECK_NEED_MORE : read_keep_alive(&in, line_end);
    }
    if (in.data[0] == '\n') {
        return fail_with(&in, SIPCHECK_FAULT_BARE_LF, 1);
    }
    if (size > stream->internal.max_size) {
        in.size = stream->internal.max_size;
    }
    return stream->internal.message_size > 0 ? read_body(&in) : read_head(&in);
}
