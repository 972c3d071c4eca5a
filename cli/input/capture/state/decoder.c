#include "input/capture/state/decoder.h"

#include <sys/random.h>
#include <time.h>

/* Nothing that is reported depends on it; it only keeps crafted flows from sharing a bucket. */
static uint64_t random_seed(void) {
    uint64_t seed;
    if (getrandom(&seed, sizeof seed, GRND_NONBLOCK) != sizeof seed) {
        seed = (uint64_t)time(NULL) ^ (uintptr_t)&seed;
    }
    return seed;
}

decoder *decoder_open(const input_options *options, sink *to) {
    decoder *d = allocate(1, sizeof *d + input_max_headers(options) * sizeof(sipcheck_slot));
    d->options = options;
    d->sink = to;
    d->flows.seed = random_seed();
    budget_init(&d->memory,
                options->max_memory != 0 ? options->max_memory : CAPTURE_DEFAULT_MAX_MEMORY,
                input_max_size(options));
    return d;
}

void decoder_skip_cut(decoder *d, const origin *where) {
    decoder_skip(d, SKIP_PACKET_CUT);
    if (!d->has_noted_snap_length) {
        d->has_noted_snap_length = true;
        sink_report(d->sink, where, &capture_rule_list[RULE_SNAP_LENGTH],
                    "only the start of this packet was captured, so SIP in it and in others like "
                    "it may be missed; capture whole packets (tcpdump -s 0)");
    }
}

void decoder_deliver(decoder *d, const origin *where, payload p) {
    const found_message message = {.origin = *where,
                                   .bytes = text_from(p.data, p.size),
                                   .framing = SIPCHECK_FRAMING_DATAGRAM,
                                   .is_cut = p.missing != 0};
    sink_message(d->sink, &message);
}
