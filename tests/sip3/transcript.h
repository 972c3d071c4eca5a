/* A connection's events as one line of text. */
#ifndef TESTS_SIP3_TRANSCRIPT_H
#define TESTS_SIP3_TRANSCRIPT_H

#include "qpack/bytes.h"

#include <sipcheck/sip3.h>

typedef struct transcript {
    char text[2048];
    char message[2048]; /* The latest, in full. */
    sipcheck_header_set never_indexed;
} transcript;

/* Adds "STREAM:WHAT " for any event but a write. WHAT is a method or status, "cancel", "end",
 * "refused", or an error's reach, code and rule: "stream/030e/cseq". */
void transcript_add(transcript *log, const sipcheck_sip3 *connection,
                    const sipcheck_sip3_event *event);

/* Compares, and starts the text afresh. */
#define assert_transcript(log, expected)                                                           \
    do {                                                                                           \
        assert_string_equal((log)->text, (expected));                                              \
        (log)->text[0] = '\0';                                                                     \
    } while (false)

/* Valid until the fourth call after this. */
const sipcheck_message *parsed(const char *text);

#endif
