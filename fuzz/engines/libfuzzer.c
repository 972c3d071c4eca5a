/* libFuzzer's interface, which AFL++ also drives, in persistent mode. */
#include "fuzz/engines/mutate.h"
#include "fuzz/target.h"

#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max_size, unsigned seed);
/* Weak, as only libFuzzer has it, and only libFuzzer calls the mutator here. */
__attribute__((weak)) size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t max_size);

static uint64_t thorough_one_in(void) {
    static uint64_t share;
    if (share == 0) {
        const char *asked = getenv("SIPCHECK_FUZZ_SHARE");
        share = asked != NULL ? strtoull(asked, NULL, 10) : 1;
        share += share == 0;
    }
    return share;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    /* AFL++ passes a part of a larger buffer. */
    char *copy = exact_copy((sipcheck_text){(const char *)data, size});
    /* By the high bits, as the targets choose by the low ones. */
    is_thorough = (hash_of((sipcheck_text){copy, size}) >> 40) % thorough_one_in() == 0;
    fuzz_target((sipcheck_text){copy, size});
    free(copy);
    return 0;
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max_size, unsigned seed) {
    static byte_string mutant;
    if (seed % 16 == 0 && mutate(&mutant, (sipcheck_text){(const char *)data, size}, seed) &&
        mutant.size <= max_size) {
        memcpy(data, bytes_view(&mutant).data, mutant.size);
        return mutant.size;
    }
    return LLVMFuzzerMutate(data, size, max_size);
}
