/* getopt_long, with our complaints. It refuses abbreviations, which a later option would break. */
#ifndef CLI_COMMAND_COMMON_WORDS_H
#define CLI_COMMAND_COMMON_WORDS_H

#include <getopt.h>

enum {
    WORDS_WRONG = -2,
    WORDS_END = -1,
    WORDS_FIRST_LONG_CODE = 256 /* For options that have no letter. */
};

/* The next option's code, with its value in `optarg`. `letters` starts with a colon. */
int words_next_option(int argc, char **argv, const char *letters, const struct option *known);

#endif
