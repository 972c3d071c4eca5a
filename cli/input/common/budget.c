#include "input/common/budget.h"

#include <stdlib.h>
#include <string.h>

/* What one packet may add before the next eviction, beside a few messages. */
#define HEADROOM ((size_t)16 * 1024 * 1024)
#define MALLOC_OVERHEAD 16

typedef struct block_header {
    _Alignas(max_align_t) size_t cost;
} block_header;

static void *resize(void *context, void *block, size_t size) {
    budget *memory = context;
    block_header *header = block != NULL ? (block_header *)block - 1 : NULL;
    const size_t others = memory->used - (header != NULL ? header->cost : 0);
    const size_t cost = size + sizeof *header + MALLOC_OVERHEAD;
    if (cost < size || cost > memory->ceiling - others) {
        return NULL;
    }
    header = realloc(header, sizeof *header + size);
    if (header == NULL) {
        return NULL;
    }
    header->cost = cost;
    memory->used = others + cost;
    return header + 1;
}

static void release(void *context, void *block) {
    budget_release(context, block);
}

void budget_init(budget *memory, size_t limit, size_t max_message_size) {
    limit = smaller(limit, SIZE_MAX / 4);
    *memory = (budget){.limit = limit,
                       .ceiling = limit + HEADROOM + 4 * smaller(max_message_size, SIZE_MAX / 8),
                       .allocator = {resize, release, memory}};
}

void *budget_take(budget *memory, size_t size) {
    return resize(memory, NULL, size);
}

void *budget_take_zeroed(budget *memory, size_t size) {
    void *block = budget_take(memory, size);
    return block != NULL ? memset(block, 0, size) : NULL;
}

void budget_release(budget *memory, void *block) {
    if (block != NULL) {
        block_header *header = (block_header *)block - 1;
        memory->used -= header->cost;
        free(header);
    }
}

static bool append(backlog *waiting, budget *memory, const uint8_t *data, size_t size) {
    const size_t needed = waiting->size + size;
    if (waiting->data == NULL || needed > waiting->capacity) {
        const size_t capacity = needed + needed / 2;
        uint8_t *grown = resize(memory, waiting->data, capacity);
        if (grown == NULL) {
            return false;
        }
        waiting->data = grown;
        waiting->capacity = capacity;
    }
    memcpy(waiting->data + waiting->size, data, size);
    waiting->size = needed;
    return true;
}

bool backlog_join(backlog *waiting, budget *memory, const uint8_t **data, size_t *size) {
    if (waiting->size == 0) {
        return true;
    }
    if (!append(waiting, memory, *data, *size)) {
        return false;
    }
    *data = waiting->data;
    *size = waiting->size;
    return true;
}

bool backlog_keep(backlog *waiting, budget *memory, const uint8_t *data, size_t size) {
    if (size == 0) {
        backlog_clear(waiting, memory);
    } else if (waiting->size == 0) {
        return append(waiting, memory, data, size);
    } else if (size < waiting->size) {
        memmove(waiting->data, data, size);
        waiting->size = size;
    }
    return true;
}

void backlog_clear(backlog *waiting, budget *memory) {
    budget_release(memory, waiting->data);
    *waiting = (backlog){0};
}
