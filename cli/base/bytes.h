/* A growing string of bytes. Start from zero, and free `data`. */
#ifndef CLI_BASE_BYTES_H
#define CLI_BASE_BYTES_H

#include "base/common.h"

typedef struct byte_string {
    char *data;
    size_t size, capacity;
} byte_string;

void bytes_add(byte_string *bytes, sipcheck_text text);

static inline void bytes_add_string(byte_string *bytes, const char *string) {
    bytes_add(bytes, sipcheck_text_of(string));
}

static inline sipcheck_text bytes_view(const byte_string *bytes) {
    return (sipcheck_text){bytes->data != NULL ? bytes->data : "", bytes->size};
}

#endif
