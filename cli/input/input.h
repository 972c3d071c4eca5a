/* The kinds of input. To add one, write its two functions and give it a row in input.c. */
#ifndef CLI_INPUT_INPUT_H
#define CLI_INPUT_INPUT_H

#include "input/sink.h"
#include "input/source.h"

/* The options that inputs act on. All zero is valid, and means the defaults. */
typedef struct input_options {
    size_t max_size;         /* Of one message; 0 means SIPCHECK_DEFAULT_MAX_SIZE. */
    size_t max_memory;       /* For the flows of a capture; 0 means CAPTURE_DEFAULT_MAX_MEMORY. */
    size_t max_headers;      /* 0 means SIPCHECK_DEFAULT_MAX_HEADERS. */
    struct key_file *keylog; /* What --keylog names. */
    const char *interface;   /* -i NAME */
    const char *bpf;         /* --bpf FILTER */
    sipcheck_text advertisement; /* What --advertisement names, for proposals to fit. */
} input_options;

typedef struct input_kind {
    const char *name; /* For --input. */
    /* Tells by peeking, as little as it can, whether `read` should get this input. NULL for a kind
     * that must be asked for. Claim a related format too, if `read` can say how to convert it. */
    bool (*detect)(byte_source *source);
    void (*read)(byte_source *source, const input_options *options, sink *to);
} input_kind;

static inline size_t input_max_size(const input_options *options) {
    return options->max_size != 0 ? options->max_size : SIPCHECK_DEFAULT_MAX_SIZE;
}

static inline size_t input_max_headers(const input_options *options) {
    return options->max_headers != 0 ? options->max_headers : SIPCHECK_DEFAULT_MAX_HEADERS;
}

/* Rules that any input may meet. */
enum {
    INPUT_MESSAGE_CUT,
    INPUT_COMPRESSION_DAMAGED,
    INPUT_STREAM_PASSED_OVER
};
extern const rule_table input_rules;

/* By index from 0; NULL past the last. */
const input_kind *input_kind_at(size_t index);
/* NULL if there is none, as for "auto". */
const input_kind *input_kind_named(const char *name);

/* Reads all of `source` as `kind`, or for NULL as the first kind that detects it. */
void input_read(const input_kind *kind, byte_source *source, const input_options *options,
                sink *to);

#endif
