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

enum {
    /* Near the end of a buffer, the index loads a vector from this far before the end. */
    KERNEL_MIN_BUFFER = 64
};

/* What indexing the lines found, beside what it stores in the message. */
typedef struct line_index {
    const uint8_t *start_line_end;
    const uint8_t *body; /* NULL if there is no empty line. */
    bool is_length_repeated;
} line_index;

/* Indexes the lines from `start` if they are all of the usual shape: CRLF ends, no folds, each name
 * straight before its colon. Else it returns false. */
typedef bool vector_index(sipcheck_message *message, size_t slot_count, const uint8_t *start,
                          const uint8_t *end, line_index *found);

typedef struct sipcheck_kernel {
    sipcheck_kernel_id id;
    const char *name;
    vector_index *index_lines; /* NULL in the portable kernel. */
    const fast_readers *read;
} sipcheck_kernel;

vector_index sipcheck_avx2_index, sipcheck_avx512_index, sipcheck_neon_index;
extern const fast_readers sipcheck_portable_readers, sipcheck_avx2_readers, sipcheck_neon_readers;

/* The kernels that this CPU can run, the best last; NULL past it. */
const sipcheck_kernel *sipcheck_kernel_at(size_t index);

/* NULL until the first use. Tests may store any of the above. */
extern const sipcheck_kernel *_Atomic sipcheck_kernel_in_use;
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
