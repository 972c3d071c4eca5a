/* Edits: a list of changes beside an untouched message. Bytes that no change names come out as they
 * went in, and any number of lists may share one message.
 *
 * Indices and values always refer to the message as it was parsed, not as edited so far. The text
 * that a call is given is checked and copied, except a body. Content-Length is the library's to
 * keep right: no call may name it.
 *
 * An edit that succeeds leaves a valid message valid, with two exceptions, which are the caller's
 * to avoid: a header, value or URI that the caller wrote is wrong for this message, or one that the
 * message needs was removed or not yet added.
 *
 * A call that fails changes nothing. Besides its own results, each may return:
 *   SIPCHECK_INVALID_ARGUMENT  the text is not what the call asks for, or the index or value is
 *                              not of this message; no text may hold a control byte but HTAB
 *   SIPCHECK_CONFLICT          an earlier change touches the same bytes
 *   SIPCHECK_NO_SPACE          the list's room is full
 *   SIPCHECK_OVER_LIMIT        the list holds SIPCHECK_EDIT_MAX_CHANGES changes */
#ifndef SIPCHECK_EDIT_H
#define SIPCHECK_EDIT_H

#include <sipcheck/body.h>

#include <sys/uio.h>

SIPCHECK_BEGIN_DECLS

#define SIPCHECK_EDIT_MAX_CHANGES 4096

typedef struct sipcheck_edits {
    struct {
        const sipcheck_message *message;
        char *room;
        sipcheck_text body;
        uint32_t count, text_start, length_line, length_line_size;
        bool is_response;
        uint64_t reserved[4];
    } internal;
} sipcheck_edits;

/* Starts an empty list. `message` and `room` must outlive it; nothing is to be freed. A change
 * takes 20 bytes of `room` and its text, and for a moment a copy of the value that it changes.
 * 2 KiB, of any alignment, is ample for what a proxy does to a message. */
SIPCHECK_API void sipcheck_edit_init(sipcheck_edits *edits, const sipcheck_message *message,
                                     void *room, size_t room_size);

/* Header lines. The name must be a token; the value is not held to its header's grammar.
 * A line is inserted before line `index`, or with `header_count` last, and below any that were
 * inserted there before. A replaced line keeps its name. */
SIPCHECK_CHECKED SIPCHECK_API sipcheck_result sipcheck_edit_insert_header(sipcheck_edits *edits,
                                                                          size_t index,
                                                                          const char *name,
                                                                          sipcheck_text text);
SIPCHECK_CHECKED SIPCHECK_API sipcheck_result sipcheck_edit_replace_header(sipcheck_edits *edits,
                                                                           size_t index,
                                                                           sipcheck_text text);
SIPCHECK_CHECKED SIPCHECK_API sipcheck_result sipcheck_edit_remove_header(sipcheck_edits *edits,
                                                                          size_t index);

typedef enum sipcheck_edit_side {
    SIPCHECK_EDIT_SIDE_BEFORE = 0,
    SIPCHECK_EDIT_SIDE_AFTER = 1
} sipcheck_edit_side;

/* Values. `text` must be exactly one value by the header's grammar; it may be deviant if it
 * replaces one that is. Only a list takes an insertion,
 * and the value beside which it stands cannot be removed too. Separators are kept right, and a line
 * that loses all its values goes with them. */
SIPCHECK_CHECKED SIPCHECK_API sipcheck_result
sipcheck_edit_insert_value(sipcheck_edits *edits, const sipcheck_value *value,
                           sipcheck_edit_side side, sipcheck_text text);
SIPCHECK_CHECKED SIPCHECK_API sipcheck_result
sipcheck_edit_replace_value(sipcheck_edits *edits, const sipcheck_value *value, sipcheck_text text);
SIPCHECK_CHECKED SIPCHECK_API sipcheck_result
sipcheck_edit_remove_value(sipcheck_edits *edits, const sipcheck_value *value);

/* Parameters of a value. Setting one replaces it, or else appends it. `text` is as it shall be
 * written, with any quotes, or absent for no '='; it must fit the header's grammar, but may be
 * deviant if the value is. Removing one that is not there returns SIPCHECK_END. All of that name
 * are removed, unless the grammar needs one; a value that has nothing else goes with them. */
SIPCHECK_CHECKED SIPCHECK_API sipcheck_result sipcheck_edit_set_param(sipcheck_edits *edits,
                                                                      const sipcheck_value *value,
                                                                      const char *name,
                                                                      sipcheck_text text);
SIPCHECK_CHECKED SIPCHECK_API sipcheck_result
sipcheck_edit_remove_param(sipcheck_edits *edits, const sipcheck_value *value, const char *name);

/* The same for the SIP, SIPS or tel URI of an address, or with a NULL `value` for the Request-URI.
 * An address gets the angle brackets that it then needs. */
SIPCHECK_CHECKED SIPCHECK_API sipcheck_result sipcheck_edit_set_uri_param(
    sipcheck_edits *edits, const sipcheck_value *value, const char *name, sipcheck_text text);
SIPCHECK_CHECKED SIPCHECK_API sipcheck_result sipcheck_edit_remove_uri_param(
    sipcheck_edits *edits, const sipcheck_value *value, const char *name);

/* Replaces the URI of an address, or with a NULL `value` the Request-URI, by one that is written
 * from its parts as sipcheck_build_uri does. So copy the old one, and change its scheme, user,
 * host or port. It may be deviant if the old one is. While its parameters and headers stay as they
 * were, and it does not turn into or from tel, the two calls above may be used beside this one. */
SIPCHECK_CHECKED SIPCHECK_API sipcheck_result sipcheck_edit_set_uri(sipcheck_edits *edits,
                                                                    const sipcheck_value *value,
                                                                    const sipcheck_uri *uri);

/* Sets the display name of an address, or with an absent `name` removes it. `name` is plain UTF-8,
 * and is quoted here. */
SIPCHECK_CHECKED SIPCHECK_API sipcheck_result sipcheck_edit_set_display_name(
    sipcheck_edits *edits, const sipcheck_value *value, sipcheck_text name);

/* `uri` must be one that sipcheck_uri_parse reads, with no headers (RFC 3261 section 19.1.1). A
 * `method` parameter is left out (section 16.6 step 2). */
SIPCHECK_CHECKED SIPCHECK_API sipcheck_result sipcheck_edit_set_request_uri(sipcheck_edits *edits,
                                                                            sipcheck_text uri);

/* Gives a response another status, from 100 to 699, as when a proxy turns a 503 into a 500
 * (RFC 3261 section 16.7 step 6). An absent `reason` means the usual one. In any other, what a
 * reason phrase must not hold is written as %XX. */
SIPCHECK_CHECKED SIPCHECK_API sipcheck_result sipcheck_edit_set_status(sipcheck_edits *edits,
                                                                       unsigned status,
                                                                       sipcheck_text reason);

/* Replaces the body, and sets or adds Content-Length; Content-Type is the caller's to edit.
 * `body` may hold any bytes, fewer than 2 GiB. It is not copied, and must outlive the list. */
SIPCHECK_CHECKED SIPCHECK_API sipcheck_result sipcheck_edit_set_body(sipcheck_edits *edits,
                                                                     sipcheck_text body);

/* Edits inside the body. They take views into it, at any depth of a multipart, and keep right the
 * Content-Length of the message and of each part that has one. Their text is copied. They conflict
 * with sipcheck_edit_set_body, and give SIPCHECK_OVER_LIMIT below the message's `max_nesting`.
 *
 * `content` may hold any bytes but a line that starts as a delimiter around the part does. The
 * part's headers stay; if no empty line follows them, the result is SIPCHECK_MALFORMED. */
SIPCHECK_CHECKED SIPCHECK_API sipcheck_result sipcheck_edit_set_part(sipcheck_edits *edits,
                                                                     const sipcheck_part *part,
                                                                     sipcheck_text content);

/* The last part of a multipart cannot be removed. A broken multipart gives SIPCHECK_MALFORMED. */
SIPCHECK_CHECKED SIPCHECK_API sipcheck_result sipcheck_edit_remove_part(sipcheck_edits *edits,
                                                                        const sipcheck_part *part);

/* The address of an o=, c=, a=rtcp or a=candidate line, and the port of an m=, a=rtcp or
 * a=candidate line. They return SIPCHECK_END for a line that has none. `host` is a domain name, or
 * IPv4 or IPv6 with or without brackets. The address type follows it, and a multicast TTL goes. */
SIPCHECK_CHECKED SIPCHECK_API sipcheck_result sipcheck_edit_set_sdp_address(
    sipcheck_edits *edits, const sipcheck_sdp_line *line, sipcheck_text host);
SIPCHECK_CHECKED SIPCHECK_API sipcheck_result
sipcheck_edit_set_sdp_port(sipcheck_edits *edits, const sipcheck_sdp_line *line, uint16_t port);

/* `old` is whole lines of SDP, such as a line's `text` or a section, and `text` any number of
 * lines; an absent one removes them. Or `old` is a piece of one line, such as `media.formats`, and
 * `text` takes its place. `beside` is whole lines.
 *
 * Each line that results must fit the grammar, but may be deviant if `old` is. Lines are given
 * with CRLF or LF, and written with the description's own. Their order and their sense are the
 * caller's to keep, as sipcheck_sdp_check can tell. */
SIPCHECK_CHECKED SIPCHECK_API sipcheck_result sipcheck_edit_replace_sdp(sipcheck_edits *edits,
                                                                        sipcheck_text old,
                                                                        sipcheck_text text);
SIPCHECK_CHECKED SIPCHECK_API sipcheck_result sipcheck_edit_insert_sdp(sipcheck_edits *edits,
                                                                       sipcheck_text beside,
                                                                       sipcheck_edit_side side,
                                                                       sipcheck_text lines);

/* Adds Content-Length if there is none, as a stream needs (RFC 3261 section 16.6 step 9). */
SIPCHECK_CHECKED SIPCHECK_API sipcheck_result sipcheck_edit_ensure_length(sipcheck_edits *edits);

/* Puts "Via: `via`;branch=`branch`" above all others. `via` is one value with no branch, such as
 * "SIP/2.0/UDP 192.0.2.1:5060". */
SIPCHECK_CHECKED SIPCHECK_API sipcheck_result sipcheck_edit_push_via(sipcheck_edits *edits,
                                                                     sipcheck_text via,
                                                                     sipcheck_text branch);

/* Puts a SIP or SIPS URI above all other Record-Route values, with ";lr" if it lacks that. */
SIPCHECK_CHECKED SIPCHECK_API sipcheck_result sipcheck_edit_push_record_route(sipcheck_edits *edits,
                                                                              sipcheck_text uri);

/* Remove the topmost of the message's values that this list has not yet removed. They return
 * SIPCHECK_END if there is none, and the result of sipcheck_next_value if it cannot be read. */
SIPCHECK_CHECKED SIPCHECK_API sipcheck_result sipcheck_edit_pop_via(sipcheck_edits *edits);
SIPCHECK_CHECKED SIPCHECK_API sipcheck_result sipcheck_edit_pop_route(sipcheck_edits *edits);

/* The two steps for strict routers. Both go by the Route values that this list has not removed.
 * They return SIPCHECK_END if there is none, the result of sipcheck_next_value if it cannot be
 * read, and SIPCHECK_CONFLICT if the list has added or changed one. The last argument may be NULL.
 *
 * Call the first when the Request-URI is one that you put into Record-Route (RFC 3261 section
 * 16.4). It moves the last value into the Request-URI, and gives its URI.
 *
 * Call the second after all other edits of the Request-URI and Route (section 16.6 step 6). It
 * gives the URI of the first value, to which the request is to be sent. If that lacks `lr`, it
 * becomes the Request-URI, and the Request-URI as edited so far becomes the last value. */
SIPCHECK_CHECKED SIPCHECK_API sipcheck_result
sipcheck_edit_from_strict_router(sipcheck_edits *edits, sipcheck_uri *target);
SIPCHECK_CHECKED SIPCHECK_API sipcheck_result
sipcheck_edit_to_strict_router(sipcheck_edits *edits, sipcheck_uri *next_hop);

/* Notes in the top Via where a request came from: `received` where RFC 3261 section 18.2.1 or
 * RFC 3581 asks for it, and `rport` if the sender asked. Values that the sender put there itself
 * are overwritten. `address` is IPv4 or IPv6, with or without brackets; an IPv4-mapped one, as a
 * dual-stack socket gives, counts as IPv4. Returns the result of sipcheck_first_value if there is
 * no Via to read. */
SIPCHECK_CHECKED SIPCHECK_API sipcheck_result sipcheck_edit_set_received(sipcheck_edits *edits,
                                                                         sipcheck_text address,
                                                                         uint16_t port);

/* Lowers Max-Forwards by one, or adds it as 70. Returns SIPCHECK_END if it is 0, which calls for a
 * 483, and SIPCHECK_MALFORMED if it cannot be read. */
SIPCHECK_CHECKED SIPCHECK_API sipcheck_result
sipcheck_edit_decrement_max_forwards(sipcheck_edits *edits);

/* Turns the request into a response with no body (RFC 3261 section 8.2.6). It keeps Via, From, To,
 * Call-ID and CSeq, Timestamp in a 100, and Record-Route in a 101 to 299 that answers no
 * REGISTER, PUBLISH or MESSAGE. `reason` is as for sipcheck_edit_set_status. `to_tag` is added if
 * To has none; it may be absent in a 100 only.
 *
 * Only changes to parameters, such as sipcheck_edit_set_received, may come before this call.
 * A body, and headers at index `header_count`, may be added after it.
 *
 * The request may be broken: what can safely be copied is. Returns SIPCHECK_END for a response or
 * an ACK, which get no answer, and SIPCHECK_MALFORMED if there is no Via to send it along. */
SIPCHECK_CHECKED SIPCHECK_API sipcheck_result sipcheck_edit_respond(sipcheck_edits *edits,
                                                                    unsigned status,
                                                                    sipcheck_text reason,
                                                                    sipcheck_text to_tag);

/* Write the edited message, as often as wanted: to `out`, which gets no terminator, or as pieces
 * for writev and sendmsg. The pieces point into the message's buffer, the room and the body.
 *
 * `*size` or `*count` is what is needed, also with SIPCHECK_NO_SPACE; with a `capacity` of 0 the
 * output may be NULL. A message that sipcheck_parse refused gives SIPCHECK_MALFORMED, unless it
 * was turned into a response. */
SIPCHECK_CHECKED SIPCHECK_API sipcheck_result sipcheck_edit_write(const sipcheck_edits *edits,
                                                                  char *out, size_t capacity,
                                                                  size_t *size);
SIPCHECK_CHECKED SIPCHECK_API sipcheck_result sipcheck_edit_write_iovec(const sipcheck_edits *edits,
                                                                        struct iovec *pieces,
                                                                        size_t capacity,
                                                                        size_t *count);

SIPCHECK_END_DECLS
#endif
