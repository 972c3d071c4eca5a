#include "track/state/store.h"

#include <stdalign.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

enum {
    /* About what an allocator adds to a block. */
    BLOCK_OVERHEAD = 16,
    FIRST_BUCKETS = 64,
    /* So that a search seldom has to touch another call, which is long out of the cache. */
    BUCKETS_PER_CALL = 4,
    CACHE_LINE = 64,
    /* Chance never fills a bucket so far, and chosen keys gain nothing by doing so. */
    MAX_CHAIN = 24,
    USER_OFFSET = (sizeof(call) / alignof(max_align_t) + 1) * alignof(max_align_t)
};

static call *longest_idle(const sipcheck_tracker *tracker) {
    const queue *queues = tracker->queues;
    if (queues[QUEUE_ENDED].oldest != NULL || queues[QUEUE_CLOSING].oldest != NULL) {
        return queues[queues[QUEUE_ENDED].oldest != NULL ? QUEUE_ENDED : QUEUE_CLOSING].oldest;
    }
    return queues[queues[QUEUE_HELD].oldest != NULL ? QUEUE_HELD : QUEUE_OPEN].oldest;
}

static void *take(sipcheck_tracker *tracker, call *owner, size_t size) {
    const size_t cost = size + BLOCK_OVERHEAD;
    while (cost > tracker->options.max_memory - tracker->memory) {
        call *victim = longest_idle(tracker);
        if (victim == NULL) {
            tracker->evictions++;
            return NULL;
        }
        sipcheck_track_evict(tracker, victim);
    }
    void *block = tracker->allocator.reallocate(tracker->allocator.context, NULL, size);
    if (block == NULL) {
        tracker->has_failed = true;
        return NULL;
    }
    tracker->memory += cost;
    if (owner != NULL) {
        owner->memory += cost;
    }
    return block;
}

static void give_back(sipcheck_tracker *tracker, call *owner, void *block, size_t size) {
    if (block == NULL) {
        return;
    }
    tracker->memory -= size + BLOCK_OVERHEAD;
    if (owner != NULL) {
        owner->memory -= size + BLOCK_OVERHEAD;
    }
    tracker->allocator.release(tracker->allocator.context, block);
}

bool sipcheck_track_keep(const step *s, kept_text *kept, sipcheck_text text) {
    const kept_text old = *kept;
    char *copy =
        text.size > 0 && text.size <= MAX_KEPT_SIZE ? take(s->tracker, s->call, text.size) : NULL;
    *kept =
        copy != NULL ? (kept_text){memcpy(copy, text.data, text.size), text.size} : (kept_text){0};
    give_back(s->tracker, s->call, old.data, old.size);
    return copy != NULL;
}

uint64_t sipcheck_track_call_key(const sipcheck_tracker *tracker, sipcheck_text call_id) {
    return XXH3_64bits_withSeed(call_id.data, call_id.size, tracker->options.seed);
}

static call **bucket_of(const sipcheck_tracker *tracker, uint64_t key) {
    return &tracker->buckets[key & (tracker->bucket_count - 1)];
}

call *sipcheck_track_find_call(const sipcheck_tracker *tracker, uint64_t key) {
    call *found = tracker->buckets != NULL ? *bucket_of(tracker, key) : NULL;
    while (found != NULL && found->key != key) {
        found = found->next_in_bucket;
    }
    return found;
}

void sipcheck_track_free_table(sipcheck_tracker *tracker) {
    give_back(tracker, NULL, tracker->buckets, tracker->bucket_count * sizeof(call *));
    tracker->buckets = NULL;
    tracker->bucket_count = 0;
}

static void grow_table(sipcheck_tracker *tracker) {
    const size_t count = tracker->buckets != NULL ? 2 * tracker->bucket_count : FIRST_BUCKETS;
    call **buckets = take(tracker, NULL, count * sizeof(call *));
    if (buckets == NULL) {
        return;
    }
    memset(buckets, 0, count * sizeof(call *));
    for (size_t i = 0; tracker->buckets != NULL && i < tracker->bucket_count; i++) {
        for (call *moved; (moved = tracker->buckets[i]) != NULL;) {
            tracker->buckets[i] = moved->next_in_bucket;
            moved->next_in_bucket = buckets[moved->key & (count - 1)];
            buckets[moved->key & (count - 1)] = moved;
        }
    }
    sipcheck_track_free_table(tracker);
    tracker->buckets = buckets;
    tracker->bucket_count = count;
}

call *sipcheck_track_add_call(sipcheck_tracker *tracker, uint64_t key) {
    if (tracker->call_count * BUCKETS_PER_CALL >= tracker->bucket_count) {
        grow_table(tracker);
    }
    const size_t size = USER_OFFSET + tracker->options.user_size;
    call *added = tracker->buckets != NULL ? take(tracker, NULL, size) : NULL;
    if (added == NULL) {
        return NULL;
    }
    memset(added, 0, size);
    added->key = key;
    added->queue = QUEUE_NONE;
    added->memory = size + BLOCK_OVERHEAD;
    added->shown.user = tracker->options.user_size > 0 ? (char *)added + USER_OFFSET : NULL;
    added->next_in_bucket = *bucket_of(tracker, key);
    *bucket_of(tracker, key) = added;
    tracker->call_count++;
    call *last = added;
    for (size_t length = 0; last != NULL && length < MAX_CHAIN; length++) {
        last = last->next_in_bucket;
    }
    if (last != NULL) {
        sipcheck_track_evict(tracker, last);
    }
    return added;
}

void sipcheck_track_drop_transaction(const step *s, transaction **place) {
    transaction *dropped = *place;
    *place = dropped->next;
    s->call->transaction_count--;
    forget(s, &dropped->request);
    give_back(s->tracker, s->call, dropped, sizeof *dropped);
}

transaction *sipcheck_track_add_transaction(const step *s) {
    call *owner = s->call;
    if (owner->transaction_count == MAX_TRANSACTIONS) {
        transaction **oldest = &owner->transactions;
        while ((*oldest)->next != NULL) {
            oldest = &(*oldest)->next;
        }
        sipcheck_track_drop_transaction(s, oldest);
        s->tracker->evictions++;
        owner->has_gaps = true;
    }
    transaction *added = take(s->tracker, owner, sizeof *added);
    if (added == NULL) {
        owner->has_gaps = true;
        return NULL;
    }
    *added = (transaction){.next = owner->transactions};
    owner->transactions = added;
    owner->transaction_count++;
    return added;
}

void sipcheck_track_forget_texts(const step *s, leg *of) {
    for (size_t side = 0; side < 2; side++) {
        party *each = &of->parties[side];
        forget(s, &each->target);
        forget(s, &each->other_target);
        forget(s, &each->route);
        forget(s, &each->sdp);
        each->knows_route = false;
    }
    forget(s, &of->offer);
}

void sipcheck_track_drop_leg(const step *s, leg **place) {
    leg *dropped = *place;
    *place = dropped->next;
    s->call->leg_count--;
    for (transaction *each = s->call->transactions; each != NULL; each = each->next) {
        each->leg = each->leg != dropped ? each->leg : NULL;
    }
    sipcheck_track_forget_texts(s, dropped);
    give_back(s->tracker, s->call, dropped, sizeof *dropped);
}

leg *sipcheck_track_add_leg(const step *s) {
    call *owner = s->call;
    if (owner->leg_count == MAX_LEGS) {
        leg **oldest = &owner->legs;
        while ((*oldest)->next != NULL) {
            oldest = &(*oldest)->next;
        }
        sipcheck_track_drop_leg(s, oldest);
        s->tracker->evictions++;
        owner->has_gaps = true;
    }
    leg *added = take(s->tracker, owner, sizeof *added);
    if (added == NULL) {
        owner->has_gaps = true;
        return NULL;
    }
    *added = (leg){.next = owner->legs};
    owner->legs = added;
    owner->leg_count++;
    return added;
}

void sipcheck_track_queue(sipcheck_tracker *tracker, call *moved, queue_id to) {
    if (moved->queue != QUEUE_NONE) {
        queue *from = &tracker->queues[moved->queue];
        *(moved->older != NULL ? &moved->older->newer : &from->oldest) = moved->newer;
        *(moved->newer != NULL ? &moved->newer->older : &from->newest) = moved->older;
        from->memory -= moved->memory;
    }
    moved->queue = to;
    if (to != QUEUE_NONE) {
        queue *into = &tracker->queues[to];
        moved->older = into->newest;
        moved->newer = NULL;
        *(into->newest != NULL ? &into->newest->newer : &into->oldest) = moved;
        into->newest = moved;
        into->memory += moved->memory;
    }
}

static void prefetch(const void *block, size_t size) {
    for (size_t at = 0; block != NULL && at < size; at += CACHE_LINE) {
        __builtin_prefetch((const char *)block + at);
    }
}

/* It follows only pointers that were fetched when the call before left the queue. */
void sipcheck_track_prefetch_after(const sipcheck_tracker *tracker, const call *oldest) {
    const call *next = oldest->newer;
    const call *second = next != NULL ? next->newer : NULL;
    if (second == NULL) {
        return;
    }
    if (next->transactions != NULL) {
        prefetch(next->transactions->next, sizeof(transaction));
    }
    prefetch(second->transactions, sizeof(transaction));
    prefetch(second->legs, sizeof(leg));
    prefetch(second->labels.data, 1);
    prefetch(second->reason.data, 1);
    prefetch(bucket_of(tracker, second->key), 1);
    prefetch(second->newer, USER_OFFSET + CACHE_LINE);
}

void sipcheck_track_release(sipcheck_tracker *tracker, call *released) {
    const step s = {.tracker = tracker, .call = released};
    sipcheck_track_queue(tracker, released, QUEUE_NONE);
    if (tracker->options.on_call != NULL) {
        tracker->options.on_call(tracker->options.context, &released->shown);
    }
    while (released->transactions != NULL) {
        sipcheck_track_drop_transaction(&s, &released->transactions);
    }
    while (released->legs != NULL) {
        sipcheck_track_drop_leg(&s, &released->legs);
    }
    forget(&s, &released->refused.response);
    forget(&s, &released->labels);
    forget(&s, &released->reason);
    forget(&s, &released->cause);
    call **place = bucket_of(tracker, released->key);
    while (*place != released) {
        place = &(*place)->next_in_bucket;
    }
    *place = released->next_in_bucket;
    tracker->call_count--;
    give_back(tracker, NULL, released, USER_OFFSET + tracker->options.user_size);
}

void sipcheck_track_evict(sipcheck_tracker *tracker, call *evicted) {
    tracker->evictions += evicted->queue != QUEUE_ENDED;
    sipcheck_track_release(tracker, evicted);
}
