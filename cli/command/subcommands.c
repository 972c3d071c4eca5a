#include "command/subcommands.h"

#include "sip3/sip3.h"

const subcommand subcommands[] = {
    {"encode", ENCODE_USAGE, encode_main},
    {"decode", DECODE_USAGE, decode_main},
    {0},
};
