/* The classic capture format (draft-ietf-opsawg-pcap). */
#include "input/capture/file/file.h"

#define FILE_HEADER_SIZE 24

typedef struct pcap_variant {
    uint32_t magic;
    uint32_t ticks_per_second;
    size_t record_header_size;
} pcap_variant;

static const pcap_variant variants[] = {
    {0xa1b2c3d4, 1000000, 16},
    {0xa1b23c4d, NANOSECONDS, 16},
    {0xa1b2cd34, 1000000, 24}, /* Kuznetzov's, which Fritz!Box routers write. */
};

static const pcap_variant *variant_of(const uint8_t *start) {
    for (size_t i = 0; i < COUNT_OF(variants); i++) {
        if (variants[i].magic == big32(start) ||
            variants[i].magic == __builtin_bswap32(big32(start))) {
            return &variants[i];
        }
    }
    return NULL;
}

bool is_pcap(sipcheck_text start) {
    return start.size >= 4 && variant_of((const uint8_t *)start.data) != NULL;
}

/* A file header comes again where files were joined with cat. Its magic number alone could be a
 * packet's time, so the version must be there too. */
static bool is_file_header(const uint8_t *at) {
    return (big32(at + 4) == 0x00020004 || big32(at + 4) == 0x02000400) && variant_of(at) != NULL;
}

/* Returns true if another file header follows. */
static bool read_records(capture_file *file) {
    const pcap_variant *variant = file->variant;
    const size_t header_size = variant->record_header_size;
    const uint32_t tick = NANOSECONDS / variant->ticks_per_second;
    for (const uint8_t *at; (at = file_peek(file, header_size)) != NULL;) {
        if (is_file_header(at)) {
            return true;
        }
        const size_t size = file32(file, at + 8);
        if (size > MAX_RECORD_SIZE) {
            file_note_corrupt(file, "claims a packet of more than 16 MiB");
            break;
        }
        if ((at = file_peek(file, header_size + size)) == NULL) {
            break;
        }
        const uint32_t ticks = file32(file, at + 4) % variant->ticks_per_second;
        const stamp when = {.seconds = file32(file, at), .nanoseconds = ticks * tick};
        if (file_pauses(file, when)) {
            break;
        }
        source_consume(file->source, header_size + size);
        if (!file_packet(file, file->link_type, when,
                         frame_of(at + header_size, size, file32(file, at + 12)))) {
            break;
        }
    }
    return false;
}

static bool read_file_header(capture_file *file) {
    const uint8_t *at = file_peek(file, FILE_HEADER_SIZE);
    if (at == NULL) {
        return false;
    }
    file->variant = variant_of(at);
    file->is_big_endian = big32(at) == file->variant->magic;
    /* The upper half tells of frame check sequences, which IP's length leaves out anyway. */
    file->link_type = file32(file, at + 20) & 0xffff;
    source_consume(file->source, FILE_HEADER_SIZE);
    return true;
}

void read_pcap(capture_file *file) {
    bool has_header = file->variant != NULL || read_file_header(file);
    while (has_header && read_records(file)) {
        has_header = read_file_header(file);
    }
}
