/* All that the command line asks for. */
#ifndef CLI_COMMAND_SETTINGS_H
#define CLI_COMMAND_SETTINGS_H

#include "check/filter.h"
#include "input/input.h"
#include "report/report.h"

#include <sipcheck/rue.h>

typedef struct settings settings;

/* What the program is to do, such as to check the files or to print the help. */
typedef exit_status action(const settings *asked);

struct settings {
    action *act;
    const char *explained_rule;
    char *const *paths;
    size_t path_count;
    const input_kind *input; /* NULL to tell by content. */
    input_options input_options;
    const report_format *format;
    report_options report_options;
    message_filter filter;
    char **ignored; /* Globs. */
    size_t ignored_count;
    bool wants_rue;
    const char *rue_config;
    sipcheck_rue *rue;   /* NULL unless one of those two asks for it. */
    char *advertisement; /* Owns the bytes of the one in `input_options`. */
};

#endif
