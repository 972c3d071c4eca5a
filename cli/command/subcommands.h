/* Commands other than checking: `sipcheck NAME ...`. To add one, give it a row in subcommands.c. */
#ifndef CLI_COMMAND_SUBCOMMANDS_H
#define CLI_COMMAND_SUBCOMMANDS_H

#include <stddef.h>

typedef struct subcommand {
    const char *name;
    const char *usage; /* What follows the name. */
    /* argv[0] is the name. Returns the exit status. */
    int (*run)(int argc, char **argv);
} subcommand;

/* Ends with a row of zeros. */
extern const subcommand subcommands[];

#endif
