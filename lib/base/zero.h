#ifndef SIPCHECK_BASE_ZERO_H
#define SIPCHECK_BASE_ZERO_H

#include <string.h>

/* memset for a struct on the hot path. Past about 80 bytes, gcc turns memset into `rep stos`,
 * whose start-up costs more than the stores. */
static inline void zero_bytes(void *object, size_t size) {
    enum {
        STEP = 64
    };
#pragma GCC unroll 16
    for (size_t done = 0; done < size; done += STEP) {
        memset((char *)object + done, 0, size - done < STEP ? size - done : STEP);
    }
}

#endif
