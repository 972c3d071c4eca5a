/* Input: what `sipcheck encode` writes: a recording, or one request stream. */
#include "fuzz/oracles/inputs.h"
#include "fuzz/target.h"

void fuzz_target(sipcheck_text input) {
    uint64_t *random = SEEDED_BY(input);
    const input_options options = some_input_options(random);
    record seen = {0};
    observe_input(&seen, "sip3", input, &options);
    record_free(&seen);
}
