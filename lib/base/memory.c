#include "base/memory.h"

#include <stdlib.h>

static void *reallocate(void *context, void *block, size_t size) {
    (void)context;
    return realloc(block, size);
}

static void release(void *context, void *block) {
    (void)context;
    free(block);
}

sipcheck_allocator sipcheck_allocator_or_default(const sipcheck_allocator *allocator) {
    return allocator != NULL ? *allocator : (sipcheck_allocator){reallocate, release, NULL};
}
