/* Input: a pcapng file of TLS connections, with their key log in a Decryption Secrets Block. */
#include "fuzz/oracles/inputs.h"
#include "fuzz/target.h"
#include "input/capture/tls/protocol/keylog.h"

/* All of the file passes for a key log with many bad lines. */
static void observe_key_log(record *to, sipcheck_text input, split how, uint64_t *random) {
    keylog log = {0};
    keylog_reader reader = {0};
    while (input.size > 0) {
        const sipcheck_text piece = take_piece(&input, how, random);
        keylog_read(&log, &reader, piece.data, piece.size);
    }
    record_number(to, "secrets", log.count);
    record_number(to, "bad lines", reader.bad_lines);
    keylog_free(&log);
}

void fuzz_target(sipcheck_text input) {
    uint64_t *random = SEEDED_BY(input);
    record runs[2] = {0};
    observe_key_log(&runs[0], input, SPLIT_NOWHERE, random);
    observe_key_log(&runs[1], input, SPLIT_AT_RANDOM, random);
    require_same(&runs[0], &runs[1], "the key log in pieces");
    const input_options options = some_input_options(random);
    observe_input(&runs[0], "capture", input, &options);
    record_free(&runs[0]);
}
