/* The answer to "do these bytes start such and such?", when more may yet come. */
#ifndef CLI_INPUT_START_PROBE_H
#define CLI_INPUT_START_PROBE_H

typedef enum probe_result {
    PROBE_NO,
    PROBE_MAYBE, /* Ask again with more bytes. Taken as PROBE_NO beyond PROBE_MAX_SIZE. */
    PROBE_YES
} probe_result;

#define PROBE_MAX_SIZE 8192

#endif
