/* Runs the library's tracker over an input, and turns what it tells into subjects and results. */
#ifndef CLI_CHECK_CALLS_FOLLOWER_H
#define CLI_CHECK_CALLS_FOLLOWER_H

#include "check/calls/account.h"
#include "check/results/call_result.h"
#include "check/results/tally.h"

typedef struct follower follower;

typedef struct follower_options {
    /* NULL leaves only the outcomes. A finding on the message being fed comes with the subject that
     * was fed. */
    void (*on_exchange)(void *context, subject *about, const sipcheck_finding *finding,
                        finding_standing *standing);
    void (*on_call)(void *context, const call_result *result);
    void *context;
    tally *counts;
    size_t max_memory;
    bool is_endless; /* A call is reported soon after its end, as the input may never have one. */
    bool tells_sound_calls; /* Otherwise they are only counted. */
    bool shows_secrets;
} follower_options;

follower *follower_new(const follower_options *options);
void follower_free(follower *self);

/* What late findings and calls are told of their input. `merged_files` may be NULL. All must last
 * until follower_end_input, which reports the calls that are left. */
void follower_begin_input(follower *self, const subject *blank, char *const *merged_files);
void follower_end_input(follower *self);

/* Counts a finding for its call. `sentence` is masked, or NULL if follower_would_blame said no. */
bool follower_would_blame(const follower *self, const finding_standing *standing);
void follower_count(follower *self, const subject *about, const sipcheck_rule *rule,
                    const finding_standing *standing, const char *sentence);

/* Call this after the message's own findings; it sets `about->call`. A message that the filters
 * leave out must be fed too, or it would seem to be missing. */
void follower_feed(follower *self, subject *about, bool is_wanted);

/* For a message of a call that another share follows. With no ends, it only lets time pass. */
void follower_pass_over(follower *self, const origin *where, bool is_request);

bool follower_bounce(follower *self, const origin *where, sipcheck_text quoted, const char *cause);
void follower_gap(follower *self);

#endif
