/* The options that shape the report. */
#include "command/options/groups.h"

#include "report/report.h"

#include <stdlib.h>
#include <unistd.h>

static const char *format_choice(size_t index) {
    return report_format_at(index) != NULL ? report_format_at(index)->name : NULL;
}

static bool set_format(settings *asked, const option_row *row, const char *value) {
    size_t index = 0;
    const bool is_found = find_choice(row, value, &index);
    asked->check.format = report_format_at(index);
    return is_found;
}

static const char *colour_choice(size_t index) {
    static const char *const names[] = {"auto", "always", "never", NULL};
    return names[index];
}

bool suits_colour(void) {
    const char *no_colour = getenv("NO_COLOR");
    const char *terminal = getenv("TERM");
    return isatty(STDOUT_FILENO) && (no_colour == NULL || no_colour[0] == '\0') &&
           (terminal == NULL || strcmp(terminal, "dumb") != 0);
}

static bool set_colour(settings *asked, const option_row *row, const char *value) {
    size_t index = 0;
    const bool is_found = find_choice(row, value, &index);
    asked->check.report_options.is_coloured = index == 0 ? suits_colour() : index == 1;
    return is_found;
}

static const option_row rows[] = {
    {"format", "FORMAT", "default text", set_format, .choice = format_choice},
    {"messages", NULL, "also report each message", set_flag,
     MEMBER(check.report_options.lists_messages)},
    {"calls", NULL, "also report each call, with its outcome", set_flag,
     MEMBER(check.report_options.lists_calls)},
    {"all", NULL, "show every finding, copies and cosmetic ones too", set_flag,
     MEMBER(check.report_options.shows_all)},
    {"show-secrets", NULL, "do not mask digest responses, tokens and keys", set_flag,
     MEMBER(check.report_options.shows_secrets)},
    {"color", "WHEN", "default auto: on a terminal, unless NO_COLOR is set", set_colour,
     .choice = colour_choice},
};

const option_group report_group = {"Report", rows, COUNT_OF(rows)};
