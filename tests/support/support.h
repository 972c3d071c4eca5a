/* What every cmocka test needs: cmocka itself, guarded buffers and files. */
#ifndef TESTS_SUPPORT_H
#define TESTS_SUPPORT_H

#include "base/random.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include <sipcheck/base.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* A NULL `expected` asks for an absent text. */
#define assert_text(actual, expected) check_text((actual), (expected), __FILE__, __LINE__)
void check_text(sipcheck_text actual, const char *expected, const char *file, int line);

typedef enum guard_side {
    GUARD_BEFORE,
    GUARD_AFTER
} guard_side;

/* A read-only copy between two unreadable pages, touching the one on the given side. */
typedef struct guarded {
    const char *data;
    size_t size;
    void *mapping;
    size_t mapping_size;
} guarded;

guarded guarded_copy(const void *data, size_t size, guard_side side);
void guarded_free(guarded *copy);

/* The whole file and a NUL after it, to be freed. Fails the test if it cannot be read. */
char *read_whole_file(const char *path, size_t *size);

/* Writes the path of `name` under SIPCHECK_TESTDATA, or skips the test if it is not there. */
void testdata_path(const char *name, char *path, size_t capacity);

#endif
