#include "input/capture/state/decoder.h"

#include <string.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

#define FIRST_BUCKET_COUNT 256

static const struct {
    uint64_t time_out; /* Seconds of capture time without a packet. */
    size_t max_length;
    bool is_spent; /* All was delivered, so dropping the flow is no eviction. */
} queue_limits[QUEUE_COUNT] = {
    [QUEUE_FRAGMENTS] = {60, 16384, false}, /* RFC 8200 section 4.5 */
    [QUEUE_REASSEMBLED] = {60, 1024, true}, [QUEUE_DATAGRAMS] = {7200, 131072, false},
    [QUEUE_WAITING] = {60, 65536, false},   [QUEUE_OPEN] = {7200, SIZE_MAX, false},
    [QUEUE_UNKNOWN] = {600, 65536, false},  [QUEUE_CLOSED] = {120, 16384, true},
};

static inline uint64_t hash_of_end(const endpoint *end, uint64_t seed) {
    return XXH3_64bits_withSeed(end->address, sizeof end->address, seed + end->port);
}

/* The same for both directions. */
static inline uint32_t hash_of(const decoder *d, const origin *where, flow_key key) {
    const uint64_t seed = d->flows.seed;
    const uint64_t words[2] = {hash_of_end(&where->src, seed) + hash_of_end(&where->dst, seed),
                               (uint64_t)key.network << 32 | key.tag};
    return (uint32_t)XXH3_64bits_withSeed(words, sizeof words, seed);
}

static flow **bucket_of(const flow_table *table, uint32_t hash) {
    return &table->buckets[hash & (table->bucket_count - 1)];
}

static inline bool runs_between(const flow *known, const endpoint *first, const endpoint *second) {
    return endpoint_equal(&known->ends[0], first) && endpoint_equal(&known->ends[1], second);
}

flow *flow_find(decoder *d, const origin *where, flow_key key) {
    if (d->flows.count == 0) {
        return NULL;
    }
    const uint32_t hash = hash_of(d, where, key);
    for (flow *each = *bucket_of(&d->flows, hash); each != NULL; each = each->chain) {
        if (each->hash == hash && each->key.kind == key.kind && each->key.tag == key.tag &&
            each->key.network == key.network &&
            (runs_between(each, &where->src, &where->dst) ||
             (key.kind->is_two_way && runs_between(each, &where->dst, &where->src)))) {
            return each;
        }
    }
    return NULL;
}

static void chain(flow_table *table, flow *added) {
    flow **bucket = bucket_of(table, added->hash);
    added->chain = *bucket;
    *bucket = added;
}

static bool grow(flow_table *table, budget *memory) {
    const size_t count = larger(2 * table->bucket_count, FIRST_BUCKET_COUNT);
    flow **buckets = budget_take_zeroed(memory, count * sizeof(flow *));
    if (buckets == NULL) {
        return false;
    }
    budget_release(memory, table->buckets);
    table->buckets = buckets;
    table->bucket_count = count;
    for (size_t queue = 0; queue < QUEUE_COUNT; queue++) {
        for (flow *each = table->queues[queue].oldest; each != NULL; each = each->newer) {
            chain(table, each);
        }
    }
    return true;
}

static void enqueue(flow_table *table, flow *used, flow_queue queue) {
    flow *newest = table->queues[queue].newest;
    used->queue = queue;
    used->older = newest;
    used->newer = NULL;
    used->last_use = ++table->uses;
    used->last_seconds = table->seconds;
    *(newest != NULL ? &newest->newer : &table->queues[queue].oldest) = used;
    table->queues[queue].newest = used;
    table->is_crowded |= ++table->queues[queue].length > queue_limits[queue].max_length;
}

static void dequeue(flow_table *table, const flow *used) {
    *(used->older != NULL ? &used->older->newer : &table->queues[used->queue].oldest) = used->newer;
    *(used->newer != NULL ? &used->newer->older : &table->queues[used->queue].newest) = used->older;
    table->queues[used->queue].length--;
}

flow *flow_add(decoder *d, const origin *where, flow_key key, flow_queue queue) {
    flow_table *table = &d->flows;
    const bool has_room = table->count < table->bucket_count || grow(table, &d->memory);
    flow *added = has_room ? budget_take_zeroed(&d->memory, key.kind->size) : NULL;
    if (added == NULL) {
        decoder_skip(d, SKIP_NO_MEMORY);
        return NULL;
    }
    const bool is_swapped =
        key.kind->is_two_way && memcmp(&where->src, &where->dst, sizeof(endpoint)) > 0;
    added->ends[is_swapped] = where->src;
    added->ends[!is_swapped] = where->dst;
    added->key = key;
    added->hash = hash_of(d, where, key);
    chain(table, added);
    enqueue(table, added, queue);
    table->count++;
    return added;
}

void flow_touch(decoder *d, flow *used, flow_queue queue) {
    dequeue(&d->flows, used);
    enqueue(&d->flows, used, queue);
}

static void end(decoder *d, flow *ending) {
    if (ending->key.kind->end != NULL) {
        ending->key.kind->end(d, ending);
    }
    flow **link = bucket_of(&d->flows, ending->hash);
    while (*link != ending) {
        link = &(*link)->chain;
    }
    *link = ending->chain;
    dequeue(&d->flows, ending);
    d->flows.count--;
    budget_release(&d->memory, ending);
}

static void evict(decoder *d, flow *ending) {
    if (!queue_limits[ending->queue].is_spent) {
        decoder_skip(d, SKIP_EVICTED);
    }
    end(d, ending);
}

static flow *least_recently_used(const flow_table *table) {
    flow *least = NULL;
    for (size_t queue = 0; queue < QUEUE_COUNT; queue++) {
        flow *oldest = table->queues[queue].oldest;
        if (oldest != NULL && (least == NULL || oldest->last_use < least->last_use)) {
            least = oldest;
        }
    }
    return least;
}

static void trim_queue(decoder *d, size_t queue) {
    const flow_table *table = &d->flows;
    for (flow *oldest; (oldest = table->queues[queue].oldest) != NULL;) {
        if ((uint64_t)(table->seconds - oldest->last_seconds) > queue_limits[queue].time_out) {
            if (oldest->key.kind->outlives_time_out == NULL ||
                !oldest->key.kind->outlives_time_out(d, oldest)) {
                end(d, oldest);
            }
        } else if (table->queues[queue].length > queue_limits[queue].max_length) {
            evict(d, oldest);
        } else {
            return;
        }
    }
}

void flows_trim(decoder *d, int64_t seconds) {
    flow_table *table = &d->flows;
    /* A fragment that is overdue must be known before its datagram times out, a minute later. */
    const flow *incomplete = table->queues[QUEUE_FRAGMENTS].newest;
    if (seconds > table->seconds && incomplete != NULL &&
        incomplete->last_seconds == table->seconds) {
        sink_gap(d->sink);
    }
    if (seconds > table->seconds || table->is_crowded) {
        table->seconds = seconds > table->seconds ? seconds : table->seconds;
        table->is_crowded = false;
        for (size_t queue = 0; queue < QUEUE_COUNT; queue++) {
            trim_queue(d, queue);
        }
    }
    /* The last flow stays: what a consumer shares, such as TLS keys, may fill the budget alone. */
    while (d->memory.used > d->memory.limit && table->count > 1) {
        evict(d, least_recently_used(table));
    }
}

void flows_end_all(decoder *d) {
    while (d->flows.count > 0) {
        end(d, least_recently_used(&d->flows));
    }
    budget_release(&d->memory, d->flows.buckets);
}
