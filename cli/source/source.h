/* The bytes of a file or a pipe. gzip and zstd are told by content and undone on the way. */
#ifndef CLI_SOURCE_SOURCE_H
#define CLI_SOURCE_SOURCE_H

#include <sipcheck/base.h>

#include <sys/stat.h>

typedef struct byte_source byte_source;

typedef enum source_state {
    SOURCE_SOUND,   /* No trouble so far; a short peek means the plain end of the input. */
    SOURCE_DAMAGED, /* The compressed data is cut or corrupt. What came before it was delivered. */
    SOURCE_FAILED,  /* It cannot be opened, or read any further. */
    SOURCE_INTERRUPTED /* Ctrl-C ended the wait on a pipe. */
} source_state;

/* "-" is standard input. What cannot be opened gives an empty source that has failed. */
byte_source *source_open(const char *path);
/* The caller keeps `data` alive until source_close. */
byte_source *source_from_memory(const void *data, size_t size);
/* Gives what `inner` holds in another encoding, such as "UTF-16LE", as UTF-8. A unit that cannot
 * be decoded becomes U+FFFD. `inner` must outlive the result. */
byte_source *source_decoding(byte_source *inner, const char *encoding, size_t unit_size);
/* Takes some of `inner`, and returns what stands for it, which lasts until the next call. It
 * returns no bytes only at the end. */
typedef sipcheck_text source_filter(void *context, byte_source *inner);
/* Gives what `filter` makes of `inner`, which must outlive the result. */
byte_source *source_filtering(byte_source *inner, source_filter *filter, void *context);
void source_close(byte_source *source);

/* The unread bytes, in one piece: at least `size` of them, and maybe more. Fewer only at the end
 * of the input. It waits on a pipe for no more than `size`. The buffer grows to hold `size`, so
 * the caller bounds it. The view lasts until the next source_peek or source_skip. */
sipcheck_text source_peek(byte_source *source, size_t size);

/* Marks as read `size` of the bytes that the last peek gave. The view stays valid. */
void source_consume(byte_source *source, size_t size);

/* Passes over any number of bytes without keeping them. Returns how many there were. */
uint64_t source_skip(byte_source *source, uint64_t size);

/* How many bytes have been marked as read, counted after decompression. */
uint64_t source_position(const byte_source *source);

/* How many bytes have been taken from the file itself. */
uint64_t source_file_position(const byte_source *source);

/* What fstat said of the file; all zero if there is none. */
const struct stat *source_status(const byte_source *source);

source_state source_check(const byte_source *source);

/* Why the source is not sound. input_read reports it, so inputs need not. */
const char *source_cause(const byte_source *source);

static inline bool source_is_sound(const byte_source *source) {
    return source_check(source) == SOURCE_SOUND;
}

#endif
