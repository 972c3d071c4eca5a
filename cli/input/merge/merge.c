/* Each file is looked at once for its first time, and opened again only when that has come. So any
 * number of rotated files need one descriptor. All captures feed one decoder. */
#include "input/merge/merge.h"

#include "input/capture/capture.h"
#include "input/capture/consumers.h"
#include "input/merge/log.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/resource.h>

#define MAX_OPEN_FILES 256
#define SPARE_DESCRIPTORS 16
#define BEFORE_TIME (-1)
/* A rotated log may start with messages whose time stamps are in the file before it. */
#define MAX_UNTIMED_MESSAGES 16
/* Captures that end further apart did not see the same stretch of time. */
#define END_TOLERANCE ((moment)2 * NANOSECONDS)

typedef struct entry {
    const char *path;
    moment first; /* BEFORE_TIME for a pipe, which cannot be looked at twice. */
    uint32_t number;
} entry;

typedef struct open_file {
    size_t rank; /* Among the sorted entries. Of two packets with one time, the lower goes first. */
    moment next;
    capture_file capture; /* Of a log, only the source and the number are set. */
    paused_log *log;
} open_file;

struct merge {
    const input_kind *kind;
    const input_options *options;
    entry *entries;
    size_t count, capacity;
    /* While reading: */
    sink *to;
    merge_turn *take_turn;
    decoder *d;
    size_t opened; /* How many of the entries have been. */
    open_file open[MAX_OPEN_FILES];
    size_t open_count, max_open;
    moment gap_due;
    bool has_noted_order;
};

/* A sink that only waits for a message with a time. */
typedef struct scout {
    sink sink;
    moment first;
    unsigned untimed;
} scout;

static void scout_message(sink *self, const found_message *found) {
    scout *looking = (scout *)self;
    if (found->origin.seconds == 0) {
        looking->untimed++;
    } else if (looking->first == BEFORE_TIME) {
        looking->first = moment_of(found->origin.seconds, found->origin.nanoseconds);
    }
}

static bool scout_goes_on(sink *self) {
    const scout *looking = (scout *)self;
    return looking->first == BEFORE_TIME && looking->untimed < MAX_UNTIMED_MESSAGES;
}

static void ignore_finding(sink *self, const origin *where, const sipcheck_finding *finding) {
    (void)self;
    (void)where;
    (void)finding;
}

static void ignore_skip(sink *self, const skip_reason *reason, uint64_t count) {
    (void)self;
    (void)reason;
    (void)count;
}

static void ignore_failure(sink *self, const char *cause) {
    (void)self;
    (void)cause;
}

static bool is_capture(const merge *self, byte_source *source) {
    return (self->kind == NULL || self->kind->read == capture_read) && file_detect(source);
}

static merge_fitness find_first_time(const merge *self, const char *path, moment *first) {
    scout looking = {.sink = {.on_message = scout_message,
                              .on_finding = ignore_finding,
                              .on_skip = ignore_skip,
                              .on_failure = ignore_failure,
                              .on_tick = scout_goes_on},
                     .first = BEFORE_TIME};
    byte_source *source = source_open(path);
    if (is_capture(self, source)) {
        capture_file file = {.source = source, .d = capture_open(self->options, &looking.sink)};
        /* One with no packets may still hold the secrets for the others. */
        looking.first = file_read(&file, BEFORE_TIME) ? file.next : 0;
        file_close(&file);
        capture_close(file.d);
    } else {
        input_read(self->kind, source, self->options, &looking.sink);
    }
    source_close(source);
    *first = looking.first;
    if (looking.first != BEFORE_TIME) {
        return MERGE_ADDED;
    }
    return looking.untimed > 0 ? MERGE_NO_TIMES : MERGE_NO_MESSAGES;
}

merge *merge_new(const input_kind *kind, const input_options *options) {
    merge *self = allocate(1, sizeof *self);
    self->kind = kind;
    self->options = options;
    return self;
}

merge_fitness merge_add(merge *self, const char *path) {
    struct stat status;
    const bool is_pipe =
        strcmp(path, "-") == 0 || (stat(path, &status) == 0 && !S_ISREG(status.st_mode));
    moment first = BEFORE_TIME;
    const merge_fitness fitness = is_pipe ? MERGE_ADDED : find_first_time(self, path, &first);
    if (fitness == MERGE_ADDED) {
        if (self->count == self->capacity) {
            self->capacity = larger(2 * self->capacity, 16);
            self->entries = reallocate(self->entries, self->capacity * sizeof(entry));
        }
        self->entries[self->count] = (entry){path, first, (uint32_t)self->count + 1};
        self->count++;
    }
    return fitness;
}

static int compare_entries(const void *left, const void *right) {
    const entry *a = left;
    const entry *b = right;
    if (a->first != b->first) {
        return a->first < b->first ? -1 : 1;
    }
    return a->number < b->number ? -1 : a->number > b->number;
}

static size_t most_open_files(void) {
    struct rlimit limit;
    if (getrlimit(RLIMIT_NOFILE, &limit) != 0 ||
        limit.rlim_cur >= MAX_OPEN_FILES + SPARE_DESCRIPTORS) {
        return MAX_OPEN_FILES;
    }
    return larger((size_t)limit.rlim_cur, SPARE_DESCRIPTORS + 1) - SPARE_DESCRIPTORS;
}

static void open_next(merge *self) {
    const entry *due = &self->entries[self->opened];
    byte_source *source = source_open(due->path);
    open_file file = {.rank = self->opened++,
                      .next = due->first,
                      .capture = {.source = source, .number = due->number}};
    self->take_turn(self->to, due->number, source);
    if (is_capture(self, source)) {
        if (self->d == NULL) {
            self->d = capture_open(self->options, self->to);
        }
        file.capture.d = self->d;
    } else if ((file.log = log_open(self->kind, source, self->options, self->to, due->number)) ==
               NULL) {
        sink_fail(self->to, "cannot start a thread to read it: %s", strerror(errno));
        self->take_turn(self->to, due->number, NULL);
        source_close(source);
        return;
    }
    self->open[self->open_count++] = file;
}

static void close_file(merge *self, open_file *file) {
    byte_source *source = file->capture.source;
    self->take_turn(self->to, file->capture.number, NULL);
    if (file->log != NULL) {
        log_close(file->log);
    } else {
        input_report_trouble(source, self->to);
        file_close(&file->capture);
    }
    if (!source_is_sound(source)) {
        sink_gap(self->to);
    }
    source_close(source);
    *file = self->open[--self->open_count];
}

static open_file *earliest_open(merge *self) {
    open_file *earliest = NULL;
    for (open_file *each = self->open; each < self->open + self->open_count; each++) {
        if (earliest == NULL || each->next < earliest->next ||
            (each->next == earliest->next && each->rank < earliest->rank)) {
            earliest = each;
        }
    }
    return earliest;
}

static moment sooner(moment a, moment b) {
    return a < b ? a : b;
}

/* Up to when `file` comes before all the others. */
static moment end_of_turn(const merge *self, const open_file *file) {
    moment until = self->gap_due;
    if (self->opened < self->count && self->entries[self->opened].first >= file->next) {
        until = sooner(until, self->entries[self->opened].first);
    }
    for (const open_file *other = self->open; other < self->open + self->open_count; other++) {
        if (other != file) {
            until = sooner(until, other->next - (other->rank < file->rank));
        }
    }
    return until;
}

static void note_late_file(merge *self) {
    sink_gap(self->to);
    if (!self->has_noted_order) {
        self->has_noted_order = true;
        sink_report(self->to, &(origin){.file = self->entries[self->opened].number},
                    &capture_rule_list[RULE_MERGE_ORDER],
                    "more than %zu files overlap in time, so this one and others are read late; "
                    "join some with mergecap first",
                    self->max_open);
    }
}

static void read_turn(merge *self, open_file *file) {
    if (file->next > self->gap_due) {
        self->gap_due = END_OF_TIME;
        sink_gap(self->to);
    }
    const moment until = end_of_turn(self, file);
    self->take_turn(self->to, file->capture.number, file->capture.source);
    bool has_more = false;
    if (file->log != NULL) {
        has_more = log_read(file->log, until, &file->next);
    } else {
        has_more = file_read(&file->capture, until);
        file->next = file->capture.next;
    }
    if (!has_more) {
        /* If another capture point goes on, the answers that this one waits for will not show. */
        if (self->open_count > 1) {
            self->gap_due = sooner(self->gap_due, file->next + END_TOLERANCE);
        }
        close_file(self, file);
    }
}

void merge_read(merge *self, merge_turn *take_turn, sink *to) {
    if (self->count == 0) {
        return;
    }
    qsort(self->entries, self->count, sizeof(entry), compare_entries);
    self->to = to;
    self->take_turn = take_turn;
    self->max_open = most_open_files();
    self->gap_due = END_OF_TIME;
    while ((self->opened < self->count || self->open_count > 0) && sink_tick(to)) {
        open_file *file = earliest_open(self);
        const bool is_due = self->opened < self->count &&
                            (file == NULL || self->entries[self->opened].first < file->next);
        if (is_due && self->open_count < self->max_open) {
            open_next(self);
        } else if (file != NULL) {
            if (is_due) {
                note_late_file(self);
            }
            read_turn(self, file);
        }
    }
    while (self->open_count > 0) {
        close_file(self, self->open);
    }
    if (self->d != NULL) {
        capture_close(self->d);
    }
}

void merge_free(merge *self) {
    free(self->entries);
    free(self);
}
