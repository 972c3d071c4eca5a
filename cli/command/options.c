/* The table of options, which drives both parsing and --help. */
#include "command/options.h"

#include "base/view.h"
#include "check/profile.h"
#include "command/complain.h"
#include "command/ignore.h"
#include "command/rule_list.h"
#include "command/subcommands.h"
#include "command/words.h"
#include "documents/documents.h"
#include "run/run.h"
#include "tls/secrets.h"

#include <sipcheck/ripp.h>

#include <stdlib.h>
#include <unistd.h>

#define HELP_COLUMN 30
#define HELP_WIDTH 88
#define MAX_MESSAGE_SIZE ((uint64_t)256 << 20)
#define MAX_MEMORY ((uint64_t)1 << (sizeof(size_t) > 4 ? 40 : 31))
#define MAX_HEADERS ((uint64_t)1 << 20)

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

static void *member_of(settings *asked, const option_row *row) {
    return (char *)asked + row->member;
}

static bool set_flag(settings *asked, const option_row *row, const char *value) {
    (void)value;
    *(bool *)member_of(asked, row) = true;
    return true;
}

static bool set_string(settings *asked, const option_row *row, const char *value) {
    *(const char **)member_of(asked, row) = value;
    return true;
}

static bool set_size(settings *asked, const option_row *row, const char *value) {
    static const char units[] = "KMG";
    sipcheck_text rest = sipcheck_text_of(value);
    uint64_t size = 0;
    const bool is_number = view_take_number(&rest, &size);
    const char *unit = rest.size == 1 ? strchr(units, rest.data[0] & ~0x20) : NULL;
    const unsigned shift = unit != NULL && *unit != '\0' ? 10 * (unsigned)(unit - units + 1) : 0;
    if (!is_number || (rest.size > 0 && shift == 0) || size == 0 || size > row->most >> shift) {
        return complain("--%s takes a number from 1 to %lluM, which may end in K, M or G; not '%s'",
                        row->name, (unsigned long long)(row->most >> 20), value);
    }
    *(size_t *)member_of(asked, row) = (size_t)(size << shift);
    return true;
}

static void join_choices(const option_row *row, byte_string *joined) {
    for (size_t i = 0; row->choice(i) != NULL; i++) {
        bytes_add_string(joined, i > 0 ? "|" : "");
        bytes_add_string(joined, row->choice(i));
    }
}

static bool find_choice(const option_row *row, const char *value, size_t *index) {
    for (*index = 0; row->choice(*index) != NULL; ++*index) {
        if (strcmp(row->choice(*index), value) == 0) {
            return true;
        }
    }
    byte_string choices = {0};
    join_choices(row, &choices);
    complain("--%s takes %.*s, not '%s'", row->name, (int)choices.size, bytes_view(&choices).data,
             value);
    free(choices.data);
    return false;
}

static const char *input_choice(size_t index) {
    if (index == 0) {
        return "auto";
    }
    return input_kind_at(index - 1) != NULL ? input_kind_at(index - 1)->name : NULL;
}

static bool set_input(settings *asked, const option_row *row, const char *value) {
    asked->input = input_kind_named(value);
    return find_choice(row, value, &(size_t){0});
}

static const char *format_choice(size_t index) {
    return report_format_at(index) != NULL ? report_format_at(index)->name : NULL;
}

static bool set_format(settings *asked, const option_row *row, const char *value) {
    size_t index = 0;
    const bool is_found = find_choice(row, value, &index);
    asked->format = report_format_at(index);
    return is_found;
}

static const char *fail_on_choice(size_t index) {
    static const char *const names[] = {"error", "warning", "note", "never", NULL};
    return names[index];
}

static bool set_fail_on(settings *asked, const option_row *row, const char *value) {
    size_t index = 0;
    const bool is_found = find_choice(row, value, &index);
    asked->report_options.fail_on =
        index < SEVERITY_COUNT ? SIPCHECK_SEVERITY_ERROR - (unsigned)index : SEVERITY_NEVER;
    return is_found;
}

static const char *colour_choice(size_t index) {
    static const char *const names[] = {"auto", "always", "never", NULL};
    return names[index];
}

static bool suits_colour(void) {
    const char *no_colour = getenv("NO_COLOR");
    const char *terminal = getenv("TERM");
    return isatty(STDOUT_FILENO) && (no_colour == NULL || no_colour[0] == '\0') &&
           (terminal == NULL || strcmp(terminal, "dumb") != 0);
}

static bool set_colour(settings *asked, const option_row *row, const char *value) {
    size_t index = 0;
    const bool is_found = find_choice(row, value, &index);
    asked->report_options.is_coloured = index == 0 ? suits_colour() : index == 1;
    return is_found;
}

static const char *profile_choice(size_t index) {
    return index == 0 ? "rue" : NULL;
}

static bool set_profile(settings *asked, const option_row *row, const char *value) {
    asked->wants_rue = find_choice(row, value, &(size_t){0});
    return asked->wants_rue;
}

static bool set_advertisement(settings *asked, const option_row *row, const char *value) {
    (void)row;
    sipcheck_text *text = &asked->input_options.advertisement;
    free(asked->advertisement);
    text->data = asked->advertisement = document_load(value, &text->size);
    return text->data != NULL &&
           (sipcheck_ripp_check_media(*text, NULL, NULL) == 0 ||
            complain("%s: it has errors, which --input ripp-advertisement shows", value));
}

static bool set_keylog(settings *asked, const option_row *row, const char *value) {
    (void)row;
    return key_file_open(&asked->input_options.keylog, value);
}

static bool set_ignore(settings *asked, const option_row *row, const char *value) {
    (void)row;
    return ignore_list(asked, value);
}

static bool set_ignore_file(settings *asked, const option_row *row, const char *value) {
    (void)row;
    return ignore_file(asked, value);
}

static bool set_filter(settings *asked, const option_row *row, const char *value) {
    sipcheck_text rest = sipcheck_text_of(value);
    /* Faulty Call-IDs have commas in them, and those are the ones that get looked for. */
    const char separator = row->filter == FILTER_CALL_ID ? '\0' : ',';
    do {
        const sipcheck_text term = view_trim(view_take_until(&rest, separator));
        if (!filter_add(&asked->filter, row->filter, term)) {
            return complain("--%s takes %s, not '%.*s'", row->name, row->argument,
                            SIPCHECK_PRINTF_ARGS(term));
        }
    } while (rest.size > 0);
    return true;
}

static bool set_action(settings *asked, const option_row *row, const char *value) {
    asked->act = row->act;
    return value == NULL || set_string(asked, row, value);
}

static exit_status print_help(const settings *asked);

static exit_status print_version(const settings *asked) {
    fprintf(asked->report_options.out, "sipcheck %s (%s kernel)\n", sipcheck_version(),
            sipcheck_kernel_name());
    return EXIT_PASSED;
}

/* A row with no name is a heading. */
static const option_row rows[] = {
    {.help = "Input"},
    {"input", "KIND", "how to read each file; default auto, by content", set_input,
     .choice = input_choice},
    {"interface", "NAME", "capture live until Ctrl-C, instead of reading files", set_string,
     MEMBER(input_options.interface), .letter = 'i'},
    {"bpf", "FILTER", "with -i, capture only what this filter passes", set_string,
     MEMBER(input_options.bpf)},
    {"keylog", "FILE", "decrypt TLS with this key log; may be repeated", .set = set_keylog},
    {"max-size", "SIZE", "the limit on one message; default 1M", set_size,
     MEMBER(input_options.max_size), MAX_MESSAGE_SIZE},
    {"max-headers", "COUNT", "the limit on its header lines; default 1024", set_size,
     MEMBER(input_options.max_headers), MAX_HEADERS},
    {"max-memory", "SIZE", "the limit on the flows of a capture; default 64M", set_size,
     MEMBER(input_options.max_memory), MAX_MEMORY},

    {.help = "Checks"},
    {"fail-on", "LEVEL", "the severity that makes the exit status 1; default error", set_fail_on,
     .choice = fail_on_choice},
    {"ignore", "RULE[,RULE...]", "leave these rules out; globs allowed", .set = set_ignore},
    {"ignore-file", "FILE", "the same from a file, where # starts a comment",
     .set = set_ignore_file},
    {"profile", "NAME", "add the rules for Relay User Equipment (RFC 9248)", set_profile,
     .choice = profile_choice},
    {"rue-config", "FILE", "the same, and hold the device to this RueConfig", set_string,
     MEMBER(rue_config)},
    {"advertisement", "FILE", "read RIPP proposals, which must fit this advertisement",
     .set = set_advertisement},
    {"call-id", "ID", "check only this call; may be repeated", set_filter,
     .filter = FILTER_CALL_ID},
    {"method", "NAME[,NAME...]", "check only these requests and their responses", set_filter,
     .filter = FILTER_METHOD},
    {"address", "IP[:PORT][/BITS]", "check only what is from or to here; may be repeated",
     set_filter, .filter = FILTER_ADDRESS},

    {.help = "Report"},
    {"format", "FORMAT", "default text", set_format, .choice = format_choice},
    {"messages", NULL, "also report each message", set_flag, MEMBER(report_options.lists_messages)},
    {"all", NULL, "show every finding, not the first few of each rule", set_flag,
     MEMBER(report_options.shows_all)},
    {"show-secrets", NULL, "do not mask digest responses, tokens and keys", set_flag,
     MEMBER(report_options.shows_secrets)},
    {"color", "WHEN", "default auto: on a terminal, unless NO_COLOR is set", set_colour,
     .choice = colour_choice},

    {.help = "Information"},
    {"list-rules", NULL, "name every rule", set_action, .act = list_rules},
    {"explain", "RULE", "say what a rule asks for; globs allowed", set_action,
     MEMBER(explained_rule), .act = explain_rule},
    {"help", NULL, "print this", set_action, .act = print_help, .letter = 'h'},
    {"version", NULL, "print the version", set_action, .act = print_version},
};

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

static exit_status print_help(const settings *asked) {
    FILE *out = asked->report_options.out;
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
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        if (rows[i].name == NULL) {
            fprintf(out, "\n%s:\n", rows[i].help);
        } else {
            put_help_row(out, &rows[i]);
        }
    }
    fputs("\nExit status: 0 passed; 1 a finding at or above --fail-on; 2 wrong usage, an input\n"
          "that could not be read or a report that could not be written; 3 no SIP found.\n",
          out);
    return EXIT_PASSED;
}

static int code_of(size_t index) {
    return rows[index].letter != '\0' ? rows[index].letter : WORDS_FIRST_LONG_CODE + (int)index;
}

static const option_row *row_of(int code) {
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        if (code_of(i) == code) {
            return &rows[i];
        }
    }
    return NULL;
}

static bool parse_words(int argc, char **argv, settings *asked) {
    struct option long_options[COUNT_OF(rows) + 1] = {{0}};
    char letters[2 * COUNT_OF(rows) + 2] = ":";
    for (size_t i = 0, count = 0, size = 1; i < COUNT_OF(rows); i++) {
        const bool has_argument = rows[i].argument != NULL;
        if (rows[i].name != NULL) {
            long_options[count++] = (struct option){rows[i].name, has_argument, NULL, code_of(i)};
        }
        if (rows[i].letter != '\0') {
            letters[size++] = rows[i].letter;
            letters[size] = has_argument ? ':' : '\0';
            size += has_argument;
        }
    }
    for (int code; (code = words_next_option(argc, argv, letters, long_options)) != WORDS_END;) {
        const option_row *row = row_of(code);
        if (row == NULL || !row->set(asked, row, row->argument != NULL ? optarg : NULL)) {
            return false;
        }
    }
    asked->paths = argv + optind;
    asked->path_count = (size_t)(argc - optind);
    return true;
}

static bool is_coherent(const settings *asked) {
    const input_options *input = &asked->input_options;
    if (input->interface == NULL && asked->path_count == 0) {
        return complain("name a file to check, or - for standard input; --help tells more");
    }
    if (input->interface != NULL && asked->path_count > 0) {
        return complain("-i reads no files, such as '%s'; give a capture filter with --bpf",
                        asked->paths[0]);
    }
    if (input->interface == NULL && input->bpf != NULL) {
        return complain("--bpf needs -i; for files, use --address");
    }
    if (input->interface != NULL && asked->input != NULL &&
        asked->input != input_kind_named("capture")) {
        return complain("-i reads packets, not --input %s", asked->input->name);
    }
    return true;
}

static bool open_profiles(settings *asked) {
    if (asked->advertisement != NULL && asked->input == NULL) {
        asked->input = input_kind_named("ripp-proposal");
    }
    if (!asked->wants_rue && asked->rue_config == NULL) {
        return true;
    }
    asked->rue = profile_open(asked->rue_config);
    return asked->rue != NULL;
}

bool options_parse(int argc, char **argv, settings *asked) {
    *asked = (settings){
        .act = run_checks,
        .format = report_format_at(0),
        .report_options = {stdout, SIPCHECK_SEVERITY_ERROR, .is_coloured = suits_colour()},
    };
    return parse_words(argc, argv, asked) &&
           (asked->act != run_checks || (is_coherent(asked) && open_profiles(asked)));
}

void options_free(settings *asked) {
    for (size_t i = 0; i < asked->ignored_count; i++) {
        free(asked->ignored[i]);
    }
    free((void *)asked->ignored);
    free(asked->filter.terms);
    free(asked->advertisement);
    sipcheck_rue_free(asked->rue);
    key_file_close(asked->input_options.keylog);
}
