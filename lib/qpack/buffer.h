/* Memory that grows, from a codec's allocator. */
#ifndef SIPCHECK_QPACK_BUFFER_H
#define SIPCHECK_QPACK_BUFFER_H

#include <sipcheck/base.h>

#include <string.h>

/* Start from zero. It may hold an array of any type; sizes are in bytes all the same. */
typedef struct byte_buffer {
    uint8_t *data;
    size_t size, capacity;
} byte_buffer;

/* Zeroed, or NULL. */
void *sipcheck_allocate_zeroed(const sipcheck_allocator *allocator, size_t size);
/* `block` may be NULL. */
void sipcheck_release(const sipcheck_allocator *allocator, void *block);

/* These two return false, and change nothing, if the allocator fails. */
bool sipcheck_buffer_grow(byte_buffer *buffer, const sipcheck_allocator *allocator, size_t room);
bool sipcheck_buffer_append(byte_buffer *buffer, const sipcheck_allocator *allocator,
                            const void *data, size_t size);

/* Makes room for `room` bytes after `size`. */
static inline bool buffer_reserve(byte_buffer *buffer, const sipcheck_allocator *allocator,
                                  size_t room) {
    return buffer->capacity - buffer->size >= room || sipcheck_buffer_grow(buffer, allocator, room);
}

static inline void buffer_free(byte_buffer *buffer, const sipcheck_allocator *allocator) {
    sipcheck_release(allocator, buffer->data);
    *buffer = (byte_buffer){0};
}

static inline sipcheck_text buffer_text(const byte_buffer *buffer) {
    return (sipcheck_text){buffer->data != NULL ? (const char *)buffer->data : "", buffer->size};
}

/* Empties the buffer. The view is valid until it is written again. */
static inline sipcheck_text buffer_take(byte_buffer *buffer) {
    const sipcheck_text text = buffer_text(buffer);
    buffer->size = 0;
    return text;
}

static inline void buffer_remove(byte_buffer *buffer, size_t offset, size_t size) {
    if (size > 0) {
        buffer->size -= size;
        memmove(buffer->data + offset, buffer->data + offset + size, buffer->size - offset);
    }
}

/* Returns the end of the copy. `text` may be absent. */
static inline void *copy_text(void *out, sipcheck_text text) {
    if (text.size > 0) {
        memcpy(out, text.data, text.size);
    }
    return (char *)out + text.size;
}

#endif
