/* A consumer reads the two ordered byte streams of a connection: SIP, TLS and so on.
 *
 * A `channel` probes the bytes that are put into it, and hands them to the first consumer that
 * knows them. Consumers stack: one that uncovers further streams puts them into an inner channel.
 * To add a consumer, give it a row in capture/consumers.c. */
#ifndef CLI_INPUT_CAPTURE_STREAM_CONSUMER_H
#define CLI_INPUT_CAPTURE_STREAM_CONSUMER_H

#include "input/common/reader.h"
#include "input/start/probe.h"

/* Which end is the client is not known in general: a capture may start in mid-connection. */
typedef enum stream_side {
    SIDE_A = 0,
    SIDE_B = 1
} stream_side;

static inline stream_side other_side(stream_side side) {
    return side == SIDE_A ? SIDE_B : SIDE_A;
}

typedef enum close_cause {
    CLOSE_FINISHED, /* The sender ended its stream in order: what is missing was never sent. */
    CLOSE_CUT       /* A reset, a time-out, an eviction or the capture's end: blame nobody. */
} close_cause;

typedef struct channel channel;

/* What the consumers of one kind share for the length of a capture. */
typedef struct consumer_context {
    const input_options *options;
    sink *sink;
    /* Counts against the capture's memory budget, and fails only far beyond it. The least recently
     * used connections are closed to make room, but never during a call of a consumer. */
    const sipcheck_allocator *allocator;
    uint64_t hash_seed;
    void *shared; /* The consumer's own. */
} consumer_context;

typedef struct consumer_kind {
    /* Is this the start of something that the consumer reads? `data` is the start of one side's
     * stream, or else starts where a later segment does: unclaimed streams are probed again and
     * again, so a NO must be cheap. `size` is never 0. */
    probe_result (*probe)(const uint8_t *data, size_t size);
    /* Returns the state of one connection, or NULL without memory. The probed bytes follow as
     * `data`. Before them, `gap` is called for each side whose start the consumer will not see.
     * `context` and `from` outlive the state. */
    void *(*open)(consumer_context *context, channel *from);
    void (*data)(void *state, stream_side side, const uint8_t *data, size_t size);
    /* `size` bytes are missing here, or for 0 an unknown number. The note has been given. */
    void (*gap)(void *state, stream_side side, uint64_t size);
    /* No more comes from this side. Called once for each side, before `release`. */
    void (*close)(void *state, stream_side side, close_cause cause);
    void (*release)(void *state);

    /* The rest may be NULL. Before the first packet, and after the last `release`: */
    void (*start)(consumer_context *context);
    void (*finish)(consumer_context *context);
    /* How many bytes the unfinished message lacks: 0 if there is none, SIZE_MAX if unknown. */
    size_t (*lacks)(const void *state, stream_side side);
    /* A pcapng Decryption Secrets Block. Type 0x544c534b is a TLS key log. */
    void (*secrets)(consumer_context *context, uint32_t type, const uint8_t *data, size_t size);
} consumer_kind;

/* Where the bytes now being consumed came from: frame, time, addresses, and as transport "tcp",
 * or the one that an inner channel was given. */
origin channel_origin(const channel *from, stream_side side);

/* Tells the sink that bytes cannot be read, unless there is no reason to take them for SIP. */
void channel_miss(const channel *from);

/* A channel for the streams inside `outer`, such as TLS's plaintext. `transport` is static. NULL
 * without memory, or when the stack is too deep. The other functions mirror those of a consumer;
 * channel_free closes, as cut, any side that is still open, and takes NULL. */
channel *channel_open_inner(channel *outer, const char *transport);
void channel_data(channel *to, stream_side side, const uint8_t *data, size_t size);
void channel_gap(channel *to, stream_side side, uint64_t size);
void channel_close(channel *to, stream_side side, close_cause cause);
void channel_free(channel *inner);

#endif
