/* The wording that the text, JUnit and HTML reports share. */
#ifndef CLI_REPORT_COMMON_WORDING_H
#define CLI_REPORT_COMMON_WORDING_H

#include "base/escape.h"
#include "check/results/tally.h"

typedef struct pen {
    FILE *out;
    escaping style;
    bool is_coloured;
    bool is_html; /* Rules link to their explanations, and sentences may wrap. */
} pen;

#define COLOUR_BOLD "1"
#define COLOUR_DIM "2"
#define COLOUR_GREEN "1;32"

/* NULL goes back to the plain colour. */
void put_colour(const pen *with, const char *colour);
const char *severity_colour(sipcheck_severity severity);

/* "breaks", or "note" for none, with blanks after it up to `width`. */
void put_impact(const pen *with, rule_impact level, int width);

/* In HTML, a line that may wrap stands between these. A quoted line and its caret must not. */
void open_prose(const pen *with);
void close_prose(const pen *with);

/* "[uri-user]" */
void put_rule_name(const pen *with, const sipcheck_rule *rule);

/* With an ellipsis if it is over `limit` bytes. */
void put_clipped(const pen *with, sipcheck_text text, size_t limit);

/* "calls.pcap:frame 212", "pbx.log:48" or "stream.bin:message 3". */
void put_place(const pen *with, subject *about, size_t offset);
void put_message_place(const pen *with, const message_place *place);

/* "frame 212", "line 48" or "message 3", with its file if that is not `file`. */
void put_other_place(const pen *with, const message_place *place, const char *file);

/* "INVITE sip:bob@example.com" or "200 OK (INVITE)", cut short if long. */
void put_start_line(const pen *with, subject *about);

/* The sentence, then the line with a caret and the fix. */
void put_fault(const pen *with, subject *about, const sipcheck_finding *finding);

/* The same, between the place and the message's particulars. */
void put_finding(const pen *with, subject *about, const sipcheck_finding *finding);

/* "3 messages" */
void put_count(FILE *out, uint64_t count, const char *noun);

/* "12 messages in 2 files, 1 invalid: 1 error, 0 warnings, 0 notes" */
void put_totals(FILE *out, const tally *counts);

/* "3 keep-alive, 40 not-sip" */
void put_skips(FILE *out, const tally *counts);

#endif
