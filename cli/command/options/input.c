/* The options that say what to read, and how. */
#include "command/options/groups.h"

#include "input/capture/tls/secrets.h"

#define MAX_MESSAGE_SIZE ((uint64_t)256 << 20)
#define MAX_MEMORY ((uint64_t)1 << (sizeof(size_t) > 4 ? 40 : 31))
#define MAX_HEADERS ((uint64_t)1 << 20)

static const char *input_choice(size_t index) {
    if (index == 0) {
        return "auto";
    }
    return input_kind_at(index - 1) != NULL ? input_kind_at(index - 1)->name : NULL;
}

static bool set_input(settings *asked, const option_row *row, const char *value) {
    asked->input = input_kind_named(value);
    asked->check.is_one_sided = strcmp(value, "datagram") == 0 || strcmp(value, "stream") == 0;
    return find_choice(row, value, &(size_t){0});
}

static bool set_keylog(settings *asked, const option_row *row, const char *value) {
    (void)row;
    return key_file_open(&asked->check.input_options.keylog, value);
}

static const option_row rows[] = {
    {"input", "KIND", "how to read each file; default auto, by content", set_input,
     .choice = input_choice},
    {"merge", NULL, "read the files as one capture, in order of time", set_flag, MEMBER(merges)},
    {"interface", "NAME", "capture live until Ctrl-C, instead of reading files", set_string,
     MEMBER(check.input_options.interface), .letter = 'i'},
    {"bpf", "FILTER", "with -i, capture only what this filter passes", set_string,
     MEMBER(check.input_options.bpf)},
    {"keylog", "FILE", "decrypt TLS with this key log; may be repeated", .set = set_keylog},
    {"max-size", "SIZE", "the limit on one message; default 1M", set_size,
     MEMBER(check.input_options.max_size), MAX_MESSAGE_SIZE},
    {"max-headers", "COUNT", "the limit on its header lines; default 1024", set_size,
     MEMBER(check.input_options.max_headers), MAX_HEADERS},
    {"max-memory", "SIZE", "the limit on the flows of a capture; default 64M", set_size,
     MEMBER(check.input_options.max_memory), MAX_MEMORY},
};

const option_group input_group = {"Input", rows, COUNT_OF(rows)};
