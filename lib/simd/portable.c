/* The kernel for any CPU. Its index is the general one in index/lines.c. */
#include "simd/byte_class.h"
#include "simd/kernel.h"

static inline const uint8_t *skip_run(const uint8_t *p, const uint8_t *end, const uint8_t *limit,
                                      const byte_class *class) {
    (void)limit;
    while (p < end && class->has[*p]) {
        p++;
    }
    return p;
}

#include "lex/fast.h"

const sipcheck_kernel sipcheck_kernel_portable = {
    SIPCHECK_KERNEL_PORTABLE, "portable", NULL, {HEADER_LEXERS, ENTRY_LEXERS}};
