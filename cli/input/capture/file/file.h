/* What the readers of the two file formats share. They are written by hand because libpcap refuses
 * a pcapng file whose interfaces differ in link type, and does not pass on decryption secrets. */
#ifndef CLI_INPUT_CAPTURE_FILE_FILE_H
#define CLI_INPUT_CAPTURE_FILE_FILE_H

#include "input/capture/packet/packet.h"

#define NANOSECONDS 1000000000

typedef struct capture_file {
    byte_source *source;
    decoder *d;
    uint64_t frames;
    bool is_big_endian;
} capture_file;

static inline uint16_t file16(const capture_file *file, const uint8_t *at) {
    return file->is_big_endian ? big16(at) : __builtin_bswap16(big16(at));
}

static inline uint32_t file32(const capture_file *file, const uint8_t *at) {
    return file->is_big_endian ? big32(at) : __builtin_bswap32(big32(at));
}

void file_note_cut(capture_file *file);
void file_note_corrupt(capture_file *file, const char *cause);

/* The next `size` bytes, not yet consumed. NULL at the end, with a note if any bytes are left. */
static inline const uint8_t *file_peek(capture_file *file, size_t size) {
    const sipcheck_text bytes = source_peek(file->source, size);
    if (bytes.size >= size) {
        return (const uint8_t *)bytes.data;
    }
    if (bytes.size > 0) {
        file_note_cut(file);
    }
    return NULL;
}

/* Numbers and decodes one packet. False if reading should stop. */
static inline bool file_packet(capture_file *file, uint32_t link_type, stamp when, payload frame) {
    when.frame = ++file->frames;
    decoder_packet(file->d, link_type, &when, frame);
    return sink_tick(file->d->sink);
}

bool is_pcap(sipcheck_text start);
void read_pcap(capture_file *file);

bool is_pcapng(sipcheck_text start);
void read_pcapng(capture_file *file);

#endif
