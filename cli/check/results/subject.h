/* A message under check, as the reports see it. All that they ask of it is worked out on demand,
 * so a clean message costs nothing here. */
#ifndef CLI_CHECK_RESULTS_SUBJECT_H
#define CLI_CHECK_RESULTS_SUBJECT_H

#include "base/bytes.h"
#include "check/results/standing.h"
#include "source/sink.h"

/* The most of a Call-ID or a User-Agent that is repeated with each finding. */
#define MAX_LABEL_SIZE 512

typedef struct subject {
    const char *file;
    const origin *origin;
    uint64_t number;                 /* In its file, from 1. */
    const found_message *found;      /* The bytes of a message or a document; else NULL. */
    const sipcheck_message *message; /* NULL for a finding with no message. */
    uint64_t input;                  /* From 1. Files that are merged are one input. */
    /* Set at the message's end if it is followed, and for a late finding: one between messages that
     * shows only after its message has gone by. That has no `found` and no `message`. */
    const sipcheck_call *call;
    sipcheck_text shown_call_id;      /* Of a late finding. */
    const finding_standing *standing; /* Of the finding being reported. */
    bool is_live; /* The input comes as it happens, so the report must not wait for its end. */
    bool is_invalid;
    bool shows_secrets;
    byte_string *masked; /* Room for the masked copy. */
    bool is_masked;
    size_t counted_offset; /* How far line ends have been counted. */
    uint64_t counted_lines;
} subject;

/* The message's bytes, with secrets masked unless they are to be shown. Offsets are the same. */
sipcheck_text subject_bytes(subject *about);

/* The same part of those bytes as `part` is of the message. */
static inline sipcheck_text subject_shown(subject *about, sipcheck_text part) {
    if (part.data != NULL) {
        const char *shown = about->is_masked ? about->masked->data : subject_bytes(about).data;
        part.data = shown + (part.data - about->found->bytes.data);
    }
    return part;
}

/* These are absent if the message has none. They are not masked. */
sipcheck_text subject_header(const subject *about, sipcheck_header_id id);
sipcheck_text subject_call_id(const subject *about);
sipcheck_text subject_agent(const subject *about);  /* User-Agent or Server. */
sipcheck_text subject_method(const subject *about); /* Of a response, the one in its CSeq. */

/* The Call-ID, masked unless secrets are to be shown. A late finding has one too. */
sipcheck_text subject_shown_call_id(subject *about);

/* The same for all messages of one Call-ID in one input. */
uint64_t call_key_of(uint64_t input, sipcheck_text call_id);
uint64_t subject_call_key(const subject *about);

/* The name of the header at fault or missing, or absent. */
sipcheck_text subject_header_name(subject *about, const sipcheck_finding *finding);

/* The line of the file that holds `offset`, or 0 if the file has no lines. */
uint64_t subject_line(subject *about, size_t offset);

#endif
