/* The messages of a call repeat their From, To, Via and Contact, and all calls use the same few
 * CSeqs. So what was read of a header is remembered by the hash of its text. */
#ifndef SIPCHECK_TRACK_STATE_MEMO_H
#define SIPCHECK_TRACK_STATE_MEMO_H

#include <sipcheck/fields.h>

/* A part of a header's text. */
typedef struct text_range {
    uint32_t start, size;
} text_range;

typedef struct memo_address {
    text_range uri, tag;
    uint64_t uri_hash, tag_hash;
} memo_address;

/* Of all the Via lines of a message. */
typedef struct memo_vias {
    uint64_t branch, sent_by, lower_vias, second_branch;
    uint16_t count, port;
    bool has_cookie, is_whole;
} memo_vias;

typedef struct memo_cseq {
    text_range method_name;
    uint64_t method_hash;
    uint32_t number;
    sipcheck_method method;
} memo_cseq;

typedef struct memo_entry {
    uint64_t key; /* 0 while it is empty. */
    union {
        memo_address address;
        memo_vias vias;
        memo_cseq cseq;
    };
} memo_entry;

enum {
    MEMO_ENTRIES = 1024
};

typedef struct header_memo {
    uint64_t seed;
    memo_entry entries[MEMO_ENTRIES];
} header_memo;

/* Ignores case. That of an empty or absent text is 0. */
uint64_t sipcheck_track_hash(sipcheck_text text);

static inline uint64_t mix(uint64_t hash, uint64_t word) {
    hash = (hash ^ word) * UINT64_C(0x9E3779B97F4A7C15);
    return hash ^ hash >> 29;
}

/* Some stacks write the default port out when they copy a Via. */
static inline uint64_t hash_of_host(sipcheck_text host, uint32_t port) {
    return mix(sipcheck_track_hash(host), port == 5060 ? 0 : port);
}

/* `text` is the header's first line. NULL if that cannot be read, or is not just one value. What
 * these return is valid until the memo is next used. */
const memo_address *sipcheck_track_address(header_memo *memo, const sipcheck_message *message,
                                           sipcheck_header_id id, sipcheck_text text);
const memo_cseq *sipcheck_track_cseq(header_memo *memo, const sipcheck_message *message,
                                     sipcheck_text text);
const memo_vias *sipcheck_track_vias(header_memo *memo, const sipcheck_message *message);

static inline sipcheck_text part_of(sipcheck_text text, text_range range) {
    const bool is_inside = range.size > 0 && (uint64_t)range.start + range.size <= text.size;
    return is_inside ? (sipcheck_text){text.data + range.start, range.size} : (sipcheck_text){0};
}

#endif
