/* The dynamic table (RFC 9204 section 3.2). Indices are absolute.
 *
 * Names and values lie end to end in twice the capacity, and slide back when they reach its end,
 * so an insertion allocates nothing. */
#ifndef SIPCHECK_QPACK_TABLE_H
#define SIPCHECK_QPACK_TABLE_H

#include <sipcheck/qpack.h>

enum {
    ENTRY_OVERHEAD = 32
};

typedef struct table_entry {
    uint32_t position; /* Among all bytes ever inserted, modulo 2^32. */
    uint32_t name_size, value_size;
} table_entry;

/* Start from zero. */
typedef struct dynamic_table {
    table_entry *entries; /* A ring. */
    char *bytes;
    size_t mask;
    size_t byte_room;
    uint32_t origin, end; /* The positions of `bytes[0]` and of the next entry. */
    uint64_t dropped, inserted;
    size_t size, capacity;
} dynamic_table;

static inline size_t field_size(const sipcheck_qpack_field *field) {
    return field->name.size + field->value.size + ENTRY_OVERHEAD;
}

static inline bool table_has(const dynamic_table *table, uint64_t index) {
    return index >= table->dropped && index < table->inserted;
}

/* The views are valid until the next sipcheck_qpack_table_make_way. */
static inline sipcheck_qpack_field table_field(const dynamic_table *table, uint64_t index) {
    const table_entry *entry = &table->entries[index & table->mask];
    const char *name = table->bytes + (entry->position - table->origin);
    return (sipcheck_qpack_field){{name, entry->name_size},
                                  {name + entry->name_size, entry->value_size},
                                  SIPCHECK_QPACK_INDEX_AUTO};
}

/* How much can be inserted before the entry is evicted. */
static inline size_t table_room_before(const dynamic_table *table, uint64_t index) {
    const uint32_t bytes = table->end - table->entries[index & table->mask].position;
    return table->capacity - bytes - (size_t)(table->inserted - index) * ENTRY_OVERHEAD;
}

/* Takes all the memory that the table will need. False if the allocator fails. */
bool sipcheck_qpack_table_allocate(dynamic_table *table, const sipcheck_allocator *allocator,
                                   size_t max_capacity);
void sipcheck_qpack_table_free(dynamic_table *table, const sipcheck_allocator *allocator);
void sipcheck_qpack_table_set_capacity(dynamic_table *table, size_t capacity);

/* An insertion has two steps, so that a view of an entry, even of one that the insertion evicts,
 * can be taken between them. `size` is the new entry's, and at most the capacity. */
void sipcheck_qpack_table_make_way(dynamic_table *table, size_t size);
void sipcheck_qpack_table_insert(dynamic_table *table, const sipcheck_qpack_field *field);

#endif
