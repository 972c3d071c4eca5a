#include "command/generate/generate.h"

#include "base/complain.h"
#include "base/view.h"
#include "command/common/words.h"
#include "command/generate/compose.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define MAX_COUNT 999999
#define MAX_METHOD_SIZE 64
#define FAULT_LIST "faults.tsv"

enum {
    OPTION_SEED = WORDS_FIRST_LONG_CODE,
    OPTION_COUNT,
    OPTION_FAULTY,
    OPTION_METHOD,
    OPTION_HEADER
};

static const struct option known[] = {{"seed", required_argument, NULL, OPTION_SEED},
                                      {"count", required_argument, NULL, OPTION_COUNT},
                                      {"faulty", no_argument, NULL, OPTION_FAULTY},
                                      {"method", required_argument, NULL, OPTION_METHOD},
                                      {"header", required_argument, NULL, OPTION_HEADER},
                                      {"output", required_argument, NULL, 'o'},
                                      {"help", no_argument, NULL, 'h'},
                                      {0}};

static const char help[] =
    "Usage: sipcheck generate " GENERATE_USAGE "\n\n"
    "Writes valid SIP messages from the grammar, one .sip file each, to test a parser with.\n\n"
    "  -o, --output DIR         the folder, which is made if it is missing\n"
    "  --seed N                 the same seed gives the same files; default 1\n"
    "  --count N                how many; default 1000\n"
    "  --faulty                 give each one error, which " FAULT_LIST " names\n"
    "  --method NAME[,NAME...]  only these requests and their responses\n"
    "  --header NAME[,NAME...]  give each one of these headers, and vary no other\n";

typedef struct job {
    composer composer;
    uint64_t count;
    bool is_faulty;
    const char *folder;
    int folder_descriptor;
} job;

static bool read_number(const char *option, const char *value, uint64_t least, uint64_t most,
                        uint64_t *number) {
    char *end = NULL;
    errno = 0;
    *number = strtoull(value, &end, 10);
    return (value[0] >= '0' && value[0] <= '9' && *end == '\0' && errno == 0 && *number >= least &&
            *number <= most) ||
           complain("--%s takes a number from %" PRIu64 " to %" PRIu64 ", not '%s'", option, least,
                    most, value);
}

static bool add_method(composer *self, sipcheck_text name) {
    bool is_token = name.size > 0 && name.size <= MAX_METHOD_SIZE;
    for (size_t i = 0; i < name.size; i++) {
        is_token &= is_token_byte(name.data[i]);
    }
    if (!is_token || self->method_count == MAX_METHODS) {
        return complain("--method takes up to %d names of methods, not '%.*s'", MAX_METHODS,
                        SIPCHECK_PRINTF_ARGS(name));
    }
    self->methods[self->method_count++] = name;
    return true;
}

static bool add_header(composer *self, sipcheck_text name) {
    const sipcheck_header_id id = sipcheck_header_lookup(name);
    sipcheck_header_set_add(&self->headers, id);
    self->is_narrowed = true;
    return id != SIPCHECK_HEADER_OTHER ||
           complain("--header: the grammar has no header '%.*s'", SIPCHECK_PRINTF_ARGS(name));
}

static bool take_option(job *asked, int code, const char *value) {
    sipcheck_text names = sipcheck_text_of(value);
    bool is_sound = true;
    switch (code) {
    case 'o':
        asked->folder = value;
        return true;
    case OPTION_FAULTY:
        asked->is_faulty = true;
        return true;
    case OPTION_SEED:
        return read_number("seed", value, 0, UINT64_MAX, &asked->composer.random);
    case OPTION_COUNT:
        return read_number("count", value, 1, MAX_COUNT, &asked->count);
    case OPTION_METHOD:
    case OPTION_HEADER:
        do {
            is_sound = (code == OPTION_METHOD ? add_method : add_header)(
                &asked->composer, view_trim(view_take_until(&names, ',')));
        } while (is_sound && names.size > 0);
        return is_sound;
    default:
        return false;
    }
}

static bool write_file(const job *asked, const char *name, sipcheck_text content) {
    const int descriptor = openat(asked->folder_descriptor, name,
                                  O_WRONLY | O_CREAT | O_TRUNC | O_NOFOLLOW | O_CLOEXEC, 0666);
    FILE *file = descriptor >= 0 ? fdopen(descriptor, "wb") : NULL;
    const bool is_written =
        file != NULL && fwrite(content.data, 1, content.size, file) == content.size;
    return (file != NULL && fclose(file) == 0 && is_written) ||
           complain("%s/%s: %s", asked->folder, name, strerror(errno));
}

static bool write_messages(job *asked) {
    composer *self = &asked->composer;
    byte_string faults = {0};
    bool is_sound = true;
    bytes_add_string(&faults, "file\trule\toffset\n");
    for (uint64_t number = 1; number <= asked->count && is_sound; number++) {
        char name[32];
        char row[160];
        judgement fault = {0};
        snprintf(name, sizeof name, "%06" PRIu64 ".sip", number);
        is_sound =
            ((asked->is_faulty ? compose_faulty(self, &fault) : compose_valid(self)) ||
             complain("no such message can be made: those headers do not go with those methods")) &&
            write_file(asked, name, bytes_view(&self->text));
        if (is_sound && fault.rule != NULL) {
            snprintf(row, sizeof row, "%s\t%s\t%zu\n", name, fault.rule->name, fault.offset);
            bytes_add_string(&faults, row);
        }
    }
    is_sound &= !asked->is_faulty || write_file(asked, FAULT_LIST, bytes_view(&faults));
    free(faults.data);
    return is_sound;
}

static void summarise(const job *asked) {
    const composer *self = &asked->composer;
    if (asked->is_faulty) {
        printf("%" PRIu64 " messages with one error each, listed in " FAULT_LIST "\n",
               asked->count);
        return;
    }
    unsigned headers = 0;
    for (unsigned id = 1; id < SIPCHECK_HEADER_ID_COUNT; id++) {
        headers += sipcheck_header_set_has(&self->seen, (sipcheck_header_id)id);
    }
    printf("%" PRIu64 " valid messages, with %u of %d headers and %zu of %zu alternatives\n",
           asked->count, headers, SIPCHECK_HEADER_ID_COUNT - 1, self->used.used, self->used.count);
}

int generate_main(int argc, char **argv) {
    job asked = {.composer.random = 1, .count = 1000};
    for (int code; (code = words_next_option(argc, argv, ":ho:", known)) != WORDS_END;) {
        if (code == 'h') {
            fputs(help, stdout);
            return EXIT_PASSED;
        }
        if (!take_option(&asked, code, optarg)) {
            return EXIT_TROUBLE;
        }
    }
    if (asked.folder == NULL || optind < argc) {
        complain("usage: sipcheck generate " GENERATE_USAGE);
        return EXIT_TROUBLE;
    }
    if ((mkdir(asked.folder, 0777) != 0 && errno != EEXIST) ||
        (asked.folder_descriptor = open(asked.folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC)) < 0) {
        complain("%s: %s", asked.folder, strerror(errno));
        return EXIT_TROUBLE;
    }
    composer_start(&asked.composer);
    const bool is_sound = write_messages(&asked);
    if (is_sound) {
        summarise(&asked);
    }
    composer_free(&asked.composer);
    close(asked.folder_descriptor);
    return is_sound ? EXIT_PASSED : EXIT_TROUBLE;
}
