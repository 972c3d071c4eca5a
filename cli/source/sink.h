/* Where an input hands what it finds. The sink knows the file, and numbers the messages in it.
 * Nothing that is passed in needs to outlive the call, except what is marked static. */
#ifndef CLI_SOURCE_SINK_H
#define CLI_SOURCE_SINK_H

#include "base/common.h"

#include <sipcheck/track.h>

#include <string.h>

typedef sipcheck_endpoint endpoint;

static inline bool endpoint_same_host(const endpoint *a, const endpoint *b) {
    return memcmp(a->address, b->address, sizeof a->address) == 0 && a->ip_version == b->ip_version;
}

static inline bool endpoint_equal(const endpoint *a, const endpoint *b) {
    return a->port == b->port && endpoint_same_host(a, b);
}

/* Where in its file something was found. Zero means unknown throughout. */
typedef struct origin {
    uint64_t frame;  /* From 1, as Wireshark counts: the frame that completed the message. */
    uint64_t line;   /* From 1: the line on which the message starts. */
    int64_t seconds; /* Since 1970, UTC. */
    uint32_t nanoseconds;
    uint32_t file; /* Where files are merged, which of them it is in, from 1. */
    endpoint src, dst;
    const char *transport; /* Static: "udp", "tcp", "sctp", "tls", "ws", "wss", "sip3". */
} origin;

/* A log that gives the time of day but no date counts from here, a midnight in 2255 that no clock
 * shows. Such times give intervals only. */
#define ORIGIN_UNDATED INT64_C(8999942400)
#define ORIGIN_UNDATED_SPAN INT64_C(100000000)

static inline bool origin_is_undated(const origin *where) {
    return where->seconds >= ORIGIN_UNDATED &&
           where->seconds - ORIGIN_UNDATED < ORIGIN_UNDATED_SPAN;
}

typedef enum line_layout {
    LAYOUT_LINE_BY_LINE = 0,
    LAYOUT_DOUBLE_SPACED,
    LAYOUT_ONE_LINE
} line_layout;

/* How far a body is the one that was sent. */
typedef enum body_fidelity {
    BODY_AS_SENT = 0,
    BODY_RETYPED, /* Its line ends, blanks and empty lines may be the text's own. */
    BODY_EDITED
} body_fidelity;

/* Offsets in a body. */
typedef struct body_span {
    size_t begin, end;
} body_span;

/* One whole message. */
typedef struct found_message {
    origin origin;
    sipcheck_text bytes;
    sipcheck_framing framing;
    /* The capture lost the end of it, so the sender is not blamed for what is missing. The sink
     * adds the note "message-cut" itself. */
    bool is_cut;
    /* Set by the text input, where the message's lines are not the file's. */
    line_layout layout;
    /* If not NULL, it overrides the layout with the file's line for each of the message's. */
    const uint64_t *lines;
    size_t line_count;
    body_fidelity body;
    /* An edited body that has all its lines can be checked, outside the parts that are masked. */
    bool is_body_whole;
    const body_span *masks; /* In order. */
    size_t mask_count;
    /* With `is_cut`: what is lost are headers, from anywhere in a head that is otherwise whole. */
    bool is_head_elided;
    /* A value in the head may not be the one that was sent: it was masked, or lines are left out.
     */
    bool is_head_edited;
    /* What the input itself found in this message. Offsets count from `bytes`. */
    const sipcheck_finding *findings;
    size_t finding_count;
    /* The index of `bytes`, if framing has made it already. Otherwise NULL. */
    const sipcheck_message *indexed;
} found_message;

/* Hands the findings in `bytes` to `handler`. `asked` is the document's own. */
typedef void document_check(const void *asked, sipcheck_text bytes,
                            sipcheck_finding_handler handler, void *context);

/* Something else than SIP that is checked. With no `check` it is only counted. */
typedef struct found_document {
    sipcheck_text bytes;
    document_check *check;
    const void *asked;
} found_document;

/* Static data. Skips are counted by `name`, which is the key in the summary's `skipped`. */
typedef struct skip_reason {
    const char *name; /* "not-sip" */
    const char *hint; /* What the user can do about it, or NULL. Shown when no SIP is found. */
} skip_reason;

/* A module's own rules. check/rules/rule_list.c lists the tables for --list-rules and --ignore. */
typedef struct rule_table {
    const sipcheck_rule *rules;
    size_t count;
} rule_table;

/* A test or a fuzzer may fill in a sink of its own; inputs call the functions below it. */
typedef struct sink sink;
struct sink {
    void (*on_message)(sink *self, const found_message *message);
    void (*on_finding)(sink *self, const origin *where, const sipcheck_finding *finding);
    void (*on_skip)(sink *self, const skip_reason *reason, uint64_t count);
    void (*on_failure)(sink *self, const char *cause);
    /* These may be NULL. */
    bool (*on_tick)(sink *self);
    void (*on_document)(sink *self, const found_document *document);
    /* An ICMP error, with the arguments of sipcheck_tracker_bounce. True if it was about a call. */
    bool (*on_bounce)(sink *self, const origin *where, sipcheck_text quoted, const char *cause);
    /* Traffic that may have held SIP was lost or could not be read. */
    void (*on_gap)(sink *self);
};

static inline void sink_message(sink *to, const found_message *message) {
    to->on_message(to, message);
}

static inline void sink_document(sink *to, const found_document *document) {
    if (to->on_document != NULL) {
        to->on_document(to, document);
    }
}

static inline bool sink_bounce(sink *to, const origin *where, sipcheck_text quoted,
                               const char *cause) {
    return to->on_bounce != NULL && to->on_bounce(to, where, quoted, cause);
}

static inline void sink_gap(sink *to) {
    if (to->on_gap != NULL) {
        to->on_gap(to);
    }
}

/* A finding of the library's that belongs to no message. `where` may be NULL. */
static inline void sink_finding(sink *to, const origin *where, const sipcheck_finding *finding) {
    to->on_finding(to, where, finding);
}

/* A finding or note of the input's own that belongs to no message. `where` may be NULL. */
PRINTF_LIKE(4)
void sink_report(sink *to, const origin *where, const sipcheck_rule *rule, const char *format, ...);

static inline void sink_skip(sink *to, const skip_reason *reason, uint64_t count) {
    to->on_skip(to, reason, count);
}

/* The input cannot be read, or no further: the cause goes to standard error after the file's name,
 * and the exit status is 2. For mere damage to a capture, report a note instead. */
PRINTF_LIKE(2) void sink_fail(sink *to, const char *format, ...);

/* Call this once a packet or line; it is cheap, and drives the progress display. False means stop
 * reading and finish up: the user pressed Ctrl-C, or the report can no longer be written. */
static inline bool sink_tick(sink *to) {
    return to->on_tick == NULL || to->on_tick(to);
}

#endif
