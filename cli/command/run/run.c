/* Reads the inputs, and looks after the process: signals, the terminal, a failing output. */
#include "command/run/run.h"

#include "base/complain.h"
#include "base/interrupt.h"
#include "base/view.h"
#include "check/checker.h"
#include "command/run/progress.h"
#include "input/capture/capture.h"
#include "input/merge/merge.h"
#include "source/walk.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <time.h>

#define OUTPUT_BUFFER_SIZE (64 * 1024)
#define LIVE_CLOCK_LAG 10

typedef struct run {
    checker checker; /* First, so that a sink is its run. */
    const settings *asked;
    progress progress;
    char *failure;     /* The first of the input being read. */
    bool has_reported; /* Since the last tick. */
    int write_error;
    struct stat output;
    /* With --merge: */
    merge *merging;
    char **merged_files;
    size_t merged_count;
} run;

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
        if (((self->checker.blank.is_live && fflush(out) != 0) || ferror(out)) &&
            self->write_error == 0) {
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

/* The clock is held back, since packets may still wait in the kernel's buffer. */
static bool on_live_tick(sink *to) {
    checker_pass_time(&((run *)to)->checker, time(NULL) - LIVE_CLOCK_LAG);
    return on_tick(to);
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

static void begin_input(run *self, const char *name, char *const *merged_files, bool is_live) {
    self->progress.file = name;
    checker_begin_input(&self->checker, name, merged_files, is_live);
}

static void end_input(run *self) {
    checker_end_input(&self->checker, self->failure);
    free(self->failure);
    self->failure = NULL;
}

static void read_file(sink *to, const char *path, bool is_named) {
    run *self = (run *)to;
    const settings *asked = self->asked;
    byte_source *source = source_open(path);
    begin_input(self, path, NULL, !S_ISREG(source_status(source)->st_mode));
    self->progress.source = source;
    input_read(asked->input, source, &asked->check.input_options, to);
    self->progress.source = NULL;
    source_close(source);
    /* Ctrl-C is how a pipe's traffic ends, but half a file must not pass for all of it. */
    if (!on_tick(to) && is_interrupted && !self->checker.blank.is_live) {
        on_failure(to, "interrupted");
    }
    if (is_named && asked->path_count > 1 && self->checker.file_messages == 0 &&
        self->failure == NULL && self->write_error == 0) {
        progress_clear(&self->progress);
        complain("%s: no SIP in this file", path);
    }
    end_input(self);
}

static void fail_input(sink *to, const char *path, int error) {
    run *self = (run *)to;
    begin_input(self, path, NULL, false);
    on_failure(to, strerror(error));
    end_input(self);
}

/* What has no times to merge by is read at once, by itself. */
static void gather_file(sink *to, const char *path, bool is_named) {
    run *self = (run *)to;
    if (self->merged_count == MERGE_MAX_FILES) {
        begin_input(self, path, NULL, false);
        sink_fail(to, "--merge takes %d files at most", MERGE_MAX_FILES);
        end_input(self);
        return;
    }
    char *name = view_copy(sipcheck_text_of(path));
    const merge_fitness fitness = merge_add(self->merging, name);
    if (fitness == MERGE_ADDED) {
        self->merged_files =
            reallocate((void *)self->merged_files, (self->merged_count + 1) * sizeof name);
        self->merged_files[self->merged_count++] = name;
        return;
    }
    free(name);
    if (fitness == MERGE_NO_TIMES) {
        progress_clear(&self->progress);
        complain("%s: its messages have no times to merge by, so it is checked by itself", path);
    }
    read_file(to, path, is_named);
}

static void take_turn(sink *to, uint32_t file, const byte_source *source) {
    run *self = (run *)to;
    self->checker.file = self->progress.file = self->merged_files[file - 1];
    self->progress.source = source;
    self->checker.blank.is_live |= source != NULL && !S_ISREG(source_status(source)->st_mode);
}

static void read_merged(run *self) {
    sink *to = &self->checker.sink;
    byte_string name = {0};
    char others[48] = "";
    if (self->merged_count > 1) {
        snprintf(others, sizeof others, " and %zu more", self->merged_count - 1);
    }
    bytes_add_string(&name, self->merged_files[0]);
    bytes_add(&name, (sipcheck_text){others, strlen(others) + 1});
    begin_input(self, name.data, self->merged_files, false);
    self->checker.counts.files += self->merged_count - 1;
    merge_read(self->merging, take_turn, to);
    self->checker.file = name.data;
    if (is_interrupted && !self->checker.blank.is_live) {
        on_failure(to, "interrupted");
    }
    end_input(self);
    free(name.data);
}

static void end_merging(run *self) {
    if (self->merged_count > 0) {
        read_merged(self);
    }
    merge_free(self->merging);
    for (size_t i = 0; i < self->merged_count; i++) {
        free(self->merged_files[i]);
    }
    free((void *)self->merged_files);
}

static void read_path(run *self, char *path) {
    const file_visitor visitor = {self->merging != NULL ? gather_file : read_file, fail_input,
                                  goes_on};
    sink *to = &self->checker.sink;
    const bool is_directory = walk_path(path, &self->output, &visitor, to);
    if (is_directory && is_interrupted && self->checker.counts.unreadable == 0) {
        fail_input(to, path, EINTR);
    }
}

static void read_interface(run *self, const input_options *options) {
    begin_input(self, options->interface, NULL, true);
    self->checker.sink.on_tick = on_live_tick;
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
    run self = {.asked = asked, .progress = progress_start()};
    FILE *out = asked->check.report_options.out;
    fstat(fileno(out), &self.output);
    if (!S_ISCHR(self.output.st_mode)) {
        static char buffer[OUTPUT_BUFFER_SIZE];
        setvbuf(out, buffer, _IOFBF, sizeof buffer);
    }
    checker_start(&self.checker, &asked->check);
    self.checker.sink.on_tick = on_tick;
    self.checker.sink.on_failure = on_failure;
    self.checker.before_report = before_report;
    catch_interrupts();
    if (asked->check.input_options.interface != NULL) {
        read_interface(&self, &asked->check.input_options);
    }
    if (asked->merges) {
        self.merging = merge_new(asked->input, &asked->check.input_options);
    }
    for (size_t i = 0; i < asked->path_count && self.write_error == 0; i++) {
        if (is_interrupted) {
            fail_input(&self.checker.sink, asked->paths[i], EINTR);
            break;
        }
        read_path(&self, asked->paths[i]);
    }
    if (asked->merges) {
        end_merging(&self);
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
