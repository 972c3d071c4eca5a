/* What every reader is given: a source, the options and a sink. */
#ifndef CLI_INPUT_COMMON_READER_H
#define CLI_INPUT_COMMON_READER_H

#include "source/sink.h"
#include "source/source.h"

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

typedef void input_reader(byte_source *source, const input_options *options, sink *to);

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

#endif
