#include "qpack/id_map.h"

#include "qpack/buffer.h"

static id_link **bucket_of(const id_map *map, uint64_t id) {
    const uint64_t mixed = (id ^ id >> 32) * UINT64_C(0x9E3779B97F4A7C15);
    return &map->buckets[(mixed >> 32) & (map->bucket_count - 1)].first;
}

static void push(id_link **list, id_link *link) {
    link->next = *list;
    *list = link;
}

id_link *sipcheck_id_map_find(const id_map *map, uint64_t id) {
    id_link *link = map->count > 0 ? *bucket_of(map, id) : NULL;
    while (link != NULL && link->id != id) {
        link = link->next;
    }
    return link;
}

bool sipcheck_id_map_add(id_map *map, const sipcheck_allocator *allocator, id_link *link) {
    if (map->count == map->bucket_count) {
        const size_t bucket_count = map->count > 0 ? 2 * map->count : 8;
        const id_map larger = {
            sipcheck_allocate_zeroed(allocator, bucket_count * sizeof(id_bucket)), bucket_count,
            map->count};
        if (larger.buckets == NULL) {
            return false;
        }
        for (id_link *old = sipcheck_id_map_dissolve(map, allocator), *next; old; old = next) {
            next = old->next;
            push(bucket_of(&larger, old->id), old);
        }
        *map = larger;
    }
    push(bucket_of(map, link->id), link);
    map->count++;
    return true;
}

void sipcheck_id_map_remove(id_map *map, const id_link *link) {
    if (map->count == 0) {
        return;
    }
    for (id_link **place = bucket_of(map, link->id); *place != NULL; place = &(*place)->next) {
        if (*place == link) {
            *place = link->next;
            map->count--;
            return;
        }
    }
}

id_link *sipcheck_id_map_dissolve(id_map *map, const sipcheck_allocator *allocator) {
    id_link *all = NULL;
    for (size_t i = 0; i < map->bucket_count; i++) {
        for (id_link *link = map->buckets[i].first, *next; link != NULL; link = next) {
            next = link->next;
            push(&all, link);
        }
    }
    sipcheck_release(allocator, map->buckets);
    *map = (id_map){0};
    return all;
}
