/* Runs the library under each kernel, and under none. */
#ifndef FUZZ_ORACLES_KERNELS_H
#define FUZZ_ORACLES_KERNELS_H

#include "fuzz/oracles/record.h"

typedef void observer(record *to, const void *context);

/* Observes first with the general index and the careful lexers alone, and then requires the same
 * of each kernel that this CPU can run. */
void require_kernels_agree(observer *observe, const void *context);

#endif
