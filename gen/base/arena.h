/* Memory that is freed all at once, and lists and strings that grow in it. */
#ifndef GEN_ARENA_H
#define GEN_ARENA_H

#include <stdbool.h>
#include <stddef.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

typedef struct arena {
    struct arena_block *blocks;
} arena;

/* Zeroed. Ends the program if there is no memory. */
void *arena_alloc(arena *memory, size_t size);
char *arena_copy(arena *memory, const char *text, size_t size);
__attribute__((format(printf, 2, 3))) char *arena_format(arena *memory, const char *format, ...);
void arena_free(arena *memory);

typedef struct list {
    void **items;
    size_t count, capacity;
} list;

void list_add(arena *memory, list *to, void *item);
bool list_has(const list *in, const void *item);
/* The place of an equal string, which is added if it is new. */
size_t list_intern(arena *memory, list *strings, const char *string);

/* Start with only `memory` set. */
typedef struct buffer {
    arena *memory;
    char *data;
    size_t size, capacity;
} buffer;

__attribute__((format(printf, 2, 3))) void put(buffer *to, const char *format, ...);
/* As a C string literal, or NULL. */
void put_string(buffer *to, const char *string);
const char *buffer_text(const buffer *from);

#endif
