#include "kernel/kernel.h"

#include "base/ascii.h"

#include <stdlib.h>
#include <string.h>

const sipcheck_kernel *_Atomic sipcheck_kernel_in_use;

/* Each needs all that the one before it needs. */
static const sipcheck_kernel kernels[] = {
    {SIPCHECK_KERNEL_PORTABLE, "portable", sipcheck_portable_parse, &sipcheck_portable_readers},
#if defined(__x86_64__)
    {SIPCHECK_KERNEL_AVX2, "avx2", sipcheck_avx2_parse, &sipcheck_avx2_readers},
    {SIPCHECK_KERNEL_AVX512, "avx512", sipcheck_avx512_parse, &sipcheck_avx2_readers},
#elif defined(SIPCHECK_HAS_NEON)
    {SIPCHECK_KERNEL_NEON, "neon", sipcheck_neon_parse, &sipcheck_neon_readers},
#endif
};

static size_t runnable_kernels(void) {
#ifdef __x86_64__
    __builtin_cpu_init();
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("bmi") ||
        !__builtin_cpu_supports("bmi2") || !__builtin_cpu_supports("popcnt")) {
        return 1;
    }
    if (!__builtin_cpu_supports("avx512bw") || !__builtin_cpu_supports("avx512vbmi") ||
        !__builtin_cpu_supports("avx512vbmi2")) {
        return 2;
    }
#endif
    return COUNT_OF(kernels);
}

const sipcheck_kernel *sipcheck_kernel_at(size_t index) {
    return index < runnable_kernels() ? &kernels[index] : NULL;
}

/* Threads that race here all come to the same answer. */
const sipcheck_kernel *sipcheck_kernel_choose(void) {
    const char *wanted = getenv("SIPCHECK_KERNEL");
    const sipcheck_kernel *chosen = &kernels[0];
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

sipcheck_result sipcheck_parse(sipcheck_message *message, sipcheck_slot *slots, size_t slot_count,
                               const void *data, size_t size, const sipcheck_options *options) {
    return kernel_in_use()->parse(message, slots, slot_count, data, size, options);
}
