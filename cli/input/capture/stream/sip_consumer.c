/* SIP straight on a byte stream. The library frames it; this finds the way back after a gap, or
 * after a fault that would make a server close the connection. */
#include "input/capture/stream/sip_consumer.h"

#include "input/capture/stream/channel.h"
#include "input/start/recognize.h"
#include "input/start/stray.h"

#include <sipcheck/stream.h>

typedef enum stream_place {
    PLACE_KNOWN,     /* The waiting bytes start a frame. */
    PLACE_JOINING,   /* Hunting for the first message of a stream whose start was not seen. */
    PLACE_LOST,      /* Hunting after a gap. */
    PLACE_EXPLAINED, /* Hunting through bytes that have been reported or counted. */
} stream_place;

typedef struct sip_side {
    sipcheck_stream framer;
    backlog waiting;
    size_t message_size; /* Of the waiting message once its headers are in, else 0. */
    uint64_t to_pass;    /* The rest of a message that a gap spoiled. */
    stream_place place;
} sip_side;

typedef struct sip_stream {
    channel *from;
    decoder *d;
    sip_side sides[2];
} sip_stream;

static void restart(sip_stream *state, stream_side side, stream_place place) {
    sipcheck_options options = SIPCHECK_OPTIONS_INIT;
    options.max_size = input_max_size(state->d->options);
    sipcheck_stream_init(&state->sides[side].framer, &options);
    state->sides[side].message_size = 0;
    state->sides[side].place = place;
}

static void *open_stream(consumer_context *context, channel *from) {
    (void)context;
    decoder *d = channel_decoder(from);
    sip_stream *state = budget_take(&d->memory, sizeof *state);
    if (state != NULL) {
        *state = (sip_stream){.from = from, .d = d};
        restart(state, SIDE_A, PLACE_KNOWN);
        restart(state, SIDE_B, PLACE_KNOWN);
    }
    return state;
}

static void deliver(sip_stream *state, stream_side side, const uint8_t *data, size_t size,
                    bool is_cut, const sipcheck_message *indexed) {
    const found_message message = {.origin = channel_origin(state->from, side),
                                   .bytes = text_from(data, size),
                                   .framing = SIPCHECK_FRAMING_STREAM,
                                   .is_cut = is_cut,
                                   .indexed = indexed};
    sink_message(state->d->sink, &message);
}

static void report(sip_stream *state, stream_side side, capture_rule rule, const char *text) {
    const origin where = channel_origin(state->from, side);
    sink_report(state->d->sink, &where, &capture_rule_list[rule], "%s", text);
}

/* Accounts for bytes that are passed over while hunting. */
static void pass_over(sip_stream *state, stream_side side, const uint8_t *data, size_t size) {
    sip_side *half = &state->sides[side];
    if (size == 0 || half->place == PLACE_EXPLAINED) {
        return;
    }
    if (is_filler(data, size)) {
        decoder_skip(state->d, SKIP_KEEP_ALIVE);
        return;
    }
    if (half->place == PLACE_JOINING) {
        report(state, side, RULE_STREAM_PARTIAL,
               "the capture joins this stream inside a message, which is not checked");
    }
    decoder_skip(state->d, SKIP_PARTIAL_MESSAGE);
    half->place = PLACE_EXPLAINED;
}

/* Judges what stands where a message should: one, one with a broken start line, or stray bytes,
 * in which the next message may start. `framed` is what the framer made of them, or NULL. Returns
 * how many bytes that has dealt with. */
static size_t judge(sip_stream *state, stream_side side, const uint8_t *data, size_t size,
                    const sipcheck_message *framed) {
    stray_bytes stray;
    if (!stray_find(data, size, &stray)) {
        deliver(state, side, data, size, false, framed);
        if (framed == NULL || framed->fault != SIPCHECK_FAULT_NONE) {
            restart(state, side, PLACE_EXPLAINED);
        }
        return size;
    }
    if (is_filler(data, stray.size)) {
        decoder_skip(state->d, SKIP_KEEP_ALIVE);
    } else {
        const origin where = channel_origin(state->from, side);
        stray_report(state->d->sink, &where);
    }
    restart(state, side, PLACE_EXPLAINED);
    return stray.size;
}

/* Returns how many bytes have been dealt with; the rest must wait. */
static size_t read_frames(sip_stream *state, stream_side side, const uint8_t *data, size_t size) {
    sip_side *half = &state->sides[side];
    decoder *d = state->d;
    size_t done = 0;
    while (done < size) {
        if (half->place != PLACE_KNOWN) {
            size_t offset;
            const bool is_found = sip_hunt(data + done, size - done, &offset);
            pass_over(state, side, data + done, offset);
            done += offset;
            if (!is_found) {
                break;
            }
            half->place = PLACE_KNOWN;
        }
        sipcheck_stream_frame frame;
        const sipcheck_result result =
            sipcheck_stream_next(&half->framer, &d->message, d->slots,
                                 input_max_headers(d->options), data + done, size - done, &frame);
        half->message_size = result == SIPCHECK_NEED_MORE ? frame.size : 0;
        if (result == SIPCHECK_NEED_MORE) {
            break;
        }
        if (result == SIPCHECK_OK && frame.type != SIPCHECK_STREAM_FRAME_MESSAGE) {
            decoder_skip(d, SKIP_KEEP_ALIVE);
            done += frame.size;
        } else {
            done += judge(state, side, data + done, frame.size, &d->message);
        }
    }
    return done;
}

static void run_out_of_memory(sip_stream *state, stream_side side) {
    decoder_skip(state->d, SKIP_NO_MEMORY);
    backlog_clear(&state->sides[side].waiting, &state->d->memory);
    restart(state, side, PLACE_EXPLAINED);
}

static void take_data(void *self, stream_side side, const uint8_t *data, size_t size) {
    sip_stream *state = self;
    sip_side *half = &state->sides[side];
    const size_t passed = half->to_pass < size ? (size_t)half->to_pass : size;
    half->to_pass -= passed;
    data += passed;
    size -= passed;
    if (!backlog_join(&half->waiting, &state->d->memory, &data, &size)) {
        run_out_of_memory(state, side);
    }
    const size_t done = read_frames(state, side, data, size);
    if (!backlog_keep(&half->waiting, &state->d->memory, data + done, size - done)) {
        run_out_of_memory(state, side);
    }
}

static void take_gap(void *self, stream_side side, uint64_t size) {
    sip_stream *state = self;
    sip_side *half = &state->sides[side];
    const backlog *waiting = &half->waiting;
    const uint64_t due =
        half->message_size != 0 ? half->message_size - waiting->size : half->to_pass;
    stream_place place = size != 0 ? PLACE_LOST : PLACE_JOINING;
    if (waiting->size > 0 && !is_filler(waiting->data, waiting->size)) {
        if (channel_is_snapped(state->from) &&
            start_line_probe(waiting->data, waiting->size) == PROBE_YES) {
            deliver(state, side, waiting->data, waiting->size, true, NULL);
        } else if (half->place != PLACE_EXPLAINED) {
            decoder_skip(state->d, SKIP_PARTIAL_MESSAGE);
        }
        place = PLACE_EXPLAINED;
    }
    /* A gap inside a body does not hide where the next message starts. */
    const bool is_inside_body = size != 0 && size <= due;
    half->to_pass = is_inside_body ? due - size : 0;
    backlog_clear(&half->waiting, &state->d->memory);
    restart(state, side, is_inside_body ? PLACE_KNOWN : place);
}

static void close_side(void *self, stream_side side, close_cause cause) {
    sip_stream *state = self;
    sip_side *half = &state->sides[side];
    const uint8_t *data = half->waiting.data;
    const size_t size = half->waiting.size;
    for (size_t done = 0; done < size;) {
        const uint8_t *rest = data + done;
        if (half->place != PLACE_KNOWN) {
            pass_over(state, side, rest, size - done);
            break;
        }
        if (is_filler(rest, size - done)) {
            decoder_skip(state->d, SKIP_KEEP_ALIVE);
            break;
        }
        if (cause == CLOSE_CUT) {
            report(state, side, RULE_STREAM_PARTIAL,
                   "the capture of this stream ends inside a message, which is not checked");
            decoder_skip(state->d, SKIP_PARTIAL_MESSAGE);
            break;
        }
        done += judge(state, side, rest, size - done, NULL);
        done += read_frames(state, side, data + done, size - done);
    }
    backlog_clear(&half->waiting, &state->d->memory);
}

static size_t lacks(const void *self, stream_side side) {
    const sip_side *half = &((const sip_stream *)self)->sides[side];
    const backlog *waiting = &half->waiting;
    if (half->place != PLACE_KNOWN || waiting->size == 0 ||
        is_filler(waiting->data, waiting->size)) {
        return (size_t)half->to_pass;
    }
    return half->message_size != 0 ? half->message_size - waiting->size : SIZE_MAX;
}

static void release(void *self) {
    budget_release(&((sip_stream *)self)->d->memory, self);
}

const consumer_kind sip_consumer = {.probe = sip_probe,
                                    .open = open_stream,
                                    .data = take_data,
                                    .gap = take_gap,
                                    .close = close_side,
                                    .release = release,
                                    .lacks = lacks};
