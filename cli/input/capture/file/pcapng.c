/* pcapng (draft-ietf-opsawg-pcapng). */
#include "input/capture/file/file.h"
#include "input/capture/stream/channel.h"

#define BYTE_ORDER_MARK 0x1a2b3c4d
#define BLOCK_OVERHEAD 12 /* The type, and the length twice. */
#define MAX_INTERFACES 65536
#define MAX_SECONDS INT64_C(253402300799) /* The end of the year 9999. */

enum {
    BLOCK_INTERFACE = 1,
    BLOCK_OLD_PACKET = 2,
    BLOCK_SIMPLE_PACKET = 3,
    BLOCK_STATISTICS = 5,
    BLOCK_PACKET = 6,
    BLOCK_JOURNAL = 9,
    BLOCK_SECRETS = 10,
    BLOCK_CUSTOM = 0xbad,
    BLOCK_CUSTOM_NO_COPY = 0x40000bad,
    BLOCK_SECTION = 0x0a0d0d0a,
    OPTION_INTERFACE_DROPS = 5,
    OPTION_SYSTEM_DROPS = 7,
    OPTION_RESOLUTION = 9,
    OPTION_OFFSET = 14
};

typedef struct interface {
    uint64_t ticks_per_second;
    uint64_t offset; /* Seconds, in two's complement. */
    uint32_t link_type, snap_length;
} interface;

/* Each takes a block's body, and returns NULL or what is wrong with it. */
typedef const char *block_reader(capture_file *file, uint32_t type, const uint8_t *body,
                                 size_t size);

bool is_pcapng(sipcheck_text start) {
    const uint8_t *at = (const uint8_t *)start.data;
    return start.size >= BLOCK_OVERHEAD && big32(at) == BLOCK_SECTION &&
           (big32(at + 8) == BYTE_ORDER_MARK ||
            __builtin_bswap32(big32(at + 8)) == BYTE_ORDER_MARK);
}

static const char *read_section(capture_file *file, uint32_t type, const uint8_t *body,
                                size_t size) {
    (void)type;
    (void)size;
    file->interface_count = 0;
    return file16(file, body + 4) == 1 ? NULL : "starts a section of an unknown version";
}

/* A power of 2 if the top bit is set, else of 10. 0 if it is too fine to count in 64 bits. */
static uint64_t ticks_per_second(uint8_t resolution) {
    const uint64_t base = (resolution & 0x80) != 0 ? 2 : 10;
    uint64_t ticks = 1;
    for (int i = 0; i < (resolution & 0x7f); i++) {
        ticks = ticks <= UINT64_MAX / base ? ticks * base : 0;
    }
    return ticks;
}

typedef struct option {
    uint16_t code;
    const uint8_t *value;
    size_t size;
} option;

static bool next_option(const capture_file *file, const uint8_t *body, size_t size, size_t *at,
                        option *found) {
    if (*at + 4 > size) {
        return false;
    }
    *found = (option){file16(file, body + *at), body + *at + 4, file16(file, body + *at + 2)};
    *at += 4 + (found->size + 3) / 4 * 4;
    return *at <= size;
}

static uint64_t file64(const capture_file *file, const uint8_t *at) {
    return (uint64_t)file32(file, at + (file->is_big_endian ? 0 : 4)) << 32 |
           file32(file, at + (file->is_big_endian ? 4 : 0));
}

static const char *read_statistics(capture_file *file, uint32_t type, const uint8_t *body,
                                   size_t size) {
    (void)type;
    option each;
    for (size_t at = 12; next_option(file, body, size, &at, &each);) {
        if ((each.code == OPTION_INTERFACE_DROPS || each.code == OPTION_SYSTEM_DROPS) &&
            each.size == 8 && file64(file, each.value) != 0) {
            sink_gap(file->d->sink);
        }
    }
    return NULL;
}

static const char *read_interface(capture_file *file, uint32_t type, const uint8_t *body,
                                  size_t size) {
    (void)type;
    if (file->interface_count == MAX_INTERFACES) {
        return "describes more than 65536 interfaces";
    }
    interface added = {.ticks_per_second = 1000000,
                       .link_type = file16(file, body),
                       .snap_length = file32(file, body + 4)};
    option each;
    for (size_t at = 8; next_option(file, body, size, &at, &each);) {
        if (each.code == OPTION_RESOLUTION && each.size == 1) {
            added.ticks_per_second = ticks_per_second(each.value[0]);
        } else if (each.code == OPTION_OFFSET && each.size == 8) {
            added.offset = file64(file, each.value);
        }
    }
    if (file->interface_count == file->interface_capacity) {
        file->interface_capacity = larger(2 * file->interface_capacity, 4);
        file->interfaces = reallocate(file->interfaces, file->interface_capacity * sizeof added);
    }
    file->interfaces[file->interface_count++] = added;
    return NULL;
}

/* A time that no calendar has counts as unknown. */
static stamp time_of(const interface *from, uint64_t ticks) {
    const uint64_t rate = from->ticks_per_second;
    if (rate == 0 || ticks / rate + from->offset > MAX_SECONDS) {
        return (stamp){0};
    }
    const uint64_t fraction = ticks % rate;
    const uint64_t nanoseconds = rate <= UINT64_MAX / NANOSECONDS
                                     ? fraction * NANOSECONDS / rate
                                     : (uint64_t)((double)fraction / (double)rate * NANOSECONDS);
    return (stamp){.seconds = (int64_t)(ticks / rate + from->offset),
                   .nanoseconds = (uint32_t)smaller((size_t)nanoseconds, NANOSECONDS - 1)};
}

static const char *read_packet(capture_file *file, uint32_t type, const uint8_t *body,
                               size_t size) {
    const size_t header_size = 20;
    const size_t index = type == BLOCK_PACKET ? file32(file, body) : file16(file, body);
    const size_t captured = file32(file, body + 12);
    if (index >= file->interface_count || captured > size - header_size) {
        /* The block's own length is sound, so the next one can still be read. */
        const origin where = {.frame = ++file->frames, .file = file->number};
        sink_report(file->d->sink, &where, &capture_rule_list[RULE_CAPTURE_CORRUPT],
                    "this packet %s, so it is not read",
                    index >= file->interface_count
                        ? "names an interface that the file does not describe"
                        : "is longer than its block");
        decoder_skip(file->d, SKIP_DAMAGED_RECORD);
        return NULL;
    }
    const interface *from = &file->interfaces[index];
    const uint64_t ticks = (uint64_t)file32(file, body + 4) << 32 | file32(file, body + 8);
    const stamp when = time_of(from, ticks);
    file->is_stopped =
        file_pauses(file, when) ||
        !file_packet(file, from->link_type, when,
                     frame_of(body + header_size, captured, file32(file, body + 16)));
    return NULL;
}

static const char *read_simple_packet(capture_file *file, uint32_t type, const uint8_t *body,
                                      size_t size) {
    (void)type;
    if (file->interface_count == 0) {
        return "is a packet before any interface";
    }
    const interface *from = &file->interfaces[0];
    const size_t wire = file32(file, body);
    const size_t captured =
        smaller(from->snap_length != 0 ? smaller(wire, from->snap_length) : wire, size - 4);
    file->is_stopped =
        file_pauses(file, (stamp){0}) ||
        !file_packet(file, from->link_type, (stamp){0}, frame_of(body + 4, captured, wire));
    return NULL;
}

static const char *read_secrets(capture_file *file, uint32_t type, const uint8_t *body,
                                size_t size) {
    (void)type;
    const size_t length = file32(file, body + 4);
    if (length > size - 8) {
        return "has secrets longer than itself";
    }
    consumers_take_secrets(file->d, file32(file, body), body + 8, length);
    return NULL;
}

typedef struct block_kind {
    uint32_t type;
    size_t min_size; /* Of the body. */
    block_reader *read;
} block_kind;

static const block_kind *kind_of(uint32_t type) {
    static const block_kind kinds[] = {
        {BLOCK_PACKET, 20, read_packet},         {BLOCK_SECTION, 16, read_section},
        {BLOCK_INTERFACE, 8, read_interface},    {BLOCK_SIMPLE_PACKET, 4, read_simple_packet},
        {BLOCK_OLD_PACKET, 20, read_packet},     {BLOCK_SECRETS, 8, read_secrets},
        {BLOCK_STATISTICS, 12, read_statistics},
    };
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        if (kinds[i].type == type) {
            return &kinds[i];
        }
    }
    return NULL;
}

static void pass_block(capture_file *file, uint32_t type, size_t size) {
    if (source_skip(file->source, size) < size) {
        file_note_cut(file);
    }
    file->has_other_blocks = true;
    /* Wireshark gives these a frame number. */
    file->frames += type == BLOCK_JOURNAL || type == BLOCK_CUSTOM || type == BLOCK_CUSTOM_NO_COPY;
    file->is_stopped = !sink_tick(file->d->sink);
}

/* `at` is the block's first bytes. Returns NULL or what is wrong with it. */
static const char *read_block(capture_file *file, const uint8_t *at) {
    if (big32(at) == BLOCK_SECTION) {
        if (!is_pcapng(text_from(at, BLOCK_OVERHEAD))) {
            return "starts a section with no byte-order mark";
        }
        file->is_big_endian = big32(at + 8) == BYTE_ORDER_MARK;
    }
    const uint32_t type = file32(file, at);
    const size_t size = file32(file, at + 4);
    const block_kind *kind = kind_of(type);
    if (size % 4 != 0 || size < BLOCK_OVERHEAD + (kind != NULL ? kind->min_size : 0)) {
        return "has an impossible length";
    }
    if (kind == NULL) {
        pass_block(file, type, size);
        return NULL;
    }
    if (size > MAX_RECORD_SIZE) {
        return "claims more than 16 MiB";
    }
    if ((at = file_peek(file, size)) == NULL) {
        file->is_stopped = true;
        return NULL;
    }
    if (file32(file, at + size - 4) != size) {
        return "has two lengths that differ";
    }
    const char *fault = kind->read(file, type, at + 8, size - BLOCK_OVERHEAD);
    if (fault == NULL && !file->is_paused) {
        source_consume(file->source, size);
    }
    return fault;
}

void read_pcapng(capture_file *file) {
    file->is_stopped = false;
    for (const uint8_t *at; !file->is_stopped && (at = file_peek(file, BLOCK_OVERHEAD)) != NULL;) {
        const char *fault = read_block(file, at);
        if (fault != NULL) {
            file_note_corrupt(file, fault);
            break;
        }
    }
    /* Beside packets, such blocks are not worth a mention. */
    if (file->has_other_blocks && !file->is_paused && file->d->stamps == 0) {
        decoder_skip(file->d, SKIP_NO_PAYLOAD);
    }
}
