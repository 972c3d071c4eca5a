/* draft-ietf-opsawg-pcapng. Numbers are in the machine's own order, which the first block tells. */
#include "export/pcapng.h"

#include "base/view.h"

#include <stdlib.h>

enum {
    BLOCK_SECTION = 0x0A0D0D0A,
    BLOCK_INTERFACE = 1,
    BLOCK_PACKET = 6,
    BYTE_ORDER_MAGIC = 0x1A2B3C4D,
    OPTION_END = 0,
    OPTION_COMMENT = 1,
    OPTION_APPLICATION = 4,
    OPTION_RESOLUTION = 9,
    LINK_ETHERNET = 1,
    SNAP_LENGTH = 262144
};

#define NANOSECONDS UINT64_C(1000000000)
#define ADD(block, type, ...)                                                                      \
    bytes_add(block, (sipcheck_text){(const char *)(const type[]){__VA_ARGS__},                    \
                                     sizeof((const type[]){__VA_ARGS__})})

static void pad(byte_string *block) {
    bytes_add(block, (sipcheck_text){"\0\0\0", (4 - block->size % 4) % 4});
}

static void add_option(byte_string *block, uint16_t code, sipcheck_text value) {
    ADD(block, uint16_t, code, (uint16_t)value.size);
    bytes_add(block, value);
    pad(block);
}

/* Frees `body`. */
static void put_block(FILE *out, uint32_t type, byte_string *body) {
    add_option(body, OPTION_END, view_of(""));
    const uint32_t size = (uint32_t)(body->size + 3 * sizeof size);
    fwrite((const uint32_t[]){type, size}, sizeof size, 2, out);
    fwrite(body->data, 1, body->size, out);
    fwrite(&size, sizeof size, 1, out);
    free(body->data);
}

void pcapng_start(FILE *out) {
    byte_string section = {0};
    ADD(&section, uint32_t, BYTE_ORDER_MAGIC);
    ADD(&section, uint16_t, 1, 0);
    ADD(&section, int64_t, -1); /* Its length is not given. */
    add_option(&section, OPTION_APPLICATION, view_of("sipcheck " SIPCHECK_VERSION));
    put_block(out, BLOCK_SECTION, &section);

    byte_string interface = {0};
    ADD(&interface, uint16_t, LINK_ETHERNET, 0);
    ADD(&interface, uint32_t, SNAP_LENGTH);
    add_option(&interface, OPTION_RESOLUTION, view_of("\x09"));
    put_block(out, BLOCK_INTERFACE, &interface);
}

void pcapng_write(FILE *out, const pcapng_packet *packet) {
    const int64_t seconds =
        packet->when->seconds - (origin_is_undated(packet->when) ? ORIGIN_UNDATED : 0);
    const bool fits = seconds >= 0 && (uint64_t)seconds < UINT64_MAX / NANOSECONDS;
    const uint64_t time = fits ? (uint64_t)seconds * NANOSECONDS + packet->when->nanoseconds : 0;
    const size_t size = packet->headers.size + packet->payload.size;
    byte_string block = {0};
    ADD(&block, uint32_t, 0, (uint32_t)(time >> 32), (uint32_t)time, (uint32_t)size,
        (uint32_t)(size + packet->missing));
    bytes_add(&block, packet->headers);
    bytes_add(&block, packet->payload);
    pad(&block);
    for (sipcheck_text rest = packet->comments; rest.size > 0;) {
        add_option(&block, OPTION_COMMENT, view_first(view_take_until(&rest, '\0'), UINT16_MAX));
    }
    put_block(out, BLOCK_PACKET, &block);
}
