/* Reads a caller's struct that starts with `struct_size`, and may be of another release. */
#ifndef SIPCHECK_BASE_OPTIONS_H
#define SIPCHECK_BASE_OPTIONS_H

#include <stdbool.h>
#include <string.h>

/* Copies what `given`, which may be NULL, has in common with `defaults` over them. False if no
 * release's struct can have its size, as when it was not started from its *_INIT macro. */
static inline bool copy_options(void *defaults, size_t size, const void *given) {
    if (given == NULL) {
        return true;
    }
    size_t given_size = 0;
    memcpy(&given_size, given, sizeof given_size);
    if (given_size == 0 || given_size % _Alignof(size_t) != 0) {
        return false;
    }
    memcpy(defaults, given, given_size < size ? given_size : size);
    return true;
}

#endif
