/* Input: a pcap or pcapng file. */
#include "fuzz/oracles/inputs.h"
#include "fuzz/target.h"

/* Each reading seeds its hash tables anew, which must not show. */
void fuzz_target(sipcheck_text input) {
    uint64_t *random = SEEDED_BY(input);
    const input_options options = some_input_options(random);
    record runs[2] = {0};
    observe_input(&runs[0], "capture", input, &options);
    if (random_one_in(random, 4)) {
        observe_input(&runs[1], "capture", input, &options);
        require_same(&runs[0], &runs[1], "read again");
    }
    record_free(&runs[0]);
}
