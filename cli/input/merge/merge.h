/* Reads several files as one input, in order of time. */
#ifndef CLI_INPUT_MERGE_MERGE_H
#define CLI_INPUT_MERGE_MERGE_H

#include "input/input.h"

#define MERGE_MAX_FILES 1000000

typedef struct merge merge;

typedef enum merge_fitness {
    MERGE_ADDED,
    MERGE_NO_TIMES,   /* It has messages, but no times to order them by. */
    MERGE_NO_MESSAGES /* Or it cannot be read. */
} merge_fitness;

/* `kind` is NULL to tell by content. `options` must outlive the result. */
merge *merge_new(const input_kind *kind, const input_options *options);

/* Looks for the file's first time. What is added is numbered from 1, for `origin.file`, and its
 * `path` must outlive the merge. What is not added is left for the caller to read by itself. */
merge_fitness merge_add(merge *self, const char *path);

/* `take_turn` is told whenever another file is read from, and with a NULL source before that is
 * closed. A failure, or a finding with no origin, is that file's. */
typedef void merge_turn(sink *to, uint32_t file, const byte_source *source);
void merge_read(merge *self, merge_turn *take_turn, sink *to);

void merge_free(merge *self);

#endif
