#include "bytes.h"

#include "base/ascii.h"

#include <stdlib.h>

sipcheck_text hex(const char *digits) {
    static char rooms[4][1024];
    static size_t turn;
    char *out = rooms[turn++ % COUNT_OF(rooms)];
    size_t size = 0;
    for (bool is_quoted = false; *digits != '\0'; digits++) {
        assert_true(size < sizeof rooms[0]);
        if (*digits == '\'') {
            is_quoted = !is_quoted;
        } else if (is_quoted) {
            out[size++] = *digits;
        } else if (*digits != ' ') {
            assert_true(ascii_hex_value(digits[0]) >= 0 && ascii_hex_value(digits[1]) >= 0);
            out[size++] = (char)(16 * ascii_hex_value(digits[0]) + ascii_hex_value(digits[1]));
            digits++;
        }
    }
    return (sipcheck_text){out, size};
}

void check_bytes(sipcheck_text actual, const char *digits, const char *file, int line) {
    if (!sipcheck_text_equal(actual, hex(digits))) {
        print_error("expected %s, found ", digits);
        for (size_t i = 0; i < actual.size; i++) {
            print_error("%02x", (uint8_t)actual.data[i]);
        }
        print_error("\n");
        _fail(file, line);
    }
}

typedef union block_head {
    size_t size;
    max_align_t alignment;
} block_head;

static void *reallocate(void *context, void *block, size_t size) {
    memory_meter *meter = context;
    if (++meter->calls == meter->failing_call) {
        return NULL;
    }
    block_head *old = block != NULL ? (block_head *)block - 1 : NULL;
    meter->in_use += size - (old != NULL ? old->size : 0);
    meter->peak = meter->in_use > meter->peak ? meter->in_use : meter->peak;
    block_head *head = realloc(old, sizeof *head + size);
    if (head == NULL) {
        abort();
    }
    head->size = size;
    return head + 1;
}

static void release(void *context, void *block) {
    block_head *head = (block_head *)block - 1;
    ((memory_meter *)context)->in_use -= head->size;
    free(head);
}

sipcheck_allocator metered_allocator(memory_meter *meter) {
    return (sipcheck_allocator){reallocate, release, meter};
}
