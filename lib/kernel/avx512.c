/* The index with AVX-512. This kernel has AVX2's lexers, as few runs are longer than a window. */
#include "kernel/kernel.h"

#ifdef __x86_64__
// clang-format off
#include "simd/avx2.h"
#include "simd/avx512.h"
#include "simd/index.h"
#include "simd/parse.h"
// clang-format on

DEFINE_VECTOR_PARSE(sipcheck_avx512_parse)
#endif
