#include "command/help.h"

#include "base/view.h"
#include "command/subcommands.h"

#include <stdlib.h>

#define HELP_COLUMN 30
#define HELP_WIDTH 88

static void put_help_row(FILE *out, const option_row *row) {
    byte_string usage = {0};
    if (row->letter != '\0') {
        bytes_add_string(&usage, (char[]){'-', row->letter, ',', ' ', '\0'});
    }
    bytes_add_string(&usage, "--");
    bytes_add_string(&usage, row->name);
    bytes_add_string(&usage, row->argument != NULL ? " " : "");
    if (row->choice != NULL) {
        join_choices(row, &usage);
    } else if (row->argument != NULL) {
        bytes_add_string(&usage, row->argument);
    }
    int column = fprintf(out, "  ");
    for (sipcheck_text rest = bytes_view(&usage); rest.size > 0;) {
        const sipcheck_text choice = view_first(rest, view_find(rest, "|") + 1);
        rest = view_from(rest, choice.size);
        if ((size_t)column + choice.size > HELP_WIDTH) {
            column = fprintf(out, "\n%10s", "") - 1;
        }
        column += fprintf(out, "%.*s", SIPCHECK_PRINTF_ARGS(choice));
    }
    if (column >= HELP_COLUMN) {
        fputc('\n', out);
        column = 0;
    }
    fprintf(out, "%*s%s\n", HELP_COLUMN - column, "", row->help);
    free(usage.data);
}

void help_write_groups(FILE *out, const option_group *const *groups, size_t count) {
    for (size_t i = 0; i < count; i++) {
        fprintf(out, "\n%s:\n", groups[i]->heading);
        for (size_t row = 0; row < groups[i]->count; row++) {
            put_help_row(out, &groups[i]->rows[row]);
        }
    }
}

void help_write(FILE *out, const option_group *const *groups, size_t count) {
    fputs("Usage: sipcheck [options] FILE...\n"
          "       sipcheck [options] -i INTERFACE\n",
          out);
    for (const subcommand *command = subcommands; command->name != NULL; command++) {
        fprintf(out, "       sipcheck %s %s\n", command->name, command->usage);
    }
    fputs(
        "\nChecks the SIP messages in captures, logs, pastes and raw files, plain, gzip or zstd.\n"
        "\"-\" is standard input; a directory is read recursively.\n",
        out);
    help_write_groups(out, groups, count);
    fputs("\nExit status: 0 passed; 1 a finding at or above --fail-on; 2 wrong usage, an input\n"
          "that could not be read or a report that could not be written; 3 no SIP found.\n",
          out);
}
