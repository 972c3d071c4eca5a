/* Findings as packet comments. */
#ifndef CLI_EXPORT_COMMENTS_H
#define CLI_EXPORT_COMMENTS_H

#include "base/bytes.h"

#include <sipcheck/validate.h>

#define MAX_COMMENTS 256 /* On one packet. */
#define MAX_COMMENT_WORDS 512

/* A finding that is kept until its packet is written. It has no pointer but to static data. */
typedef struct remark {
    const sipcheck_rule *rule;
    const char *reference;
    size_t offset;
    bool is_of_traffic;           /* It is of no message, but of what came before this one. */
    uint16_t text_size, fix_size; /* They follow it. */
} remark;

/* Adds a remark to `list`. Without `has_words` it has its rule's summary for a sentence. */
void remarks_add(byte_string *list, const sipcheck_finding *finding, bool is_of_traffic,
                 bool has_words);

/* Adds a comment for each remark, with a NUL after it. Where the checks find
 * the same fault in `redacted`, which may be NULL, their words are used: those quote stand-ins. */
void comments_write(byte_string *comments, sipcheck_text remarks, const sipcheck_message *redacted);

#endif
