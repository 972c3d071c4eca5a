#include "source/source.h"

#include "base/common.h"
#include "base/interrupt.h"

#include <errno.h>
#include <fcntl.h>
#include <iconv.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define ZLIB_CONST
#include <zlib.h>
#include <zstd.h>

/* It stays in the cache between the kernel's copy and the checks. mmap is no faster. */
#define CHUNK_SIZE ((size_t)128 * 1024)
#define POLL_MILLISECONDS 250
#define MAGIC_SIZE 4
#define MAX_CHARACTER_SIZE 4
#define REPLACEMENT_CHARACTER "\xef\xbf\xbd"
#define GZIP_WINDOW_BITS (MAX_WBITS + 16)
/* 32 MiB: enough for every level up to `zstd --ultra -20`, and a bound on memory. */
#define ZSTD_WINDOW_LOG 25

typedef struct window {
    char *data;
    size_t begin, end, capacity;
} window;

/* Each adds to `plain`, which has room for a character, and returns false at the end of the input.
 */
typedef bool producer(byte_source *source);

struct byte_source {
    window plain, packed;
    producer *produce;
    int descriptor; /* -1 for memory. */
    struct stat status;
    sipcheck_text memory;
    z_stream gzip;
    ZSTD_DStream *zstd;
    byte_source *inner;
    source_filter *filter;
    void *filter_context;
    iconv_t decoder;
    size_t unit_size;
    uint64_t position, file_position;
    bool is_inside_frame, has_ended;
    source_state state;
    char cause[160];
};

static bool give_up(byte_source *source, source_state state, const char *what, const char *why) {
    if (source->state == SOURCE_SOUND) {
        source->state = state;
        snprintf(source->cause, sizeof source->cause, "%s%s", what, why);
    }
    return false;
}

/* False after Ctrl-C. The time-out is for a signal that comes just before the poll. */
static bool await_bytes(int descriptor) {
    struct pollfd readable = {.fd = descriptor, .events = POLLIN};
    for (int ready = 0; !is_interrupted; ready = poll(&readable, 1, POLL_MILLISECONDS)) {
        if (ready > 0) {
            return true;
        }
    }
    return false;
}

static bool read_file(byte_source *source, window *into) {
    size_t size = into->capacity - into->end;
    if (source->descriptor < 0) {
        size = smaller(size, source->memory.size - (size_t)source->file_position);
        if (size > 0) {
            memcpy(into->data + into->end, source->memory.data + source->file_position, size);
        }
    } else {
        if (!S_ISREG(source->status.st_mode) && !await_bytes(source->descriptor)) {
            return give_up(source, SOURCE_INTERRUPTED, "", "interrupted");
        }
        const ssize_t count = read(source->descriptor, into->data + into->end, size);
        if (count < 0) {
            return errno == EAGAIN || give_up(source, SOURCE_FAILED, "", strerror(errno));
        }
        size = (size_t)count;
    }
    into->end += size;
    source->file_position += size;
    return size > 0;
}

static bool produce_plain(byte_source *source) {
    return read_file(source, &source->plain);
}

/* Called when the decoder made no output, and so holds none back. */
static bool refill_packed(byte_source *source, const char *format_name) {
    window *packed = &source->packed;
    if (packed->begin < packed->end) {
        return true;
    }
    packed->begin = packed->end = 0;
    if (read_file(source, packed)) {
        return true;
    }
    return source->is_inside_frame &&
           give_up(source, SOURCE_DAMAGED, format_name, " data is cut short");
}

static bool produce_gzip(byte_source *source) {
    window *packed = &source->packed;
    window *plain = &source->plain;
    z_stream *stream = &source->gzip;
    /* Like gzip itself, pass over zeros that pad the last member. */
    while (!source->is_inside_frame && packed->begin < packed->end &&
           packed->data[packed->begin] == '\0') {
        packed->begin++;
    }
    source->is_inside_frame |= packed->begin < packed->end;
    const size_t room = smaller(plain->capacity - plain->end, CHUNK_SIZE);
    stream->next_in = (const Bytef *)packed->data + packed->begin;
    stream->avail_in = (uInt)(packed->end - packed->begin);
    stream->next_out = (Bytef *)plain->data + plain->end;
    stream->avail_out = (uInt)room;
    const int result = inflate(stream, Z_NO_FLUSH);
    packed->begin = packed->end - stream->avail_in;
    plain->end += room - stream->avail_out;
    if (result == Z_STREAM_END) {
        source->is_inside_frame = false;
        inflateReset(stream);
    } else if (result != Z_OK && result != Z_BUF_ERROR) {
        return give_up(source, SOURCE_DAMAGED, "the gzip data is corrupt: ",
                       stream->msg != NULL ? stream->msg : zError(result));
    }
    return stream->avail_out < room || refill_packed(source, "the gzip");
}

static bool produce_zstd(byte_source *source) {
    ZSTD_inBuffer in = {source->packed.data, source->packed.end, source->packed.begin};
    ZSTD_outBuffer out = {source->plain.data, source->plain.capacity, source->plain.end};
    const size_t result = ZSTD_decompressStream(source->zstd, &out, &in);
    const bool has_output = out.pos > source->plain.end;
    if (has_output || in.pos > source->packed.begin) {
        source->is_inside_frame = result != 0;
    }
    source->packed.begin = in.pos;
    source->plain.end = out.pos;
    if (ZSTD_isError(result)) {
        return give_up(source, SOURCE_DAMAGED,
                       "the zstd data cannot be unpacked here (try `zstd -dc --long=31`): ",
                       ZSTD_getErrorName(result));
    }
    return has_output || refill_packed(source, "the zstd");
}

static bool produce_decoded(byte_source *source) {
    window *plain = &source->plain;
    const sipcheck_text encoded = source_peek(source->inner, MAX_CHARACTER_SIZE);
    if (encoded.size == 0) {
        return false;
    }
    /* iconv only reads its input, but does not say const. */
    char *in = NULL;
    memcpy((void *)&in, (const void *)&encoded.data, sizeof in);
    char *out = plain->data + plain->end;
    size_t in_left = encoded.size;
    size_t out_left = plain->capacity - plain->end;
    iconv(source->decoder, &in, &in_left, &out, &out_left);
    if (in_left == encoded.size) {
        in_left -= smaller(source->unit_size, in_left);
        out = mempcpy(out, REPLACEMENT_CHARACTER, sizeof REPLACEMENT_CHARACTER - 1);
    }
    source_consume(source->inner, encoded.size - in_left);
    plain->end = (size_t)(out - plain->data);
    return true;
}

static bool produce_filtered(byte_source *source) {
    if (source->file_position == source->memory.size) {
        source->memory = source->filter(source->filter_context, source->inner);
        source->file_position = 0;
    }
    return produce_plain(source);
}

static bool is_zstd(const unsigned char magic[MAGIC_SIZE]) {
    /* RFC 8878 section 3.1: pzstd starts with a skippable frame. */
    return memcmp(magic, "\x28\xb5\x2f\xfd", 4) == 0 ||
           ((magic[0] & 0xf0) == 0x50 && memcmp(magic + 1, "\x2a\x4d\x18", 3) == 0);
}

static bool produce_first(byte_source *source) {
    source->produce = produce_plain;
    while (source->plain.end < MAGIC_SIZE) {
        if (!produce_plain(source)) {
            return false;
        }
    }
    const unsigned char *magic = (const unsigned char *)source->plain.data;
    if (memcmp(magic, "\x1f\x8b\x08", 3) == 0) {
        source->produce = produce_gzip;
        if (inflateInit2(&source->gzip, GZIP_WINDOW_BITS) != Z_OK) {
            return give_up(source, SOURCE_FAILED, "", strerror(ENOMEM));
        }
    } else if (is_zstd(magic)) {
        source->produce = produce_zstd;
        source->zstd = ZSTD_createDStream();
        if (source->zstd == NULL) {
            return give_up(source, SOURCE_FAILED, "", strerror(ENOMEM));
        }
        ZSTD_DCtx_setParameter(source->zstd, ZSTD_d_windowLogMax, ZSTD_WINDOW_LOG);
    } else {
        return true;
    }
    source->packed = source->plain;
    source->plain = (window){.data = reallocate(NULL, CHUNK_SIZE), .capacity = CHUNK_SIZE};
    return true;
}

byte_source *source_from_memory(const void *data, size_t size) {
    byte_source *source = allocate(1, sizeof *source);
    source->plain = (window){.data = reallocate(NULL, CHUNK_SIZE), .capacity = CHUNK_SIZE};
    source->produce = produce_first;
    source->descriptor = -1;
    source->memory = (sipcheck_text){data, size};
    return source;
}

byte_source *source_open(const char *path) {
    byte_source *source = source_from_memory("", 0);
    /* The wait for a named pipe's writer is left to poll, which Ctrl-C can end. */
    source->descriptor =
        strcmp(path, "-") == 0 ? dup(STDIN_FILENO) : open(path, O_RDONLY | O_NONBLOCK);
    if (source->descriptor < 0 || fstat(source->descriptor, &source->status) != 0) {
        source->has_ended = !give_up(source, SOURCE_FAILED, "", strerror(errno));
    }
    return source;
}

const struct stat *source_status(const byte_source *source) {
    return &source->status;
}

byte_source *source_decoding(byte_source *inner, const char *encoding, size_t unit_size) {
    byte_source *source = source_from_memory("", 0);
    source->decoder = iconv_open("UTF-8", encoding);
    if ((intptr_t)source->decoder == -1) {
        give_up(inner, SOURCE_FAILED, "this system's iconv cannot decode ", encoding);
        return source;
    }
    source->produce = produce_decoded;
    source->inner = inner;
    source->unit_size = unit_size;
    return source;
}

byte_source *source_filtering(byte_source *inner, source_filter *filter, void *context) {
    byte_source *source = source_from_memory("", 0);
    source->produce = produce_filtered;
    source->inner = inner;
    source->filter = filter;
    source->filter_context = context;
    return source;
}

void source_close(byte_source *source) {
    if (source->produce == produce_decoded) {
        iconv_close(source->decoder);
    }
    if (source->produce == produce_gzip) {
        inflateEnd(&source->gzip);
    }
    if (source->descriptor >= 0) {
        close(source->descriptor);
    }
    ZSTD_freeDStream(source->zstd);
    free(source->plain.data);
    free(source->packed.data);
    free(source);
}

/* Unread bytes move to the front only when that frees as much as it copies, so time is linear. */
static void make_room(window *buffer) {
    const size_t unread = buffer->end - buffer->begin;
    if (buffer->begin >= unread && buffer->begin > 0) {
        memmove(buffer->data, buffer->data + buffer->begin, unread);
        buffer->begin = 0;
        buffer->end = unread;
    }
    if (buffer->capacity - buffer->end < MAX_CHARACTER_SIZE) {
        buffer->capacity *= 2;
        buffer->data = reallocate(buffer->data, buffer->capacity);
    }
}

static __attribute__((noinline)) void fill(byte_source *source, size_t size) {
    while (source->plain.end - source->plain.begin < size && !source->has_ended) {
        make_room(&source->plain);
        source->has_ended = !source->produce(source);
    }
}

sipcheck_text source_peek(byte_source *source, size_t size) {
    const window *plain = &source->plain;
    if (plain->end - plain->begin < size) {
        fill(source, size);
    }
    return (sipcheck_text){plain->data + plain->begin, plain->end - plain->begin};
}

void source_consume(byte_source *source, size_t size) {
    source->plain.begin += size;
    source->position += size;
}

uint64_t source_skip(byte_source *source, uint64_t size) {
    uint64_t left = size;
    while (left > 0) {
        const size_t available = source_peek(source, 1).size;
        if (available == 0) {
            break;
        }
        const size_t step = left < available ? (size_t)left : available;
        source_consume(source, step);
        left -= step;
    }
    return size - left;
}

uint64_t source_position(const byte_source *source) {
    return source->position;
}

uint64_t source_file_position(const byte_source *source) {
    return source->file_position;
}

source_state source_check(const byte_source *source) {
    return source->state;
}

const char *source_cause(const byte_source *source) {
    return source->cause;
}
