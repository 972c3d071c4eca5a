#include "base/bytes.h"

#include <string.h>

void bytes_add(byte_string *bytes, sipcheck_text text) {
    if (text.size == 0) {
        return;
    }
    if (text.size > bytes->capacity - bytes->size) {
        bytes->capacity = larger(bytes->size + text.size, 2 * bytes->capacity);
        bytes->data = reallocate(bytes->data, bytes->capacity);
    }
    memcpy(bytes->data + bytes->size, text.data, text.size);
    bytes->size += text.size;
}
