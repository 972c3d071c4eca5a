/* Input: a pcap or pcapng file. */
#include "input/capture/capture.h"
#include "fuzz/oracles/inputs.h"
#include "fuzz/target.h"
#include "input/capture/consumers.h"
#include "input/capture/file/file.h"

/* As --merge does, it pauses before each packet that is later than all before it. */
static void read_in_turns(byte_source *source, const input_options *options, sink *to) {
    if (!file_detect(source)) {
        capture_read(source, options, to);
        return;
    }
    capture_file file = {.source = source, .d = capture_open(options, to)};
    for (moment until = -1; file_read(&file, until); until = file.next) {
        REQUIRE(file.next > until, "a file pauses before its turn has ended");
    }
    file_close(&file);
    capture_close(file.d);
}

/* Each reading seeds its hash tables anew, which must not show. */
void fuzz_target(sipcheck_text input) {
    uint64_t *random = SEEDED_BY(input);
    const input_options options = some_input_options(random);
    record runs[2] = {0};
    observe_input(&runs[0], "capture", input, &options);
    if (random_one_in(random, 4)) {
        observe_kind(&runs[1], &(input_kind){.name = "capture", .read = read_in_turns}, input,
                     &options);
        require_same(&runs[0], &runs[1], "read again, in turns");
    }
    record_free(&runs[0]);
}
