/* Bodies: multipart, message/sipfrag and SDP. Every text is a view into the caller's buffer, and
 * nothing is allocated. The structs keep their size for good. A line may end in CRLF or in LF. */
#ifndef SIPCHECK_BODY_H
#define SIPCHECK_BODY_H

#include <sipcheck/fields.h>
#include <sipcheck/validate.h>

SIPCHECK_BEGIN_DECLS

/* Checks the SDP, sipfrag and multipart content of a message at any depth, and that the cid: URLs
 * of Geolocation and Call-Info name a part. sipcheck_validate does none of this. Where the framing
 * leaves the end of the body in doubt, only whole lines are judged, and nothing is called missing.
 *
 * Calls `handler`, which may be NULL, for each finding, and returns how many are not notes. All of
 * those are warnings. */
SIPCHECK_API size_t sipcheck_body_check(const sipcheck_message *message,
                                        sipcheck_finding_handler handler, void *context);

/* The same for a session description by itself. Offsets count from its start. */
SIPCHECK_API size_t sipcheck_sdp_check(sipcheck_text sdp, sipcheck_finding_handler handler,
                                       void *context);

/* Parts (RFC 2046 section 5.1, RFC 5621) */

/* A message's body, or a part of a multipart one. What its headers do not give is absent. */
typedef struct sipcheck_part {
    sipcheck_text headers; /* For sipcheck_body_next_header. Absent for a message's own body. */
    sipcheck_text content; /* May hold any byte. */
    sipcheck_media_type media_type;
    sipcheck_text boundary;    /* Of a multipart type, without quotes. */
    sipcheck_text id;          /* The Content-ID, without '<' and '>'. */
    sipcheck_text disposition; /* Such as "session". */
    /* The Content-Encoding or Content-Transfer-Encoding that must be undone to read `content`. */
    sipcheck_text encoding;
    uint64_t reserved[8];
} sipcheck_part;

/* A place among the parts of one multipart. It may be copied. */
typedef struct sipcheck_part_cursor {
    struct {
        sipcheck_text rest, boundary;
        uint32_t state, flags;
        uint64_t reserved[3];
    } internal;
} sipcheck_part_cursor;

/* The whole body as a part. Returns SIPCHECK_OK, or SIPCHECK_END if it is empty. */
SIPCHECK_API sipcheck_result sipcheck_body(const sipcheck_message *message, sipcheck_part *body);

/* A cursor over the parts directly inside `whole`. There are none unless it is an unencoded
 * multipart. To go down a level, take a cursor over one of them. */
SIPCHECK_API sipcheck_part_cursor sipcheck_parts(const sipcheck_part *whole);

/* Returns SIPCHECK_OK, or SIPCHECK_END after the last part. If the boundary parameter or the
 * closing delimiter is missing, SIPCHECK_MALFORMED comes once before that, after all that could
 * be read. */
SIPCHECK_API sipcheck_result sipcheck_next_part(sipcheck_part_cursor *cursor, sipcheck_part *part);

/* The first part at any depth, the body itself included, that has a media type such as
 * "application/sdp", or that a URL such as cid:a%40b@example.com names (RFC 2392).
 *
 * They return SIPCHECK_OK, SIPCHECK_END, or SIPCHECK_OVER_LIMIT if there is none within the
 * message's `max_nesting` but there are parts below that. `part` is then empty.
 *
 * A type is read as leniently as peers do, with comments and faulty parameters. For a message that
 * sipcheck_parse accepted, the first returns SIPCHECK_END only if it is sure. Otherwise it returns
 * SIPCHECK_MALFORMED if a type cannot be read or is given twice, or a multipart is broken; or
 * SIPCHECK_UNSUPPORTED if a multipart is encoded.
 */
SIPCHECK_API sipcheck_result sipcheck_find_part(const sipcheck_message *message,
                                                const char *media_type, sipcheck_part *part);
SIPCHECK_API sipcheck_result sipcheck_find_cid(const sipcheck_message *message, sipcheck_text url,
                                               sipcheck_part *part);

/* Whether it has that media type, in any case. */
SIPCHECK_API bool sipcheck_part_is(const sipcheck_part *part, const char *media_type);

/* Takes the first header off `rest`, a copy of a part's or a fragment's `headers`. False at the
 * end, or at an empty line. */
SIPCHECK_API bool sipcheck_body_next_header(sipcheck_text *rest, sipcheck_header *header);

/* Takes the first value off `header->value`, with the results of sipcheck_next_value. The value is
 * on no line of the message, so its `header_index` is SIZE_MAX. */
SIPCHECK_API sipcheck_result sipcheck_body_next_value(sipcheck_header *header,
                                                      sipcheck_value *value);

/* message/sipfrag (RFC 3420) */

/* As in sipcheck_message. Any piece may be absent. */
typedef struct sipcheck_sipfrag {
    sipcheck_text start_line;
    sipcheck_text method_name, request_uri;
    sipcheck_text reason;
    sipcheck_text headers; /* For sipcheck_body_next_header. */
    sipcheck_text body;
    uint16_t status;
    uint64_t reserved[4];
} sipcheck_sipfrag;

/* Returns SIPCHECK_OK, or SIPCHECK_MALFORMED if the first line is neither a header nor a start
 * line whose parts can be told apart. `fragment` then holds all that could be read. */
SIPCHECK_API sipcheck_result sipcheck_sipfrag_parse(sipcheck_text text, sipcheck_sipfrag *fragment);

/* SDP (RFC 8866) */

typedef struct sipcheck_sdp_address {
    sipcheck_text network; /* "IN" */
    sipcheck_text type;    /* "IP4", "IP6" */
    sipcheck_text host;
    sipcheck_number ttl, count; /* Multicast. */
} sipcheck_sdp_address;

/* The identifier and version are digits, and may pass 64 bits. */
typedef struct sipcheck_sdp_origin {
    sipcheck_text username, session_id, version;
    sipcheck_sdp_address address;
} sipcheck_sdp_origin;

typedef struct sipcheck_sdp_bandwidth {
    sipcheck_text type;
    sipcheck_number value; /* UINT32_MAX if its text is a larger number. */
} sipcheck_sdp_bandwidth;

typedef struct sipcheck_sdp_timing {
    sipcheck_text start, stop;
} sipcheck_sdp_timing;

typedef struct sipcheck_sdp_media {
    sipcheck_text type;
    sipcheck_number port, port_count;
    sipcheck_text protocol;
    sipcheck_text formats; /* For sipcheck_sdp_next_word. */
} sipcheck_sdp_media;

typedef struct sipcheck_sdp_rtpmap {
    sipcheck_number payload_type;
    sipcheck_text encoding;
    sipcheck_number clock_rate, channels;
} sipcheck_sdp_rtpmap;

typedef struct sipcheck_sdp_fmtp {
    sipcheck_text format, params;
} sipcheck_sdp_fmtp;

/* RFC 3605 */
typedef struct sipcheck_sdp_rtcp {
    sipcheck_number port;
    sipcheck_sdp_address address;
} sipcheck_sdp_rtcp;

/* RFC 4585: "96 nack pli" */
typedef struct sipcheck_sdp_rtcp_fb {
    sipcheck_text format, type, param, rest;
} sipcheck_sdp_rtcp_fb;

/* RFC 8839 */
typedef struct sipcheck_sdp_candidate {
    sipcheck_text foundation, transport, host, type;
    sipcheck_number component, priority, port;
    sipcheck_text extensions; /* Names and values in turn, raddr and rport among them. */
} sipcheck_sdp_candidate;

/* RFC 8122 */
typedef struct sipcheck_sdp_fingerprint {
    sipcheck_text hash, digest;
} sipcheck_sdp_fingerprint;

/* RFC 4568 */
typedef struct sipcheck_sdp_crypto {
    sipcheck_number tag;
    sipcheck_text suite, keys, params;
} sipcheck_sdp_crypto;

/* RFC 5888 */
typedef struct sipcheck_sdp_group {
    sipcheck_text semantics;
    sipcheck_text mids; /* For sipcheck_sdp_next_word. */
} sipcheck_sdp_group;

typedef enum sipcheck_sdp_direction {
    SIPCHECK_SDP_DIRECTION_SENDRECV = 0,
    SIPCHECK_SDP_DIRECTION_SENDONLY = 1,
    SIPCHECK_SDP_DIRECTION_RECVONLY = 2,
    SIPCHECK_SDP_DIRECTION_INACTIVE = 3
} sipcheck_sdp_direction;

/* Which member of sipcheck_sdp_line's union is set. A later library may type more attributes. */
typedef enum sipcheck_sdp_view {
    SIPCHECK_SDP_VIEW_NONE = 0,
    SIPCHECK_SDP_VIEW_ORIGIN = 1,
    SIPCHECK_SDP_VIEW_CONNECTION = 2,
    SIPCHECK_SDP_VIEW_BANDWIDTH = 3,
    SIPCHECK_SDP_VIEW_TIMING = 4,
    SIPCHECK_SDP_VIEW_MEDIA = 5,
    SIPCHECK_SDP_VIEW_RTPMAP = 6,
    SIPCHECK_SDP_VIEW_FMTP = 7,
    SIPCHECK_SDP_VIEW_DIRECTION = 8,
    SIPCHECK_SDP_VIEW_PACKET_TIME = 9, /* ptime and maxptime, in whole milliseconds. */
    SIPCHECK_SDP_VIEW_RTCP = 10,
    SIPCHECK_SDP_VIEW_RTCP_FB = 11,
    SIPCHECK_SDP_VIEW_CANDIDATE = 12,
    SIPCHECK_SDP_VIEW_FINGERPRINT = 13,
    SIPCHECK_SDP_VIEW_CRYPTO = 14,
    SIPCHECK_SDP_VIEW_GROUP = 15
} sipcheck_sdp_view;

typedef struct sipcheck_sdp_line {
    sipcheck_text text;  /* Without its line end. */
    sipcheck_text name;  /* Of an attribute. */
    sipcheck_text value; /* After the '=', or after an attribute's ':'. */
    sipcheck_sdp_view view;
    char type;       /* The letter before the '=', or 0 if the line has none. */
    bool is_deviant; /* Outside the grammar, in one of the ways that are still read. */
    union {
        sipcheck_sdp_origin origin;
        sipcheck_sdp_address connection;
        sipcheck_sdp_bandwidth bandwidth;
        sipcheck_sdp_timing timing;
        sipcheck_sdp_media media;
        sipcheck_sdp_rtpmap rtpmap;
        sipcheck_sdp_fmtp fmtp;
        sipcheck_sdp_direction direction;
        sipcheck_number packet_time;
        sipcheck_sdp_rtcp rtcp;
        sipcheck_sdp_rtcp_fb rtcp_fb;
        sipcheck_sdp_candidate candidate;
        sipcheck_sdp_fingerprint fingerprint;
        sipcheck_sdp_crypto crypto;
        sipcheck_sdp_group group;
        uint64_t reserved[24];
    };
} sipcheck_sdp_line;

/* Takes off `rest`, a copy of a description, first the session-level section and then each media
 * description. False at the end. */
SIPCHECK_API bool sipcheck_sdp_next_section(sipcheck_text *rest, sipcheck_text *section);

/* Takes the first line off `rest`, a copy of a description or a section, passing over empty ones.
 * Returns SIPCHECK_OK; SIPCHECK_END; or SIPCHECK_MALFORMED, with no view but the other members set
 * as far as they can be. The next call goes on with the next line. */
SIPCHECK_API sipcheck_result sipcheck_sdp_next_line(sipcheck_text *rest, sipcheck_sdp_line *line);

/* The same for the next attribute of that name, in any case. Other lines are not lexed. */
SIPCHECK_API sipcheck_result sipcheck_sdp_next_attribute(sipcheck_text *rest, const char *name,
                                                         sipcheck_sdp_line *line);

/* Takes the first word off `rest`, a copy of a list with spaces. False at the end. */
SIPCHECK_API bool sipcheck_sdp_next_word(sipcheck_text *rest, sipcheck_text *word);

/* A section's first c= line or direction that can be read. If it has none, they return false and
 * leave the output as it is. So a medium that starts from a copy of the session's values ends with
 * those that hold for it (RFC 8866 sections 5.7 and 6.7). */
SIPCHECK_API bool sipcheck_sdp_find_connection(sipcheck_text section,
                                               sipcheck_sdp_address *address);
SIPCHECK_API bool sipcheck_sdp_find_direction(sipcheck_text section,
                                              sipcheck_sdp_direction *direction);

SIPCHECK_END_DECLS
#endif
