/* The grammar's mutator as a library for AFL_CUSTOM_MUTATOR_LIBRARY. */
#include "base/random.h"
#include "fuzz/engines/mutate.h"

#include <stdlib.h>

enum {
    /* For each input that AFL++ picks, beside some hundreds of its own. */
    MUTANTS = 64
};

typedef struct mutator {
    uint64_t random;
    byte_string mutant;
} mutator;

void *afl_custom_init(void *afl, unsigned seed);
unsigned afl_custom_fuzz_count(void *state, const char *data, size_t size);
size_t afl_custom_fuzz(void *state, char *data, size_t size, char **out, const char *other,
                       size_t other_size, size_t max_size);
void afl_custom_deinit(void *state);

void *afl_custom_init(void *afl, unsigned seed) {
    (void)afl;
    mutator *self = allocate(1, sizeof *self);
    self->random = seed;
    return self;
}

unsigned afl_custom_fuzz_count(void *state, const char *data, size_t size) {
    mutator *self = state;
    return mutate(&self->mutant, (sipcheck_text){data, size}, random_next(&self->random)) ? MUTANTS
                                                                                          : 0;
}

/* A size of 0 tells AFL++ to pass this one over. */
size_t afl_custom_fuzz(void *state, char *data, size_t size, char **out, const char *other,
                       size_t other_size, size_t max_size) {
    (void)other, (void)other_size;
    mutator *self = state;
    mutate(&self->mutant, (sipcheck_text){data, size}, random_next(&self->random));
    *out = self->mutant.size > 0 ? self->mutant.data : data;
    return smaller(self->mutant.size, max_size);
}

void afl_custom_deinit(void *state) {
    mutator *self = state;
    free(self->mutant.data);
    free(self);
}
