#include "export/standin/table.h"

#include <stdlib.h>
#include <string.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

#define FIRST_CAPACITY 1024

typedef struct table_slot {
    size_t offset;
    uint32_t size; /* 0 if the slot is free. */
    char kind;
} table_slot;

static table_slot *slot_for(const text_table *table, char kind, sipcheck_text key) {
    /* The address of the slots is a seed that the input cannot know. */
    size_t index =
        (size_t)XXH3_64bits_withSeed(key.data, key.size, (uintptr_t)table->slots + (uint8_t)kind);
    for (;; index++) {
        table_slot *slot = &table->slots[index & (table->capacity - 1)];
        if (slot->size == 0 || (slot->size == key.size && slot->kind == kind &&
                                memcmp(table->pool.data + slot->offset, key.data, key.size) == 0)) {
            return slot;
        }
    }
}

static void grow(text_table *table) {
    const text_table old = *table;
    table->capacity = larger(2 * old.capacity, FIRST_CAPACITY);
    table->slots = allocate(table->capacity, sizeof *table->slots);
    for (size_t i = 0; i < old.capacity; i++) {
        const table_slot slot = old.slots[i];
        if (slot.size != 0) {
            *slot_for(table, slot.kind, (sipcheck_text){old.pool.data + slot.offset, slot.size}) =
                slot;
        }
    }
    free(old.slots);
}

const char *table_find(const text_table *table, char kind, sipcheck_text key) {
    const table_slot *slot = table->count > 0 ? slot_for(table, kind, key) : NULL;
    return slot != NULL && slot->size != 0 ? table->pool.data + slot->offset + slot->size : NULL;
}

void table_add(text_table *table, char kind, sipcheck_text key, const char *value) {
    if (2 * table->count >= table->capacity) {
        grow(table);
    }
    table_slot *slot = slot_for(table, kind, key);
    if (slot->size == 0) {
        *slot = (table_slot){table->pool.size, (uint32_t)key.size, kind};
        table->count++;
        bytes_add(&table->pool, key);
        if (value != NULL) {
            bytes_add(&table->pool, (sipcheck_text){value, key.size});
        }
    }
}

void table_free(text_table *table) {
    free(table->pool.data);
    free(table->slots);
}
