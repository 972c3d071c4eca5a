#include "command/subcommands.h"

const subcommand subcommands[] = {
    {0},
};
