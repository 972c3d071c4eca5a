/* TCP reassembly (RFC 9293). Segments that come in order are passed on without a copy. */
#include "input/capture/stream/tcp.h"

#include "input/capture/state/pieces.h"
#include "input/capture/stream/channel.h"

#include <string.h>

#define TCP_SIZE 20

/* Farther from the expected sequence number, a segment belongs to another connection. */
#define MAX_DISTANCE ((uint64_t)16 * 1024 * 1024)
/* What is held behind a hole, at most, before the hole counts as lost. */
#define MAX_HELD_SIZE ((size_t)2 * 1024 * 1024)
#define MAX_WAIT_SECONDS 60
/* The same while the start of a stream is in doubt, which most other TCP traffic shares. */
#define MAX_UNANCHORED_SIZE ((size_t)64 * 1024)
/* What the receiver has acknowledged will not be sent again, but a mirror port or a merge may still
 * have put it later in the capture. */
#define ACKNOWLEDGED_WAIT_SECONDS 2
#define ACKNOWLEDGED_WAIT_FRAMES 256

enum {
    FLAG_FIN = 0x01,
    FLAG_SYN = 0x02,
    FLAG_RST = 0x04,
    FLAG_ACK = 0x10
};

/* One direction. Positions are sequence numbers unwrapped to 64 bits, and 0 means unknown. */
typedef struct tcp_half {
    uint64_t start; /* Where delivery began. Until it is known, the half is unanchored. */
    uint64_t next;  /* What is to be delivered next; while unanchored, the first position seen. */
    uint64_t fin, acknowledged;
    piece_list held;  /* Beyond a hole. */
    piece_list early; /* From before `start`, which was a guess. */
    stamp waiting_since;
    uint32_t network; /* In which it was first seen. */
    uint32_t file;    /* Likewise. */
    bool has_syn;
} tcp_half;

typedef struct connection {
    flow flow;
    channel *stream;
    tcp_half halves[2];
    bool is_reset;
} connection;

typedef struct segment {
    stream_side side;
    uint8_t flags;
    uint32_t sequence; /* Of the first byte of data. */
    uint32_t acknowledgment;
    payload data;
} segment;

static uint64_t position_of(const decoder *d, tcp_half *half, uint32_t number) {
    if (half->next == 0) {
        half->network = d->network;
        half->file = d->when.file;
        half->next = unwrap_first(number);
    }
    return unwrap(number, half->next);
}

static bool is_near(uint64_t a, uint64_t b) {
    return (a > b ? a - b : b - a) <= MAX_DISTANCE;
}

static bool is_finished(const tcp_half *half) {
    return half->fin != 0 && half->next >= half->fin;
}

static bool is_closed(const connection *c) {
    return c->is_reset || (is_finished(&c->halves[SIDE_A]) && is_finished(&c->halves[SIDE_B]));
}

/* The channel is opened with the first data, so that a scan or a SYN flood costs little. */
static bool open_stream(decoder *d, connection *c) {
    if (c->stream == NULL && (c->stream = channel_open(d, c->flow.ends)) != NULL) {
        for (stream_side side = SIDE_A; side <= SIDE_B; side++) {
            if (!c->halves[side].has_syn) {
                channel_gap(c->stream, side, 0);
            }
        }
    }
    return c->stream != NULL;
}

static void put(channel *to, stream_side side, payload data, const stamp *when) {
    channel_stamp(to, side, when);
    channel_data(to, side, data.data, data.size);
    if (data.missing != 0) {
        channel_snap(to, side, data.missing);
    }
}

/* Passes on the held segments that are due, and the FIN if it is. */
static void drain(decoder *d, connection *c, stream_side side) {
    tcp_half *half = &c->halves[side];
    for (const piece *part; (part = half->held.first) != NULL && part->position <= half->next;) {
        if (piece_end(part) > half->next) {
            const size_t known = (size_t)(half->next - part->position);
            put(c->stream, side, payload_after(piece_payload(part), known), &part->when);
            half->next = piece_end(part);
        }
        pieces_remove(&half->held, &d->memory, NULL);
        half->waiting_since = d->when;
    }
    if (c->stream != NULL && is_finished(half)) {
        channel_close(c->stream, side, CLOSE_FINISHED);
    }
}

/* Stops waiting for what should come before the first held segment. */
static void give_up_hole(decoder *d, connection *c, stream_side side) {
    tcp_half *half = &c->halves[side];
    const piece *part = half->held.first;
    if (half->start == 0) {
        half->start = part->position;
    } else {
        channel_stamp(c->stream, side, &part->when);
        channel_lose(c->stream, side, part->position - half->next);
    }
    half->next = part->position;
    drain(d, c, side);
}

/* `start` was put at the start of a message, so what lies before it is a stream of its own. */
static void read_early(decoder *d, connection *c, stream_side side) {
    piece_list *early = &c->halves[side].early;
    if (early->first == NULL) {
        return;
    }
    channel *before = channel_open(d, c->flow.ends);
    if (before == NULL) {
        decoder_skip(d, SKIP_NO_MEMORY);
    } else {
        channel_gap(before, side, 0);
        uint64_t next = early->first->position;
        for (const piece *part = early->first; part != NULL; part = part->next) {
            if (part->position > next) {
                channel_lose(before, side, part->position - next);
            }
            put(before, side, piece_payload(part), &part->when);
            next = piece_end(part);
        }
        channel_free(before);
    }
    c->halves[side].start = early->first->position;
    pieces_clear(early, &d->memory);
}

static bool is_waiting(const connection *c) {
    return c->halves[SIDE_A].held.first != NULL || c->halves[SIDE_A].early.first != NULL ||
           c->halves[SIDE_B].held.first != NULL || c->halves[SIDE_B].early.first != NULL;
}

/* Takes the sides in turn by frame, so that requests stay before their responses. */
static void stop_waiting(decoder *d, connection *c) {
    read_early(d, c, SIDE_A);
    read_early(d, c, SIDE_B);
    while (is_waiting(c)) {
        const piece *a = c->halves[SIDE_A].held.first;
        const piece *b = c->halves[SIDE_B].held.first;
        give_up_hole(d, c,
                     b == NULL || (a != NULL && a->when.order < b->when.order) ? SIDE_A : SIDE_B);
    }
}

static void end_connection(decoder *d, flow *ending) {
    connection *c = (connection *)ending;
    stop_waiting(d, c);
    for (stream_side side = SIDE_A; side <= SIDE_B && c->stream != NULL; side++) {
        /* A FIN or an acknowledgment may show that the last segments were lost. One byte more may
         * be the acknowledgment of a FIN that was. */
        const tcp_half *half = &c->halves[side];
        const uint64_t sent = half->fin != 0 ? half->fin : half->acknowledged;
        if (half->next > half->start && half->start != 0 && sent > half->next + (half->fin == 0)) {
            channel_lose(c->stream, side, sent - half->next);
        }
    }
    channel_free(c->stream);
    c->stream = NULL;
    memset(c->halves, 0, sizeof c->halves);
    c->is_reset = false;
}

static void requeue(decoder *d, connection *c) {
    flow_queue queue = QUEUE_UNKNOWN;
    if (is_waiting(c)) {
        queue = QUEUE_WAITING;
    } else if (is_closed(c)) {
        queue = QUEUE_CLOSED;
    } else if (c->stream != NULL && channel_is_claimed(c->stream)) {
        queue = QUEUE_OPEN;
    }
    flow_touch(d, &c->flow, queue);
}

static bool outlives_time_out(decoder *d, flow *idle) {
    if (idle->queue != QUEUE_WAITING) {
        return false;
    }
    stop_waiting(d, (connection *)idle);
    requeue(d, (connection *)idle);
    return true;
}

static const flow_kind connection_flow = {.is_two_way = true,
                                          .size = sizeof(connection),
                                          .end = end_connection,
                                          .outlives_time_out = outlives_time_out};

/* Whether a SYN that puts the stream's start at `number` can belong to what the half has seen. */
static bool syn_fits(const tcp_half *half, uint32_t number) {
    if (half->next == 0) {
        return true;
    }
    const uint64_t start = unwrap(number, half->next);
    if (half->has_syn) {
        return start == half->start;
    }
    const uint64_t first = half->start != 0 ? half->start : half->next;
    return start <= first && first - start <= MAX_UNANCHORED_SIZE;
}

static void anchor_at_syn(decoder *d, connection *c, stream_side side, uint32_t number) {
    tcp_half *half = &c->halves[side];
    if (half->start == 0) {
        half->start = half->next = position_of(d, half, number);
        half->has_syn = true;
        drain(d, c, side);
    }
}

static void take_syn(decoder *d, connection *c, const segment *s) {
    const bool is_answer = (s->flags & FLAG_ACK) != 0;
    const tcp_half *half = &c->halves[s->side];
    /* Another capture point's clock may be behind by more than the connection lasted. */
    const bool is_copy = half->file != d->when.file;
    if (!syn_fits(half, s->sequence) || (!is_answer && is_closed(c) && !is_copy)) {
        end_connection(d, &c->flow);
    }
    anchor_at_syn(d, c, s->side, s->sequence);
    if (is_answer && syn_fits(&c->halves[other_side(s->side)], s->acknowledgment)) {
        anchor_at_syn(d, c, other_side(s->side), s->acknowledgment);
    }
}

/* Whether data shows that the ports are in use again, though the capture lacks the SYN. */
static bool is_foreign(const tcp_half *half, const segment *s) {
    if (half->next == 0) {
        return false;
    }
    const uint64_t position = unwrap(s->sequence, half->next);
    return !is_near(position, half->next) || (is_finished(half) && position > half->fin) ||
           (half->has_syn && position + wire_size(s->data) < half->start);
}

static void hold(decoder *d, piece_list *list, uint64_t position, payload data) {
    const piece_result result = pieces_add(list, &d->memory, position, data, d->when, 0);
    if (result != PIECE_ADDED) {
        decoder_skip(d, result == PIECE_DUPLICATE ? SKIP_DUPLICATE : SKIP_NO_MEMORY);
    }
}

static void take_data(decoder *d, connection *c, const segment *s) {
    tcp_half *half = &c->halves[s->side];
    const uint64_t position = position_of(d, half, s->sequence);
    const uint64_t end = position + wire_size(s->data);
    /* Without a SYN, an earlier segment may yet come: only the start of a message is safe. */
    if (half->start == 0 && (half->held.first == NULL || position <= half->held.first->position) &&
        channel_would_start(d, s->data.data, s->data.size)) {
        half->start = half->next = position;
    }
    if (half->start == 0 || position > half->next) {
        if (half->held.first == NULL) {
            half->waiting_since = d->when;
        }
        hold(d, &half->held, position, s->data);
        return;
    }
    if (position < half->start && !half->has_syn) {
        const uint64_t stop = end < half->start ? end : half->start;
        hold(d, &half->early, position, payload_first(s->data, (size_t)(stop - position)));
    } else if (end <= half->next || is_finished(half)) {
        decoder_skip(d, SKIP_DUPLICATE);
    }
    if (end <= half->next || is_finished(half)) {
        return;
    }
    if (half->held.first != NULL && half->held.first->position < end) {
        /* The held bytes came first, so they win. */
        hold(d, &half->held, position, s->data);
        channel_stamp(c->stream, s->side, &d->when);
    } else {
        put(c->stream, s->side, payload_after(s->data, (size_t)(half->next - position)), &d->when);
        half->next = end;
    }
    drain(d, c, s->side);
}

static bool has_waited_enough(const decoder *d, const tcp_half *half) {
    const int64_t seconds = d->when.seconds - half->waiting_since.seconds;
    const bool is_acknowledged = half->acknowledged >= half->held.first->position;
    return half->held.count >= MAX_PIECES || seconds > MAX_WAIT_SECONDS ||
           half->held.span > (half->start != 0 ? MAX_HELD_SIZE : MAX_UNANCHORED_SIZE) ||
           (is_acknowledged && seconds > ACKNOWLEDGED_WAIT_SECONDS &&
            d->when.order - half->waiting_since.order > ACKNOWLEDGED_WAIT_FRAMES);
}

static inline void limit_waiting(decoder *d, connection *c, stream_side side) {
    tcp_half *half = &c->halves[side];
    while (half->held.first != NULL && has_waited_enough(d, half)) {
        give_up_hole(d, c, side);
    }
    if (half->early.count >= MAX_PIECES || half->early.span > MAX_HELD_SIZE) {
        read_early(d, c, side);
    }
}

static void take_acknowledgment(tcp_half *half, uint32_t number) {
    const uint64_t position = half->next != 0 ? unwrap(number, half->next) : 0;
    if (position > half->acknowledged && is_near(position, half->next)) {
        half->acknowledged = position;
    }
}

/* One byte more may be the acknowledgment of a FIN. */
static bool has_hole(const tcp_half *half) {
    return half->held.first != NULL || half->acknowledged > half->next + 1;
}

static void take_fin(decoder *d, connection *c, const segment *s) {
    tcp_half *half = &c->halves[s->side];
    const uint64_t fin = position_of(d, half, s->sequence) + wire_size(s->data);
    if (half->fin == 0 && is_near(fin, half->next) && (half->start == 0 || fin >= half->next)) {
        half->fin = fin;
        if (half->start != 0) {
            drain(d, c, s->side);
        }
    }
}

static void take_segment(decoder *d, connection *c, const segment *s) {
    if ((s->flags & FLAG_RST) != 0) {
        /* Segments that it overtook may follow. Its own data is only a diagnosis. */
        c->is_reset = true;
        decoder_skip(d, SKIP_NO_PAYLOAD);
        return;
    }
    if ((s->flags & FLAG_SYN) != 0) {
        take_syn(d, c, s);
    }
    if (wire_size(s->data) == 0) {
        decoder_skip(d, SKIP_NO_PAYLOAD);
    } else {
        if (is_foreign(&c->halves[s->side], s)) {
            if (c->stream != NULL && !c->is_reset && c->halves[s->side].fin == 0) {
                stop_waiting(d, c);
                channel_lose(c->stream, s->side, 0);
            }
            end_connection(d, &c->flow);
        }
        if (!open_stream(d, c)) {
            decoder_skip(d, SKIP_NO_MEMORY);
            return;
        }
        take_data(d, c, s);
    }
    if ((s->flags & FLAG_ACK) != 0) {
        take_acknowledgment(&c->halves[other_side(s->side)], s->acknowledgment);
    }
    if ((s->flags & FLAG_FIN) != 0) {
        take_fin(d, c, s);
    }
    limit_waiting(d, c, other_side(s->side));
    limit_waiting(d, c, s->side);
    /* A hole is given up only after a while, and timers must not run out meanwhile. */
    if (c->stream != NULL && (has_hole(&c->halves[SIDE_A]) || has_hole(&c->halves[SIDE_B]))) {
        channel_miss(c->stream);
    }
}

static stream_side side_of(const decoder *d, const flow *known) {
    return endpoint_equal(&known->ends[SIDE_A], &d->where.src) ? SIDE_A : SIDE_B;
}

/* Whether the segment shows that another network uses the same addresses and ports. */
static bool is_namesake(const decoder *d, const connection *c, const segment *s) {
    const stream_side side = side_of(d, &c->flow);
    const tcp_half *half = &c->halves[side];
    const tcp_half *other = &c->halves[other_side(side)];
    if (half->next == 0) {
        return other->next != 0 && other->network != d->network && (s->flags & FLAG_ACK) != 0 &&
               !is_near(unwrap(s->acknowledgment, other->next), other->next);
    }
    return half->network != d->network &&
           ((s->flags & FLAG_SYN) != 0 ? !syn_fits(half, s->sequence)
                                       : !is_near(unwrap(s->sequence, half->next), half->next));
}

/* One connection may be seen in several networks: on both sides of a router, or with a tag in one
 * direction only. So a network gets a flow of its own only when its segments do not fit. */
static connection *find_connection(decoder *d, const segment *s, bool may_open) {
    const flow_key own = {.kind = &connection_flow, .tag = 1, .network = d->network};
    flow_key key = {.kind = &connection_flow};
    flow *found = d->has_namesakes ? flow_find(d, &d->where, own) : NULL;
    if (found == NULL && (found = flow_find(d, &d->where, key)) != NULL &&
        is_namesake(d, (connection *)found, s)) {
        d->has_namesakes = true;
        found = NULL;
        key = own;
    }
    return (connection *)(found == NULL && may_open ? flow_add(d, &d->where, key, QUEUE_UNKNOWN)
                                                    : found);
}

void decode_tcp(decoder *d, payload p) {
    if (!decoder_need(d, p, TCP_SIZE)) {
        return;
    }
    const size_t header_size = (size_t)(p.data[12] >> 4) * 4;
    if (header_size < TCP_SIZE || header_size > wire_size(p)) {
        decoder_skip(d, SKIP_MALFORMED);
        return;
    }
    d->where.src.port = big16(p.data);
    d->where.dst.port = big16(p.data + 2);
    const uint8_t flags = p.data[13];
    segment s = {.flags = flags,
                 .sequence = big32(p.data + 4) + ((flags & FLAG_SYN) != 0),
                 .acknowledgment = big32(p.data + 8),
                 .data = payload_after(p, header_size)};
    const bool may_open = wire_size(s.data) > 0 || (flags & (FLAG_SYN | FLAG_FIN)) != 0;
    connection *c = find_connection(d, &s, may_open);
    if (c != NULL) {
        s.side = side_of(d, &c->flow);
        take_segment(d, c, &s);
        requeue(d, c);
    } else if (!may_open) {
        decoder_skip(d, SKIP_NO_PAYLOAD);
    }
}
