#include "gen/base/arena.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct arena_block {
    struct arena_block *next;
    max_align_t data[];
};

void *arena_alloc(arena *memory, size_t size) {
    struct arena_block *block = calloc(1, sizeof *block + size);
    if (block == NULL) {
        fputs("out of memory\n", stderr);
        exit(EXIT_FAILURE);
    }
    block->next = memory->blocks;
    memory->blocks = block;
    return block->data;
}

void arena_free(arena *memory) {
    while (memory->blocks != NULL) {
        struct arena_block *next = memory->blocks->next;
        free(memory->blocks);
        memory->blocks = next;
    }
}

char *arena_copy(arena *memory, const char *text, size_t size) {
    return memcpy(arena_alloc(memory, size + 1), text, size);
}

/* Returns a block of at least `needed` bytes that starts with the `used` bytes of `old`. */
static void *grow(arena *memory, const void *old, size_t used, size_t needed) {
    void *larger = arena_alloc(memory, needed);
    return old != NULL ? memcpy(larger, old, used) : larger;
}

__attribute__((format(printf, 2, 0))) static void put_list(buffer *to, const char *format,
                                                           va_list arguments) {
    va_list again;
    va_copy(again, arguments);
    const size_t size = (size_t)vsnprintf(NULL, 0, format, arguments);
    if (to->size + size >= to->capacity) {
        to->capacity = 2 * (to->size + size + 1);
        to->data = grow(to->memory, to->data, to->size, to->capacity);
    }
    vsnprintf(to->data + to->size, size + 1, format, again);
    to->size += size;
    va_end(again);
}

void put(buffer *to, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    put_list(to, format, arguments);
    va_end(arguments);
}

char *arena_format(arena *memory, const char *format, ...) {
    buffer text = {.memory = memory};
    va_list arguments;
    va_start(arguments, format);
    put_list(&text, format, arguments);
    va_end(arguments);
    return text.data;
}

void put_string(buffer *to, const char *string) {
    if (string == NULL) {
        put(to, "NULL");
        return;
    }
    put(to, "\"");
    for (; *string != '\0'; string++) {
        /* '?' could start a trigraph, and '!' a directive of re2c. */
        const bool is_plain = *string >= ' ' && *string <= '~' && !strchr("\"\\?!", *string);
        put(to, is_plain ? "%c" : "\\%03o", (unsigned char)*string);
    }
    put(to, "\"");
}

const char *buffer_text(const buffer *from) {
    return from->data != NULL ? from->data : "";
}

void list_add(arena *memory, list *to, void *item) {
    if (to->count == to->capacity) {
        to->capacity = 2 * to->capacity + 4;
        to->items = grow(memory, to->items, to->count * sizeof item, to->capacity * sizeof item);
    }
    to->items[to->count++] = item;
}

bool list_has(const list *in, const void *item) {
    for (size_t i = 0; i < in->count; i++) {
        if (in->items[i] == item) {
            return true;
        }
    }
    return false;
}

size_t list_intern(arena *memory, list *strings, const char *string) {
    for (size_t i = 0; i < strings->count; i++) {
        if (strcmp(strings->items[i], string) == 0) {
            return i;
        }
    }
    list_add(memory, strings, arena_copy(memory, string, strlen(string)));
    return strings->count - 1;
}
