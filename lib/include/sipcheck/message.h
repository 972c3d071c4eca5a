/* Depth 1, the index: the start line, each header's identity, name and value, and the body. */
#ifndef SIPCHECK_MESSAGE_H
#define SIPCHECK_MESSAGE_H

#include <sipcheck/base.h>
#include <sipcheck/header_id.h>

SIPCHECK_BEGIN_DECLS

#define SIPCHECK_DEFAULT_MAX_SIZE (1024 * 1024)
#define SIPCHECK_DEFAULT_MAX_HEADERS 1024 /* A `slot_count` that no honest message passes. */
#define SIPCHECK_DEFAULT_MAX_NESTING 32

/* What tells where a message ends (RFC 3261 section 18.3). */
typedef enum sipcheck_framing {
    SIPCHECK_FRAMING_DATAGRAM = 0,  /* UDP, SCTP: bytes after Content-Length are ignored. */
    SIPCHECK_FRAMING_STREAM = 1,    /* TCP, TLS: Content-Length is required. */
    SIPCHECK_FRAMING_WEBSOCKET = 2, /* As a datagram, under the rules of RFC 7118. */
    SIPCHECK_FRAMING_SIP3 = 3       /* As a datagram; CSeq and branch are not required. */
} sipcheck_framing;

/* Start from SIPCHECK_OPTIONS_INIT. A limit of 0 means its default. */
typedef struct sipcheck_options {
    size_t struct_size;
    size_t max_size; /* Of one message with its body; at most 2^31 - 1. */
    sipcheck_framing framing;
    uint8_t max_nesting; /* Of comments and of multipart bodies. */
    bool accept_bare_lf; /* Take LF alone as a line end. Unsafe in a proxy: hops may disagree. */
} sipcheck_options;

#define SIPCHECK_OPTIONS_INIT                                                                      \
    { sizeof(sipcheck_options), 0, SIPCHECK_FRAMING_DATAGRAM, 0, false }

typedef enum sipcheck_method {
    SIPCHECK_METHOD_OTHER = 0,
    SIPCHECK_METHOD_ACK = 1,
    SIPCHECK_METHOD_BYE = 2,
    SIPCHECK_METHOD_CANCEL = 3,
    SIPCHECK_METHOD_INFO = 4,
    SIPCHECK_METHOD_INVITE = 5,
    SIPCHECK_METHOD_MESSAGE = 6,
    SIPCHECK_METHOD_NOTIFY = 7,
    SIPCHECK_METHOD_OPTIONS = 8,
    SIPCHECK_METHOD_PRACK = 9,
    SIPCHECK_METHOD_PUBLISH = 10,
    SIPCHECK_METHOD_REFER = 11,
    SIPCHECK_METHOD_REGISTER = 12,
    SIPCHECK_METHOD_SUBSCRIBE = 13,
    SIPCHECK_METHOD_UPDATE = 14
} sipcheck_method;

/* Why sipcheck_parse did not return SIPCHECK_OK. */
typedef enum sipcheck_fault {
    SIPCHECK_FAULT_NONE = 0,
    SIPCHECK_FAULT_EMPTY = 1,           /* Nothing, or only line ends. */
    SIPCHECK_FAULT_START_LINE = 2,      /* Its three parts cannot be told apart. */
    SIPCHECK_FAULT_BARE_CR = 3,         /* A CR with no LF after it, before the body. */
    SIPCHECK_FAULT_BARE_LF = 4,         /* An LF with no CR before it, before the body. */
    SIPCHECK_FAULT_LEADING_FOLD = 5,    /* The first header line starts with white space. */
    SIPCHECK_FAULT_NO_EMPTY_LINE = 6,   /* The input ends inside the headers. */
    SIPCHECK_FAULT_LENGTH_MISSING = 7,  /* No Content-Length, on a stream. */
    SIPCHECK_FAULT_LENGTH_INVALID = 8,  /* Content-Length is not a number. */
    SIPCHECK_FAULT_LENGTH_NEGATIVE = 9, /* Content-Length is below zero. */
    SIPCHECK_FAULT_LENGTH_CONFLICT = 10,
    SIPCHECK_FAULT_BODY_SHORT = 11, /* The input ends before Content-Length is reached. */
    SIPCHECK_FAULT_TOO_LARGE = 12,
    SIPCHECK_FAULT_TOO_MANY_HEADERS = 13
} sipcheck_fault;

/* Room for one header line's place in the index. */
typedef struct sipcheck_slot {
    struct {
        uint32_t line, value, value_end, id;
    } internal;
} sipcheck_slot;

/* Read its members; only the library writes them. Every text is a view into the parsed buffer. */
typedef struct sipcheck_message {
    sipcheck_text text;        /* From the start line to the end of the body. */
    sipcheck_text start_line;  /* Without its line end. */
    sipcheck_text method_name; /* Requests only, as are `request_uri` and `method`. */
    sipcheck_text request_uri;
    sipcheck_text reason; /* Responses only, as is `status`. */
    sipcheck_text version;
    sipcheck_text body;
    size_t consumed; /* Bytes of the input up to the end of the body, leading line ends included. */
    size_t header_count;
    size_t fault_offset; /* From the start of the input. */
    sipcheck_fault fault;
    sipcheck_framing framing;
    sipcheck_method method;
    uint16_t status;
    bool is_request;
    struct {
        const char *input;
        size_t input_size;
        sipcheck_slot *slots;
        uint32_t headers_end, max_size, content_length, marked_from;
        uint8_t max_nesting;
        bool accept_bare_lf;
        uint8_t first[256];
        uint64_t breaks[66], reserved[4];
    } internal;
} sipcheck_message;

/* One header line, with its continuation lines. */
typedef struct sipcheck_header {
    sipcheck_header_id id; /* SIPCHECK_HEADER_OTHER for a name that the grammar does not know. */
    sipcheck_text name;    /* As written. Absent if the line is not "name: value". */
    sipcheck_text value;   /* Without white space at either end; folds stay in it. */
    sipcheck_text line;    /* All of it, with the last line end. */
} sipcheck_header;

/* Indexes the message at the start of `data`, skipping line ends before it. Header values are not
 * looked into, except Content-Length. `options` may be NULL.
 *
 * `slot_count` is the limit on header lines. `message` refers to `slots` and `data`, which must
 * outlive it. Nothing is allocated, so nothing is to be freed.
 *
 * Returns SIPCHECK_OK; SIPCHECK_NEED_MORE (streams only); SIPCHECK_MALFORMED or
 * SIPCHECK_OVER_LIMIT, with the cause in `message->fault`; or SIPCHECK_INVALID_ARGUMENT for bad
 * options. Whatever the result, `message` holds all that could be read and may be passed to any
 * function, to validate it or to build a 400. Forward it only after SIPCHECK_OK. */
SIPCHECK_API sipcheck_result sipcheck_parse(sipcheck_message *message, sipcheck_slot *slots,
                                            size_t slot_count, const void *data, size_t size,
                                            const sipcheck_options *options);

/* Tells `message` that its input now stands at `data`, and its slots at `slots` (NULL if they did
 * not move). The old places are not read. Views taken earlier are not changed. */
SIPCHECK_API void sipcheck_message_moved(sipcheck_message *message, const void *data,
                                         sipcheck_slot *slots);

/* The header line at `index`, from 0. Returns SIPCHECK_OK, or SIPCHECK_END past the last. */
SIPCHECK_API sipcheck_result sipcheck_header_at(const sipcheck_message *message, size_t index,
                                                sipcheck_header *header);

/* The index of the first line of header `id` at or after index `from`, or `header_count`.
 * SIPCHECK_HEADER_OTHER finds the unknown headers, and the lines that are no header. */
SIPCHECK_API size_t sipcheck_header_find(const sipcheck_message *message, sipcheck_header_id id,
                                         size_t from);

/* The same by a long or compact name in any case. It is for a header that has no identifier, and
 * finds it also in a later release that gives it one. */
SIPCHECK_API size_t sipcheck_header_find_named(const sipcheck_message *message, const char *name,
                                               size_t from);

/* The identity of a long or compact name in any case, or SIPCHECK_HEADER_OTHER. */
SIPCHECK_API sipcheck_header_id sipcheck_header_lookup(sipcheck_text name);

/* What the grammar says of a header. */
typedef struct sipcheck_header_info {
    const char *name;      /* As its RFC spells it. */
    const char *reference; /* "RFC 3261 section 20.42" */
    char compact;          /* Its one-letter name, or 0. */
    bool is_list;          /* One line may hold several values. */
    bool is_single;        /* A message may hold one line of it only. */
} sipcheck_header_info;

/* Static data, or NULL for SIPCHECK_HEADER_OTHER and past the last identifier. */
SIPCHECK_API const sipcheck_header_info *sipcheck_header_describe(sipcheck_header_id id);

/* Methods are case-sensitive. The name is static, or NULL for SIPCHECK_METHOD_OTHER. */
SIPCHECK_API sipcheck_method sipcheck_method_lookup(sipcheck_text name);
SIPCHECK_API const char *sipcheck_method_name(sipcheck_method method);

/* The registered reason phrase of a status code, or that of its class. Static, never NULL. */
SIPCHECK_API const char *sipcheck_reason_phrase(unsigned status);

SIPCHECK_END_DECLS
#endif
