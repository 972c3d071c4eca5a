/* SIP over WebSocket (RFC 7118, RFC 6455), for clients and servers. The caller does the I/O and
 * supplies the random bytes.
 *
 * Every function that writes sets `*size` to the full size of its output, also when it returns
 * SIPCHECK_NO_SPACE, and writes no terminator. `out` may be NULL if `capacity` is 0. */
#ifndef SIPCHECK_WEBSOCKET_H
#define SIPCHECK_WEBSOCKET_H

#include <sipcheck/uri.h>
#include <sipcheck/validate.h>

SIPCHECK_BEGIN_DECLS

#define SIPCHECK_WEBSOCKET_MAX_HANDSHAKE (16 * 1024)
#define SIPCHECK_WEBSOCKET_NONCE_SIZE 16
#define SIPCHECK_WEBSOCKET_MASK_SIZE 4
/* The most that a frame adds to its payload. */
#define SIPCHECK_WEBSOCKET_MAX_OVERHEAD 14
/* Room for any ping, close or answer. */
#define SIPCHECK_WEBSOCKET_MAX_CONTROL_FRAME 131

/* What the peer did wrong. Static data. */
typedef struct sipcheck_websocket_fault {
    const sipcheck_rule *rule;
    const char *text;
    /* For a frame, the close code. For a handshake request, the HTTP status to answer with. */
    uint16_t code;
} sipcheck_websocket_fault;

/* ---- The opening handshake ---- */

/* An HTTP request or response. Start from zero. Read its members; only the library writes them.
 * Every text is a view into the buffer that was read, exactly as written. */
typedef struct sipcheck_websocket_handshake {
    sipcheck_text text; /* Up to the end of the empty line. Frames follow it. */
    /* These four are of requests only. */
    sipcheck_text path;  /* A static "/" if an absolute URI has none. */
    sipcheck_text query; /* After the '?'. */
    sipcheck_text host;  /* That of an absolute URI, or else the Host header. With any port. */
    sipcheck_text origin;
    const sipcheck_websocket_fault *fault; /* The first one, or NULL. */
    uint16_t status;                       /* Responses only. */
    bool has_sip;                          /* The subprotocol is offered, or accepted. */
    bool has_deflate;                      /* So is permessage-deflate (RFC 7692). */
    struct {
        size_t scanned;
        uint64_t reserved[4];
    } internal;
} sipcheck_websocket_handshake;

/* Reads and checks the handshake at the start of `data`, which must outlive the result.
 *
 * After SIPCHECK_NEED_MORE, call again with the same struct and all the bytes so far, which may
 * have moved; after any other result, the struct can read the next handshake. SIPCHECK_MALFORMED
 * and SIPCHECK_OVER_LIMIT come with `fault` and with all that could be read; `text` is absent
 * unless the empty line was reached. */
SIPCHECK_API sipcheck_result sipcheck_websocket_read_request(sipcheck_websocket_handshake *request,
                                                             const void *data, size_t size);

/* The same for the response to `request`. SIPCHECK_OK means that the connection is open. A sound
 * response other than 101, such as a 401 with its challenge, gives SIPCHECK_END; its body is not
 * read. An observer that missed the request passes NULL, and gets no check that depends on it. */
SIPCHECK_API sipcheck_result
sipcheck_websocket_read_response(sipcheck_websocket_handshake *response, const void *data,
                                 size_t size, const sipcheck_websocket_handshake *request);

/* Finds the next header of that name, in any case: "Authorization", "WWW-Authenticate",
 * "Set-Cookie", ... Start with `*position` at 0. False if there is no further one. */
SIPCHECK_API bool sipcheck_websocket_next_header(const sipcheck_websocket_handshake *handshake,
                                                 const char *name, size_t *position,
                                                 sipcheck_text *value);

/* The value of a request's first cookie of that name, or an absent text. */
SIPCHECK_API sipcheck_text sipcheck_websocket_cookie(const sipcheck_websocket_handshake *request,
                                                     const char *name);

/* Writes a request for `target`, a path with any query, that offers the "sip" subprotocol, and
 * describes it in `request`, which then refers to `out`. `nonce` must be fresh random bytes.
 * `headers` must hold Host, and may hold Origin, Cookie, Authorization and others.
 *
 * Returns SIPCHECK_OK, SIPCHECK_NO_SPACE, or SIPCHECK_INVALID_ARGUMENT if the request would not be
 * valid, as with a line end in a value. */
SIPCHECK_API sipcheck_result sipcheck_websocket_write_request(
    sipcheck_websocket_handshake *request, sipcheck_text target,
    const uint8_t nonce[SIPCHECK_WEBSOCKET_NONCE_SIZE], const sipcheck_param *headers,
    size_t header_count, char *out, size_t capacity, size_t *size);

/* Writes the response to `request`, with further `headers` (NULL if there are none). Status 101
 * accepts a request that was read with SIPCHECK_OK. A status from 300 to 599 refuses any request:
 * `request->fault->code`, or 401 with WWW-Authenticate, or 403 for a foreign Origin.
 *
 * Returns SIPCHECK_OK, SIPCHECK_NO_SPACE or SIPCHECK_INVALID_ARGUMENT. */
SIPCHECK_API sipcheck_result sipcheck_websocket_write_response(
    const sipcheck_websocket_handshake *request, unsigned status, const sipcheck_param *headers,
    size_t header_count, char *out, size_t capacity, size_t *size);

/* ---- Frames ---- */

/* One end of an open connection. */
typedef struct sipcheck_websocket sipcheck_websocket;

/* Start from SIPCHECK_WEBSOCKET_OPTIONS_INIT, which is for a server. */
typedef struct sipcheck_websocket_options {
    size_t struct_size;
    const sipcheck_allocator *allocator; /* Copied. May be NULL. */
    size_t max_size; /* Of one received message. 0 means SIPCHECK_DEFAULT_MAX_SIZE. */
    /* Set this if permessage-deflate was agreed. It gets each compressed message (RFC 7692 section
     * 7.2.2), and returns SIPCHECK_OK with bytes that last until its next call, SIPCHECK_MALFORMED,
     * SIPCHECK_OVER_LIMIT or SIPCHECK_NO_MEMORY. */
    sipcheck_result (*inflate)(void *context, sipcheck_text compressed, size_t max_size,
                               sipcheck_text *inflated);
    void *inflate_context;
    bool is_client;
    /* For analysers, never for an endpoint: a fault that leaves the frames readable, such as a
     * missing mask or bad UTF-8, comes with its event and SIPCHECK_OK, and reading goes on. */
    bool keep_going;
} sipcheck_websocket_options;

#define SIPCHECK_WEBSOCKET_OPTIONS_INIT                                                            \
    { sizeof(sipcheck_websocket_options), NULL, 0, NULL, NULL, false, false }

/* Pass over a type that you do not know. */
typedef enum sipcheck_websocket_event_type {
    SIPCHECK_WEBSOCKET_EVENT_NONE = 0,
    SIPCHECK_WEBSOCKET_EVENT_MESSAGE = 1,   /* To be parsed with SIPCHECK_FRAMING_WEBSOCKET. */
    SIPCHECK_WEBSOCKET_EVENT_KEEPALIVE = 2, /* A message of CRLFs alone (RFC 7118 section 6). */
    SIPCHECK_WEBSOCKET_EVENT_PING = 3,
    SIPCHECK_WEBSOCKET_EVENT_PONG = 4,
    SIPCHECK_WEBSOCKET_EVENT_CLOSE = 5
} sipcheck_websocket_event_type;

typedef struct sipcheck_websocket_event {
    sipcheck_text payload; /* Of a Close frame, the reason. */
    const sipcheck_websocket_fault *fault;
    size_t fault_offset; /* With keep_going: where in `payload` bad UTF-8 starts, or else 0. */
    sipcheck_websocket_event_type type;
    uint16_t close_code; /* 1005 for a Close frame without one. */
    bool is_binary;
    uint64_t reserved[2];
} sipcheck_websocket_event;

/* `options` may be NULL. Returns SIPCHECK_OK and an object to be freed, or else SIPCHECK_NO_MEMORY
 * or SIPCHECK_INVALID_ARGUMENT and NULL. Freeing NULL does nothing. */
SIPCHECK_API sipcheck_result sipcheck_websocket_new(sipcheck_websocket **websocket,
                                                    const sipcheck_websocket_options *options);
SIPCHECK_API void sipcheck_websocket_free(sipcheck_websocket *websocket);

/* Takes `*consumed` received bytes, up to the next event. They may come in any split.
 *
 * A message that lies whole in `data` as one frame is unmasked there, and not copied. Any other is
 * gathered in memory that grows with the bytes received, never with the size announced. Either way
 * the payload lasts until the next call, if `data` does.
 *
 * Returns SIPCHECK_OK with an event; SIPCHECK_NEED_MORE when all of `data` is taken; SIPCHECK_END
 * once a Close frame has been delivered; or SIPCHECK_MALFORMED, SIPCHECK_OVER_LIMIT or
 * SIPCHECK_NO_MEMORY with `event->fault`. Those three are final: send the answer and hang up. */
SIPCHECK_API sipcheck_result sipcheck_websocket_read(sipcheck_websocket *websocket, void *data,
                                                     size_t size, size_t *consumed,
                                                     sipcheck_websocket_event *event);

/* For when the input ends: true if a frame or a fragmented message has begun and has not ended.
 * `*so_far` is what has come of the message, absent if that is nothing or is compressed. It lasts
 * until the next read. */
SIPCHECK_API bool sipcheck_websocket_unfinished(const sipcheck_websocket *websocket,
                                                sipcheck_text *so_far);

/* The functions below write one frame. A client passes SIPCHECK_WEBSOCKET_MASK_SIZE fresh random
 * bytes as `mask`, and a server NULL. The payload may lie anywhere, even in `out`.
 *
 * They return SIPCHECK_OK; SIPCHECK_NO_SPACE; SIPCHECK_END, with `*size` 0, once a Close frame has
 * been written; or SIPCHECK_INVALID_ARGUMENT for a frame that RFC 6455 forbids. */

/* A text frame if all of `message` is UTF-8, else a binary one (RFC 7118 section 4.2). */
SIPCHECK_API sipcheck_result sipcheck_websocket_write_message(sipcheck_websocket *websocket,
                                                              sipcheck_text message,
                                                              const uint8_t *mask, void *out,
                                                              size_t capacity, size_t *size);

/* What `event` calls for: a pong for a ping, a server's CRLF for a double CRLF, and a Close frame
 * for a Close frame or a fault. If it calls for nothing, `*size` is 0. */
SIPCHECK_API sipcheck_result sipcheck_websocket_write_answer(sipcheck_websocket *websocket,
                                                             const sipcheck_websocket_event *event,
                                                             const uint8_t *mask, void *out,
                                                             size_t capacity, size_t *size);

/* `payload` has at most 125 bytes. */
SIPCHECK_API sipcheck_result sipcheck_websocket_write_ping(sipcheck_websocket *websocket,
                                                           sipcheck_text payload,
                                                           const uint8_t *mask, void *out,
                                                           size_t capacity, size_t *size);

/* `code` is 1000 for a normal close. `reason` is UTF-8 of at most 123 bytes. */
SIPCHECK_API sipcheck_result sipcheck_websocket_write_close(sipcheck_websocket *websocket,
                                                            unsigned code, sipcheck_text reason,
                                                            const uint8_t *mask, void *out,
                                                            size_t capacity, size_t *size);

SIPCHECK_END_DECLS
#endif
