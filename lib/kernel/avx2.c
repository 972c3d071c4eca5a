/* The kernel for x86-64 with AVX2, and what any kernel is made of. Each part uses only those above
 * it. neon.c has the same list with another first line. */
#include "kernel/kernel.h"

#ifdef __x86_64__
// clang-format off
#include "simd/avx2.h"    /* The CPU's operations on a window of 32 bytes. */
#include "simd/blocks.h"  /* The same on a block of 64. */
#include "simd/index.h"   /* Finds the lines, and names them. */
#include "simd/parse.h"   /* Adds the start line and the body: vector_parse. */
#include "simd/runs.h"    /* How a lexer passes a run of bytes, a host or a number. */
#include "fast.inc"       /* The fast lexers, generated from abnf/. */
#include "fast/readers.h" /* Runs them on one value, for field access. */
#include "fast/screen.h"  /* Runs them on all lines, for validation. */
// clang-format on

DEFINE_VECTOR_PARSE(sipcheck_avx2_parse)
const fast_readers sipcheck_avx2_readers = FAST_READERS;
_Alignas(32) const uint8_t sipcheck_avx2_constants[2][32] = AVX2_CONSTANTS;
#endif
