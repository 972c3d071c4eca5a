#include "fuzz/oracles/oracle.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

void (*oracle_on_failure)(const char *sentence);

bool is_thorough = true;

void oracle_fail(const char *file, int line, const char *format, ...) {
    char sentence[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(sentence, sizeof sentence, format, arguments);
    va_end(arguments);
    if (oracle_on_failure != NULL) {
        oracle_on_failure(sentence);
    }
    fprintf(stderr, "%s:%d: oracle failed: ", file, line);
    print_escaped(stderr, sipcheck_text_of(sentence));
    fputc('\n', stderr);
    abort();
}

void print_escaped(FILE *to, sipcheck_text text) {
    static const char *const escapes[] = {
        ['\t'] = "\\t", ['\n'] = "\\n", ['\r'] = "\\r", ['\\'] = "\\\\"};
    for (size_t i = 0; i < text.size; i++) {
        const unsigned char byte = (unsigned char)text.data[i];
        if (byte < COUNT_OF(escapes) && escapes[byte] != NULL) {
            fputs(escapes[byte], to);
        } else {
            fprintf(to, byte >= ' ' && byte <= '~' ? "%c" : "\\x%02X", byte);
        }
    }
}

char *exact_copy(sipcheck_text text) {
    char *copy = reallocate(NULL, text.size);
    return text.size > 0 ? memcpy(copy, text.data, text.size) : copy;
}

bool lies_in(sipcheck_text part, sipcheck_text whole) {
    const uintptr_t offset = (uintptr_t)part.data - (uintptr_t)whole.data;
    return part.data == NULL ? part.size == 0
                             : offset <= whole.size && part.size <= whole.size - offset;
}

uint64_t hash_of(sipcheck_text text) {
    return XXH64(text.data != NULL ? text.data : "", text.size, 0);
}
