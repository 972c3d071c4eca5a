#include "capture/decoder.h"

#include <string.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

#define FIRST_BUCKET_COUNT 256

_Static_assert(sizeof(flow_key) == 2 * (16 + 2 + 2) + 4 + 4, "a flow key must have no padding");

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

flow_key flow_key_of(const origin *where, const flow_kind *kind, uint32_t tag, bool *is_swapped) {
    if (is_swapped != NULL) {
        *is_swapped = memcmp(&where->src, &where->dst, sizeof(endpoint)) > 0;
        if (*is_swapped) {
            return (flow_key){{where->dst, where->src}, kind->id, tag};
        }
    }
    return (flow_key){{where->src, where->dst}, kind->id, tag};
}

static uint32_t hash_of(const flow_table *table, const flow_key *key) {
    return (uint32_t)XXH3_64bits_withSeed(key, sizeof *key, table->seed);
}

static flow **bucket_of(const flow_table *table, uint32_t hash) {
    return &table->buckets[hash & (table->bucket_count - 1)];
}

static flow *find(const flow_table *table, const flow_key *key, uint32_t hash) {
    flow *found = table->buckets != NULL ? *bucket_of(table, hash) : NULL;
    while (found != NULL && (found->hash != hash || memcmp(&found->key, key, sizeof *key) != 0)) {
        found = found->chain;
    }
    return found;
}

flow *flow_find(decoder *d, const flow_key *key) {
    return find(&d->flows, key, hash_of(&d->flows, key));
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

flow *flow_get(decoder *d, const flow_key *key, const flow_kind *kind, flow_queue queue) {
    flow_table *table = &d->flows;
    const uint32_t hash = hash_of(table, key);
    flow *found = find(table, key, hash);
    if (found != NULL) {
        return found;
    }
    const bool has_room = table->count < table->bucket_count || grow(table, &d->memory);
    found = has_room ? budget_take_zeroed(&d->memory, kind->size) : NULL;
    if (found == NULL) {
        decoder_skip(d, SKIP_NO_MEMORY);
        return NULL;
    }
    found->key = *key;
    found->kind = kind;
    found->hash = hash;
    chain(table, found);
    enqueue(table, found, queue);
    table->count++;
    return found;
}

void flow_touch(decoder *d, flow *used, flow_queue queue) {
    dequeue(&d->flows, used);
    enqueue(&d->flows, used, queue);
}

static void end(decoder *d, flow *ending) {
    if (ending->kind->end != NULL) {
        ending->kind->end(d, ending);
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
            if (oldest->kind->outlives_time_out == NULL ||
                !oldest->kind->outlives_time_out(d, oldest)) {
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
