/* The rules for bodies that are not syntax; those are in abnf/sdp.abnf. */
#ifndef SIPCHECK_BODY_RULES_H
#define SIPCHECK_BODY_RULES_H

#include "finding/report.h"

typedef enum body_rule {
    BODY_ENCODED,
    BODY_LIMIT,
    BODY_CID_UNRESOLVED,
    BODY_CID_AMBIGUOUS,
    BODY_BOUNDARY_MISSING,
    BODY_NO_PARTS,
    BODY_UNCLOSED,
    BODY_DELIMITER_LINE_END,
    BODY_PART_HEADER,
    BODY_SIPFRAG,
    BODY_SIPFRAG_LINE_END,
    BODY_SDP_LINE_END,
    BODY_SDP_FINAL_LINE_END,
    BODY_SDP_EMPTY_LINE,
    BODY_SDP_ORDER,
    BODY_SDP_LINE_REPEATED,
    BODY_SDP_LINE_MISSING,
    BODY_SDP_CONNECTION_MISSING,
    BODY_SDP_MULTICAST,
    BODY_SDP_PAYLOAD_TYPE,
    BODY_SDP_RTPMAP_MISSING,
    BODY_SDP_FORMAT_UNLISTED,
    BODY_SDP_FORMAT_REPEATED,
    BODY_SDP_DIRECTION_REPEATED,
    BODY_SDP_ATTRIBUTE_LEVEL,
    BODY_SDP_ICE_LENGTH,
    BODY_SDP_PROTOCOL,
    BODY_SDP_MEDIA_TYPE,
    BODY_SDP_PAYLOAD_RESERVED,
    BODY_SDP_CLOCK_RATE,
    BODY_SDP_ZERO,
    BODY_SDP_EVENTS,
    BODY_SDP_FEEDBACK_PROFILE,
    BODY_SDP_ATTRIBUTE_VALUE,
    BODY_SDP_TIME_ORDER,
    BODY_SDP_KEY_LINE,
    BODY_SDP_ENCODING,
    BODY_SDP_PRECONDITIONS,
    BODY_SDP_CANDIDATE_LIMIT,
    BODY_SDP_CANDIDATE_RELATED,
    BODY_SDP_ICE_CREDENTIALS,
    BODY_SDP_ICE_CONFLICT,
    BODY_SDP_FINGERPRINT_HASH,
    BODY_SDP_FINGERPRINT_CASE,
    BODY_SDP_CRYPTO_TAG,
    BODY_SDP_CRYPTO_KEY,
    BODY_SDP_CRYPTO_REUSED,
    BODY_SDP_MID_REPEATED,
    BODY_SDP_GROUP_MID,
    BODY_SDP_GROUP_CONFLICT,
    BODY_SDP_SOURCE,
    BODY_RULE_COUNT
} body_rule;

extern const sipcheck_rule_table sipcheck_body_rules;

/* `fix` may be NULL. */
static inline sipcheck_draft body_draft(body_rule rule, sipcheck_text at, const char *fix) {
    return (sipcheck_draft){.rule = &sipcheck_body_rules.rules[rule], .at = at, .fix = fix};
}

/* sipcheck_report, with the draft made in place. */
#define REPORT_BODY(reporter, rule, at, fix, ...)                                                  \
    do {                                                                                           \
        const sipcheck_draft draft_ = body_draft(rule, at, fix);                                   \
        sipcheck_report(reporter, &draft_, __VA_ARGS__);                                           \
    } while (0)

#endif
