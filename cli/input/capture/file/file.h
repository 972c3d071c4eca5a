/* What the readers of the two file formats share. They are written by hand because libpcap refuses
 * a pcapng file whose interfaces differ in link type, and does not pass on decryption secrets. */
#ifndef CLI_INPUT_CAPTURE_FILE_FILE_H
#define CLI_INPUT_CAPTURE_FILE_FILE_H

#include "input/capture/packet/packet.h"

#define NANOSECONDS 1000000000

/* Nanoseconds since 1970, by which files take turns. */
typedef int64_t moment;
#define END_OF_TIME INT64_MAX

static inline moment moment_of(int64_t seconds, uint32_t nanoseconds) {
    const int64_t most = END_OF_TIME / NANOSECONDS - 10;
    return (seconds < 0 ? 0 : seconds > most ? most : seconds) * NANOSECONDS + nanoseconds;
}

/* Start from zero, and set the first three. */
typedef struct capture_file {
    byte_source *source;
    decoder *d;
    uint32_t number; /* For `origin.file`. */
    uint64_t frames;
    moment until, next; /* Reading pauses at a packet later than `until`, whose time is `next`. */
    bool is_paused, is_stopped, is_big_endian;
    void (*read)(struct capture_file *file);
    /* Of a pcap file: */
    const struct pcap_variant *variant;
    uint32_t link_type;
    /* Of a pcapng file's section: */
    struct interface *interfaces;
    size_t interface_count, interface_capacity;
    bool has_other_blocks;
} capture_file;

/* Whether it starts as pcap or pcapng. */
bool file_detect(byte_source *source);

/* Decodes the packets up to `until`. True if there are more. The file must have been detected. */
bool file_read(capture_file *file, moment until);

/* Leaves the source and the decoder open. */
void file_close(capture_file *file);

static inline uint16_t file16(const capture_file *file, const uint8_t *at) {
    return file->is_big_endian ? big16(at) : little16(at);
}

static inline uint32_t file32(const capture_file *file, const uint8_t *at) {
    return file->is_big_endian ? big32(at) : little32(at);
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

/* Whether a packet of this time must wait, unconsumed. */
static inline bool file_pauses(capture_file *file, stamp when) {
    if (file->until != END_OF_TIME) {
        file->next = moment_of(when.seconds, when.nanoseconds);
        file->is_paused = file->next > file->until;
    }
    return file->is_paused;
}

/* Numbers and decodes one packet. False if reading should stop. */
static inline bool file_packet(capture_file *file, uint32_t link_type, stamp when, payload frame) {
    when.frame = ++file->frames;
    when.file = file->number;
    decoder_packet(file->d, link_type, &when, frame);
    return sink_tick(file->d->sink);
}

bool is_pcap(sipcheck_text start);
void read_pcap(capture_file *file);

bool is_pcapng(sipcheck_text start);
void read_pcapng(capture_file *file);

#endif
