#include "input/merge/log.h"

#include <errno.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdlib.h>

struct paused_log {
    sink sink; /* First, so that a sink is its log. */
    sink *to;
    const input_kind *kind;
    byte_source *source;
    const input_options *options;
    uint32_t file;
    moment until, next;
    bool is_dropped, has_ended;
    pthread_t thread;
    sem_t readers_turn, callers_turn;
};

static void await(sem_t *turn) {
    while (sem_wait(turn) != 0 && errno == EINTR) {
    }
}

static void on_message(sink *self, const found_message *found) {
    paused_log *log = (paused_log *)self;
    /* A message with no time follows the one before it. */
    log->next = moment_of(found->origin.seconds, found->origin.nanoseconds);
    while (log->next > log->until) {
        sem_post(&log->callers_turn);
        await(&log->readers_turn);
    }
    if (!log->is_dropped) {
        found_message placed = *found;
        placed.origin.file = log->file;
        sink_message(log->to, &placed);
    }
}

static void on_finding(sink *self, const origin *where, const sipcheck_finding *finding) {
    const paused_log *log = (paused_log *)self;
    origin placed = where != NULL ? *where : (origin){0};
    placed.file = log->file;
    sink_finding(log->to, &placed, finding);
}

static void on_skip(sink *self, const skip_reason *reason, uint64_t count) {
    sink_skip(((paused_log *)self)->to, reason, count);
}

static void on_failure(sink *self, const char *cause) {
    sink_fail(((paused_log *)self)->to, "%s", cause);
}

static bool on_tick(sink *self) {
    const paused_log *log = (paused_log *)self;
    return !log->is_dropped && sink_tick(log->to);
}

static void on_document(sink *self, const found_document *document) {
    sink_document(((paused_log *)self)->to, document);
}

static void on_gap(sink *self) {
    sink_gap(((paused_log *)self)->to);
}

static void *read_all(void *context) {
    paused_log *log = context;
    await(&log->readers_turn);
    input_read(log->kind, log->source, log->options, &log->sink);
    log->has_ended = true;
    sem_post(&log->callers_turn);
    return NULL;
}

paused_log *log_open(const input_kind *kind, byte_source *source, const input_options *options,
                     sink *to, uint32_t file) {
    paused_log *log = allocate(1, sizeof *log);
    *log = (paused_log){.sink = {.on_message = on_message,
                                 .on_finding = on_finding,
                                 .on_skip = on_skip,
                                 .on_failure = on_failure,
                                 .on_tick = on_tick,
                                 .on_document = on_document,
                                 .on_gap = on_gap},
                        .to = to,
                        .kind = kind,
                        .source = source,
                        .options = options,
                        .file = file};
    sem_init(&log->readers_turn, 0, 0);
    sem_init(&log->callers_turn, 0, 0);
    const int error = pthread_create(&log->thread, NULL, read_all, log);
    if (error != 0) {
        free(log);
        errno = error;
        return NULL;
    }
    return log;
}

bool log_read(paused_log *log, moment until, moment *next) {
    log->until = until;
    sem_post(&log->readers_turn);
    await(&log->callers_turn);
    *next = log->next;
    return !log->has_ended;
}

void log_close(paused_log *log) {
    log->is_dropped = true;
    log->until = END_OF_TIME;
    sem_post(&log->readers_turn);
    pthread_join(log->thread, NULL);
    sem_destroy(&log->readers_turn);
    sem_destroy(&log->callers_turn);
    free(log);
}
