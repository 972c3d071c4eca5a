/* Finds objects by a 64-bit key, such as a stream ID. Each object holds its own link. */
#ifndef SIPCHECK_QPACK_ID_MAP_H
#define SIPCHECK_QPACK_ID_MAP_H

#include <sipcheck/base.h>

typedef struct id_link {
    struct id_link *next;
    uint64_t id;
} id_link;

typedef struct id_bucket {
    id_link *first;
} id_bucket;

/* Start from zero. */
typedef struct id_map {
    id_bucket *buckets;
    size_t bucket_count, count;
} id_map;

/* The link with that key, or NULL. */
id_link *sipcheck_id_map_find(const id_map *map, uint64_t id);
/* No other link may have the key. False if the allocator fails. */
bool sipcheck_id_map_add(id_map *map, const sipcheck_allocator *allocator, id_link *link);
/* Does nothing if the link is not in the map. */
void sipcheck_id_map_remove(id_map *map, const id_link *link);
/* Empties the map, frees its memory, and returns its links as one list. */
id_link *sipcheck_id_map_dissolve(id_map *map, const sipcheck_allocator *allocator);

#endif
