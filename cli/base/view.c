#include "base/view.h"

#define MAX_DIGITS 18

/* memmem spends longer on its tables than this does on a line. */
size_t view_find_view(sipcheck_text text, sipcheck_text part) {
    for (size_t at = 0; at + part.size <= text.size; at++) {
        const char *first = memchr(text.data + at, part.data[0], text.size - at - part.size + 1);
        if (first == NULL) {
            break;
        }
        at = (size_t)(first - text.data);
        if (first[part.size - 1] == part.data[part.size - 1] &&
            memcmp(first, part.data, part.size) == 0) {
            return at;
        }
    }
    return text.size;
}

size_t view_count(sipcheck_text text, char byte) {
    size_t count = 0;
    const char *end = text.data + text.size;
    for (const char *at = text.data; (at = memchr(at, byte, (size_t)(end - at))) != NULL; at++) {
        count++;
    }
    return count;
}

bool view_take_number(sipcheck_text *text, uint64_t *number) {
    const size_t size = view_span(*text, is_digit);
    if (size == 0 || size > MAX_DIGITS) {
        return false;
    }
    *number = 0;
    for (size_t i = 0; i < size; i++) {
        *number = *number * 10 + (uint64_t)(text->data[i] - '0');
    }
    *text = view_from(*text, size);
    return true;
}

char *write_decimal(char *out, uint64_t number, size_t width) {
    size_t size = 1;
    for (uint64_t rest = number; rest >= 10; rest /= 10) {
        size++;
    }
    char *end = out + larger(size, width);
    for (char *at = end; at > out; number /= 10) {
        *--at = (char)('0' + number % 10);
    }
    return end;
}

sipcheck_text view_take_until(sipcheck_text *text, char separator) {
    const char *found = memchr(text->data, separator, text->size);
    const sipcheck_text taken = {text->data,
                                 found != NULL ? (size_t)(found - text->data) : text->size};
    *text = view_from(*text, taken.size + 1);
    return taken;
}

char *view_copy(sipcheck_text text) {
    char *copy = allocate(text.size + 1, 1);
    if (text.size > 0) {
        memcpy(copy, text.data, text.size);
    }
    return copy;
}
