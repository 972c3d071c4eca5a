/* A log that can pause. Its reader hands messages on from deep inside and cannot return in
 * between, so it runs on a thread of its own, but never at the same time as its caller. */
#ifndef CLI_INPUT_MERGE_LOG_H
#define CLI_INPUT_MERGE_LOG_H

#include "input/capture/file/file.h"
#include "input/input.h"

typedef struct paused_log paused_log;

/* The arguments of input_read, and `origin.file`. NULL, with errno, if there can be no thread. */
paused_log *log_open(const input_kind *kind, byte_source *source, const input_options *options,
                     sink *to, uint32_t file);

/* Hands on the messages up to `until`. True if there are more, the first of them at `*next`. */
bool log_read(paused_log *log, moment until, moment *next);

/* Drops what is left. */
void log_close(paused_log *log);

#endif
