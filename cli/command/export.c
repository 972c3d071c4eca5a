/* `sipcheck export`: its options, and the care of its output file. */
#include "command/export.h"

#include "base/complain.h"
#include "command/command_line.h"
#include "command/help.h"
#include "command/options/groups.h"
#include "command/run/run.h"
#include "export/export.h"
#include "source/walk.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

static exit_status print_help(const settings *asked);

static bool set_help(settings *asked, const option_row *row, const char *value) {
    (void)row, (void)value;
    asked->act = print_help;
    return true;
}

static bool set_redact(settings *asked, const option_row *row, const char *value) {
    (void)row, (void)value;
    asked->check.format = &redacted_export_format;
    return true;
}

static const option_row rows[] = {
    {"output", "FILE", "the pcapng file to write, or - for standard output", set_string,
     MEMBER(output_path), .letter = 'o'},
    {"redact", NULL, "replace numbers, names, hosts and addresses", .set = set_redact},
    {"show-secrets", NULL, "do not mask digest responses, tokens and keys", set_flag,
     MEMBER(check.report_options.shows_secrets)},
    {"help", NULL, "print this", .set = set_help, .letter = 'h'},
};

static const option_group export_group = {"Export", rows, COUNT_OF(rows)};
static const option_group *const groups[] = {&export_group, &input_group, &checks_group};

static exit_status print_help(const settings *asked) {
    FILE *out = asked->check.report_options.out;
    fputs("Usage: sipcheck export " EXPORT_USAGE "\n\n"
          "Writes the messages that pass the filters as pcapng, with each finding as a packet\n"
          "comment. Findings change the exit status only if --fail-on is given.\n",
          out);
    help_write_groups(out, groups, COUNT_OF(groups));
    return EXIT_PASSED;
}

typedef struct input_search {
    sink sink; /* First, so that a sink is its search. */
    struct stat output;
    bool is_found;
} input_search;

static void compare_file(sink *to, const char *path, bool is_named) {
    (void)is_named;
    input_search *search = (input_search *)to;
    struct stat input;
    search->is_found |=
        (strcmp(path, "-") == 0 ? fstat(STDIN_FILENO, &input) : stat(path, &input)) == 0 &&
        is_same_file(&input, &search->output);
}

/* The run meets these again, and reports them. */
static void pass_failure(sink *to, const char *path, int error) {
    (void)to, (void)path, (void)error;
}

static void pass_skip(sink *to, const skip_reason *reason, uint64_t count) {
    (void)to, (void)reason, (void)count;
}

static bool is_not_found(sink *to) {
    return !((input_search *)to)->is_found;
}

/* Under any name or link, in a directory that is read, or as the file of an option like --keylog.
 */
static bool is_an_input(const settings *asked, const struct stat *output, char *const *words) {
    static const file_visitor visitor = {compare_file, pass_failure, is_not_found};
    input_search search = {.sink.on_skip = pass_skip, .output = *output};
    for (size_t i = 0; i < asked->path_count; i++) {
        walk_path(asked->paths[i], &(struct stat){0}, &visitor, &search.sink);
    }
    for (; *words != NULL; words++) {
        const char *sign = strchr(*words, '=');
        const char *value = (*words)[0] == '-' && sign != NULL ? sign + 1 : *words;
        if (value != asked->output_path && strcmp(value, "-") != 0) {
            compare_file(&search.sink, value, true);
        }
    }
    return search.is_found;
}

static bool is_coherent(const settings *asked, char *const *words) {
    const char *path = asked->output_path;
    if (path == NULL) {
        return complain("name the file to write with -o; usage: sipcheck export " EXPORT_USAGE);
    }
    if (asked->check.format == &redacted_export_format &&
        asked->check.report_options.shows_secrets) {
        return complain("--redact always masks secrets, so it does not go with --show-secrets");
    }
    const bool is_standard = strcmp(path, "-") == 0;
    if (is_standard && isatty(STDOUT_FILENO)) {
        return complain("pcapng is binary, and is not written to a terminal");
    }
    struct stat output;
    if ((is_standard ? fstat(STDOUT_FILENO, &output) : stat(path, &output)) == 0 &&
        S_ISREG(output.st_mode) && is_an_input(asked, &output, words)) {
        return complain("%s: the output would overwrite an input", path);
    }
    return true;
}

/* A file that is there loses its content only when there is something to put in its place. */
static exit_status export_to_file(settings *asked) {
    const char *path = asked->output_path;
    int descriptor = open(path, O_WRONLY | O_CREAT | O_EXCL, 0666);
    const bool is_new = descriptor >= 0;
    if (!is_new && errno == EEXIST) {
        descriptor = open(path, O_WRONLY);
    }
    if (descriptor < 0) {
        complain("%s: %s", path, strerror(errno));
        return EXIT_TROUBLE;
    }
    FILE *out = asked->check.report_options.out = allocated(fdopen(descriptor, "wb"));
    exit_status status = run_checks(asked);
    int error = fflush(out) != 0 || ferror(out) ? errno : 0;
    struct stat written;
    const bool is_regular = fstat(descriptor, &written) == 0 && S_ISREG(written.st_mode);
    const off_t size = lseek(descriptor, 0, SEEK_CUR);
    if (is_regular && size > 0 && ftruncate(descriptor, size) != 0 && error == 0) {
        error = errno;
    }
    if (fclose(out) != 0 && error == 0) {
        error = errno;
    }
    if (error != 0) {
        complain("%s: %s", path, strerror(error));
        status = EXIT_TROUBLE;
    } else if (is_regular && size == 0) {
        complain("%s is not written", path);
        status = status == EXIT_TROUBLE ? status : EXIT_NO_SIP;
    }
    if (is_new && (size == 0 || error != 0)) {
        unlink(path);
    }
    return status;
}

int export_main(int argc, char **argv) {
    settings asked = {.act = run_checks,
                      .check.format = &export_format,
                      .check.report_options = {.out = stdout, .fail_on = SEVERITY_NEVER}};
    exit_status status = EXIT_TROUBLE;
    if (options_parse_groups(argc, argv, (option_groups){groups, COUNT_OF(groups)}, &asked)) {
        if (asked.act != run_checks) {
            status = asked.act(&asked);
        } else if (is_coherent(&asked, argv + 1)) {
            status =
                strcmp(asked.output_path, "-") == 0 ? run_checks(&asked) : export_to_file(&asked);
        }
    }
    options_free(&asked);
    return (int)status;
}
