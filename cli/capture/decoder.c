#include "capture/decoder.h"

#include "capture/capture.h"
#include "capture/channel.h"

#include <stdlib.h>
#include <string.h>
#include <sys/random.h>
#include <time.h>

#if defined(__SANITIZE_ADDRESS__)
#define HAS_ADDRESS_SANITIZER
#elif defined(__has_feature)
#if __has_feature(address_sanitizer)
#define HAS_ADDRESS_SANITIZER
#endif
#endif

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
    consumers_start(d);
    return d;
}

void decoder_packet(decoder *d, uint32_t link_type, const stamp *when, payload frame) {
    if (flows_need_trim(&d->flows, &d->memory, when->seconds)) {
        flows_trim(d, when->seconds);
    }
    d->when.frame = d->where.frame = when->frame;
    d->when.seconds = d->where.seconds = when->seconds;
    d->when.nanoseconds = d->where.nanoseconds = when->nanoseconds;
    d->where.src = d->where.dst = (endpoint){0};
    d->where.transport = NULL;
    d->depth = d->network = 0;
#ifdef HAS_ADDRESS_SANITIZER
    /* Inside the reader's large buffer, a read past the packet's end would go unnoticed. */
    uint8_t *exact = allocate(larger(frame.size, 1), 1);
    frame.data = memcpy(exact, frame.data, frame.size);
    decode_link(d, link_type, frame);
    free(exact);
#else
    decode_link(d, link_type, frame);
#endif
}

void decoder_close(decoder *d) {
    flows_end_all(d);
    consumers_finish(d);
    free(d);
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
