/* A line on the terminal that shows how a long run is going. */
#ifndef CLI_COMMAND_RUN_PROGRESS_H
#define CLI_COMMAND_RUN_PROGRESS_H

#include "check/results/tally.h"
#include "source/source.h"

typedef struct progress {
    bool is_enabled, is_drawn;
    int64_t due; /* In milliseconds. */
    /* Of the input being read. */
    const char *file;
    const byte_source *source;
} progress;

/* It is enabled if standard error is a terminal. */
progress progress_start(void);

/* Draws the line anew if that is due. */
void progress_update(progress *line, const tally *counts);
void progress_clear(progress *line);

#endif
