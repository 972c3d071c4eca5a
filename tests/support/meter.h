/* An allocator that counts, and fails on demand. */
#ifndef TESTS_SUPPORT_METER_H
#define TESTS_SUPPORT_METER_H

#include <sipcheck/base.h>

typedef struct memory_meter {
    size_t calls;
    size_t failing_call; /* Counted from 1; 0 for none. */
    size_t in_use, peak;
} memory_meter;

sipcheck_allocator metered_allocator(memory_meter *meter);

#endif
