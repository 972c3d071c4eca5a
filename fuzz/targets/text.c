/* Input: a log, a paste or any other file, compressed or not. */
#include "fuzz/oracles/inputs.h"
#include "fuzz/target.h"

void fuzz_target(sipcheck_text input) {
    uint64_t *random = SEEDED_BY(input);
    static const char *const kinds[] = {NULL, NULL, "text", "text", "stream", "datagram"};
    const input_options options = some_input_options(random);
    record seen = {0};
    observe_input(&seen, kinds[random_below(random, COUNT_OF(kinds))], input, &options);
    record_free(&seen);
}
