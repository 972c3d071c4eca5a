/* Reassembly of IPv4 and IPv6 fragments. */
#include "input/capture/packet/layers.h"
#include "input/capture/state/pieces.h"

#include <string.h>

#define MAX_DATAGRAM_SIZE 65535
/* For the time of the packets themselves, which unlike the flow table's may run backwards. */
#define MAX_SECONDS_APART 60

typedef struct datagram {
    flow flow;
    piece_list pieces;
    size_t total; /* 0 until the last fragment has come. */
    uint8_t protocol;
    /* The datagram last reassembled under this key. A capture on several interfaces repeats
     * fragments; copies that never add up to a whole are no loss, and must not get into the next
     * datagram that has this identification. */
    uint8_t *block;
    payload previous;
    stamp completed, latest; /* Of that datagram, and of the last fragment. */
} datagram;

static void report_loss(decoder *d, const datagram *state) {
    decoder_skip(d, SKIP_LOST_FRAGMENT);
    for (const piece *part = state->pieces.first; part != NULL; part = part->next) {
        if (piece_may_be_sip(part)) {
            const endpoint *ends = state->flow.ends;
            const origin where = origin_of(part->when, ends[0], ends[1], NULL);
            sink_report(d->sink, &where, &capture_rule_list[RULE_FRAGMENT_LOST],
                        "the capture has only %zu bytes of this fragmented IP datagram, so the "
                        "message in it is not checked",
                        state->pieces.span);
            return;
        }
    }
}

static void forget(decoder *d, datagram *state) {
    if (state->block != NULL) {
        for (size_t i = 0; i < state->pieces.count; i++) {
            decoder_skip(d, SKIP_DUPLICATE);
        }
    } else if (state->pieces.count > 0) {
        report_loss(d, state);
    }
    pieces_clear(&state->pieces, &d->memory);
    budget_release(&d->memory, state->block);
    state->block = NULL;
    state->total = 0;
}

static void end_datagram(decoder *d, flow *ending) {
    forget(d, (datagram *)ending);
}

static const flow_kind datagram_flow = {.size = sizeof(datagram), .end = end_datagram};

static bool repeats_previous(const datagram *state, fragment_header header, payload p) {
    const size_t end = header.offset + wire_size(p);
    const size_t total = wire_size(state->previous);
    if (end > total || header.is_last != (end == total)) {
        return false;
    }
    const payload old = payload_after(state->previous, header.offset);
    return memcmp(old.data, p.data, smaller(old.size, p.size)) == 0;
}

static double seconds_between(stamp from, stamp to) {
    return (double)(to.seconds - from.seconds) + ((double)to.nanoseconds - from.nanoseconds) / 1e9;
}

/* A new datagram has come. What seemed to be copies is part of it after all, if it did not come
 * much nearer in time to the old one: two messages may well start or end alike. */
static void leave_previous(decoder *d, datagram *state) {
    const double bias = 4;
    if (seconds_between(state->latest, d->when) >
        bias * seconds_between(state->completed, state->latest)) {
        forget(d, state);
    }
    budget_release(&d->memory, state->block);
    state->block = NULL;
}

/* If not, the sender has used the identification again. */
static bool belongs(const decoder *d, datagram *state, fragment_header header, payload p) {
    const piece *last = state->pieces.last;
    if (last == NULL) {
        return true;
    }
    const size_t end = header.offset + wire_size(p);
    const bool fits = state->total != 0
                          ? (header.is_last ? end == state->total : end <= state->total)
                          : !header.is_last || end >= piece_end(last);
    const int64_t apart = d->when.seconds - state->latest.seconds;
    return fits && apart <= MAX_SECONDS_APART && apart >= -MAX_SECONDS_APART &&
           state->pieces.count < MAX_PIECES && !pieces_contradict(&state->pieces, header.offset, p);
}

static void reassemble(decoder *d, datagram *state) {
    payload whole;
    uint8_t *block = pieces_join(&state->pieces, &d->memory, NULL, state->pieces.count, &whole);
    forget(d, state);
    if (block == NULL) {
        decoder_skip(d, SKIP_NO_MEMORY);
        return;
    }
    /* A fragment header straight inside could nest without end, so that counts as a tunnel. */
    const bool is_transport = state->protocol == PROTOCOL_UDP || state->protocol == PROTOCOL_TCP;
    if (is_transport || decoder_descend(d)) {
        decode_protocol(d, state->protocol, whole);
    }
    /* A datagram inside may have had the same key. */
    forget(d, state);
    state->block = block;
    state->previous = whole;
    state->completed = d->when;
}

void decode_fragment(decoder *d, fragment_header header, payload p) {
    if (wire_size(p) == 0 || header.offset + wire_size(p) > MAX_DATAGRAM_SIZE) {
        decoder_skip(d, SKIP_MALFORMED);
        return;
    }
    /* In IPv4 the protocol is part of the identity; in IPv6 only the first fragment's counts. */
    const uint32_t protocol = d->where.src.ip_version == 4 ? header.protocol : 0;
    const flow_key key = {&datagram_flow, protocol << 16 | header.id, d->network};
    datagram *state = (datagram *)flow_get(d, &d->where, key, QUEUE_FRAGMENTS);
    if (state == NULL) {
        return;
    }
    if (state->block != NULL && !repeats_previous(state, header, p)) {
        leave_previous(d, state);
    }
    if (!belongs(d, state, header, p)) {
        forget(d, state);
    }
    state->latest = d->when;
    const piece_result result =
        pieces_add(&state->pieces, &d->memory, header.offset, p, d->when, 0);
    if (result != PIECE_ADDED) {
        decoder_skip(d, result == PIECE_DUPLICATE ? SKIP_DUPLICATE : SKIP_NO_MEMORY);
    }
    if (header.offset == 0) {
        state->protocol = header.protocol;
    }
    if (header.is_last) {
        state->total = header.offset + wire_size(p);
    }
    if (state->total != 0 && state->pieces.span == state->total) {
        reassemble(d, state);
    }
    flow_touch(d, &state->flow, state->block != NULL ? QUEUE_REASSEMBLED : QUEUE_FRAGMENTS);
}
