/* Small things that all of the program uses. */
#ifndef CLI_BASE_COMMON_H
#define CLI_BASE_COMMON_H

#include <sipcheck/base.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define PRINTF_LIKE(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))

typedef enum exit_status {
    EXIT_PASSED = 0,
    EXIT_FINDINGS = 1,
    EXIT_TROUBLE = 2, /* Wrong usage, or an input or output that failed. */
    EXIT_NO_SIP = 3
} exit_status;

static inline size_t smaller(size_t a, size_t b) {
    return a < b ? a : b;
}

static inline size_t larger(size_t a, size_t b) {
    return a > b ? a : b;
}

/* As calloc and realloc, but they end the program with EXIT_TROUBLE instead of returning NULL. */
void *allocate(size_t count, size_t size);
void *reallocate(void *block, size_t size);
/* The same for what another function allocated. */
void *allocated(void *block);

#endif
