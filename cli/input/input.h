/* The kinds of input. To add one, write its two functions and give it a row in input.c. */
#ifndef CLI_INPUT_INPUT_H
#define CLI_INPUT_INPUT_H

#include "input/common/reader.h"

typedef struct input_kind {
    const char *name; /* For --input. */
    /* Tells by peeking, as little as it can, whether `read` should get this input. NULL for a kind
     * that must be asked for. Claim a related format too, if `read` can say how to convert it. */
    bool (*detect)(byte_source *source);
    input_reader *read;
} input_kind;

/* By index from 0; NULL past the last. */
const input_kind *input_kind_at(size_t index);
/* NULL if there is none, as for "auto". */
const input_kind *input_kind_named(const char *name);

/* Reads all of `source` as `kind`, or for NULL as the first kind that detects it. */
void input_read(const input_kind *kind, byte_source *source, const input_options *options,
                sink *to);

/* Says why `source` ended early, if it did. input_read does that itself. */
void input_report_trouble(const byte_source *source, sink *to);

#endif
