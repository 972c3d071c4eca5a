#include "base/common.h"

#include <stdio.h>
#include <stdlib.h>

static void *checked(void *block) {
    if (block == NULL) {
        fputs("sipcheck: out of memory\n", stderr);
        exit(EXIT_TROUBLE);
    }
    return block;
}

void *allocate(size_t count, size_t size) {
    return checked(calloc(larger(count, 1), larger(size, 1)));
}

void *reallocate(void *block, size_t size) {
    return checked(realloc(block, larger(size, 1)));
}
