#define KERNEL_PARSE sipcheck_avx2_parse

#include "simd/kernel.h"

#ifdef __x86_64__
#include "simd/avx2.h"
#include "simd/blocks.h"
#include "simd/parse.h"

#define FOUR_TIMES(...) __VA_ARGS__, __VA_ARGS__, __VA_ARGS__, __VA_ARGS__
_Alignas(32) const uint8_t sipcheck_avx2_constants[2][32] = {
    {FOUR_TIMES(15, 15, 15, 15, 15, 15, 15, 15)}, {FOUR_TIMES(1, 2, 4, 8, 16, 32, 64, 128)}};
#endif
