#include "command/sip3/command.h"

#include "base/complain.h"
#include "source/walk.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>

static void raise_status(command *self, exit_status status) {
    self->status = status > self->status ? status : self->status;
}

static void on_failure(sink *to, const char *cause) {
    command *self = (command *)to;
    complain("%s: %s", self->file, cause);
    raise_status(self, EXIT_TROUBLE);
}

static void on_finding(sink *to, const origin *where, const sipcheck_finding *finding) {
    command *self = (command *)to;
    (void)where;
    complain("%s: %s: %s [%s]", self->file, sipcheck_severity_name(finding->rule->severity),
             finding->text, finding->rule->name);
    if (finding->rule->severity == SIPCHECK_SEVERITY_ERROR) {
        raise_status(self, EXIT_FINDINGS);
    }
}

static void on_skip(sink *to, const skip_reason *reason, uint64_t count) {
    command *self = (command *)to;
    (void)reason;
    self->skipped += count;
}

static bool on_tick(sink *to) {
    const command *self = (const command *)to;
    return self->out == NULL || !ferror(self->out);
}

void command_fault(command *self, const origin *where, const char *what, const char *why) {
    const bool has_frame = where != NULL && where->frame != 0;
    complain("%s: %s %" PRIu64 " %s: %s", self->file, has_frame ? "frame" : "message",
             has_frame ? where->frame : self->file_messages, what, why);
    raise_status(self, EXIT_FINDINGS);
}

static bool open_output(command *self) {
    if (self->output_path == NULL || strcmp(self->output_path, "-") == 0) {
        self->out = self->output_path != NULL ? stdout : NULL;
        return true;
    }
    struct stat output;
    struct stat input;
    for (size_t i = 0; i < self->path_count && stat(self->output_path, &output) == 0; i++) {
        if (stat(self->paths[i], &input) == 0 && is_same_file(&input, &output)) {
            return complain("%s: the output would overwrite an input", self->output_path);
        }
    }
    self->out = fopen(self->output_path, "wb");
    return self->out != NULL || complain("%s: %s", self->output_path, strerror(errno));
}

bool command_start(command *self, int argc, char **argv) {
    self->sink = (sink){.on_message = self->sink.on_message,
                        .on_finding = on_finding,
                        .on_skip = on_skip,
                        .on_failure = on_failure,
                        .on_tick = on_tick};
    self->status = EXIT_TROUBLE;
    for (int code; (code = words_next_option(argc, argv, ":ho:", self->known)) != WORDS_END;) {
        if (code == 'h') {
            printf("Usage: sipcheck %s %s\n\n%s", argv[0], self->usage, self->help);
            self->status = EXIT_PASSED;
            return false;
        }
        if (code == 'o') {
            self->output_path = optarg;
        } else if (code == WORDS_WRONG || !self->take_option(self, code, optarg)) {
            return false;
        }
    }
    self->paths = argv + optind;
    self->path_count = (size_t)(argc - optind);
    if (self->path_count == 0) {
        return complain("no input; usage: sipcheck %s %s", argv[0], self->usage);
    }
    if (!open_output(self)) {
        return false;
    }
    self->status = EXIT_PASSED;
    return true;
}

static void fail_file(sink *to, const char *path, int error) {
    ((command *)to)->file = path;
    on_failure(to, strerror(error));
}

static void read_file(sink *to, const char *path, bool is_named) {
    command *self = (command *)to;
    (void)is_named;
    byte_source *source = source_open(path);
    self->file = path;
    self->file_messages = 0;
    input_read(self->input, source, &self->options, to);
    self->messages += self->file_messages;
    source_close(source);
}

void command_run(command *self) {
    static const file_visitor visitor = {read_file, fail_file, on_tick};
    if (self->out != NULL) {
        fstat(fileno(self->out), &self->output);
    }
    for (size_t i = 0; i < self->path_count; i++) {
        walk_path(self->paths[i], &self->output, &visitor, &self->sink);
    }
}

int command_finish(command *self) {
    if (self->skipped > 0) {
        complain("%" PRIu64 " packets, lines or files held no SIP and were passed over",
                 self->skipped);
    }
    if (self->out != NULL && self->out != stdout && (ferror(self->out) | fclose(self->out)) != 0) {
        complain("%s: %s", self->output_path, strerror(errno));
        return EXIT_TROUBLE;
    }
    if (self->status == EXIT_PASSED && self->messages == 0) {
        complain("no SIP found");
        return EXIT_NO_SIP;
    }
    return (int)self->status;
}
