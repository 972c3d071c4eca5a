/* Follows calls. A tracker is fed the messages that were seen at any number of points, and reports
 * the faults that lie between messages, and how each call ended. Its rules start with "exchange-".
 *
 * It does not assume that it sees everything: where a lost packet could explain what it sees, it
 * reports no error. It has no clock, and one thread may use it at a time. */
#ifndef SIPCHECK_TRACK_H
#define SIPCHECK_TRACK_H

#include <sipcheck/validate.h>

SIPCHECK_BEGIN_DECLS

#define SIPCHECK_TRACKER_DEFAULT_MAX_MEMORY (64 * 1024 * 1024)

/* Times are nanoseconds from any fixed start, and durations are nanoseconds. */
#define SIPCHECK_NO_TIME INT64_MIN

typedef struct sipcheck_endpoint {
    uint8_t address[16]; /* In network order; IPv4 in the first 4 bytes, and the rest zero. */
    uint16_t port;       /* 0 if unknown. */
    uint16_t ip_version; /* 4 or 6; 0 if the endpoint is unknown. */
} sipcheck_endpoint;

/* Which message is meant. The tracker only hands `number` and `place` back. */
typedef struct sipcheck_mark {
    uint64_t number;
    uint64_t place; /* Such as a frame or a line. */
    int64_t time;   /* Or SIPCHECK_NO_TIME. */
} sipcheck_mark;

/* Where and when a message was seen. Start from SIPCHECK_SIGHTING_INIT. */
typedef struct sipcheck_sighting {
    size_t struct_size;
    sipcheck_mark mark;
    sipcheck_endpoint source, destination;
    bool is_reliable; /* It is known to have come over TCP, TLS, SCTP, WebSocket or QUIC. */
    /* The head or the body may not be what was sent, as it was cut, masked or edited. The message
     * still moves its call on, but that part is compared with nothing. */
    bool is_head_altered, is_body_altered;
} sipcheck_sighting;

#define SIPCHECK_SIGHTING_INIT                                                                     \
    {                                                                                              \
        sizeof(sipcheck_sighting), {0, 0, SIPCHECK_NO_TIME}, {{0}, 0, 0}, {{0}, 0, 0}, false,      \
            false, false                                                                           \
    }

typedef enum sipcheck_outcome {
    SIPCHECK_OUTCOME_UNKNOWN = 0, /* The messages do not show it. */
    SIPCHECK_OUTCOME_SUCCEEDED = 1,
    SIPCHECK_OUTCOME_CANCELLED = 2,
    SIPCHECK_OUTCOME_REJECTED = 3,
    SIPCHECK_OUTCOME_UNANSWERED = 4
} sipcheck_outcome;

typedef enum sipcheck_party {
    SIPCHECK_PARTY_UNKNOWN = 0,
    SIPCHECK_PARTY_CALLER = 1,
    SIPCHECK_PARTY_CALLEE = 2 /* Or a proxy on the way there. */
} sipcheck_party;

/* All messages with one Call-ID, so far. It is the tracker's own, and may grow at its end. Its
 * texts are copies of captured text, cut at 256 bytes, and absent where nothing is known. */
typedef struct sipcheck_call {
    sipcheck_text call_id;
    /* Of its first request, or while there is none, of its first response. The last two are URIs,
     * without a password or headers. */
    sipcheck_text method, from, to;
    sipcheck_mark first; /* Its first message. */
    uint64_t messages;
    sipcheck_outcome outcome;
    /* The final response to the request that opened it, as its first sender got it, or 0. A later
     * attempt, such as one with credentials, replaces the earlier. */
    uint16_t status;
    sipcheck_text reason;
    /* Who rejected, cancelled or hung up, and that message's Reason and Warning values. */
    sipcheck_party ended_by;
    sipcheck_text cause;
    /* From the first attempt to the first response other than 100 or a challenge, and to the 2xx;
     * and from that to the BYE (RFC 6076 sections 4.3 and 4.5). Each may be SIPCHECK_NO_TIME. */
    int64_t ringing_delay, answer_delay, duration;
    void *user; /* `user_size` bytes for the caller, zero at first and aligned for any type. */
} sipcheck_call;

/* A finding between messages. It is valid during the call of the handler only, and may grow at its
 * end. Its sentence may quote captured text, but no password, key or digest. */
typedef struct sipcheck_exchange {
    /* Its offset, size and header_index hold only if `is_current`. */
    const sipcheck_finding *finding;
    const sipcheck_call *call;
    /* Whether it is on the message being fed. That something is missing shows only later. */
    bool is_current;
    sipcheck_mark mark; /* The later message, which it is on. */
    sipcheck_endpoint source, destination;
    const sipcheck_mark *related; /* The earlier message, or NULL. */
    /* The header of that one which disagrees, or SIPCHECK_HEADER_OTHER. With
     * SIPCHECK_HEADER_CONTENT_TYPE, it is the body. */
    sipcheck_header_id related_header;
} sipcheck_exchange;

/* Start from SIPCHECK_TRACKER_OPTIONS_INIT. No handler may call the tracker. */
typedef struct sipcheck_tracker_options {
    size_t struct_size;
    /* NULL turns the checks off, and leaves the outcomes. */
    void (*on_finding)(void *context, const sipcheck_exchange *exchange);
    /* Called once for each call, just before it is freed, after its last finding. May be NULL. */
    void (*on_call)(void *context, const sipcheck_call *call);
    void *context;
    size_t max_memory; /* 0 means the default. At the limit, idle calls are evicted. */
    size_t user_size;  /* At most 4096. */
    uint64_t seed;     /* Of its hash table. Where senders are not trusted, make it random. */
    /* For how many seconds an ended call waits for its Call-ID to come again, as that of a
     * registration does. Waiting calls take a quarter of `max_memory` at most. */
    uint32_t linger;
} sipcheck_tracker_options;

#define SIPCHECK_TRACKER_OPTIONS_INIT                                                              \
    { sizeof(sipcheck_tracker_options), NULL, NULL, NULL, 0, 0, 0, 0 }

typedef struct sipcheck_tracker sipcheck_tracker;

/* Returns SIPCHECK_OK, SIPCHECK_NO_MEMORY or SIPCHECK_INVALID_ARGUMENT. `allocator` may be NULL. */
SIPCHECK_API sipcheck_result sipcheck_tracker_new(sipcheck_tracker **tracker,
                                                  const sipcheck_tracker_options *options,
                                                  const sipcheck_allocator *allocator);

/* Takes the next message, whatever sipcheck_parse returned for it. `sighting` may be NULL. If
 * `its_call` is not NULL it gets the message's call or NULL, valid until the tracker is next used.
 *
 * With a NULL `message` it only lets time pass. If that sighting has ends, it stands for a message
 * that is not to be followed.
 *
 * Returns SIPCHECK_OK; SIPCHECK_MALFORMED if Call-ID, CSeq or the status cannot be read;
 * SIPCHECK_OVER_LIMIT if `max_memory` has no room for one call; SIPCHECK_NO_MEMORY; or
 * SIPCHECK_INVALID_ARGUMENT. After a failure the tracker goes on as if all or part of the message
 * had been lost. */
SIPCHECK_API sipcheck_result sipcheck_tracker_feed(sipcheck_tracker *tracker,
                                                   const sipcheck_message *message,
                                                   const sipcheck_sighting *sighting,
                                                   const sipcheck_call **its_call);

/* A packet came back, as in an ICMP error. `sighting` has the error's mark, and the ends of the
 * packet. `quoted` is as much of its payload as is known, maybe nothing. `cause` completes "came
 * back with", as "ICMP port unreachable" does. Returns whether it was a message being followed. */
SIPCHECK_API bool sipcheck_tracker_bounce(sipcheck_tracker *tracker, sipcheck_text quoted,
                                          const sipcheck_sighting *sighting, const char *cause);

/* Messages may have been missed up to now, so a timer that is running proves nothing. */
SIPCHECK_API void sipcheck_tracker_gap(sipcheck_tracker *tracker);

/* The input has ended: reports what is proven by now, and each call. The tracker starts afresh. */
SIPCHECK_API void sipcheck_tracker_finish(sipcheck_tracker *tracker);

/* How many calls, dialogs and transactions it has dropped for a limit. That gives no finding. */
SIPCHECK_API uint64_t sipcheck_tracker_evictions(const sipcheck_tracker *tracker);

/* Calls no handler, so call sipcheck_tracker_finish first. `tracker` may be NULL. */
SIPCHECK_API void sipcheck_tracker_free(sipcheck_tracker *tracker);

/* "succeeded" and so on. Static. */
SIPCHECK_API const char *sipcheck_outcome_name(sipcheck_outcome outcome);

SIPCHECK_END_DECLS
#endif
