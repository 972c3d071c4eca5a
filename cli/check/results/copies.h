/* Tells where a fault began. It is asked only about findings, so valid traffic pays nothing. */
#ifndef CLI_CHECK_RESULTS_COPIES_H
#define CLI_CHECK_RESULTS_COPIES_H

#include "check/results/tally.h"

/* Where faulty bytes were first seen. */
typedef struct original {
    uint64_t key, number, fault_key;
    sender_count *sender; /* NULL for a note. */
} original;

/* The latest 65,536 or so. Start from zero, and free `slots`. */
typedef struct copy_table {
    original *slots;
    /* Worked out once for each message, however many findings it has. */
    uint64_t input, number, message_key;
} copy_table;

/* The entry for the finding's bytes in its call. Its `number` is 0 if they are new, and the caller
 * fills it in. NULL if the finding cannot be a copy. */
original *copies_find(copy_table *table, const subject *about, const sipcheck_finding *finding);

/* The same for each time that one sender makes one slip. */
uint64_t fault_key_of(const subject *about, const sipcheck_finding *finding);

#endif
