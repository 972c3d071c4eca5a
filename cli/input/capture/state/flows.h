/* All state that outlasts a packet, in one seeded hash table, with time-outs and eviction. */
#ifndef CLI_INPUT_CAPTURE_STATE_FLOWS_H
#define CLI_INPUT_CAPTURE_STATE_FLOWS_H

#include "input/common/budget.h"
#include "source/sink.h"

typedef struct decoder decoder;
typedef struct flow flow;

/* Each queue has a time-out and a limit on its length, given in flows.c. */
typedef enum flow_queue {
    QUEUE_FRAGMENTS,   /* Datagrams that lack a fragment. */
    QUEUE_REASSEMBLED, /* Datagrams kept to know late copies of their fragments. */
    QUEUE_DATAGRAMS,   /* UDP and SCTP flows. */
    QUEUE_WAITING,     /* Connections that lack a segment. */
    QUEUE_OPEN,        /* Connections that a consumer reads. */
    QUEUE_UNKNOWN,     /* Other open connections. */
    QUEUE_CLOSED,      /* Connections kept to know late copies of their segments. */
    QUEUE_COUNT
} flow_queue;

typedef struct flow_kind {
    bool is_two_way; /* Both directions share one flow. */
    size_t size;     /* Of the struct that starts with a `flow`. */
    /* Reports what is left and releases what the flow owns. May be NULL. */
    void (*end)(decoder *d, flow *ending);
    /* May be NULL. If it touches the flow and returns true, a time-out does not end the flow. */
    bool (*outlives_time_out)(decoder *d, flow *idle);
} flow_kind;

/* With the addresses and ports of an origin, this names a flow. */
typedef struct flow_key {
    const flow_kind *kind;
    uint32_t tag, network;
} flow_key;

struct flow {
    endpoint ends[2]; /* The source first; of a two-way flow, the lesser. */
    flow_key key;
    flow *chain, *older, *newer;
    uint64_t last_use;
    int64_t last_seconds;
    uint32_t hash;
    flow_queue queue;
};

typedef struct flow_table {
    flow **buckets;
    size_t bucket_count, count;
    struct {
        flow *oldest, *newest;
        size_t length;
    } queues[QUEUE_COUNT];
    uint64_t seed, uses;
    int64_t seconds; /* The latest time seen: it never runs backwards. */
    bool is_crowded; /* A queue may be over its limit. */
} flow_table;

flow *flow_find(decoder *d, const origin *where, flow_key key);

/* Adds a zeroed flow to `queue`. Without memory: NULL, and a counted skip. */
flow *flow_add(decoder *d, const origin *where, flow_key key, flow_queue queue);

static inline flow *flow_get(decoder *d, const origin *where, flow_key key, flow_queue queue) {
    flow *found = flow_find(d, where, key);
    return found != NULL ? found : flow_add(d, where, key, queue);
}

/* Marks the flow as just used, and moves it to `queue`. */
void flow_touch(decoder *d, flow *used, flow_queue queue);

static inline bool flows_need_trim(const flow_table *table, const budget *memory, int64_t seconds) {
    return seconds > table->seconds || table->is_crowded || memory->used > memory->limit;
}

/* Only these two end flows, so a flow stays valid while a packet is decoded. */
void flows_trim(decoder *d, int64_t seconds);
void flows_end_all(decoder *d);

#endif
