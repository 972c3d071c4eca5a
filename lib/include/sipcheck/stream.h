/* Cuts one direction of a TCP or TLS connection into messages and keep-alives.
 *
 * The caller owns the buffer: it appends what it receives, and drops each frame when done with it.
 * Nothing is allocated or copied. The frames and errors are the same however the bytes are split,
 * and the time is linear even if they come one by one. */
#ifndef SIPCHECK_STREAM_H
#define SIPCHECK_STREAM_H

#include <sipcheck/message.h>

SIPCHECK_BEGIN_DECLS

typedef enum sipcheck_stream_frame_type {
    SIPCHECK_STREAM_FRAME_MESSAGE = 0,
    SIPCHECK_STREAM_FRAME_PING = 1, /* Two line ends: answer with one (RFC 5626 section 4.4.1). */
    SIPCHECK_STREAM_FRAME_PONG = 2  /* One line end. */
} sipcheck_stream_frame_type;

/* Every byte of a stream belongs to one frame. */
typedef struct sipcheck_stream_frame {
    sipcheck_stream_frame_type type;
    size_t size;
    uint64_t reserved[2];
} sipcheck_stream_frame;

/* How far the next frame has been read. It holds no pointer, and may be copied. */
typedef struct sipcheck_stream {
    struct {
        uint32_t max_size, searched, message_size;
        uint8_t max_nesting;
        bool accept_bare_lf, awaits_pong, is_broken;
        uint64_t reserved[4];
    } internal;
} sipcheck_stream;

/* Starts a stream, or starts it anew. `options` may be NULL and is copied; its `framing` is
 * ignored. Returns SIPCHECK_OK, or SIPCHECK_INVALID_ARGUMENT for bad options. */
SIPCHECK_API sipcheck_result sipcheck_stream_init(sipcheck_stream *stream,
                                                  const sipcheck_options *options);

/* Call this on sending a ping: the next line end between messages is then a pong at once.
 * Otherwise it may be half a ping, and is a pong only when something else follows it. */
SIPCHECK_API void sipcheck_stream_await_pong(sipcheck_stream *stream);

/* Reads the frame at the start of `data`, which holds all bytes received and not yet dropped. The
 * buffer may move between calls. `message` and `slots` are as for sipcheck_parse; they keep nothing
 * between calls, so all the streams of a thread can share them.
 *
 * SIPCHECK_OK: drop `frame->size` bytes before the next call. `message` is set if the frame is one.
 *
 * SIPCHECK_NEED_MORE: drop nothing. `frame->size` is the size of the whole message once its headers
 * are in, and 0 before. A buffer of `max_size` bytes (at least 4) is never full at this point. If
 * the connection ends here, sipcheck_parse tells what the rest lacks.
 *
 * SIPCHECK_MALFORMED, SIPCHECK_OVER_LIMIT: `message->fault` is the cause, and `message` holds the
 * first `frame->size` bytes (at least 1): up to the empty line, or to the limit. Where the next
 * message starts is unknown, so a server answers and closes. A reader of captures may instead look
 * for a start line after those bytes and call sipcheck_stream_init.
 *
 * SIPCHECK_INVALID_ARGUMENT: the stream has already failed, or bytes were dropped too early. */
SIPCHECK_API sipcheck_result sipcheck_stream_next(sipcheck_stream *stream,
                                                  sipcheck_message *message, sipcheck_slot *slots,
                                                  size_t slot_count, const void *data, size_t size,
                                                  sipcheck_stream_frame *frame);

SIPCHECK_END_DECLS
#endif
