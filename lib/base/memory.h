/* The allocator of a stateful codec. */
#ifndef SIPCHECK_BASE_MEMORY_H
#define SIPCHECK_BASE_MEMORY_H

#include <sipcheck/base.h>

/* A copy of the caller's allocator, or for NULL the one on realloc and free. */
sipcheck_allocator sipcheck_allocator_or_default(const sipcheck_allocator *allocator);

#endif
