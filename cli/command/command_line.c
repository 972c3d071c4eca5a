/* The table of option groups, which drives both parsing and --help. */
#include "command/command_line.h"

#include "base/complain.h"
#include "check/rules/profile.h"
#include "command/common/words.h"
#include "command/help.h"
#include "command/options/groups.h"
#include "command/run/rule_list.h"
#include "command/run/run.h"
#include "input/capture/tls/secrets.h"
#include "report/report.h"

#include <stdlib.h>

static bool set_action(settings *asked, const option_row *row, const char *value) {
    asked->act = row->act;
    return value == NULL || set_string(asked, row, value);
}

static exit_status print_help(const settings *asked);

static exit_status print_version(const settings *asked) {
    fprintf(asked->check.report_options.out, "sipcheck %s (%s kernel)\n", sipcheck_version(),
            sipcheck_kernel_name());
    return EXIT_PASSED;
}

static const option_row rows[] = {
    {"list-rules", NULL, "name every rule", set_action, .act = list_rules},
    {"explain", "RULE", "say what a rule asks for; globs allowed", set_action,
     MEMBER(explained_rule), .act = explain_rule},
    {"help", NULL, "print this", set_action, .act = print_help, .letter = 'h'},
    {"version", NULL, "print the version", set_action, .act = print_version},
};

static const option_group information_group = {"Information", rows, COUNT_OF(rows)};

/* In the order of the help. */
static const option_group *const groups[] = {&input_group, &checks_group, &report_group,
                                             &information_group};

static exit_status print_help(const settings *asked) {
    help_write(asked->check.report_options.out, groups, COUNT_OF(groups));
    return EXIT_PASSED;
}

/* By index from 0, through all groups; NULL past the last. */
static const option_row *row_at(option_groups known, size_t index) {
    for (size_t i = 0; i < known.count; i++) {
        if (index < known.list[i]->count) {
            return &known.list[i]->rows[index];
        }
        index -= known.list[i]->count;
    }
    return NULL;
}

static int code_of(option_groups known, size_t index) {
    const char letter = row_at(known, index)->letter;
    return letter != '\0' ? letter : WORDS_FIRST_LONG_CODE + (int)index;
}

static const option_row *row_of(option_groups known, int code) {
    size_t index = 0;
    while (row_at(known, index) != NULL && code_of(known, index) != code) {
        index++;
    }
    return row_at(known, index);
}

static bool parse_words(int argc, char **argv, option_groups known, settings *asked) {
    size_t count = 0;
    while (row_at(known, count) != NULL) {
        count++;
    }
    struct option *long_options = allocate(count + 1, sizeof *long_options);
    char *letters = allocate(2 * count + 2, 1);
    letters[0] = ':';
    for (size_t i = 0, size = 1; i < count; i++) {
        const option_row *row = row_at(known, i);
        const bool has_argument = row->argument != NULL;
        long_options[i] = (struct option){row->name, has_argument, NULL, code_of(known, i)};
        if (row->letter != '\0') {
            letters[size++] = row->letter;
            letters[size] = has_argument ? ':' : '\0';
            size += has_argument;
        }
    }
    bool is_right = true;
    for (int code;
         is_right && (code = words_next_option(argc, argv, letters, long_options)) != WORDS_END;) {
        const option_row *row = row_of(known, code);
        is_right = row != NULL && row->set(asked, row, row->argument != NULL ? optarg : NULL);
    }
    free(long_options);
    free(letters);
    asked->paths = argv + optind;
    asked->path_count = (size_t)(argc - optind);
    return is_right;
}

static bool is_coherent(const settings *asked) {
    const input_options *input = &asked->check.input_options;
    if (input->interface == NULL && asked->path_count == 0) {
        return complain("name a file to check, or - for standard input; --help tells more");
    }
    if (input->interface != NULL && asked->path_count > 0) {
        return complain("-i reads no files, such as '%s'; give a capture filter with --bpf",
                        asked->paths[0]);
    }
    if (input->interface != NULL && asked->merges) {
        return complain("--merge is for files; to capture on all interfaces, use -i any");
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
    asked->check.rue = profile_open(asked->rue_config);
    return asked->check.rue != NULL;
}

static bool open_secrets_and_certificates(settings *asked) {
    if (asked->stir_ca != NULL && asked->stir_certs == NULL) {
        return complain("--stir-ca needs --stir-certs, since no certificate is fetched");
    }
    if (asked->credentials != NULL) {
        asked->check.credentials = credentials_open(asked->credentials);
        if (asked->check.credentials == NULL) {
            return false;
        }
    }
    if (asked->stir_certs != NULL) {
        asked->check.stir = stir_open(asked->stir_certs, asked->stir_ca);
        return asked->check.stir != NULL;
    }
    return true;
}

bool options_parse(int argc, char **argv, settings *asked) {
    *asked = (settings){
        .act = run_checks,
        .check.format = report_format_at(0),
        .check.report_options = {stdout, SIPCHECK_SEVERITY_ERROR, .is_coloured = suits_colour()},
    };
    return options_parse_groups(argc, argv, (option_groups){groups, COUNT_OF(groups)}, asked);
}

bool options_parse_groups(int argc, char **argv, option_groups known, settings *asked) {
    return parse_words(argc, argv, known, asked) &&
           (asked->act != run_checks ||
            (is_coherent(asked) && open_profiles(asked) && open_secrets_and_certificates(asked)));
}

void options_free(settings *asked) {
    for (size_t i = 0; i < asked->check.ignored_count; i++) {
        free(asked->check.ignored[i]);
    }
    free((void *)asked->check.ignored);
    free(asked->check.filter.terms);
    free(asked->advertisement);
    sipcheck_rue_free(asked->check.rue);
    credentials_close(asked->check.credentials);
    stir_close(asked->check.stir);
    key_file_close(asked->check.input_options.keylog);
}
