/* A table from short texts to short texts, which grows as needed. Start from zero. */
#ifndef CLI_EXPORT_STANDIN_TABLE_H
#define CLI_EXPORT_STANDIN_TABLE_H

#include "base/bytes.h"

typedef struct text_table {
    byte_string pool; /* Each key, with a value of the same size after it. */
    struct table_slot *slots;
    size_t count, capacity;
} text_table;

/* Keys of different `kind` have nothing to do with each other. A key is not empty. */

/* The key's value, until the next addition; NULL if it has none. */
const char *table_find(const text_table *table, char kind, sipcheck_text key);

/* Unless the key is there already. `value` has the key's size; NULL is for a mere set. */
void table_add(text_table *table, char kind, sipcheck_text key, const char *value);

void table_free(text_table *table);

#endif
