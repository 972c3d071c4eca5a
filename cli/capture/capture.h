/* The input kind for packet captures: files, pipes and live interfaces. */
#ifndef CLI_CAPTURE_CAPTURE_H
#define CLI_CAPTURE_CAPTURE_H

#include "input/input.h"

/* For the state of flows, unless input_options sets max_memory. */
#define CAPTURE_DEFAULT_MAX_MEMORY ((size_t)64 * 1024 * 1024)

bool capture_detect(byte_source *source);
void capture_read(byte_source *source, const input_options *options, sink *to);

/* Reads `options->interface` until sink_tick says to stop. */
void capture_live(const input_options *options, sink *to);

extern const rule_table capture_rules;

#endif
