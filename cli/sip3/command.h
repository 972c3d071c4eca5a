/* What `encode` and `decode` share: their arguments, their files, and telling of faults. */
#ifndef CLI_SIP3_COMMAND_H
#define CLI_SIP3_COMMAND_H

#include "input/input.h"

#include <stdio.h>
#include <sys/stat.h>

typedef struct command command;
struct command {
    sink sink; /* First, so that a sink is its command. The command sets `on_message`. */
    const char *usage, *help;
    /* Opens no file. Returns NULL, or what is wrong. NULL if there are no options of its own. */
    const char *(*take_option)(command *self, const char *name, const char *value);
    void (*read)(command *self, byte_source *source);

    input_options options;
    const char *output_path; /* NULL if none was given. */
    char **paths;
    size_t path_count;

    FILE *out; /* NULL without `output_path`. */
    struct stat output;
    const char *file;
    uint64_t messages, file_messages, skipped;
    exit_status status;
};

/* Reads the arguments and opens the output. False if the command is to end now, with `status`. */
bool command_start(command *self, int argc, char **argv);
/* Reads each file, and each file under a directory. */
void command_run(command *self);
/* Closes the output, and returns the exit status. */
int command_finish(command *self);

/* Says on standard error that the current message is left out or incomplete. */
void command_fault(command *self, const origin *where, const char *what, const char *why);

#endif
