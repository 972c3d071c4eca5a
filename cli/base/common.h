/* Small things that all of the program uses. */
#ifndef CLI_BASE_COMMON_H
#define CLI_BASE_COMMON_H

#include <sipcheck/base.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
/* Fills a table with `f` of each of the 128 ASCII codes. */
#define FOR_4(f, c) f(c), f((c) + 1), f((c) + 2), f((c) + 3)
#define FOR_16(f, c) FOR_4(f, c), FOR_4(f, (c) + 4), FOR_4(f, (c) + 8), FOR_4(f, (c) + 12)
#define FOR_64(f, c) FOR_16(f, c), FOR_16(f, (c) + 16), FOR_16(f, (c) + 32), FOR_16(f, (c) + 48)
#define FOR_ASCII(f) FOR_64(f, 0), FOR_64(f, 64)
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
