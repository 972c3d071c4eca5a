/* SIP/3, which is SIP over QUIC (draft-hurst-sip-quic): the streams, frames and field compression
 * of one connection, and conversion to and from SIP/2.0.
 *
 * The layer does no I/O. Hand it what the QUIC stack receives and the messages to send, and after
 * each such call, and at the start, take events until there are none. It writes to this endpoint's
 * first three unidirectional streams, which the caller must open.
 *
 * Messages go in and come out as sipcheck_message, so fields, validation and edits apply. */
#ifndef SIPCHECK_SIP3_H
#define SIPCHECK_SIP3_H

#include <sipcheck/edit.h>
#include <sipcheck/validate.h>

SIPCHECK_BEGIN_DECLS

#define SIPCHECK_SIP3_ALPN "sips/3-h00"

#define SIPCHECK_SIP3_DEFAULT_MAX_TABLE_CAPACITY 4096
#define SIPCHECK_SIP3_DEFAULT_MAX_BLOCKED_STREAMS 16
#define SIPCHECK_SIP3_DEFAULT_MAX_SECTION_SIZE (64 * 1024)
#define SIPCHECK_SIP3_DEFAULT_MAX_STREAMS 1024

/* QUIC's application error codes. */
typedef enum sipcheck_sip3_code {
    SIPCHECK_SIP3_NO_ERROR = 0x0300,
    SIPCHECK_SIP3_GENERAL_PROTOCOL_ERROR = 0x0301,
    SIPCHECK_SIP3_INTERNAL_ERROR = 0x0302,
    SIPCHECK_SIP3_STREAM_CREATION_ERROR = 0x0303,
    SIPCHECK_SIP3_CLOSED_CRITICAL_STREAM = 0x0304,
    SIPCHECK_SIP3_FRAME_ERROR = 0x0305,
    SIPCHECK_SIP3_FRAME_UNEXPECTED = 0x0306,
    SIPCHECK_SIP3_CANCEL_FRAME_CLOSED = 0x0307,
    SIPCHECK_SIP3_SETTINGS_ERROR = 0x0309,
    SIPCHECK_SIP3_MISSING_SETTINGS = 0x030A,
    SIPCHECK_SIP3_REQUEST_REJECTED = 0x030B,
    SIPCHECK_SIP3_REQUEST_CANCELLED = 0x030C,
    SIPCHECK_SIP3_REQUEST_INCOMPLETE = 0x030D,
    SIPCHECK_SIP3_MESSAGE_ERROR = 0x030E,
    SIPCHECK_SIP3_HEADER_COMPRESSION_FAILED = 0x0310,
    SIPCHECK_SIP3_HEADER_TOO_LARGE = 0x0311
} sipcheck_sip3_code;

/* The draft's name, such as "SIP3_FRAME_ERROR". Static, or NULL for an unknown code. */
SIPCHECK_API const char *sipcheck_sip3_code_name(uint64_t code);

/* Start from SIPCHECK_SIP3_OPTIONS_INIT. */
typedef struct sipcheck_sip3_options {
    size_t struct_size;
    const sipcheck_allocator *allocator; /* Copied. May be NULL. */
    /* The Allow of the 405 that answers a CANCEL request, or NULL for "INVITE, ACK, BYE, OPTIONS".
     * It must outlive the connection, and be a valid value. */
    const char *allow;
    size_t max_table_capacity;  /* Of each direction's dynamic table. 0 turns them off. */
    size_t max_blocked_streams; /* How many may wait for table entries. May be 0. */
    /* Limits on what is received, for which 0 means the default. */
    size_t max_section_size; /* A header section, as in sipcheck_qpack_options. */
    size_t max_size;         /* A message laid out as text. */
    size_t max_streams;      /* Open requests, from either end. */
    bool is_server;          /* Of QUIC. Either end may send requests. */
    /* For tools that see a direction without the other: any request stream may carry a request or
     * responses, and nothing is answered. */
    bool is_detached;
} sipcheck_sip3_options;

#define SIPCHECK_SIP3_OPTIONS_INIT                                                                 \
    {                                                                                              \
        sizeof(sipcheck_sip3_options), NULL, NULL, SIPCHECK_SIP3_DEFAULT_MAX_TABLE_CAPACITY,       \
            SIPCHECK_SIP3_DEFAULT_MAX_BLOCKED_STREAMS, 0, 0, 0, false, false                       \
    }

typedef struct sipcheck_sip3 sipcheck_sip3;

/* `options` may be NULL. Returns SIPCHECK_OK and a connection to be freed, or else
 * SIPCHECK_NO_MEMORY or SIPCHECK_INVALID_ARGUMENT and NULL. Freeing NULL does nothing. */
SIPCHECK_API sipcheck_result sipcheck_sip3_new(sipcheck_sip3 **connection,
                                               const sipcheck_sip3_options *options);
SIPCHECK_API void sipcheck_sip3_free(sipcheck_sip3 *connection);

/* Pass over a type that you do not know. */
typedef enum sipcheck_sip3_event_type {
    SIPCHECK_SIP3_EVENT_WRITE = 0,   /* Send `bytes`, and if `is_end` close the stream. */
    SIPCHECK_SIP3_EVENT_MESSAGE = 1, /* A whole request or response, not yet validated. */
    SIPCHECK_SIP3_EVENT_CANCEL = 2,  /* The peer cancels the stream's request. */
    SIPCHECK_SIP3_EVENT_END = 3,     /* The stream will bring no further response. */
    SIPCHECK_SIP3_EVENT_REFUSED = 4, /* `message` is a CANCEL request; the layer sends the 405. */
    SIPCHECK_SIP3_EVENT_STREAM_ERROR = 5,    /* Reset and stop the stream with `code`. */
    SIPCHECK_SIP3_EVENT_CONNECTION_ERROR = 6 /* Close the connection with `code`. The last. */
} sipcheck_sip3_event_type;

/* It belongs to the connection, and with all that it points to is valid until the next is taken. */
typedef struct sipcheck_sip3_event {
    sipcheck_sip3_event_type type;
    uint64_t stream_id;
    sipcheck_text bytes;
    bool is_end;
    /* Laid out as SIP/2.0 text, with the framing SIPCHECK_FRAMING_SIP3. */
    const sipcheck_message *message;
    /* Its headers that no hop may index. Pass it on with the message. SIPCHECK_HEADER_OTHER stands
     * for all unknown headers and the Request-URI. */
    sipcheck_header_set never_indexed;
    sipcheck_sip3_code code;
} sipcheck_sip3_event;

/* The next event, or NULL if there is none for now. */
SIPCHECK_API const sipcheck_sip3_event *sipcheck_sip3_next_event(sipcheck_sip3 *connection);

/* The cause of the latest error or refusal, whether an event or sipcheck_sip3_send told of it; NULL
 * before the first. Its offset is that of the frame in its stream. Valid until the next such. */
SIPCHECK_API const sipcheck_finding *sipcheck_sip3_cause(const sipcheck_sip3 *connection);

/* Besides their own results, the five functions below may return:
 *   SIPCHECK_INVALID_ARGUMENT  the stream is not one on which that can be done
 *   SIPCHECK_NO_MEMORY         which ends the connection, with an event
 *   SIPCHECK_END               the connection has ended */

/* Takes a copy of a stream's next bytes, split anywhere. `is_end` is QUIC's FIN. Faults in the
 * bytes come as events. Flow-control credit may be given back at once: the limits bound memory. */
SIPCHECK_API sipcheck_result sipcheck_sip3_receive(sipcheck_sip3 *connection, uint64_t stream_id,
                                                   const void *data, size_t size, bool is_end);

/* Converts a message, leaving out its CSeq, and queues a copy. A request needs a newly opened
 * bidirectional stream, which it closes for sending. A response goes on its request's stream.
 * `never_indexed` may be NULL; credentials are never indexed in any case.
 *
 * Returns SIPCHECK_OK; SIPCHECK_MALFORMED if SIP/3 cannot carry the message, as with a CANCEL; or
 * SIPCHECK_OVER_LIMIT for too many streams, or a header section that the peer would refuse. */
SIPCHECK_API sipcheck_result sipcheck_sip3_send(sipcheck_sip3 *connection, uint64_t stream_id,
                                                const sipcheck_message *message,
                                                const sipcheck_header_set *never_indexed);

/* Closes a stream after its last final response. The stream of an ACK closes by itself. */
SIPCHECK_API sipcheck_result sipcheck_sip3_finish(sipcheck_sip3 *connection, uint64_t stream_id);

/* Sends a CANCEL frame for the stream's request, as soon as the peer is known to have the stream,
 * and unless a final response has come by then. */
SIPCHECK_API sipcheck_result sipcheck_sip3_cancel(sipcheck_sip3 *connection, uint64_t stream_id);

/* Tells the layer that either end has reset or stopped a stream. It is forgotten, with no further
 * event, unless the connection cannot do without it. Not for a stream that closed cleanly. */
SIPCHECK_API sipcheck_result sipcheck_sip3_reset(sipcheck_sip3 *connection, uint64_t stream_id);

/* Where a Contact's parameter `v` lists an ALPN identifier such as "sips/3": 0 for the most
 * preferred, or SIZE_MAX if it does not. */
SIPCHECK_API size_t sipcheck_sip3_version_rank(const sipcheck_value *contact, const char *protocol);

/* A gateway to SIP/2.0 keeps, for each stream of one connection, what SIP/3 does not carry. */
typedef struct sipcheck_sip3_gateway sipcheck_sip3_gateway;

/* Start from SIPCHECK_SIP3_GATEWAY_OPTIONS_INIT. */
typedef struct sipcheck_sip3_gateway_options {
    size_t struct_size;
    const sipcheck_allocator *allocator; /* Copied. May be NULL. */
    size_t max_streams;                  /* That are not yet forgotten. 0 means 65,536. */
    uint64_t seed;        /* Random, and new for each connection: it makes branches unique. */
    uint32_t cseq_offset; /* The request on stream 4n or 4n + 1 gets the CSeq n + 1 + this. */
} sipcheck_sip3_gateway_options;

#define SIPCHECK_SIP3_GATEWAY_OPTIONS_INIT                                                         \
    { sizeof(sipcheck_sip3_gateway_options), NULL, 0, 0, 0 }

/* As sipcheck_sip3_new and sipcheck_sip3_free. */
SIPCHECK_API sipcheck_result sipcheck_sip3_gateway_new(
    sipcheck_sip3_gateway **gateway, const sipcheck_sip3_gateway_options *options);
SIPCHECK_API void sipcheck_sip3_gateway_free(sipcheck_sip3_gateway *gateway);

/* Notes that a SIP/2.0 request goes out on a stream. Returns SIPCHECK_OK; SIPCHECK_MALFORMED if its
 * method, Via, From, To, Call-ID or CSeq cannot be read; SIPCHECK_OVER_LIMIT; SIPCHECK_NO_MEMORY;
 * or SIPCHECK_INVALID_ARGUMENT for a response, or a stream that is known already. */
SIPCHECK_API sipcheck_result sipcheck_sip3_gateway_remember(sipcheck_sip3_gateway *gateway,
                                                            uint64_t stream_id,
                                                            const sipcheck_message *request);

/* Adds to `edits`, a list on a message from SIP/3, what makes that SIP/2.0: its CSeq, and where
 * they are missing its top branch and Content-Length. A new request is remembered; an ACK and an
 * RAck get the number of their INVITE. It takes 256 bytes of room, the method and the top Via.
 *
 * Returns the results of sipcheck_sip3_gateway_remember and of edits, or SIPCHECK_END for a
 * response, ACK or PRACK whose request is not known. On failure, drop the list. A message may be
 * restored into any number of lists. */
SIPCHECK_API sipcheck_result sipcheck_sip3_gateway_restore(sipcheck_sip3_gateway *gateway,
                                                           uint64_t stream_id,
                                                           sipcheck_edits *edits);

/* The stream of a SIP/2.0 response, of a retransmitted request, or of the INVITE that a CANCEL or
 * its response is about. Returns SIPCHECK_OK, SIPCHECK_END if there is none, or
 * SIPCHECK_MALFORMED. It notes a response's status, on which the branch of the ACK depends. */
SIPCHECK_API sipcheck_result sipcheck_sip3_gateway_find(sipcheck_sip3_gateway *gateway,
                                                        const sipcheck_message *message,
                                                        uint64_t *stream_id);

/* The SIP/2.0 CANCEL for a CANCEL frame, valid until the stream is forgotten. Edit it as its INVITE
 * was edited after restoring. Absent unless the stream is known and carries an INVITE. */
SIPCHECK_API sipcheck_text sipcheck_sip3_gateway_cancel(const sipcheck_sip3_gateway *gateway,
                                                        uint64_t stream_id);

/* Forget a stream when its SIP/2.0 transaction has timed out, and an INVITE not before its ACK. */
SIPCHECK_API void sipcheck_sip3_gateway_forget(sipcheck_sip3_gateway *gateway, uint64_t stream_id);

SIPCHECK_END_DECLS
#endif
