/* libFuzzer's interface, which AFL++ also drives, in persistent mode. */
#include "fuzz/grammar/mutate.h"
#include "fuzz/target.h"

#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max_size, unsigned seed);
/* Weak, as only libFuzzer has it, and only libFuzzer calls the mutator here. */
__attribute__((weak)) size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t max_size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    /* AFL++ passes a part of a larger buffer. */
    char *copy = exact_copy((sipcheck_text){(const char *)data, size});
    fuzz_target((sipcheck_text){copy, size});
    free(copy);
    return 0;
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max_size, unsigned seed) {
    static byte_string mutant;
    if (seed % 4 == 0 && mutate(&mutant, (sipcheck_text){(const char *)data, size}, seed) &&
        mutant.size <= max_size) {
        memcpy(data, bytes_view(&mutant).data, mutant.size);
        return mutant.size;
    }
    return LLVMFuzzerMutate(data, size, max_size);
}
