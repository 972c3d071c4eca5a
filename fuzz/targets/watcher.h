/* A handler that checks, records and counts the findings of a target. */
#ifndef FUZZ_TARGETS_WATCHER_H
#define FUZZ_TARGETS_WATCHER_H

#include "fuzz/oracles/message.h"

typedef struct watcher {
    record *to;  /* NULL if there is no other run to compare with. */
    size_t size; /* Of the input. */
    size_t errors, warnings;
} watcher;

static inline void on_finding(void *context, const sipcheck_finding *finding) {
    watcher *w = context;
    record unkept = {0};
    observe_finding(w->to != NULL ? w->to : &unkept, finding, w->size);
    record_free(&unkept);
    w->errors += finding->rule->severity == SIPCHECK_SEVERITY_ERROR;
    w->warnings += finding->rule->severity == SIPCHECK_SEVERITY_WARNING;
}

#endif
