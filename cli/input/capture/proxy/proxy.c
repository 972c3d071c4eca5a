/* Versions 1 and 2, as in HAProxy's proxy-protocol.txt. */
#include "input/capture/proxy/proxy.h"

#include "base/view.h"
#include "input/capture/stream/channel.h"
#include "input/start/recognize.h"
#include "source/origin_text.h"

#include <arpa/inet.h>

#define V1_MAX_SIZE 107
#define V2_FIXED_SIZE 16
#define V2_PROXY 0x21 /* The other command, LOCAL, is the balancer's own health check. */
#define SIGNATURE(bytes)                                                                           \
    { bytes, sizeof(bytes) - 1 }

enum {
    FAMILY_IPV4 = 1,
    FAMILY_IPV6 = 2
};

static probe_result probe(const uint8_t *data, size_t size) {
    static const sipcheck_text signatures[] = {SIGNATURE("\r\n\r\n\0\r\nQUIT\n"),
                                               SIGNATURE("PROXY TCP4 "), SIGNATURE("PROXY TCP6 "),
                                               SIGNATURE("PROXY UNKNOWN")};
    for (const sipcheck_text *each = signatures; each < signatures + COUNT_OF(signatures); each++) {
        if (data[0] == (uint8_t)each->data[0] &&
            memcmp(data, each->data, smaller(size, each->size)) == 0) {
            return size >= each->size ? PROBE_YES : PROBE_MAYBE;
        }
    }
    return PROBE_NO;
}

/* Of the header that `p` starts with. More than `p.size` while it is not whole. */
static size_t header_size(payload p) {
    if (p.data[0] != 'P') {
        return V2_FIXED_SIZE + (p.size >= V2_FIXED_SIZE ? (size_t)big16(p.data + 14) : 0);
    }
    const sipcheck_text line = view_first(text_from(p.data, p.size), V1_MAX_SIZE);
    return smaller(view_find(line, "\n") + 1, V1_MAX_SIZE);
}

static bool take_address(sipcheck_text *rest, endpoint *end) {
    const sipcheck_text word = view_take_until(rest, ' ');
    char text[INET6_ADDRSTRLEN] = {0};
    memcpy(text, word.data, smaller(word.size, sizeof text - 1));
    end->ip_version = view_contains(word, ":") ? 6 : 4;
    return inet_pton(end->ip_version == 6 ? AF_INET6 : AF_INET, text, end->address) == 1;
}

static bool take_port(sipcheck_text *rest, endpoint *end) {
    const bool is_port = endpoint_take_port(rest, end);
    *rest = view_from(*rest, 1);
    return is_port;
}

/* Leaves the ends as they are if the header names none. */
static void read_header(payload header, endpoint *src, endpoint *dst) {
    endpoint named[2] = {0};
    if (header.data[0] == 'P') {
        sipcheck_text rest = view_from(text_from(header.data, header.size), strlen("PROXY TCP4 "));
        if (!take_address(&rest, &named[0]) || !take_address(&rest, &named[1]) ||
            !take_port(&rest, &named[0]) || !take_port(&rest, &named[1])) {
            return;
        }
    } else {
        const unsigned family = header.data[13] >> 4;
        const size_t width = family == FAMILY_IPV6 ? 16 : 4;
        if (header.data[12] != V2_PROXY || (family != FAMILY_IPV4 && family != FAMILY_IPV6) ||
            header.size < V2_FIXED_SIZE + 2 * width + 4) {
            return;
        }
        for (size_t i = 0; i < 2; i++) {
            endpoint_set_address(&named[i], header.data + V2_FIXED_SIZE + i * width, width);
            named[i].port = big16(header.data + V2_FIXED_SIZE + 2 * width + 2 * i);
        }
    }
    *src = named[0];
    *dst = named[1];
}

size_t proxy_take_header(payload p, origin *where) {
    if (p.size == 0 || probe(p.data, p.size) != PROBE_YES || header_size(p) > p.size) {
        return 0;
    }
    const size_t size = header_size(p);
    read_header(payload_first(p, size), &where->src, &where->dst);
    return size;
}

typedef struct proxy_side {
    backlog waiting;
    bool is_past_header; /* Or it has none, as the server's side does. */
    bool has_gap;        /* At its start. A header would show that nothing is missing. */
} proxy_side;

typedef struct proxied {
    budget *memory;
    channel *inner;
    endpoint ends[2];
    proxy_side sides[2];
} proxied;

static void *open_stream(consumer_context *context, channel *from) {
    (void)context;
    budget *memory = &channel_decoder(from)->memory;
    proxied *self = budget_take(memory, sizeof *self);
    if (self == NULL) {
        return NULL;
    }
    const origin where = channel_origin(from, SIDE_A);
    *self = (proxied){.memory = memory,
                      .inner = channel_open_inner(from, where.transport),
                      .ends = {where.src, where.dst}};
    if (self->inner == NULL) {
        budget_release(memory, self);
        return NULL;
    }
    channel_set_ends(self->inner, self->ends);
    return self;
}

/* `data` may view the waiting bytes. */
static void pass_header(proxied *self, stream_side side, const uint8_t *data, size_t size) {
    proxy_side *half = &self->sides[side];
    half->is_past_header = true;
    if (half->has_gap) {
        channel_gap(self->inner, side, 0);
    }
    channel_data(self->inner, side, data, size);
    backlog_clear(&half->waiting, self->memory);
}

static void take_gap(void *state, stream_side side, uint64_t size) {
    proxied *self = state;
    proxy_side *half = &self->sides[side];
    if (half->is_past_header) {
        channel_gap(self->inner, side, size);
    } else {
        half->has_gap = true;
        backlog_clear(&half->waiting, self->memory);
    }
}

static void take_data(void *state, stream_side side, const uint8_t *data, size_t size) {
    proxied *self = state;
    proxy_side *half = &self->sides[side];
    if (half->is_past_header) {
        channel_data(self->inner, side, data, size);
        return;
    }
    bool has_memory = backlog_join(&half->waiting, self->memory, &data, &size);
    const payload p = payload_of(data, size, 0);
    const probe_result result = probe(data, size);
    if (result == PROBE_NO) {
        pass_header(self, side, data, size);
    } else if (result == PROBE_YES && header_size(p) <= size) {
        const size_t taken = header_size(p);
        read_header(payload_first(p, taken), &self->ends[side], &self->ends[other_side(side)]);
        half->has_gap = false;
        pass_header(self, side, data + taken, size - taken);
    } else if (has_memory) {
        has_memory = backlog_keep(&half->waiting, self->memory, data, size);
    }
    if (!has_memory) {
        decoder_skip(channel_decoder(self->inner), SKIP_NO_MEMORY);
        take_gap(self, side, 0);
    }
}

static void close_side(void *state, stream_side side, close_cause cause) {
    proxied *self = state;
    backlog *waiting = &self->sides[side].waiting;
    if (waiting->size > 0) {
        decoder_skip(channel_decoder(self->inner),
                     is_filler(waiting->data, waiting->size) ? SKIP_KEEP_ALIVE : SKIP_NOT_SIP);
    }
    backlog_clear(waiting, self->memory);
    channel_close(self->inner, side, cause);
}

static void release(void *state) {
    proxied *self = state;
    /* A health check sends the header alone. */
    if (!channel_is_claimed(self->inner)) {
        decoder_skip(channel_decoder(self->inner), SKIP_NO_PAYLOAD);
    }
    channel_free(self->inner);
    budget_release(self->memory, self);
}

const consumer_kind proxy_consumer = {.probe = probe,
                                      .open = open_stream,
                                      .data = take_data,
                                      .gap = take_gap,
                                      .close = close_side,
                                      .release = release};
