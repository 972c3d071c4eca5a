/* All that the command line asks for. */
#ifndef CLI_COMMAND_COMMON_SETTINGS_H
#define CLI_COMMAND_COMMON_SETTINGS_H

#include "check/checker.h"
#include "input/input.h"

typedef struct settings settings;

/* What the program is to do, such as to check the files or to print the help. */
typedef exit_status action(const settings *asked);

struct settings {
    action *act;
    const char *explained_rule;
    char *const *paths;
    size_t path_count;
    const input_kind *input; /* NULL to tell by content. */
    bool merges;
    const char *output_path; /* Of an export. */
    check_settings check;
    bool wants_rue; /* This or `rue_config` opens `check.rue`. */
    const char *rue_config;
    const char *credentials, *stir_certs, *stir_ca; /* Paths. */
    char *advertisement; /* Owns the bytes of the one in `check.input_options`. */
};

#endif
