/* The sink that checks each message, counts the findings and passes them to the report. */
#ifndef CLI_CHECK_CHECKER_H
#define CLI_CHECK_CHECKER_H

#include "check/calls/follower.h"
#include "check/crypto/digest/credentials.h"
#include "check/crypto/stir/stir.h"
#include "check/filter.h"
#include "check/results/copies.h"
#include "check/results/report_format.h"
#include "input/common/reader.h"

#include <sipcheck/rue.h>

typedef struct check_settings {
    input_options input_options;
    const report_format *format;
    report_options report_options;
    message_filter filter;
    char **ignored; /* Globs. */
    size_t ignored_count;
    bool is_one_sided; /* The input is raw bytes of one direction, with no exchange to check. */
    rule_impact least_impact;
    size_t share, share_count; /* --shard K/N as K - 1 and N, or both 0. */
    sipcheck_rue *rue;         /* NULL without that profile. */
    credentials *credentials;  /* NULL without --credentials. */
    stir *stir;                /* NULL without --stir-certs. */
} check_settings;

typedef struct checker checker;
struct checker {
    sink sink; /* First, so that a sink is its checker. The owner sets on_failure and on_tick. */
    const check_settings *asked;
    void *report;
    /* Called before anything is passed to the report. May be NULL. */
    void (*before_report)(checker *self);
    tally counts;
    follower *follower; /* NULL if calls are not followed. */
    copy_table copies;
    bool has_other_shares; /* Something was left to them. */
    /* Of the input being read. */
    subject blank;
    const char *file;
    char *const *merged_files;
    uint64_t file_messages; /* Filtered or not. */
    /* Of the message being checked. */
    sipcheck_options parsing;
    sipcheck_slot *slots;
    byte_string masked;
    subject about;
    sender_count *sender;
};

/* `asked` must outlive the checker. */
void checker_start(checker *self, const check_settings *asked);

/* `name` must last until the input ends, and so must `merged_files`, which may be NULL. */
void checker_begin_input(checker *self, const char *name, char *const *merged_files, bool is_live);

/* Reports what the input's end proves, and its calls. `failure` may be NULL. */
void checker_end_input(checker *self, const char *failure);

/* For a live capture, so that timers run out while nothing comes. */
void checker_pass_time(checker *self, int64_t seconds);

/* The exit status that the counts so far call for. */
exit_status checker_status(const checker *self);

/* Writes the summary and frees the rest. False, with errno, if part of the report was lost. */
bool checker_finish(checker *self);

#endif
