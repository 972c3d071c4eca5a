/* RIPP, draft-rosenbergjennings-dispatch-ripp-04: its documents, its call requests and its events,
 * but no HTTP and no media. Part of libsipcheck-json. docs/ripp.md says how the draft is read.
 *
 * The checks call `handler`, which may be NULL, for each finding, and return the number of errors.
 * Offsets count from the start of the text that is checked. */
#ifndef SIPCHECK_RIPP_H
#define SIPCHECK_RIPP_H

#include <sipcheck/json.h>
#include <sipcheck/uri.h>

SIPCHECK_BEGIN_DECLS

/* Advertisements and proposals */

#define SIPCHECK_RIPP_MAX_LINES 64
#define SIPCHECK_RIPP_MAX_CODECS 32 /* On one line. */
#define SIPCHECK_RIPP_UNLIMITED UINT64_MAX

typedef enum sipcheck_ripp_limit {
    SIPCHECK_RIPP_LIMIT_SAMPLE_RATE = 0,
    SIPCHECK_RIPP_LIMIT_SAMPLE_SIZE = 1,
    SIPCHECK_RIPP_LIMIT_CONSTANT_BIT_RATE = 2, /* 0 or 1. */
    SIPCHECK_RIPP_LIMIT_CHANNELS = 3,
    SIPCHECK_RIPP_LIMIT_PACKET_TIME = 4,
    SIPCHECK_RIPP_LIMIT_FRAME_RATE = 5,
    SIPCHECK_RIPP_LIMIT_WIDTH = 6,
    SIPCHECK_RIPP_LIMIT_HEIGHT = 7,
    SIPCHECK_RIPP_LIMIT_PIXEL_RATE = 8,
    SIPCHECK_RIPP_LIMIT_PIXEL_DEPTH = 9,
    SIPCHECK_RIPP_LIMIT_TEMPORAL_LAYERS = 10,
    SIPCHECK_RIPP_LIMIT_SPATIAL_LAYERS = 11,
    SIPCHECK_RIPP_LIMIT_BIT_RATE = 12,
    SIPCHECK_RIPP_LIMIT_TRANSFER = 13 /* 0 or 1. */
} sipcheck_ripp_limit;

/* One line. Its texts are views into the input. */
typedef struct sipcheck_ripp_media {
    sipcheck_text text;
    sipcheck_text name;
    sipcheck_text codecs;       /* For sipcheck_ripp_next_item, as is the next. */
    sipcheck_text capabilities; /* As written, unknown ones too. */
    uint64_t limits[32];        /* By sipcheck_ripp_limit: as written, or else the default. */
    bool is_source, is_sink, has_audio, has_video;
    uint64_t reserved[4];
} sipcheck_ripp_media;

/* Takes the first line off `rest`, passing over blank ones. Returns SIPCHECK_OK, SIPCHECK_END, or
 * SIPCHECK_MALFORMED for a line with an error, after which the next call goes on. */
SIPCHECK_API sipcheck_result sipcheck_ripp_next_media(sipcheck_text *rest,
                                                      sipcheck_ripp_media *media);

/* Takes the first item off `rest`, a copy of a list with commas. False at the end. */
SIPCHECK_API bool sipcheck_ripp_next_item(sipcheck_text *rest, sipcheck_text *item);

/* Checks an advertisement, or a proposal by itself. */
SIPCHECK_API size_t sipcheck_ripp_check_media(sipcheck_text text, sipcheck_finding_handler handler,
                                              void *context);

/* The same for `proposal`, and that it fits `advertisement`: it does if this returns 0. Lines of
 * the advertisement that have an error allow nothing; an empty one allows the defaults. */
SIPCHECK_API size_t sipcheck_ripp_check_proposal(sipcheck_text proposal,
                                                 sipcheck_text advertisement,
                                                 sipcheck_finding_handler handler, void *context);

/* Trunks */

SIPCHECK_API size_t sipcheck_ripp_check_trunk_uri(sipcheck_text uri,
                                                  sipcheck_finding_handler handler, void *context);
SIPCHECK_API size_t sipcheck_ripp_check_call_uri(sipcheck_text uri,
                                                 sipcheck_finding_handler handler, void *context);

/* To fill one in, start from zero. */
typedef struct sipcheck_ripp_provisioning {
    sipcheck_text trunk_uri, token;
    uint64_t reserved[4];
} sipcheck_ripp_provisioning;

/* Reads and checks a provisioning object. With no error, `*provisioning` holds its own texts, and
 * is the caller's to free; otherwise it is NULL. `provisioning` itself may be NULL. */
SIPCHECK_API size_t sipcheck_ripp_read_provisioning(sipcheck_text json,
                                                    sipcheck_ripp_provisioning **provisioning,
                                                    sipcheck_finding_handler handler,
                                                    void *context);

/* Only for one that the library made, or NULL. */
SIPCHECK_API void sipcheck_ripp_provisioning_free(sipcheck_ripp_provisioning *provisioning);

/* Creating a call */

/* The head of a request or a response as HTTP/3 has it, with ":method", ":path" or ":status".
 * To fill one in, start from zero. */
typedef struct sipcheck_ripp_head {
    const sipcheck_param *fields;
    size_t count;
    bool has_body;
    uint64_t reserved[4];
} sipcheck_ripp_head;

/* In these findings `header_index` is the field at fault, or SIZE_MAX, and offsets count from the
 * start of its value. The PASSporT is checked as in passport.h; its signature is not. */
SIPCHECK_API size_t sipcheck_ripp_check_request(const sipcheck_ripp_head *request,
                                                sipcheck_finding_handler handler, void *context);
SIPCHECK_API size_t sipcheck_ripp_check_response(const sipcheck_ripp_head *response,
                                                 sipcheck_finding_handler handler, void *context);

/* The request that a gateway makes of an INVITE. `*request` holds its own texts, and is the
 * caller's to free. Returns SIPCHECK_OK, or with `*request` NULL:
 *
 * SIPCHECK_END if `invite` is no INVITE outside a dialog; SIPCHECK_MALFORMED if it has no readable
 * Identity of RFC 8224, or its Request-URI makes no target; SIPCHECK_INVALID_ARGUMENT for a bad
 * `trunk`; or SIPCHECK_NO_MEMORY. */
SIPCHECK_API sipcheck_result sipcheck_ripp_request_from_sip(const sipcheck_message *invite,
                                                            const sipcheck_ripp_provisioning *trunk,
                                                            sipcheck_ripp_head **request);

/* Only for one that the library made, or NULL. */
SIPCHECK_API void sipcheck_ripp_head_free(sipcheck_ripp_head *head);

/* Events */

#define SIPCHECK_RIPP_MAX_EVENT_SIZE (64 * 1024)

typedef enum sipcheck_ripp_event_type {
    SIPCHECK_RIPP_EVENT_OTHER = 0,
    SIPCHECK_RIPP_EVENT_ALERTING = 1,
    SIPCHECK_RIPP_EVENT_ACCEPTED = 2,
    SIPCHECK_RIPP_EVENT_REJECTED = 3,
    SIPCHECK_RIPP_EVENT_FAILED = 4,
    SIPCHECK_RIPP_EVENT_NOANSWER = 5,
    SIPCHECK_RIPP_EVENT_END = 6,
    SIPCHECK_RIPP_EVENT_MIGRATE = 7,
    SIPCHECK_RIPP_EVENT_OPEN_REVERSE = 8,
    SIPCHECK_RIPP_EVENT_TNT = 9
} sipcheck_ripp_event_type;

typedef enum sipcheck_ripp_direction {
    SIPCHECK_RIPP_DIRECTION_UNKNOWN = 0,
    SIPCHECK_RIPP_DIRECTION_TO_SERVER = 1,
    SIPCHECK_RIPP_DIRECTION_TO_CLIENT = 2
} sipcheck_ripp_direction;

/* What an event does not have is absent or 0. To fill one in, start from zero. */
typedef struct sipcheck_ripp_event {
    sipcheck_text json; /* All of it, as read. */
    sipcheck_text name; /* As read; for writing, only that of SIPCHECK_RIPP_EVENT_OTHER. */
    sipcheck_text timestamp, call;
    sipcheck_text reason; /* failed, end */
    sipcheck_text uri;    /* migrate */
    sipcheck_text number; /* tnt */
    uint64_t sequence;
    sipcheck_ripp_event_type type;
    sipcheck_ripp_direction direction;
    uint16_t code; /* failed, end */
    bool has_sequence;
    bool is_repeat; /* Its sequence number was seen before. */
    uint64_t reserved[8];
} sipcheck_ripp_event;

/* Reads the events of one call. */
typedef struct sipcheck_ripp_events sipcheck_ripp_events;

/* `direction` is that of the byways that it will be fed. Findings go to `handler`, which may be
 * NULL, with offsets from the start of the byway. Returns SIPCHECK_OK; or, with `*events` NULL,
 * SIPCHECK_NO_MEMORY or SIPCHECK_INVALID_ARGUMENT. */
SIPCHECK_API sipcheck_result sipcheck_ripp_events_new(sipcheck_ripp_events **events,
                                                      sipcheck_ripp_direction direction,
                                                      sipcheck_finding_handler handler,
                                                      void *context);

/* `events` may be NULL. */
SIPCHECK_API void sipcheck_ripp_events_free(sipcheck_ripp_events *events);

/* Takes bytes off `input` until an event is whole. The byway may be split anywhere. Returns:
 *
 * SIPCHECK_OK, with an event whose texts last until the next call. SIPCHECK_NEED_MORE when `input`
 * is used up, or SIPCHECK_END if the array has been closed by then. SIPCHECK_MALFORMED,
 * SIPCHECK_OVER_LIMIT or SIPCHECK_NO_MEMORY, with a finding: call again to go on. After text that
 * is no part of an array of objects, the rest of the byway is passed over. */
SIPCHECK_API sipcheck_result sipcheck_ripp_events_next(sipcheck_ripp_events *events,
                                                       sipcheck_text *input,
                                                       sipcheck_ripp_event *event);

/* The byway has ended. Notes an event that was cut short, and readies for the array of the next
 * byway, in which the sequence numbers go on. */
SIPCHECK_API void sipcheck_ripp_events_end_byway(sipcheck_ripp_events *events);

/* The event for a response to an INVITE, a BYE or a CANCEL. Its `reason` is a view into `message`.
 * The caller adds the sequence number, timestamp and call, and a BYE's direction. Returns
 * SIPCHECK_OK, or SIPCHECK_END if there is no such event. */
SIPCHECK_API sipcheck_result sipcheck_ripp_event_from_sip(const sipcheck_message *message,
                                                          sipcheck_ripp_event *event);

/* Writes one JSON object, with no terminator. Returns SIPCHECK_OK or SIPCHECK_NO_SPACE, both with
 * the full size in `*size`; SIPCHECK_INVALID_ARGUMENT if the event has no name, or a text that is
 * not UTF-8 or holds a NUL; or SIPCHECK_NO_MEMORY. */
SIPCHECK_API sipcheck_result sipcheck_ripp_event_write(const sipcheck_ripp_event *event, char *out,
                                                       size_t capacity, size_t *size);

SIPCHECK_END_DECLS
#endif
