#include "base/common.h"

#include <stdio.h>
#include <stdlib.h>

void *allocated(void *block) {
    if (block == NULL) {
        fputs("sipcheck: out of memory\n", stderr);
        exit(EXIT_TROUBLE);
    }
    return block;
}

void *allocate(size_t count, size_t size) {
    return allocated(calloc(larger(count, 1), larger(size, 1)));
}

void *reallocate(void *block, size_t size) {
    return allocated(realloc(block, larger(size, 1)));
}
