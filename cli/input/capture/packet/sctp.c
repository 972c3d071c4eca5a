/* SCTP DATA chunks (RFC 9260). Each user message is one SIP message (RFC 4168 section 5), so they
 * are reported as they become whole, in any order. */
#include "input/capture/packet/layers.h"
#include "input/capture/state/pieces.h"

#include <string.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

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
    CHUNK_LAST_COMMON = 15,
    FLAG_END = 1,
    FLAG_BEGIN = 2
};

/* One direction of an association. Its hosts may have several addresses (RFC 9260 section 6.4), so
 * it is known by its ports and verification tag. */
typedef struct association {
    flow flow;
    uint64_t highest;     /* 0 before the first chunk. */
    uint8_t seen[WINDOW]; /* The fingerprint of each TSN's chunk, or 0. */
    endpoint path[2];     /* Of its first chunk. */
    bool has_several_paths;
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
            const endpoint *ends = state->path;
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

static uint8_t fingerprint_of(payload p) {
    const size_t enough = 512;
    return (uint8_t)(XXH3_64bits_withSeed(p.data, smaller(p.size, enough), wire_size(p)) %
                         UINT8_MAX +
                     1);
}

static bool is_in_window(const association *state, uint64_t tsn) {
    return tsn <= state->highest + WINDOW && tsn + WINDOW > state->highest;
}

/* Marks the TSN as seen, and tells whether it was new. One from before the window counts as new. */
static bool is_new(association *state, uint64_t tsn, uint8_t fingerprint) {
    if (!is_in_window(state, tsn)) {
        memset(state->seen, 0, sizeof state->seen);
        state->highest = tsn;
    }
    while (state->highest < tsn) {
        state->seen[++state->highest % WINDOW] = 0;
    }
    const uint8_t before = state->seen[tsn % WINDOW];
    state->seen[tsn % WINDOW] = fingerprint;
    /* What passed for another path may have been another association. */
    return before == 0 || (state->has_several_paths && before != fingerprint);
}

static bool is_another_path(const association *state, const origin *where, uint32_t number,
                            uint8_t fingerprint) {
    const uint64_t tsn = unwrap(number, state->highest);
    const uint8_t seen = tsn <= state->highest ? state->seen[tsn % WINDOW] : 0;
    return !endpoint_equal(&where->src, &state->path[1]) &&
           !endpoint_equal(&where->dst, &state->path[0]) && is_in_window(state, tsn) &&
           (seen == 0 || seen == fingerprint);
}

/* A path whose chunks do not fit the association with its ports and tag gets one of its own. */
static association *find_association(decoder *d, uint32_t tag, uint32_t number,
                                     uint8_t fingerprint) {
    const flow_key key = {.kind = &association_flow, .tag = tag};
    const origin *where = &d->where;
    const origin ports = {.src.port = where->src.port, .dst.port = where->dst.port};
    association *state = (association *)flow_find(d, where, key);
    if (state != NULL ||
        (state = (association *)flow_get(d, &ports, key, QUEUE_DATAGRAMS)) == NULL) {
        return state;
    }
    if (state->highest != 0) {
        if (endpoint_equal(&where->src, &state->path[0]) &&
            endpoint_equal(&where->dst, &state->path[1])) {
            return state;
        }
        if (is_another_path(state, where, number, fingerprint)) {
            state->has_several_paths = true;
            return state;
        }
        state = (association *)flow_add(d, where, key, QUEUE_DATAGRAMS);
    }
    if (state != NULL) {
        state->path[0] = where->src;
        state->path[1] = where->dst;
    }
    return state;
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
    const uint32_t number = big32(chunk.data + 4);
    const payload p = payload_after(chunk, DATA_HEADER_SIZE);
    const uint8_t fingerprint = fingerprint_of(p);
    association *state = find_association(d, verification_tag, number, fingerprint);
    if (state == NULL) {
        return;
    }
    flow_touch(d, &state->flow, QUEUE_DATAGRAMS);
    const uint8_t flags = chunk.data[1] & (FLAG_BEGIN | FLAG_END);
    const uint64_t tsn =
        state->highest != 0 ? unwrap(number, state->highest) : unwrap_first(number);
    if (state->highest != 0 && tsn > state->highest + 1) {
        sink_gap(d->sink);
    }
    if (!is_new(state, tsn, fingerprint)) {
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

bool is_sctp(payload p) {
    bool has_data = false;
    size_t at = COMMON_SIZE;
    while (at + CHUNK_HEADER_SIZE <= p.size && p.data[at] <= CHUNK_LAST_COMMON &&
           big16(p.data + at + 2) >= CHUNK_HEADER_SIZE) {
        has_data |= p.data[at] == CHUNK_DATA && big16(p.data + at + 2) > DATA_HEADER_SIZE;
        at += (big16(p.data + at + 2) + 3U) / 4 * 4;
    }
    return has_data && at == wire_size(p);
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
