/* Reads the inputs, and looks after the process: signals, the terminal, a failing output. */
#include "run/run.h"

#include "base/view.h"
#include "capture/capture.h"
#include "check/checker.h"
#include "command/complain.h"
#include "input/walk.h"
#include "run/progress.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

typedef struct run {
    checker checker; /* First, so that a sink is its run. */
    progress progress;
    char *failure;     /* The first of the input being read. */
    bool is_live;      /* The input comes as it happens, so the report must not wait in a buffer. */
    bool has_reported; /* Since the last tick. */
    int write_error;
    struct stat output;
} run;

static volatile sig_atomic_t is_interrupted;

static void interrupt(int number) {
    (void)number;
    is_interrupted = 1;
}

/* Without SA_RESTART, so that a read from a pipe ends. A second signal ends the program. */
static void catch_interrupts(void) {
    const struct sigaction handling = {.sa_handler = interrupt, .sa_flags = (int)SA_RESETHAND};
    sigaction(SIGINT, &handling, NULL);
    sigaction(SIGTERM, &handling, NULL);
}

static void before_report(checker *checking) {
    run *self = (run *)checking;
    self->has_reported = true;
    if (S_ISCHR(self->output.st_mode)) {
        progress_clear(&self->progress);
    }
}

static bool goes_on(sink *to) {
    run *self = (run *)to;
    FILE *out = self->checker.asked->report_options.out;
    if (self->has_reported) {
        self->has_reported = false;
        if (((self->is_live && fflush(out) != 0) || ferror(out)) && self->write_error == 0) {
            self->write_error = errno;
        }
    }
    return !is_interrupted && self->write_error == 0;
}

static bool on_tick(sink *to) {
    run *self = (run *)to;
    const bool result = goes_on(to);
    if (self->progress.is_enabled) {
        progress_update(&self->progress, &self->checker.counts);
    }
    return result;
}

static void on_failure(sink *to, const char *cause) {
    run *self = (run *)to;
    progress_clear(&self->progress);
    complain("%s: %s", self->checker.file, cause);
    if (self->failure == NULL) {
        self->failure = view_copy(sipcheck_text_of(cause));
        self->checker.counts.unreadable++;
    }
}

static void begin_input(run *self, const char *name) {
    self->checker.file = self->progress.file = name;
    self->checker.file_messages = 0;
    self->checker.counts.files++;
}

static void end_input(run *self) {
    const report_format *format = self->checker.asked->format;
    const file_outcome outcome = {self->checker.file, self->checker.file_messages, self->failure};
    if (format->file_end != NULL) {
        format->file_end(self->checker.report, &outcome);
    }
    free(self->failure);
    self->failure = NULL;
}

static void read_descriptor(run *self, int descriptor) {
    const settings *asked = self->checker.asked;
    struct stat status;
    self->is_live = fstat(descriptor, &status) != 0 || !S_ISREG(status.st_mode);
    byte_source *source = source_from_descriptor(descriptor);
    self->progress.source = source;
    self->progress.file_size = self->is_live ? 0 : (uint64_t)status.st_size;
    input_read(asked->input, source, &asked->input_options, &self->checker.sink);
    self->progress.source = NULL;
    source_close(source);
}

static void read_file(sink *to, const char *path, bool is_named) {
    run *self = (run *)to;
    const bool is_standard_input = is_named && strcmp(path, "-") == 0;
    const int descriptor = is_standard_input ? STDIN_FILENO : open(path, O_RDONLY);
    const int open_error = errno;
    begin_input(self, path);
    self->is_live = false;
    if (descriptor < 0) {
        on_failure(to, strerror(open_error));
    } else {
        read_descriptor(self, descriptor);
    }
    /* Ctrl-C is how a pipe's traffic ends, but half a file must not pass for all of it. */
    if (!on_tick(to) && is_interrupted && !self->is_live) {
        on_failure(to, "interrupted");
    }
    if (descriptor >= 0 && !is_standard_input) {
        close(descriptor);
    }
    if (is_named && self->checker.asked->path_count > 1 && self->checker.file_messages == 0 &&
        self->failure == NULL) {
        progress_clear(&self->progress);
        complain("%s: no SIP in this file", path);
    }
    end_input(self);
}

static void fail_input(sink *to, const char *path, int error) {
    run *self = (run *)to;
    begin_input(self, path);
    on_failure(to, strerror(error));
    end_input(self);
}

static void read_path(run *self, char *path) {
    static const file_visitor visitor = {read_file, fail_input, goes_on};
    sink *to = &self->checker.sink;
    const bool is_directory = walk_path(path, &self->output, &visitor, to);
    if (is_directory && is_interrupted && self->checker.counts.unreadable == 0) {
        fail_input(to, path, EINTR);
    }
}

static void read_interface(run *self, const input_options *options) {
    begin_input(self, options->interface);
    self->is_live = true;
    capture_live(options, &self->checker.sink);
    end_input(self);
}

static void explain_no_sip(const tally *counts) {
    if (counts->skip_count == 0) {
        complain("no SIP found: %s",
                 counts->files == 0 ? "there are no files to read" : "the input holds no traffic");
        return;
    }
    complain("no SIP found; all of the input was skipped:");
    for (size_t i = 0; i < counts->skip_count; i++) {
        const skip_reason *reason = counts->skips[i].reason;
        fprintf(stderr, "  %" PRIu64 " %s%s%s\n", counts->skips[i].count, reason->name,
                reason->hint != NULL ? ": " : "", reason->hint != NULL ? reason->hint : "");
    }
}

exit_status run_checks(const settings *asked) {
    run self = {.progress = progress_start()};
    FILE *out = asked->report_options.out;
    fstat(fileno(out), &self.output);
    checker_start(&self.checker, asked);
    self.checker.sink.on_tick = on_tick;
    self.checker.sink.on_failure = on_failure;
    self.checker.before_report = before_report;
    catch_interrupts();
    if (asked->input_options.interface != NULL) {
        read_interface(&self, &asked->input_options);
    }
    for (size_t i = 0; i < asked->path_count && self.write_error == 0; i++) {
        if (is_interrupted) {
            fail_input(&self.checker.sink, asked->paths[i], EINTR);
            break;
        }
        read_path(&self, asked->paths[i]);
    }
    progress_clear(&self.progress);
    exit_status status = checker_status(&self.checker);
    if (status == EXIT_NO_SIP) {
        explain_no_sip(&self.checker.counts);
    }
    if (!checker_finish(&self.checker)) {
        complain("cannot write the report's temporary file: %s", strerror(errno));
        status = EXIT_TROUBLE;
    }
    if (self.write_error != 0) {
        errno = self.write_error;
    }
    return status;
}
