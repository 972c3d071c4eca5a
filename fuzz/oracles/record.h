/* A list of what a run observed, to be compared with that of another run on the same input. */
#ifndef FUZZ_ORACLES_RECORD_H
#define FUZZ_ORACLES_RECORD_H

#include "fuzz/oracles/oracle.h"

/* Start from zero. */
typedef struct record {
    struct observation *items;
    size_t count, capacity;
    bool is_unread; /* Nothing will be compared with it, so it keeps nothing. */
} record;

/* Every `what` is static. */
void record_number(record *to, const char *what, uint64_t number);
/* By its content. */
void record_bytes(record *to, const char *what, sipcheck_text bytes);
/* By its place in `whole`, where it must lie. */
void record_span(record *to, const char *what, sipcheck_text part, sipcheck_text whole);
void record_all(record *to, const record *more);

/* Fails at the first difference, naming the second run by `how`. Then it frees that run's list. */
void require_same(const record *first, record *second, const char *how);
void record_free(record *list);

#endif
