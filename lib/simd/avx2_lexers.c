/* The fast lexers with AVX2. The AVX-512 kernel uses them too: few runs are longer than a window.
 */
#include "simd/kernel.h"

#ifdef __x86_64__
#include "simd/avx2.h"
#include "simd/vector.h"

const fast_readers sipcheck_avx2_readers = FAST_READERS;
#endif
