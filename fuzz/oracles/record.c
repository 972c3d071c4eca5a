#include "fuzz/oracles/record.h"

#include <inttypes.h>
#include <stdlib.h>

typedef struct observation {
    const char *what;
    uint64_t number;
} observation;

void record_number(record *to, const char *what, uint64_t number) {
    if (to->is_unread) {
        return;
    }
    if (to->count == to->capacity) {
        to->capacity = 4 * to->capacity + 256;
        to->items = reallocate(to->items, to->capacity * sizeof *to->items);
    }
    to->items[to->count++] = (observation){what, number};
}

void record_bytes(record *to, const char *what, sipcheck_text bytes) {
    record_number(to, what, hash_of(bytes));
}

void record_span(record *to, const char *what, sipcheck_text part, sipcheck_text whole) {
    REQUIRE(lies_in(part, whole), "%s lies outside what holds it", what);
    record_number(to, what,
                  part.data != NULL ? (uint64_t)(part.data - whole.data) << 32 | part.size
                                    : UINT64_MAX);
}

void record_all(record *to, const record *more) {
    for (size_t i = 0; i < more->count; i++) {
        record_number(to, more->items[i].what, more->items[i].number);
    }
}

void require_same(const record *first, record *second, const char *how) {
    static const observation end = {"the end", 0};
    for (size_t i = 0; i < first->count || i < second->count; i++) {
        const observation a = i < first->count ? first->items[i] : end;
        const observation b = i < second->count ? second->items[i] : end;
        REQUIRE(a.what == b.what && a.number == b.number,
                "%s: observation %zu is %s %#" PRIx64 ", but was %s %#" PRIx64, how, i, b.what,
                b.number, a.what, a.number);
    }
    record_free(second);
}

void record_free(record *list) {
    free(list->items);
    *list = (record){0};
}
