#include "input/capture/packet/packet.h"

#include "input/capture/packet/layers.h"

#include <stdlib.h>

#if defined(__SANITIZE_ADDRESS__)
#define HAS_ADDRESS_SANITIZER
#elif defined(__has_feature)
#if __has_feature(address_sanitizer)
#define HAS_ADDRESS_SANITIZER
#endif
#endif

void decoder_packet(decoder *d, uint32_t link_type, const stamp *when, payload frame) {
    if (flows_need_trim(&d->flows, &d->memory, when->seconds)) {
        flows_trim(d, when->seconds);
    }
    d->when.frame = d->where.frame = when->frame;
    d->when.seconds = d->where.seconds = when->seconds;
    d->when.nanoseconds = d->where.nanoseconds = when->nanoseconds;
    d->when.file = d->where.file = when->file;
    d->when.order = ++d->stamps;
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
