/* A kernel is the index and the fast lexers, compiled for one instruction set. */
#ifndef SIPCHECK_SIMD_KERNEL_H
#define SIPCHECK_SIMD_KERNEL_H

#include "lex/lexer.h"

#include <stdatomic.h>

typedef enum sipcheck_kernel_id {
    SIPCHECK_KERNEL_PORTABLE,
    SIPCHECK_KERNEL_AVX2,
    SIPCHECK_KERNEL_AVX512,
    SIPCHECK_KERNEL_NEON
} sipcheck_kernel_id;

enum {
    /* Near the end of a buffer, a vector is loaded from this far before the end. */
    KERNEL_MIN_BUFFER = 64
};

/* What indexing the lines found, beside what it stores in the message. */
typedef struct line_index {
    const uint8_t *start_line_end;
    const uint8_t *body; /* NULL if there is no empty line. */
    size_t length_lines; /* How many are Content-Length. */
} line_index;

typedef struct sipcheck_kernel {
    sipcheck_kernel_id id;
    const char *name;
    /* Indexes the lines from `start` if they are all of the usual shape: CRLF ends, no folds, each
     * name straight before its colon. Else it returns false. NULL in the portable kernel. */
    bool (*index_lines)(sipcheck_message *message, size_t slot_count, const uint8_t *start,
                        const uint8_t *end, line_index *found);
    lexer_set lexers;
} sipcheck_kernel;

extern const sipcheck_kernel sipcheck_kernel_portable, sipcheck_kernel_avx2;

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

static inline const sipcheck_kernel *kernel_for(size_t buffer_size) {
    return buffer_size >= KERNEL_MIN_BUFFER ? kernel_in_use() : &sipcheck_kernel_portable;
}

#endif
