/* What can be wrong on a SIP/3 connection, and what each fault ends. */
#ifndef SIPCHECK_SIP3_RULES_H
#define SIPCHECK_SIP3_RULES_H

#include <sipcheck/sip3.h>

typedef enum sip3_rule {
    SIP3_SOUND = -1,
    /* These end a stream. */
    SIP3_PSEUDO_HEADER,
    SIP3_FIELD_NAME,
    SIP3_UPPER_CASE_NAME,
    SIP3_COMPACT_NAME,
    SIP3_FIELD_VALUE,
    SIP3_CSEQ,
    SIP3_CANCEL_METHOD,
    SIP3_CONTENT_LENGTH,
    SIP3_MESSAGE_SEQUENCE,
    SIP3_REQUEST_INCOMPLETE,
    SIP3_SECTION_TOO_LARGE,
    SIP3_INTEGER_TOO_LARGE,
    SIP3_MESSAGE_TOO_LARGE,
    SIP3_TOO_MANY_STREAMS,
    SIP3_STREAM_TYPE,
    /* These end the connection. */
    SIP3_FIRST_FATAL,
    SIP3_FRAME_LAYOUT = SIP3_FIRST_FATAL,
    SIP3_FRAME_UNEXPECTED,
    SIP3_SETTINGS_MISSING,
    SIP3_SETTING_REPEATED,
    SIP3_CANCEL_UNOPENED,
    SIP3_STREAM_CREATION,
    SIP3_CRITICAL_STREAM,
    SIP3_FIELD_SECTION,
    SIP3_QPACK_STREAM,
    SIP3_OUT_OF_MEMORY,
    SIP3_RULE_COUNT
} sip3_rule;

/* The sentence is `what`, after `subject` in quotes if there is one. */
typedef struct sip3_fault {
    sip3_rule rule;
    const char *what;
    sipcheck_text subject;
} sip3_fault;

#define SOUND ((sip3_fault){.rule = SIP3_SOUND})

const sipcheck_rule *sipcheck_sip3_rule(sip3_rule rule);
sipcheck_sip3_code sipcheck_sip3_rule_code(sip3_rule rule);

#endif
