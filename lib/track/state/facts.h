/* What the tracker reads of a message. */
#ifndef SIPCHECK_TRACK_STATE_FACTS_H
#define SIPCHECK_TRACK_STATE_FACTS_H

#include "base/take.h"
#include "index/index.h"
#include "track/state/memo.h"

#include <sipcheck/fields.h>

/* Hashes that tell the messages of one call apart. That of an absent text is 0. */
typedef struct identity {
    uint64_t method;
    uint64_t branch, sent_by; /* Of the top Via. */
    uint64_t lower_vias;      /* The branch and sent-by of all the others. */
    uint64_t second_branch;
    uint64_t from_tag, to_tag;
    uint64_t uris; /* Of From and To, as written. */
    uint32_t cseq;
    uint16_t via_count;
    bool has_cookie; /* So the branch is unique (RFC 3261 section 8.1.1.7). */
} identity;

/* Tells the transactions of one call apart, but for a CANCEL from its INVITE. Never 0. */
static inline uint64_t key_of(const identity *id) {
    return (id->branch + 3 * id->sent_by + 5 * id->lower_vias + 2 * (uint64_t)id->cseq) | 1;
}

/* Whether they have the same method, CSeq and From tag, as all hops and forks of a request do. */
static inline bool same_request(const identity *a, const identity *b) {
    return a->cseq == b->cseq && a->method == b->method && a->from_tag == b->from_tag;
}

typedef struct facts {
    const sipcheck_message *message;
    identity id;
    sipcheck_method method; /* Of a response, the one in its CSeq. */
    sipcheck_text method_name, call_id, from, to, from_tag, to_tag;
    uint16_t via_port;
    /* Whether they may be compared with other messages. */
    bool is_exact, is_body_exact;
} facts;

/* False if Call-ID or CSeq cannot be read. */
bool sipcheck_track_read(header_memo *memo, const sipcheck_message *message, facts *read);

static inline bool has_value(const sipcheck_message *message, sipcheck_header_id id,
                             sipcheck_value *value) {
    return has_header(message, id) && sipcheck_first_value(message, id, value) == SIPCHECK_OK;
}

/* All of the first line's value, or absent. */
static inline sipcheck_text header_text(const sipcheck_message *message, sipcheck_header_id id) {
    return has_header(message, id) ? slot_value(message, find_first(message, id))
                                   : (sipcheck_text){0};
}

/* The number in a header such as Expires, or -1. */
static inline int64_t header_number(const sipcheck_message *message, sipcheck_header_id id) {
    sipcheck_value value;
    return has_value(message, id, &value) && value.number.text.data != NULL
               ? (int64_t)value.number.value
               : -1;
}

/* The URI of the only Contact, or absent. */
sipcheck_text sipcheck_track_contact(header_memo *memo, const sipcheck_message *message);

/* Whether Supported or Require lists the option. A line that cannot be read may. */
bool sipcheck_track_may_list(const sipcheck_message *message, sipcheck_header_id id,
                             sipcheck_text option);
/* Whether it surely does. */
bool sipcheck_track_lists(const sipcheck_message *message, sipcheck_header_id id,
                          sipcheck_text option);

static inline bool may_support(const sipcheck_message *message, sipcheck_text option) {
    return sipcheck_track_may_list(message, SIPCHECK_HEADER_SUPPORTED, option) ||
           sipcheck_track_may_list(message, SIPCHECK_HEADER_REQUIRE, option);
}

typedef enum presence {
    UNKNOWN,
    ABSENT,
    PRESENT
} presence;

/* Finds the SDP that is an offer or an answer. */
presence sipcheck_track_sdp(const facts *read, sipcheck_text *sdp);

#endif
