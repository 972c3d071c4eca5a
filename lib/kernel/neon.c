/* The kernel for AArch64. avx2.c says what each part does. */
#include "kernel/kernel.h"

#ifdef SIPCHECK_HAS_NEON
// clang-format off
#include "simd/neon.h"
#include "simd/blocks.h"
#include "simd/index.h"
#include "simd/parse.h"
#include "simd/runs.h"
#include "fast.inc"
#include "fast/readers.h"
#include "fast/screen.h"
// clang-format on

DEFINE_VECTOR_PARSE(sipcheck_neon_parse)
const fast_readers sipcheck_neon_readers = FAST_READERS;
#endif
