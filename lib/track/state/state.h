/* What the tracker keeps. A call has transactions and legs, each of one hop: a proxy may rewrite
 * what it forwards, so only the messages on one link are compared with each other. */
#ifndef SIPCHECK_TRACK_STATE_STATE_H
#define SIPCHECK_TRACK_STATE_STATE_H

#include "track/state/facts.h"
#include "track/state/rules.h"

#include <sipcheck/track.h>

#define MILLISECOND INT64_C(1000000)
#define SECOND (1000 * MILLISECOND)
/* 64*T1 (RFC 3261 section 17.1.1.2). */
#define TRANSACTION_TIMEOUT (32 * SECOND)

/* Of one call. Past these the oldest is evicted, which keeps the work for a message bounded. */
enum {
    MAX_TRANSACTIONS = 256,
    MAX_LEGS = 64,
    /* A larger message or text is not kept, and so not compared. */
    MAX_KEPT_SIZE = 16 * 1024,
    MAX_LABEL_SIZE = 256
};

/* A text that the tracker owns. Absent where it is not known. */
typedef struct kept_text {
    char *data;
    size_t size;
} kept_text;

static inline sipcheck_text text_of(kept_text kept) {
    return (sipcheck_text){kept.data, kept.size};
}

/* The sendings of one message. Copies that come at once are the capture's, and do not count. */
typedef struct sendings {
    sipcheck_mark first, last;
    uint32_t repeats;
    uint32_t repeats_before_reply; /* Before the response, ACK or PRACK that should end them. */
} sendings;

/* Where the offer and answer of an INVITE stand. */
typedef enum negotiation {
    NEGOTIATION_UNKNOWN,
    NEGOTIATION_NO_OFFER,
    NEGOTIATION_OFFERED,   /* In the INVITE. */
    NEGOTIATION_PREVIEWED, /* And answered in an unreliable response. */
    NEGOTIATION_COUNTERED, /* Offered in a response. */
    NEGOTIATION_DONE
} negotiation;

/* The latest INVITE of one party, as far as it concerns one dialog. */
typedef struct invitation {
    sipcheck_mark request, success, reliable, preview;
    uint64_t preview_hash;
    uint32_t cseq;
    uint32_t success_serial; /* The leg's, when the 2xx came. */
    /* Of reliable provisional responses, or 0: the latest, the first, the latest that has a PRACK,
     * and the one with the offer. */
    uint32_t rseq, first_rseq, pracked_rseq, offer_rseq;
    uint16_t reliable_status;
    negotiation stage;
    bool is_pending, has_success, has_contact, is_acked;
    bool had_offer, may_be_reliable;
    bool has_holes; /* A PRACK, or the response that it is for, may have been missed. */
} invitation;

/* A fault that is certain only if no request was missed, which the party's next CSeq will tell. */
typedef struct suspicion {
    sipcheck_mark mark, related;
    exchange_rule rule;
    const char *sentence; /* NULL if there is none. */
    bool is_own;          /* On a message of the party itself. */
} suspicion;

typedef struct party {
    uint64_t tag, sent_by, branch, method; /* The last three of its latest request. */
    sipcheck_endpoint address;
    uint16_t via_count; /* Of its requests on this link, or 0 before the first. */
    uint32_t cseq;
    sipcheck_mark request;
    /* Its Contact, and another that the peer may use while a change is on its way. */
    kept_text target, other_target;
    sipcheck_mark target_mark;
    /* The Route that it must send, with an LF after each URI. */
    kept_text route;
    sipcheck_mark route_mark;
    bool knows_route, has_ended;
    kept_text sdp; /* The last that was agreed on. */
    sipcheck_mark sdp_mark;
    /* The request that it was in or for: who sent that, and its CSeq. */
    uint32_t sdp_cseq;
    uint8_t sdp_side;
    bool is_first_sdp;
    invitation invite;
    suspicion suspected;
} party;

typedef struct subscription {
    sipcheck_mark request, end;
    uint64_t event;  /* Its type and id. */
    int64_t longest; /* What is granted or being asked for, in seconds, or -1. */
    uint32_t first_cseq, latest_cseq;
    uint32_t count; /* Of the SUBSCRIBEs and REFERs. */
    uint8_t side;   /* The subscriber's. */
    bool is_refer, is_terminated;
    bool is_mixed;      /* The dialog has others too. */
    bool follows_ended; /* The latest REFER came after the one before was done with. */
} subscription;

typedef struct session_timer {
    sipcheck_mark granted;
    uint32_t interval; /* In seconds; 0 while none runs. */
    uint8_t refresher;
} session_timer;

/* A dialog as one link shows it. Party 0 sent the first request that was seen of it. */
typedef struct leg {
    struct leg *next;
    party parties[2];
    uint64_t first_key, first_uri; /* Of the request that opened it. */
    uint32_t first_cseq;
    uint32_t serial;           /* Counts the requests that may change the session or a target. */
    sipcheck_method opened_by; /* SIPCHECK_METHOD_OTHER if its start was not seen. */
    bool is_confirmed, is_ended;
    sipcheck_mark end;
    kept_text offer; /* That of a response, until its PRACK or ACK. */
    sipcheck_mark offer_mark;
    session_timer timer;
    subscription events;
} leg;

/* What an INVITE asks for. It is noted at once, so that a plain 180 need not read it again. */
typedef struct invite_terms {
    presence offer;
    bool may_be_reliable, must_be_reliable;
} invite_terms;

typedef struct transaction {
    struct transaction *next;
    identity id;
    int64_t began, touched; /* By the tracker's clock. */
    kept_text request;      /* All of it, for as long as a message may be compared with it. */
    leg *leg;               /* Of a request in a dialog. */
    sendings sent;
    sendings final;    /* Until there is one, it has the first provisional response. */
    sendings reliable; /* Of the latest reliable provisional response, as is `rseq`. */
    uint64_t success_tag, failure_tag, reliable_tag;
    uint64_t ack_branch; /* If the ACK came straight from a user agent. */
    sipcheck_mark ack, prack;
    /* The INVITE that this one was sent during, unless its final response was missed. */
    uint64_t overlapped_key;
    uint64_t uri; /* The hash of the Request-URI, or 0. */
    invite_terms terms;
    uint64_t final_hash; /* Of a 2xx's body, or of all of a challenge; 0 if unknown. */
    uint32_t rseq;
    uint32_t serial; /* The leg's, when it was sent. */
    sipcheck_method method;
    sipcheck_endpoint source, destination, final_destination;
    sipcheck_endpoint private_contact; /* Of a 2xx that is repeated from a public address. */
    uint16_t success, failure;         /* The statuses of its final responses. */
    uint8_t side;
    uint8_t compared; /* How many messages have been compared with `request`. */
    bool is_exact, is_body_exact, is_final_exact, is_reliable;
    bool is_seen_elsewhere; /* On another link too, as on both sides of a NAT. */
    bool is_inferred;       /* From a final response: the request itself was not seen. */
    bool is_opener, has_offer, is_matching_prack;
    bool answers_challenge, ignores_challenge;
    bool is_hung_up_on; /* Its server sent a BYE just when its wait for the ACK ended. */
    bool has_any_ack;   /* With its CSeq, even if the response was missed. */
    bool is_answered;   /* By a response that was seen, or one that a later request shows. */
    bool has_provisional, has_several_tags, is_acked, is_pracked, is_bounced, awaits_notify, is_due;
} transaction;

/* A response that asks for a retry: 401, 407, 422 or 423. */
typedef struct refusal {
    kept_text response;
    identity id;
    sipcheck_mark mark;
    uint64_t realm;
    /* Challenges in a row: of credentials, of those with a stale nonce, and of retries with none.
     */
    uint8_t loops, stale_loops, bare_loops;
    bool may_have_twin; /* A server without state gives each copy of a request its own nonce. */
} refusal;

typedef struct nonce_use {
    uint64_t nonce, sent_by;
    uint32_t cseq, count;
    sipcheck_mark mark;
} nonce_use;

/* The latest try at the request that opens a call. */
typedef struct attempt {
    identity id;
    sipcheck_mark mark;
    sipcheck_endpoint destination;
    int64_t first_time, final_time;
    uint64_t answer_tag; /* The BYE that a later fork gets does not end the call. */
    uint16_t status;
    bool is_seen;
} attempt;

/* Each call waits in one queue, in the order of its last message. */
typedef enum queue_id {
    QUEUE_ENDED,   /* Only its summary is left. */
    QUEUE_CLOSING, /* It is over, but messages may still be repeated. */
    QUEUE_OPEN,    /* Its transactions' timers run. */
    QUEUE_HELD,    /* It is ringing or established, and quiet. */
    QUEUE_COUNT,
    QUEUE_NONE = QUEUE_COUNT
} queue_id;

typedef struct call {
    sipcheck_call shown;
    struct call *next_in_bucket, *older, *newer;
    uint64_t key, caller_tag;
    size_t memory;
    int64_t touched, settled; /* By the tracker's clock. */
    int64_t latest_time;      /* By the input's. */
    queue_id queue;
    kept_text labels, reason, cause; /* What `shown` points into. */
    transaction *transactions;       /* The newest first, as are the legs. */
    leg *legs;
    uint16_t transaction_count, leg_count, most_vias;
    bool has_request, has_notify, has_ack;
    bool has_stray_prack; /* A PRACK, or its response, was seen that belongs to nothing. */
    bool has_gaps;        /* Some of its state was evicted, so that it is missing proves nothing. */
    uint32_t ack_cseq;    /* Of the latest ACK. */
    sipcheck_mark ack;
    attempt opener;
    refusal refused;
    nonce_use nonce;
    rule_set reported[2]; /* Of the caller, and of the callee. */
} call;

typedef struct queue {
    call *oldest, *newest;
    size_t memory;
} queue;

/* The last message from one end to another. */
typedef struct link_use {
    uint64_t key, call_key, branch;
    sipcheck_mark mark;
    sipcheck_method method;
    uint16_t status;
    bool has_carried_response;
} link_use;

enum {
    LINKS = 512
};

struct sipcheck_tracker {
    sipcheck_tracker_options options;
    sipcheck_allocator allocator;
    size_t memory;
    uint64_t evictions;
    bool has_failed; /* The allocator, during this message. */
    /* The clock starts at 0, and leaves out the jumps of the input's times. */
    int64_t clock, latest_time;
    /* When messages may last have been missed, as in a long silence; and when they surely were. */
    int64_t last_gap, last_loss;
    call **buckets;
    size_t bucket_count, call_count;
    queue queues[QUEUE_COUNT];
    link_use links[LINKS];
    header_memo memo;
};

/* One message on its way through the tracker. */
typedef struct step {
    sipcheck_tracker *tracker;
    call *call;
    const facts *seen; /* NULL while a timer is handled. */
    const sipcheck_sighting *where;
    transaction *transaction;
    leg *leg;
    unsigned side; /* The party of `leg` that sent the request. */
} step;

static inline bool is_checking(const step *s) {
    return s->tracker->options.on_finding != NULL;
}

static inline party *client_of(const step *s) {
    return &s->leg->parties[s->side];
}

static inline party *server_of(const step *s) {
    return &s->leg->parties[1 - s->side];
}

static inline bool has_final(const transaction *t) {
    return t->success != 0 || t->failure != 0;
}

static inline unsigned final_status(const transaction *t) {
    return t->success != 0 ? t->success : t->failure;
}

/* Whether nothing shows that this is anything but an INVITE in progress. */
static inline bool is_open_invite(const transaction *t) {
    return t->method == SIPCHECK_METHOD_INVITE && !has_final(t) && !t->has_any_ack;
}

/* Whether a request is the sender's own, and not one that it forwards, and may be compared. */
static inline bool is_firsthand(const facts *request) {
    return request->is_exact && request->id.via_count == 1;
}

static inline bool subscribes(sipcheck_method method) {
    return method == SIPCHECK_METHOD_SUBSCRIBE || method == SIPCHECK_METHOD_REFER;
}

/* The client may try the same request at another server (RFC 3263 section 4.3). */
static inline bool is_server_failure(unsigned status) {
    return status == 408 || status / 100 == 5;
}

static inline bool is_success(unsigned status) {
    return status / 100 == 2;
}

static inline bool is_challenge(unsigned status) {
    return status == 401 || status == 407;
}

/* The client is told how to mend its request. */
static inline bool asks_for_retry(unsigned status) {
    return is_challenge(status) || status == 422 || status == 423;
}

/* From one time to a later one, or SIPCHECK_NO_TIME, which is less than any span. */
static inline int64_t time_between(int64_t earlier, int64_t later) {
    int64_t span = 0;
    return earlier == SIPCHECK_NO_TIME || later == SIPCHECK_NO_TIME ||
                   __builtin_sub_overflow(later, earlier, &span) || span < 0
               ? SIPCHECK_NO_TIME
               : span;
}

static inline void begin_sendings(sendings *sent, sipcheck_mark mark) {
    *sent = (sendings){.first = mark, .last = mark};
}

static inline void count_sending(sendings *sent, sipcheck_mark mark) {
    if (mark.time == SIPCHECK_NO_TIME ||
        time_between(sent->last.time, mark.time) >= 200 * MILLISECOND) {
        sent->last = mark;
        sent->repeats += sent->repeats < UINT32_MAX;
    }
}

#endif
