#include "command/subcommands.h"

#include "command/export.h"
#include "command/generate/generate.h"
#include "command/ripp/ripp.h"
#include "command/sip3/sip3.h"

const subcommand subcommands[] = {
    {"export", EXPORT_USAGE, export_main},       {"encode", ENCODE_USAGE, encode_main},
    {"decode", DECODE_USAGE, decode_main},       {"ripp", RIPP_USAGE, ripp_main},
    {"generate", GENERATE_USAGE, generate_main}, {0},
};
