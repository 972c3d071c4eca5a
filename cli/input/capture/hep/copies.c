/* An agent inside a server copies each message, and one that sniffs copies each TCP segment. Copies
 * have no sequence numbers, so a loss shows only when a message starts before the last has ended.
 */
#include "input/capture/hep/copies.h"

#include "base/view.h"
#include "input/capture/stream/channel.h"
#include "input/start/recognize.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

/* One direction of a connection. */
typedef struct copied_stream {
    flow flow;
    channel *stream;
    uint64_t last_hash; /* Of the last copy, if it left a message unfinished or finished one. */
    size_t copies;      /* Since one ended where a message did. */
    bool is_adrift;     /* The start of a message has not been seen since a loss. */
} copied_stream;

/* The end of a message may have been lost, or its Content-Length may be too large: nobody is
 * blamed. If it came in several copies, the loss may lie between them, so it is not checked. */
static void break_off(decoder *d, flow *ending) {
    copied_stream *self = (copied_stream *)ending;
    if (self->stream != NULL && channel_lacks(self->stream, SIDE_A) != 0) {
        sink_gap(d->sink);
        if (self->copies == 1) {
            channel_cut(self->stream, SIDE_A, 0);
        }
    }
    channel_free(self->stream);
    self->stream = NULL;
    self->copies = 0;
}

static const flow_kind copied_flow = {.size = sizeof(copied_stream), .end = break_off};

static bool starts_message(payload copy) {
    size_t offset;
    return start_line_probe(copy.data, copy.size) == PROBE_YES &&
           sip_hunt(copy.data, copy.size, &offset) && is_filler(copy.data, offset);
}

/* Servers report WebSocket as TCP. There a message is whole, and needs no Content-Length. */
static bool is_from_websocket(decoder *d, payload copy) {
    const sipcheck_text text = text_from(copy.data, copy.size);
    const sipcheck_text head = view_first(text, view_find(text, "\r\n\r\n"));
    sipcheck_options options = SIPCHECK_OPTIONS_INIT;
    options.framing = SIPCHECK_FRAMING_STREAM;
    if (head.size == text.size || !view_contains(head, "SIP/2.0/WS")) {
        return false;
    }
    sipcheck_parse(&d->message, d->slots, input_max_headers(d->options), copy.data, copy.size,
                   &options);
    return d->message.fault == SIPCHECK_FAULT_LENGTH_MISSING;
}

/* A retransmitted first or last segment. One in between may be text that repeats itself. */
static bool is_repeated(const copied_stream *self, payload copy) {
    return self->last_hash != 0 &&
           (self->copies == 0 || (self->copies == 1 && starts_message(copy))) &&
           XXH3_64bits(copy.data, copy.size) == self->last_hash;
}

static void put(decoder *d, copied_stream *self, const origin *where, payload copy) {
    const stamp when = {.frame = where->frame,
                        .order = ++d->stamps,
                        .seconds = where->seconds,
                        .nanoseconds = where->nanoseconds,
                        .file = where->file};
    channel_stamp(self->stream, SIDE_A, &when);
    channel_data(self->stream, SIDE_A, copy.data, copy.size);
    if (copy.missing != 0) {
        channel_cut(self->stream, SIDE_A, copy.missing);
    }
    const bool is_unfinished = channel_lacks(self->stream, SIDE_A) != 0;
    self->last_hash = is_unfinished || self->copies > 0 ? XXH3_64bits(copy.data, copy.size) : 0;
    self->copies = is_unfinished ? self->copies + 1 : 0;
    flow_touch(d, &self->flow, is_unfinished ? QUEUE_WAITING : QUEUE_DATAGRAMS);
}

void copies_take(decoder *d, const origin *where, uint32_t agent, payload copy) {
    const flow_key key = {.kind = &copied_flow, .tag = agent};
    copied_stream *self = (copied_stream *)flow_get(d, where, key, QUEUE_DATAGRAMS);
    if (self == NULL) {
        return;
    }
    if (is_repeated(self, copy)) {
        decoder_skip(d, SKIP_DUPLICATE);
        return;
    }
    /* A body that comes by itself may be a message too, as message/sipfrag is. */
    const bool is_body =
        self->stream != NULL && channel_lacks(self->stream, SIDE_A) == wire_size(copy);
    if (!is_body && starts_message(copy)) {
        break_off(d, &self->flow);
        self->is_adrift = false;
        if (is_from_websocket(d, copy)) {
            decoder_deliver(d, where, copy);
            return;
        }
    }
    if (self->stream == NULL &&
        (self->stream = channel_open_sip(d, self->flow.ends, where->transport)) == NULL) {
        decoder_skip(d, SKIP_NO_MEMORY);
        return;
    }
    if (self->copies == 0 && !self->is_adrift && !is_filler(copy.data, copy.size) &&
        sip_probe(copy.data, copy.size) == PROBE_NO) {
        self->is_adrift = true;
        channel_gap(self->stream, SIDE_A, 0);
    }
    put(d, self, where, copy);
}
