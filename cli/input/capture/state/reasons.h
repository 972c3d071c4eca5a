/* Why a packet is skipped, and the rules that captures add. */
#ifndef CLI_INPUT_CAPTURE_STATE_REASONS_H
#define CLI_INPUT_CAPTURE_STATE_REASONS_H

#include "source/sink.h"

typedef enum skip_id {
    SKIP_NOT_SIP,
    SKIP_NOT_IP,
    SKIP_OTHER_PROTOCOL,
    SKIP_NO_PAYLOAD,
    SKIP_KEEP_ALIVE,
    SKIP_ICMP_QUOTE,
    SKIP_DUPLICATE,
    /* From here on, what is skipped may have been SIP. */
    SKIP_ENCRYPTED_ESP,
    SKIP_ENCRYPTED_WIFI,
    SKIP_SIGCOMP,
    SKIP_LINK_TYPE,
    SKIP_TOO_DEEP,
    SKIP_MALFORMED,
    SKIP_DAMAGED_RECORD,
    SKIP_PACKET_CUT,
    SKIP_LOST_FRAGMENT,
    SKIP_PARTIAL_MESSAGE,
    SKIP_TOO_LARGE,
    SKIP_EVICTED,
    SKIP_NO_MEMORY,
    SKIP_DROPPED,
    SKIP_COUNT
} skip_id;

typedef enum capture_rule {
    RULE_CAPTURE_CUT,
    RULE_CAPTURE_CORRUPT,
    RULE_CAPTURE_DROPPED,
    RULE_LINK_TYPE,
    RULE_SNAP_LENGTH,
    RULE_FRAGMENT_LOST,
    RULE_SEGMENT_LOST,
    RULE_STREAM_PARTIAL,
    RULE_MERGE_ORDER,
    CAPTURE_RULE_COUNT
} capture_rule;

extern const skip_reason capture_skips[SKIP_COUNT];
extern const sipcheck_rule capture_rule_list[CAPTURE_RULE_COUNT];
extern const rule_table capture_rules;

#endif
