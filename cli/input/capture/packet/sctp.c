/* SCTP DATA chunks (RFC 9260). Each user message is one SIP message (RFC 4168 section 5), so they
 * are reported as they become whole, in any order. */
#include "input/capture/packet/layers.h"
#include "input/capture/state/pieces.h"

#include <string.h>

#define COMMON_SIZE 12
#define CHUNK_HEADER_SIZE 4
#define DATA_HEADER_SIZE 16
/* How many of the latest TSNs are remembered, to know retransmissions. */
#define WINDOW 1024
/* A fragment's position is its TSN, shifted to leave room for its bytes. */
#define TSN_SHIFT 16

enum {
    CHUNK_DATA = 0,
    CHUNK_INTERLEAVED_DATA = 64,
    FLAG_END = 1,
    FLAG_BEGIN = 2
};

/* One direction of an association. */
typedef struct association {
    flow flow;
    uint64_t highest; /* 0 before the first chunk. */
    uint64_t seen[WINDOW / 64];
    piece_list fragments;
} association;

static uint64_t tsn_of(const piece *part) {
    return part->position >> TSN_SHIFT;
}

static void drop_fragments(decoder *d, association *state) {
    bool is_noted = false;
    for (const piece *part = state->fragments.first; part != NULL; part = part->next) {
        if (part == state->fragments.first || (part->flags & FLAG_BEGIN) != 0) {
            decoder_skip(d, SKIP_LOST_FRAGMENT);
            is_noted = false;
        }
        if (!is_noted && piece_may_be_sip(part)) {
            const endpoint *ends = state->flow.ends;
            const origin where = origin_of(part->when, ends[0], ends[1], "sctp");
            sink_report(d->sink, &where, &capture_rule_list[RULE_FRAGMENT_LOST],
                        "the capture lacks an SCTP chunk of this message, so it is not checked");
            is_noted = true;
        }
    }
    pieces_clear(&state->fragments, &d->memory);
}

static void end_association(decoder *d, flow *ending) {
    drop_fragments(d, (association *)ending);
}

static const flow_kind association_flow = {.size = sizeof(association), .end = end_association};

/* Marks the TSN as seen, and tells whether it was new. One from before the window counts as new. */
static bool is_new(association *state, uint64_t tsn) {
    if (tsn > state->highest + WINDOW || tsn + WINDOW <= state->highest) {
        memset(state->seen, 0, sizeof state->seen);
        state->highest = tsn;
    }
    while (state->highest < tsn) {
        state->highest++;
        state->seen[state->highest % WINDOW / 64] &= ~(UINT64_C(1) << state->highest % 64);
    }
    uint64_t *word = &state->seen[tsn % WINDOW / 64];
    const uint64_t bit = UINT64_C(1) << tsn % 64;
    const bool was_seen = (*word & bit) != 0;
    *word |= bit;
    return !was_seen;
}

/* The fragments of a message have consecutive TSNs. */
static bool continues(const piece *earlier, const piece *later) {
    return earlier != NULL && later != NULL && tsn_of(later) == tsn_of(earlier) + 1 &&
           (earlier->flags & FLAG_END) == 0 && (later->flags & FLAG_BEGIN) == 0;
}

/* Joins a new fragment to the runs beside it. The two ends of each run point to each other. */
static void deliver_if_whole(decoder *d, piece_list *fragments, piece *before, piece *added) {
    piece *first = continues(before, added) ? before->other_end : added;
    piece *last = continues(added, added->next) ? added->next->other_end : added;
    first->other_end = last;
    last->other_end = first;
    if ((first->flags & FLAG_BEGIN) == 0 || (last->flags & FLAG_END) == 0) {
        return;
    }
    payload whole;
    uint8_t *block = pieces_join(fragments, &d->memory, pieces_before(fragments, first->position),
                                 (size_t)(tsn_of(last) - tsn_of(first)) + 1, &whole);
    if (block != NULL) {
        decode_datagram(d, whole);
    } else {
        decoder_skip(d, SKIP_NO_MEMORY);
    }
    budget_release(&d->memory, block);
}

static void add_fragment(decoder *d, piece_list *fragments, uint64_t tsn, payload p,
                         uint8_t flags) {
    const uint64_t position = (tsn & (UINT64_MAX >> (TSN_SHIFT + 1))) << TSN_SHIFT;
    piece *before = pieces_before(fragments, position);
    const piece *after = before != NULL ? before->next : fragments->first;
    const piece_result result =
        after != NULL && after->position == position
            ? PIECE_DUPLICATE
            : pieces_add(fragments, &d->memory, position, p, d->when, flags);
    if (result == PIECE_ADDED) {
        deliver_if_whole(d, fragments, before, pieces_before(fragments, position + 1));
    } else {
        decoder_skip(d, result == PIECE_DUPLICATE ? SKIP_DUPLICATE : SKIP_NO_MEMORY);
    }
}

static void decode_data(decoder *d, uint32_t verification_tag, payload chunk) {
    const flow_key key = {.kind = &association_flow, .tag = verification_tag};
    association *state = (association *)flow_get(d, key, QUEUE_DATAGRAMS);
    if (state == NULL) {
        return;
    }
    flow_touch(d, &state->flow, QUEUE_DATAGRAMS);
    const uint8_t flags = chunk.data[1] & (FLAG_BEGIN | FLAG_END);
    const uint32_t number = big32(chunk.data + 4);
    const uint64_t tsn =
        state->highest != 0 ? unwrap(number, state->highest) : unwrap_first(number);
    const payload p = payload_after(chunk, DATA_HEADER_SIZE);
    if (state->highest != 0 && tsn > state->highest + 1) {
        sink_gap(d->sink);
    }
    if (!is_new(state, tsn)) {
        decoder_skip(d, SKIP_DUPLICATE);
        return;
    }
    if (flags == (FLAG_BEGIN | FLAG_END)) {
        decode_datagram(d, p);
        return;
    }
    if (state->fragments.count >= MAX_PIECES ||
        state->fragments.span > 2 * input_max_size(d->options)) {
        drop_fragments(d, state);
    }
    add_fragment(d, &state->fragments, tsn, p, flags);
}

void decode_sctp(decoder *d, payload p) {
    if (!decoder_need(d, p, COMMON_SIZE)) {
        return;
    }
    d->where.src.port = big16(p.data);
    d->where.dst.port = big16(p.data + 2);
    d->where.transport = "sctp";
    const uint32_t verification_tag = big32(p.data + 4);
    bool has_data = false;
    for (p = payload_after(p, COMMON_SIZE); wire_size(p) > 0;) {
        if (!decoder_need(d, p, CHUNK_HEADER_SIZE)) {
            return;
        }
        const size_t size = big16(p.data + 2);
        if (size < CHUNK_HEADER_SIZE || size > wire_size(p)) {
            decoder_skip(d, SKIP_MALFORMED);
            return;
        }
        const payload chunk = payload_first(p, size);
        has_data |= p.data[0] == CHUNK_DATA || p.data[0] == CHUNK_INTERLEAVED_DATA;
        if (p.data[0] == CHUNK_INTERLEAVED_DATA) {
            decoder_skip(d, SKIP_OTHER_PROTOCOL);
        } else if (p.data[0] == CHUNK_DATA && decoder_need(d, chunk, DATA_HEADER_SIZE)) {
            decode_data(d, verification_tag, chunk);
        }
        p = payload_after(p, smaller((size + 3) / 4 * 4, wire_size(p)));
    }
    if (!has_data) {
        decoder_skip(d, SKIP_NO_PAYLOAD);
    }
}
