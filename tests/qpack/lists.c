#include "lists.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_FIELDS = 256
};

void give_up(const char *what) {
    fprintf(stderr, "qpack: %s\n", what);
    exit(1);
}

void queue_add(byte_queue *queue, sipcheck_text bytes) {
    if (queue->size + bytes.size >= queue->capacity) {
        queue->capacity = 2 * (queue->size + bytes.size) + 1;
        char *grown = realloc(queue->data, queue->capacity);
        require(grown != NULL, "out of memory");
        queue->data = grown;
    }
    if (bytes.size > 0) {
        memcpy(queue->data + queue->size, bytes.data, bytes.size);
        queue->size += bytes.size;
    }
}

static sipcheck_text move_to(char **out, sipcheck_text text) {
    const sipcheck_text moved = {memcpy(*out, text.data, text.size), text.size};
    *out += text.size;
    return moved;
}

void lists_add(field_lists *lists, const sipcheck_qpack_field *fields, size_t count) {
    size_t size = count * sizeof *fields + 1;
    for (size_t i = 0; i < count; i++) {
        size += fields[i].name.size + fields[i].value.size;
    }
    sipcheck_qpack_field *copy = malloc(size);
    if ((lists->count & (lists->count + 1)) == 0) {
        field_list *grown = realloc(lists->lists, 2 * (lists->count + 1) * sizeof *grown);
        require(grown != NULL, "out of memory");
        lists->lists = grown;
    }
    require(copy != NULL, "out of memory");
    char *out = (char *)(copy + count);
    for (size_t i = 0; i < count; i++) {
        copy[i] = fields[i];
        copy[i].name = move_to(&out, fields[i].name);
        copy[i].value = move_to(&out, fields[i].value);
    }
    lists->lists[lists->count++] = (field_list){copy, count, NULL};
}

field_lists lists_read_qif(const char *path) {
    FILE *file = fopen(path, "rb");
    require(file != NULL, path);
    byte_queue text = {0};
    char block[4096];
    for (size_t size; (size = fread(block, 1, sizeof block, file)) > 0;) {
        queue_add(&text, (sipcheck_text){block, size});
    }
    fclose(file);
    queue_add(&text, sipcheck_text_of("\n\n"));

    field_lists lists = {0};
    sipcheck_qpack_field fields[MAX_FIELDS];
    size_t count = 0;
    for (const char *line = text.data, *end; line < text.data + text.size; line = end + 1) {
        end = memchr(line, '\n', (size_t)(text.data + text.size - line));
        const char *tab = memchr(line, '\t', (size_t)(end - line));
        if (line == end && count > 0) {
            lists_add(&lists, fields, count);
            count = 0;
        } else if (line != end && *line != '#') {
            require(tab != NULL && count < MAX_FIELDS, "a bad line in a .qif file");
            fields[count++] = (sipcheck_qpack_field){.name = {line, (size_t)(tab - line)},
                                                     .value = {tab + 1, (size_t)(end - tab - 1)}};
        }
    }
    free(text.data);
    return lists;
}

void lists_free(field_lists *lists) {
    for (size_t i = 0; i < lists->count; i++) {
        free(lists->lists[i].fields);
        free(lists->lists[i].foreign);
    }
    free(lists->lists);
    *lists = (field_lists){0};
}
