#ifndef SIPCHECK_BASE_ZERO_H
#define SIPCHECK_BASE_ZERO_H

#include <stddef.h>

/* memset for a struct of at least 32 bytes on the hot path. Past about 80 bytes, gcc turns memset
 * into `rep stos`, whose start-up costs more than the stores. */
static inline void zero_bytes(void *object, size_t size) {
    typedef char chunk __attribute__((vector_size(32), aligned(1), may_alias));
#pragma GCC unroll 16
    for (size_t done = 0; done < size; done += sizeof(chunk)) {
        const size_t last = size - sizeof(chunk);
        *(chunk *)((char *)object + (done < last ? done : last)) = (chunk){0};
    }
}

#endif
