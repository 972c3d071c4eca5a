#include "input/capture/websocket/inflater.h"

#include <string.h>

#define FIRST_CAPACITY 4096

static void *take(void *memory, unsigned count, unsigned size) {
    return budget_take(memory, (size_t)count * size);
}

static void release(void *memory, void *block) {
    budget_release(memory, block);
}

/* The largest window reads all smaller ones, and a kept one reads a sender that keeps none, so the
 * agreed parameters need not be known. Zero bytes stand in for what was missed: a SIP message that
 * comes out without any has not referred to it. */
static bool open_stream(inflater *self) {
    static const uint8_t missed[1 << MAX_WBITS];
    self->stream = (z_stream){.zalloc = take, .zfree = release, .opaque = self->memory};
    self->is_open = inflateInit2(&self->stream, -MAX_WBITS) == Z_OK;
    return self->is_open && (!self->has_missed ||
                             inflateSetDictionary(&self->stream, missed, sizeof missed) == Z_OK);
}

static bool grow(inflater *self, size_t max_size) {
    const sipcheck_allocator *allocator = &self->memory->allocator;
    const size_t capacity = smaller(larger(FIRST_CAPACITY, 2 * self->capacity), max_size + 1);
    uint8_t *grown = allocator->reallocate(allocator->context, self->output, capacity);
    if (grown != NULL) {
        self->output = grown;
        self->capacity = capacity;
    }
    return grown != NULL;
}

/* Returns SIPCHECK_END if the last byte ended a final block. */
static sipcheck_result feed(inflater *self, sipcheck_text input, size_t max_size, size_t *size) {
    z_stream *stream = &self->stream;
    stream->next_in = (const uint8_t *)input.data;
    stream->avail_in = (unsigned)input.size;
    do {
        if (*size == self->capacity && !grow(self, max_size)) {
            return SIPCHECK_NO_MEMORY;
        }
        stream->next_out = self->output + *size;
        stream->avail_out = (unsigned)(self->capacity - *size);
        const int status = inflate(stream, Z_SYNC_FLUSH);
        *size = self->capacity - stream->avail_out;
        if (*size > max_size) {
            return SIPCHECK_OVER_LIMIT;
        }
        if (status == Z_STREAM_END) {
            inflateResetKeep(stream); /* The window outlasts a final block (section 7.2.3.4). */
            if (stream->avail_in == 0) {
                return SIPCHECK_END;
            }
        } else if (status != Z_OK && status != Z_BUF_ERROR) {
            return status == Z_MEM_ERROR ? SIPCHECK_NO_MEMORY : SIPCHECK_MALFORMED;
        }
    } while (stream->avail_in > 0 || stream->avail_out == 0);
    return SIPCHECK_OK;
}

sipcheck_result inflater_inflate(void *context, sipcheck_text compressed, size_t max_size,
                                 sipcheck_text *inflated) {
    static const sipcheck_text left_out = {"\x00\x00\xff\xff", 4}; /* Section 7.2.2 */
    static const int between_blocks = 128;
    inflater *self = context;
    if (!self->is_open && !open_stream(self)) {
        return SIPCHECK_NO_MEMORY;
    }
    size_t size = 0;
    sipcheck_result result = feed(self, compressed, max_size, &size);
    if (result == SIPCHECK_OK && compressed.size > 0) {
        result = feed(self, left_out, max_size, &size);
        if (result == SIPCHECK_OK && !(self->stream.data_type & between_blocks)) {
            result = SIPCHECK_MALFORMED;
        }
    }
    if (result != SIPCHECK_OK && result != SIPCHECK_END) {
        return result;
    }
    self->is_incomplete = self->has_missed && memchr(self->output, 0, size) != NULL;
    *inflated = (sipcheck_text){(const char *)self->output, size};
    return SIPCHECK_OK;
}

void inflater_forget(inflater *self) {
    if (self->is_open) {
        inflateEnd(&self->stream);
    }
    budget_release(self->memory, self->output);
    *self = (inflater){.memory = self->memory, .has_missed = true};
}
