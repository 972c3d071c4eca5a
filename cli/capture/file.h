/* What the readers of the two file formats share. They are written by hand because libpcap refuses
 * a pcapng file whose interfaces differ in link type, and does not pass on decryption secrets. */
#ifndef CLI_CAPTURE_FILE_H
#define CLI_CAPTURE_FILE_H

#include "capture/decoder.h"

/* Of one packet or block that is read; others, of any size, are passed over. */
#define MAX_RECORD_SIZE ((size_t)16 * 1024 * 1024)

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

/* The next `size` bytes, not yet consumed. NULL at the end, with a note if any bytes are left. */
const uint8_t *file_peek(capture_file *file, size_t size);

void file_note_cut(capture_file *file);
void file_note_corrupt(capture_file *file, const char *cause);

/* Numbers and decodes one packet. False if reading should stop. */
bool file_packet(capture_file *file, uint32_t link_type, stamp when, const uint8_t *data,
                 size_t size, size_t wire);

bool is_pcap(sipcheck_text start);
void read_pcap(capture_file *file);

bool is_pcapng(sipcheck_text start);
void read_pcapng(capture_file *file);

#endif
