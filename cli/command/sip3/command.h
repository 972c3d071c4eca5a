/* What `encode` and `decode` share: their arguments, their files, and telling of faults. */
#ifndef CLI_COMMAND_SIP3_COMMAND_H
#define CLI_COMMAND_SIP3_COMMAND_H

#include "command/common/words.h"
#include "input/input.h"

#include <stdio.h>

/* The first rows of each command's options. */
#define COMMAND_OPTIONS                                                                            \
    {"help", no_argument, NULL, 'h'}, {                                                            \
        "output", required_argument, NULL, 'o'                                                     \
    }

typedef struct command command;
struct command {
    sink sink; /* First, so that a sink is its command. The command sets `on_message`. */
    const char *usage, *help;
    const struct option *known;
    /* For the options of its own, if any. Complains and returns false if `value` will not do. */
    bool (*take_option)(command *self, int code, const char *value);

    const input_kind *input; /* NULL to tell by content. */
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
