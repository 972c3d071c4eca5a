#include "qpack/table.h"

#include "qpack/buffer.h"

bool sipcheck_qpack_table_allocate(dynamic_table *table, const sipcheck_allocator *allocator,
                                   size_t max_capacity) {
    size_t slots = 1;
    while (slots < max_capacity / ENTRY_OVERHEAD) {
        slots *= 2;
    }
    const size_t size = slots * sizeof(table_entry) + 2 * max_capacity;
    table->entries = allocator->reallocate(allocator->context, NULL, size);
    if (table->entries == NULL) {
        return false;
    }
    table->bytes = (char *)(table->entries + slots);
    table->mask = slots - 1;
    table->byte_room = 2 * max_capacity;
    return true;
}

void sipcheck_qpack_table_free(dynamic_table *table, const sipcheck_allocator *allocator) {
    sipcheck_release(allocator, table->entries);
    *table = (dynamic_table){0};
}

static void evict_down_to(dynamic_table *table, size_t size) {
    while (table->size > size) {
        const table_entry *entry = &table->entries[table->dropped++ & table->mask];
        table->size -= (size_t)entry->name_size + entry->value_size + ENTRY_OVERHEAD;
    }
}

void sipcheck_qpack_table_set_capacity(dynamic_table *table, size_t capacity) {
    evict_down_to(table, capacity);
    table->capacity = capacity;
}

void sipcheck_qpack_table_make_way(dynamic_table *table, size_t size) {
    if (table->end - table->origin + size <= table->byte_room) {
        return;
    }
    const uint32_t oldest =
        table->size > 0 ? table->entries[table->dropped & table->mask].position : table->end;
    memmove(table->bytes, table->bytes + (oldest - table->origin), table->end - oldest);
    table->origin = oldest;
}

void sipcheck_qpack_table_insert(dynamic_table *table, const sipcheck_qpack_field *field) {
    evict_down_to(table, table->capacity - field_size(field));
    copy_text(copy_text(table->bytes + (table->end - table->origin), field->name), field->value);
    table->entries[table->inserted++ & table->mask] =
        (table_entry){table->end, (uint32_t)field->name.size, (uint32_t)field->value.size};
    table->end += (uint32_t)(field->name.size + field->value.size);
    table->size += field_size(field);
}
