/* Writes to a caller's buffer, and counts on past its end so as to tell the size that is needed. */
#ifndef SIPCHECK_BASE_OUTPUT_H
#define SIPCHECK_BASE_OUTPUT_H

#include <sipcheck/base.h>

#include <string.h>

typedef struct text_output {
    char *bytes;
    size_t capacity;
    size_t *size;
} text_output;

static inline text_output output_to(char *bytes, size_t capacity, size_t *size) {
    *size = 0;
    return (text_output){bytes, capacity, size};
}

static inline void output_byte(const text_output *to, char byte) {
    if (*to->size < to->capacity) {
        to->bytes[*to->size] = byte;
    }
    ++*to->size;
}

static inline void output_text(const text_output *to, sipcheck_text text) {
    if (text.size > 0 && *to->size <= to->capacity && text.size <= to->capacity - *to->size) {
        memcpy(to->bytes + *to->size, text.data, text.size);
    }
    *to->size += text.size;
}

static inline sipcheck_result output_result(const text_output *to) {
    return *to->size <= to->capacity ? SIPCHECK_OK : SIPCHECK_NO_SPACE;
}

#endif
