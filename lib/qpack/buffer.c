#include "qpack/buffer.h"

void *sipcheck_allocate_zeroed(const sipcheck_allocator *allocator, size_t size) {
    void *block = allocator->reallocate(allocator->context, NULL, size);
    return block != NULL ? memset(block, 0, size) : NULL;
}

void sipcheck_release(const sipcheck_allocator *allocator, void *block) {
    if (block != NULL) {
        allocator->release(allocator->context, block);
    }
}

bool sipcheck_buffer_grow(byte_buffer *buffer, const sipcheck_allocator *allocator, size_t room) {
    if (room > SIZE_MAX / 2 - buffer->size) {
        return false;
    }
    const size_t capacity = buffer->size + room + buffer->capacity / 2 + 32;
    uint8_t *data = allocator->reallocate(allocator->context, buffer->data, capacity);
    if (data == NULL) {
        return false;
    }
    buffer->data = data;
    buffer->capacity = capacity;
    return true;
}

bool sipcheck_buffer_append(byte_buffer *buffer, const sipcheck_allocator *allocator,
                            const void *data, size_t size) {
    if (size == 0) {
        return true;
    }
    if (!buffer_reserve(buffer, allocator, size)) {
        return false;
    }
    memcpy(buffer->data + buffer->size, data, size);
    buffer->size += size;
    return true;
}
