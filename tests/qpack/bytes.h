/* Bytes written as hex in a test, and an allocator that counts and fails. */
#ifndef TESTS_QPACK_BYTES_H
#define TESTS_QPACK_BYTES_H

#include "support/support.h"

/* Hex digits, with spaces anywhere and 'quoted text'. Valid until the fourth call after this. */
sipcheck_text hex(const char *digits);

#define assert_bytes(actual, digits) check_bytes((actual), (digits), __FILE__, __LINE__)
void check_bytes(sipcheck_text actual, const char *digits, const char *file, int line);

typedef struct memory_meter {
    size_t calls;
    size_t failing_call; /* Counted from 1; 0 for none. */
    size_t in_use, peak;
} memory_meter;

sipcheck_allocator metered_allocator(memory_meter *meter);

#endif
