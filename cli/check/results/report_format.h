/* What the checker asks of a report. The formats are in cli/report/. */
#ifndef CLI_CHECK_RESULTS_REPORT_FORMAT_H
#define CLI_CHECK_RESULTS_REPORT_FORMAT_H

#include "check/results/tally.h"

#include <stdio.h>

/* --fail-on never */
#define SEVERITY_NEVER SEVERITY_COUNT

typedef struct report_options {
    FILE *out;
    unsigned fail_on; /* A sipcheck_severity, or SEVERITY_NEVER. */
    bool lists_messages, lists_calls, shows_all, shows_secrets, is_coloured;
} report_options;

/* How the reading of one file ended. */
typedef struct file_outcome {
    const char *file;
    uint64_t messages;
    const char *failure; /* Why it could not be read, or NULL. */
} file_outcome;

/* Only `start`, `finding` and `finish` must be set. `state` is what `start` returned. */
typedef struct report_format {
    const char *name;
    void *(*start)(const report_options *options);
    /* Before the message's findings, and only with --messages. */
    void (*message)(void *state, subject *about);
    /* Asked once for each finding: whether to pass it to `finding`. If not, masking is saved. */
    bool (*wants)(void *state, const subject *about, const rule_count *rule);
    /* `rule` counts this finding already. A late one may come in the midst of another message. */
    void (*finding)(void *state, subject *about, const sipcheck_finding *finding,
                    const rule_count *rule);
    void (*message_end)(void *state, subject *about);
    /* Before its file's end. A call that has not failed comes only with --calls, or if the format
     * `wants_sound_calls`. */
    void (*call)(void *state, const call_result *result);
    bool wants_sound_calls;
    void (*file_end)(void *state, const file_outcome *outcome);
    /* Writes the summary and frees `state`. Returns false, with errno, if a spool file failed. */
    bool (*finish)(void *state, const tally *counts, exit_status status);
} report_format;

#endif
