/* One option, as both parsing and --help see it. */
#ifndef CLI_COMMAND_OPTIONS_ROW_H
#define CLI_COMMAND_OPTIONS_ROW_H

#include "base/bytes.h"
#include "command/common/settings.h"

typedef struct option_row option_row;
struct option_row {
    const char *name;
    const char *argument; /* Its name in the help, or NULL for a flag. */
    const char *help;
    /* Complains and returns false if `value` will not do. */
    bool (*set)(settings *asked, const option_row *row, const char *value);
    /* What `set` needs to know. */
    size_t member;
    uint64_t most;
    const char *(*choice)(size_t index); /* NULL past the last. */
    action *act;
    filter_kind filter;
    char letter;
};

#define MEMBER(name) .member = offsetof(settings, name)

/* The options under one heading of the help. */
typedef struct option_group {
    const char *heading;
    const option_row *rows;
    size_t count;
} option_group;

/* These set the row's MEMBER: a bool, a string, or a size_t of at most `most`. */
bool set_flag(settings *asked, const option_row *row, const char *value);
bool set_string(settings *asked, const option_row *row, const char *value);
bool set_size(settings *asked, const option_row *row, const char *value);

/* Adds the row's choices to `joined`, with bars between them. */
void join_choices(const option_row *row, byte_string *joined);
/* Complains and returns false if `value` is none of the row's choices. */
bool find_choice(const option_row *row, const char *value, size_t *index);

#endif
