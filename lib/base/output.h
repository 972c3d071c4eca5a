/* Writes to a caller's buffer, and counts on past its end so as to tell the size that is needed. */
#ifndef SIPCHECK_BASE_OUTPUT_H
#define SIPCHECK_BASE_OUTPUT_H

#include "base/ascii.h"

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
    if (text.data != NULL && text.size > 0 && *to->size <= to->capacity &&
        text.size <= to->capacity - *to->size) {
        memcpy(to->bytes + *to->size, text.data, text.size);
    }
    *to->size += text.size;
}

static inline sipcheck_result output_result(const text_output *to) {
    return *to->size <= to->capacity ? SIPCHECK_OK : SIPCHECK_NO_SPACE;
}

/* Only while the result is SIPCHECK_OK. */
static inline sipcheck_text output_so_far(const text_output *to) {
    return (sipcheck_text){to->bytes, *to->size};
}

/* Takes back what was written, and returns `result`. */
static inline sipcheck_result output_refused(const text_output *to, sipcheck_result result) {
    *to->size = 0;
    return result;
}

typedef struct decimal {
    char digits[10];
} decimal;

/* The view is into `storage`. */
static inline sipcheck_text decimal_text(decimal *storage, uint32_t number) {
    char *const end = storage->digits + sizeof storage->digits;
    char *at = end;
    do {
        *--at = (char)('0' + number % 10);
        number /= 10;
    } while (number > 0);
    return text_between(at, end);
}

static inline void output_number(const text_output *to, uint32_t number) {
    decimal digits;
    output_text(to, decimal_text(&digits, number));
}

#endif
