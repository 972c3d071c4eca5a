/* A handler for the targets that record their findings. */
#ifndef FUZZ_TARGETS_WATCHER_H
#define FUZZ_TARGETS_WATCHER_H

#include "fuzz/oracles/message.h"

typedef struct watcher {
    record *to;
    size_t size; /* Of the input. */
} watcher;

static inline void on_finding(void *context, const sipcheck_finding *finding) {
    const watcher *w = context;
    observe_finding(w->to, finding, w->size);
}

#endif
