#include "support/meter.h"

#include <stdlib.h>

typedef union block_head {
    size_t size;
    max_align_t alignment;
} block_head;

static void *reallocate(void *context, void *block, size_t size) {
    memory_meter *meter = context;
    if (++meter->calls == meter->failing_call) {
        return NULL;
    }
    block_head *old = block != NULL ? (block_head *)block - 1 : NULL;
    meter->in_use += size - (old != NULL ? old->size : 0);
    meter->peak = meter->in_use > meter->peak ? meter->in_use : meter->peak;
    block_head *head = realloc(old, sizeof *head + size);
    if (head == NULL) {
        abort();
    }
    head->size = size;
    return head + 1;
}

static void release(void *context, void *block) {
    block_head *head = (block_head *)block - 1;
    ((memory_meter *)context)->in_use -= head->size;
    free(head);
}

sipcheck_allocator metered_allocator(memory_meter *meter) {
    return (sipcheck_allocator){reallocate, release, meter};
}
