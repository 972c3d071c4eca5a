#include "input/capture/stream/channel.h"

#include "input/start/recognize.h"

#include <inttypes.h>
#include <stdlib.h>

#define MAX_STACK_DEPTH 4
#define HTTPS_PORT 443

typedef struct consumer_set {
    const consumer_row *rows;
    size_t count;
    consumer_context contexts[]; /* One for each row. */
} consumer_set;

typedef struct channel_side {
    stamp when; /* In the outermost channel only, as are `lost` and `has_loss`. */
    uint64_t lost;
    bool has_loss; /* Not yet noted. */
    bool is_closed;
    close_cause cause;
    /* Until a consumer claims the channel: */
    backlog undecided;
    uint32_t undecided_count; /* Of segments. */
    uint32_t unprobed;        /* Of the undecided bytes, how many came after the last probe. */
    bool is_past_start;       /* Bytes have been dropped or lost. */
    bool is_adrift;           /* Bytes have been lost, so a message may start anywhere. */
} channel_side;

struct channel {
    decoder *d;
    channel *outermost;
    const endpoint *ends;
    const char *transport;
    const consumer_row *row;
    void *state;
    channel_side sides[2];
    uint8_t depth;
    bool has_messages, is_snapped; /* In the outermost channel only. */
};

static const consumer_row *sip_row(const decoder *d) {
    return &d->consumers->rows[d->consumers->count - 1];
}

void consumers_start(decoder *d, const consumer_row *rows, size_t count) {
    consumer_set *set = allocate(1, sizeof *set + count * sizeof(consumer_context));
    set->rows = rows;
    set->count = count;
    d->consumers = set;
    for (size_t i = 0; i < set->count; i++) {
        set->contexts[i] = (consumer_context){.options = d->options,
                                              .sink = d->sink,
                                              .allocator = &d->memory.allocator,
                                              .hash_seed = d->flows.seed};
        if (set->rows[i].kind->start != NULL) {
            set->rows[i].kind->start(&set->contexts[i]);
        }
    }
}

void consumers_take_secrets(decoder *d, uint32_t type, const uint8_t *data, size_t size) {
    consumer_set *set = d->consumers;
    for (size_t i = 0; i < set->count; i++) {
        if (set->rows[i].kind->secrets != NULL) {
            set->rows[i].kind->secrets(&set->contexts[i], type, data, size);
        }
    }
}

void consumers_finish(decoder *d) {
    consumer_set *set = d->consumers;
    for (size_t i = 0; i < set->count; i++) {
        if (set->rows[i].kind->finish != NULL) {
            set->rows[i].kind->finish(&set->contexts[i]);
        }
    }
    free(set);
}

channel *channel_open(decoder *d, const endpoint ends[2]) {
    channel *opened = budget_take(&d->memory, sizeof *opened);
    if (opened != NULL) {
        *opened = (channel){.d = d, .outermost = opened, .ends = ends, .transport = "tcp"};
    }
    return opened;
}

channel *channel_open_inner(channel *outer, const char *transport) {
    channel *inner =
        outer->depth + 1 < MAX_STACK_DEPTH ? channel_open(outer->d, outer->ends) : NULL;
    if (inner != NULL) {
        inner->outermost = outer->outermost;
        inner->transport = transport;
        inner->depth = outer->depth + 1;
    }
    return inner;
}

origin channel_origin(const channel *from, stream_side side) {
    return origin_of(from->outermost->sides[side].when, from->ends[side],
                     from->ends[other_side(side)], from->transport);
}

void channel_set_ends(channel *inner, const endpoint ends[2]) {
    inner->ends = ends;
}

bool channel_is_claimed(const channel *from) {
    return from->row != NULL;
}

bool channel_is_snapped(const channel *from) {
    return from->outermost->is_snapped;
}

decoder *channel_decoder(const channel *from) {
    return from->d;
}

void channel_stamp(channel *outermost, stream_side side, const stamp *when) {
    if (when->order > outermost->sides[side].when.order) {
        outermost->sides[side].when = *when;
    }
}

static void note_loss(channel *outermost, stream_side side) {
    channel_side *half = &outermost->sides[side];
    if (!half->has_loss || !outermost->has_messages) {
        return;
    }
    const origin where = channel_origin(outermost, side);
    const sipcheck_rule *rule = &capture_rule_list[RULE_SEGMENT_LOST];
    if (half->lost != 0) {
        sink_report(outermost->d->sink, &where, rule,
                    "the capture lacks %" PRIu64 " bytes of this TCP stream; any message that "
                    "they belong to is not checked",
                    half->lost);
    } else {
        sink_report(outermost->d->sink, &where, rule,
                    "the TCP sequence numbers jump after this packet: the capture lacks much of "
                    "this stream, or the start of a new one");
    }
    half->has_loss = false;
    half->lost = 0;
}

static bool has_port(const channel *from, uint16_t port) {
    return from->ends[SIDE_A].port == port || from->ends[SIDE_B].port == port;
}

static bool is_on_sip_port(const channel *from) {
    return has_port(from, SIP_PORT) || has_port(from->outermost, SIP_PORT);
}

void channel_miss(const channel *from) {
    /* Browsers are busy in many captures, and would leave no timer standing. */
    const bool is_web = has_port(from, HTTPS_PORT);
    const channel *outermost = from->outermost;
    if (outermost->has_messages || is_on_sip_port(from) || (outermost->row != NULL && !is_web)) {
        sink_gap(from->d->sink);
    }
}

static skip_id reason_to_skip(const channel *to, const uint8_t *data, size_t size) {
    return is_on_sip_port(to) && size > 0 && is_filler(data, size) ? SKIP_KEEP_ALIVE : SKIP_NOT_SIP;
}

/* Counts the segments that were probed in vain. */
static void count_undecided(channel *to, channel_side *half, skip_id reason) {
    if (half->undecided_count > 0) {
        sink_skip(to->d->sink, &capture_skips[reason], half->undecided_count);
    }
    half->undecided_count = 0;
}

static void drop_undecided(channel *to, channel_side *half) {
    count_undecided(to, half, reason_to_skip(to, half->undecided.data, half->undecided.size));
    backlog_clear(&half->undecided, &to->d->memory);
    half->unprobed = 0;
}

/* Gives a new consumer what a side has had so far. */
static void replay(channel *to, stream_side side, const uint8_t *data, size_t size) {
    channel_side *half = &to->sides[side];
    note_loss(to->outermost, side);
    if (size > 0) {
        to->row->kind->data(to->state, side, data, size);
    }
    backlog_clear(&half->undecided, &to->d->memory);
    if (half->is_closed) {
        to->row->kind->close(to->state, side, half->cause);
    }
}

static void claim(channel *to, const consumer_row *row, stream_side side, const uint8_t *data,
                  size_t size) {
    consumer_set *set = to->d->consumers;
    to->state = row->kind->open(&set->contexts[row - set->rows], to);
    if (to->state == NULL) {
        count_undecided(to, &to->sides[side], SKIP_NO_MEMORY);
        drop_undecided(to, &to->sides[side]);
        to->sides[side].is_past_start = to->sides[side].is_adrift = true;
        return;
    }
    to->row = row;
    to->outermost->has_messages |= row->finds_messages;
    for (stream_side each = SIDE_A; each <= SIDE_B; each++) {
        if (to->sides[each].is_past_start) {
            /* A loss has its own note, which SIP must not repeat as a late start. */
            row->kind->gap(to->state, each,
                           row == sip_row(to->d) ? to->outermost->sides[each].lost : 0);
        }
    }
    const backlog *other = &to->sides[other_side(side)].undecided;
    replay(to, other_side(side), other->data, other->size);
    replay(to, side, data, size);
}

channel *channel_open_sip(decoder *d, const endpoint ends[2], const char *transport) {
    channel *opened = channel_open(d, ends);
    if (opened != NULL) {
        opened->transport = transport;
        claim(opened, sip_row(d), SIDE_A, NULL, 0);
    }
    if (opened != NULL && opened->row == NULL) {
        channel_free(opened);
        return NULL;
    }
    return opened;
}

size_t channel_lacks(const channel *from, stream_side side) {
    return from->row->kind->lacks(from->state, side);
}

/* The first consumer but SIP that says yes. */
static const consumer_row *probe_others(const decoder *d, const uint8_t *data, size_t size,
                                        bool *wants_more) {
    for (const consumer_row *row = d->consumers->rows; row != sip_row(d); row++) {
        const probe_result result = row->kind->probe(data, size);
        if (result == PROBE_YES) {
            return row;
        }
        *wants_more |= result == PROBE_MAYBE;
    }
    return NULL;
}

bool channel_would_start(const decoder *d, const uint8_t *data, size_t size) {
    bool wants_more = false;
    size_t offset;
    return size > 0 && (probe_others(d, data, size, &wants_more) != NULL ||
                        (sip_hunt(data, size, &offset) && is_filler(data, offset)));
}

/* Text that follows a binary header is some other protocol's payload. */
static bool follows_binary(const uint8_t *data, size_t offset) {
    const size_t header_size = 6;
    for (size_t i = offset - smaller(offset, header_size); i < offset; i++) {
        if (data[i] >= 0x80 || !is_text(data + i, 1)) {
            return true;
        }
    }
    return false;
}

/* If there is no SIP yet, `*keep` is where the bytes start that may still become some. A stream
 * that is known to start as something else is not searched: it may be a log that quotes SIP. */
static bool find_sip(channel *to, channel_side *half, const uint8_t *data, size_t size,
                     size_t *keep) {
    if (!half->is_adrift) {
        const probe_result result =
            half->is_past_start ? start_line_probe(data, size) : sip_probe(data, size);
        *keep = result == PROBE_MAYBE && size <= PROBE_MAX_SIZE ? 0 : size;
        if (result != PROBE_NO || !is_on_sip_port(to)) {
            return result == PROBE_YES;
        }
    }
    if (!sip_hunt(data, size, keep)) {
        return false;
    }
    if (follows_binary(data, *keep)) {
        *keep = size;
        return false;
    }
    half->is_past_start = true;
    return true;
}

/* The last `segment_size` of the bytes are the latest segment. */
static void probe(channel *to, stream_side side, const uint8_t *data, size_t size,
                  size_t segment_size) {
    channel_side *half = &to->sides[side];
    budget *memory = &to->d->memory;
    const uint8_t *segment = data + size - segment_size;
    half->unprobed = 0;
    bool wants_more = false;
    bool segment_wants_more = false;
    size_t keep = size;
    const consumer_row *row = probe_others(to->d, data, size, &wants_more);
    if (row == NULL && find_sip(to, half, data, size, &keep)) {
        row = sip_row(to->d);
    }
    if (row == NULL && size > segment_size && !wants_more) {
        row = probe_others(to->d, segment, segment_size, &segment_wants_more);
        if (row != NULL) {
            half->is_past_start = true;
            data = segment;
            size = segment_size;
        }
    }
    if (row != NULL) {
        claim(to, row, side, data, size);
        return;
    }
    if (wants_more && size <= PROBE_MAX_SIZE) {
        keep = 0;
    } else if (segment_wants_more && segment_size <= PROBE_MAX_SIZE) {
        keep = smaller(keep, size - segment_size);
    }
    if (keep > 0) {
        half->is_past_start = true;
        count_undecided(to, half, reason_to_skip(to, data, size));
    }
    if (!backlog_keep(&half->undecided, memory, data + keep, size - keep)) {
        count_undecided(to, half, SKIP_NO_MEMORY);
        half->is_past_start = half->is_adrift = true;
    }
}

/* A probe reads all the undecided bytes. Once those are many, it waits until they have grown by a
 * share, so that tiny segments do not cost the square of their number. */
static void sniff(channel *to, stream_side side, const uint8_t *segment, size_t segment_size) {
    const size_t few = 256;
    const size_t share = 16;
    channel_side *half = &to->sides[side];
    const uint8_t *data = segment;
    size_t size = segment_size;
    if (!backlog_join(&half->undecided, &to->d->memory, &data, &size)) {
        drop_undecided(to, half);
    }
    half->undecided_count++;
    if (size > few && half->unprobed + segment_size < size / share) {
        half->unprobed += (uint32_t)segment_size;
    } else {
        probe(to, side, data, size, segment_size);
    }
}

static void probe_the_rest(channel *to, stream_side side) {
    const channel_side *half = &to->sides[side];
    if (to->row == NULL && half->unprobed > 0) {
        probe(to, side, half->undecided.data, half->undecided.size, half->undecided.size);
    }
}

void channel_data(channel *to, stream_side side, const uint8_t *data, size_t size) {
    if (size == 0 || to->sides[side].is_closed) {
        return;
    }
    if (to->row != NULL) {
        to->row->kind->data(to->state, side, data, size);
    } else {
        sniff(to, side, data, size);
    }
}

void channel_gap(channel *to, stream_side side, uint64_t size) {
    channel_side *half = &to->sides[side];
    if (half->is_closed) {
        return;
    }
    probe_the_rest(to, side);
    /* A start line is all the evidence that a short snap length leaves. */
    if (to->row == NULL && half->undecided.size > 0 && channel_is_snapped(to) &&
        start_line_probe(half->undecided.data, half->undecided.size) == PROBE_YES) {
        claim(to, sip_row(to->d), side, half->undecided.data, half->undecided.size);
    }
    if (to->row != NULL) {
        to->row->kind->gap(to->state, side, size);
    } else {
        drop_undecided(to, half);
        half->is_past_start = half->is_adrift = true;
    }
}

void channel_lose(channel *outermost, stream_side side, uint64_t size) {
    outermost->sides[side].has_loss = true;
    outermost->sides[side].lost += size;
    channel_miss(outermost);
    note_loss(outermost, side);
    channel_gap(outermost, side, size);
}

void channel_cut(channel *outermost, stream_side side, uint64_t size) {
    outermost->is_snapped = true;
    channel_gap(outermost, side, size);
    outermost->is_snapped = false;
}

void channel_snap(channel *outermost, stream_side side, uint64_t size) {
    const origin where = channel_origin(outermost, side);
    decoder_skip_cut(outermost->d, &where);
    channel_cut(outermost, side, size);
}

void channel_close(channel *to, stream_side side, close_cause cause) {
    channel_side *half = &to->sides[side];
    if (half->is_closed) {
        return;
    }
    probe_the_rest(to, side);
    half->is_closed = true;
    half->cause = cause;
    if (to->row != NULL) {
        to->row->kind->close(to->state, side, cause);
    }
}

void channel_free(channel *inner) {
    if (inner == NULL) {
        return;
    }
    for (stream_side side = SIDE_A; side <= SIDE_B; side++) {
        channel_close(inner, side, CLOSE_CUT);
        if (inner->row == NULL) {
            drop_undecided(inner, &inner->sides[side]);
        }
    }
    if (inner->row != NULL) {
        inner->row->kind->release(inner->state);
    }
    budget_release(&inner->d->memory, inner);
}
