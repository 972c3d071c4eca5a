/* A kernel is the index and the fast lexers, compiled for one instruction set. */
#ifndef SIPCHECK_SIMD_KERNEL_H
#define SIPCHECK_SIMD_KERNEL_H

#include "lex/lexer.h"

#include <stdatomic.h>

#if defined(__aarch64__) && __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
#define SIPCHECK_HAS_NEON
#endif

typedef enum sipcheck_kernel_id {
    SIPCHECK_KERNEL_PORTABLE,
    SIPCHECK_KERNEL_AVX2,
    SIPCHECK_KERNEL_AVX512,
    SIPCHECK_KERNEL_NEON
} sipcheck_kernel_id;

typedef sipcheck_result parse_function(sipcheck_message *message, sipcheck_slot *slots,
                                       size_t slot_count, const void *data, size_t size,
                                       const sipcheck_options *options);

typedef struct sipcheck_kernel {
    sipcheck_kernel_id id;
    const char *name;
    parse_function *parse;
    const fast_readers *read;
} sipcheck_kernel;

parse_function sipcheck_portable_parse, sipcheck_avx2_parse, sipcheck_avx512_parse,
    sipcheck_neon_parse;
extern const fast_readers sipcheck_avx2_readers, sipcheck_neon_readers;

/* The kernels that this CPU can run, the best last; NULL past it. */
const sipcheck_kernel *sipcheck_kernel_at(size_t index);

/* NULL until the first use. Tests may store any of the above. */
extern __attribute__((visibility("hidden"))) const sipcheck_kernel *_Atomic sipcheck_kernel_in_use;
const sipcheck_kernel *sipcheck_kernel_choose(void);

static inline const sipcheck_kernel *kernel_in_use(void) {
    const sipcheck_kernel *kernel =
        atomic_load_explicit(&sipcheck_kernel_in_use, memory_order_relaxed);
    return kernel != NULL ? kernel : sipcheck_kernel_choose();
}

static inline sipcheck_kernel_id sipcheck_kernel_chosen(void) {
    return kernel_in_use()->id;
}

#endif
