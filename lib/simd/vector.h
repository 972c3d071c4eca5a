/* All that the vector kernels have in common. A kernel includes it once, after it has defined:
 *
 *   window                          32 bytes
 *   window_load(p)
 *   window_outside(w, rows)         a bit for each byte that is not in the class
 *   window_same_lower(w, lower)     a bit for each byte of w | 0x20 that equals that of `lower`
 *   block_equal(p, byte)            a bit for each of the 64 bytes at p that equals `byte` */

enum {
    WINDOW = 32,
    BLOCK = 64
};

/* How far before `p` a load of `size` bytes must start, to stay inside the buffer. */
static inline unsigned overhang(const uint8_t *p, const uint8_t *limit, ptrdiff_t size) {
    return (unsigned)(limit - p < size ? size - (limit - p) : 0);
}

/* How many bytes from `p` are in the class, up to the end of a window or of the buffer. */
static inline size_t run_in_window(const uint8_t *p, unsigned back, const uint8_t rows[16]) {
    const uint64_t outside = window_outside(window_load(p - back), rows) | UINT64_C(1) << WINDOW;
    return (size_t)__builtin_ctzll(outside >> back);
}

static inline const uint8_t *skip_run(const uint8_t *p, const uint8_t *end, const uint8_t *limit,
                                      const byte_class *class) {
    size_t run = 0;
    do {
        run = run_in_window(p, overhang(p, limit, WINDOW), class->rows);
        p += run;
    } while (run == WINDOW && p < end);
    return p < end ? p : end;
}

#include "lex/fast.h"
#include "simd/index.h"
