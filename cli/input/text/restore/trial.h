/* Asks the library what it makes of one line, so that a repair can be held to the grammar. */
#ifndef CLI_INPUT_TEXT_RESTORE_TRIAL_H
#define CLI_INPUT_TEXT_RESTORE_TRIAL_H

#include "input/text/restore/restoration.h"

#define MAX_TRIALS 1024
#define TRIAL_NO_ERROR SIZE_MAX

typedef struct verdict {
    size_t error; /* The offset of the first in `work->bytes`, or TRIAL_NO_ERROR. */
    size_t findings;
} verdict;

/* Judges the header that `work->bytes` has from `start` to its end, where no line end stands yet.
 * At 0 that is the start line. Past a limit on the work for one message, all is an error. */
verdict trial_of(restoration *work, size_t start);

static inline bool trials_are_spent(const restoration *work) {
    return work->trials >= MAX_TRIALS;
}

#endif
