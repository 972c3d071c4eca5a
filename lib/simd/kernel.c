#include "simd/kernel.h"

#include "base/ascii.h"

#include <stdlib.h>
#include <string.h>

const sipcheck_kernel *_Atomic sipcheck_kernel_in_use;

static bool always(void) {
    return true;
}

#ifdef __x86_64__
static bool has_avx2(void) {
    __builtin_cpu_init();
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
           __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("popcnt");
}
#endif

/* Each needs all that the one before it needs. */
static const struct {
    const sipcheck_kernel *kernel;
    bool (*can_run)(void);
} kernels[] = {
    {&sipcheck_kernel_portable, always},
#ifdef __x86_64__
    {&sipcheck_kernel_avx2, has_avx2},
#endif
};

const sipcheck_kernel *sipcheck_kernel_at(size_t index) {
    return index < COUNT_OF(kernels) && kernels[index].can_run() ? kernels[index].kernel : NULL;
}

/* Threads that race here all come to the same answer. */
const sipcheck_kernel *sipcheck_kernel_choose(void) {
    const char *wanted = getenv("SIPCHECK_KERNEL");
    const sipcheck_kernel *chosen = &sipcheck_kernel_portable;
    for (size_t i = 1; wanted == NULL || strcmp(wanted, chosen->name) != 0; i++) {
        const sipcheck_kernel *better = sipcheck_kernel_at(i);
        if (better == NULL) {
            break;
        }
        chosen = better;
    }
    atomic_store_explicit(&sipcheck_kernel_in_use, chosen, memory_order_relaxed);
    return chosen;
}

const char *sipcheck_kernel_name(void) {
    return kernel_in_use()->name;
}
