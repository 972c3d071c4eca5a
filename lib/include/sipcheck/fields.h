/* Depth 2, fields: a header's values and parameters, lexed when asked for.
 *
 * Every text is a view into the message's buffer, exactly as written: quotes, escapes and folds
 * stay. The structs here keep their size for good; a new view goes into the union's spare room. */
#ifndef SIPCHECK_FIELDS_H
#define SIPCHECK_FIELDS_H

#include <sipcheck/uri.h>

SIPCHECK_BEGIN_DECLS

/* From, To, Contact, Route, Refer-To, Call-Info and every other header whose value is a URI. */
typedef struct sipcheck_address {
    sipcheck_text display_name;
    sipcheck_uri uri;
    sipcheck_text tag;       /* From and To. */
    sipcheck_text q;         /* Contact. */
    sipcheck_number expires; /* Contact. */
    bool is_star;            /* "Contact: *", which has no URI. */
} sipcheck_address;

typedef struct sipcheck_via {
    sipcheck_text protocol, version, transport;
    sipcheck_text host;
    sipcheck_number port;
    sipcheck_text branch, received, maddr;
    sipcheck_number rport;
    bool has_rport; /* Also when it has no value. */
} sipcheck_via;

/* CSeq and RAck. */
typedef struct sipcheck_cseq {
    sipcheck_number number;
    sipcheck_text method;
    sipcheck_number rseq; /* RAck. */
} sipcheck_cseq;

/* Call-ID, and the headers that name a call: Replaces, Join, Target-Dialog, In-Reply-To. */
typedef struct sipcheck_call_id {
    sipcheck_text text;
    sipcheck_text host; /* After the '@'. */
} sipcheck_call_id;

/* Content-Type and Accept. */
typedef struct sipcheck_media_type {
    sipcheck_text type, subtype;
} sipcheck_media_type;

/* Credentials and challenges. */
typedef struct sipcheck_auth {
    sipcheck_text scheme;
    sipcheck_text username, realm, nonce, uri, response, algorithm, cnonce, opaque, qop, nc;
    sipcheck_text token; /* Bearer credentials (RFC 8898). */
} sipcheck_auth;

/* Which member of sipcheck_value's union is set. It depends on the header alone. */
typedef enum sipcheck_view {
    SIPCHECK_VIEW_NONE = 0,
    SIPCHECK_VIEW_ADDRESS = 1,
    SIPCHECK_VIEW_VIA = 2,
    SIPCHECK_VIEW_CSEQ = 3,
    SIPCHECK_VIEW_CALL_ID = 4,
    SIPCHECK_VIEW_NUMBER = 5, /* Expires, Max-Forwards, Session-Expires, ... */
    SIPCHECK_VIEW_TOKEN = 6,  /* Allow, Supported, Event, ... */
    SIPCHECK_VIEW_MEDIA_TYPE = 7,
    SIPCHECK_VIEW_AUTH = 8
} sipcheck_view;

/* One value of a header: one element of a list, or all of any other line. */
typedef struct sipcheck_value {
    sipcheck_text text;
    sipcheck_text main;   /* What stands before the parameters. */
    sipcheck_text params; /* The rest, for sipcheck_next_param. Absent if there are none. */
    size_t header_index;  /* The line that holds it. */
    sipcheck_view view;
    bool is_deviant; /* Outside the grammar, in one of the ways that are still read. */
    union {
        sipcheck_address address;
        sipcheck_via via;
        sipcheck_cseq cseq;
        sipcheck_call_id call_id;
        sipcheck_number number;
        sipcheck_text token;
        sipcheck_media_type media_type;
        sipcheck_auth auth;
        uint64_t reserved[32];
    };
} sipcheck_value;

/* A place among a header's values. It may be copied, and its message must outlive it. */
typedef struct sipcheck_cursor {
    struct {
        const sipcheck_message *message;
        uint32_t index, stop, position, id;
    } internal;
} sipcheck_cursor;

/* A cursor over all values of header `id`, across repeated lines and comma lists alike. */
SIPCHECK_API sipcheck_cursor sipcheck_values(const sipcheck_message *message,
                                             sipcheck_header_id id);

/* A cursor over the values of the one line at `index`. An unknown header has one value. */
SIPCHECK_API sipcheck_cursor sipcheck_line_values(const sipcheck_message *message, size_t index);

/* Reads the next value. Returns SIPCHECK_OK, or SIPCHECK_END after the last.
 *
 * SIPCHECK_MALFORMED, or SIPCHECK_OVER_LIMIT for deep nesting, spoils the rest of one line:
 * `value->text` is that rest, its other parts are absent, and the next call goes on with the next
 * line. */
SIPCHECK_API sipcheck_result sipcheck_next_value(sipcheck_cursor *cursor, sipcheck_value *value);

/* The same, but in a list a fault spoils one value only: `value->text` runs to the next comma that
 * is not inside quotes or angle brackets, and the next call goes on from there. Another reader may
 * cut a faulty line elsewhere, so this is for a message that ends with you, as a REGISTER does. */
SIPCHECK_API sipcheck_result sipcheck_next_value_resuming(sipcheck_cursor *cursor,
                                                          sipcheck_value *value);

/* Takes the first value off `rest`, any text, by the grammar of header `id`. It returns what
 * sipcheck_next_value does; SIPCHECK_INVALID_ARGUMENT if `id` names no header; or
 * SIPCHECK_OVER_LIMIT from 2 GiB. `rest` is absent after the last value and after a failure. The
 * value is a view into the text, and its `header_index` is SIZE_MAX, so no edit takes it. */
SIPCHECK_API sipcheck_result sipcheck_next_value_as(sipcheck_text *rest, sipcheck_header_id id,
                                                    sipcheck_value *value);

/* The first value of header `id`, with the results of sipcheck_next_value. */
SIPCHECK_API sipcheck_result sipcheck_first_value(const sipcheck_message *message,
                                                  sipcheck_header_id id, sipcheck_value *value);

/* Takes the first parameter off `rest`, a copy of `value.params`. False at the end. */
SIPCHECK_API bool sipcheck_next_param(sipcheck_text *rest, sipcheck_param *param);

/* The first parameter of that name, in any case. `param` may be NULL. */
SIPCHECK_API bool sipcheck_find_param(const sipcheck_value *value, const char *name,
                                      sipcheck_param *param);

/* What a value means. These four return SIPCHECK_OK; SIPCHECK_END if there is no such parameter; or
 * SIPCHECK_MALFORMED if it, or the value, has another form. On failure the output is left as it
 * is, so it may hold a default.
 *
 * A parameter that is decimal digits, with or without quotes, such as the `cause` of Reason. */
SIPCHECK_API sipcheck_result sipcheck_param_number(const sipcheck_value *value, const char *name,
                                                   uint64_t *number);

/* The q parameter of Contact, Accept or any other header, from 0 to 1000. */
SIPCHECK_API sipcheck_result sipcheck_value_q(const sipcheck_value *value, unsigned *thousandths);

/* A value of Date, as seconds since 1970. A deviant one names no sure time, and is malformed. */
SIPCHECK_API sipcheck_result sipcheck_value_date(const sipcheck_value *value, int64_t *seconds);

typedef struct sipcheck_warning {
    sipcheck_number code;
    sipcheck_text agent;
    sipcheck_text text; /* With its quotes. */
} sipcheck_warning;

SIPCHECK_API sipcheck_result sipcheck_value_warning(const sipcheck_value *value,
                                                    sipcheck_warning *warning);

/* All of Authentication-Info, with nextnonce as `nonce`, rspauth as `response`, and `qop`, `cnonce`
 * and `nc`. Returns SIPCHECK_OK; or SIPCHECK_END or SIPCHECK_MALFORMED, and an empty `info`. */
SIPCHECK_API sipcheck_result sipcheck_authentication_info(const sipcheck_message *message,
                                                          sipcheck_auth *info);

/* Copies `text` to `out` with each fold as one space, and, if it is a quoted string, without its
 * quotes and backslashes. `out` gets no terminator; `text.size` bytes always suffice. `*size` is
 * the full size, also with SIPCHECK_NO_SPACE. A quote that is not closed, or is closed before the
 * end of `text`, gives SIPCHECK_MALFORMED. */
SIPCHECK_API sipcheck_result sipcheck_unquote(sipcheck_text text, char *out, size_t capacity,
                                              size_t *size);

/* Copies `text` to `out` with each fold as one space, and all else as it is, so that a value from a
 * message can be given to an edit. `text.size` bytes always suffice. Returns SIPCHECK_OK, or
 * SIPCHECK_NO_SPACE with the size needed. */
SIPCHECK_CHECKED SIPCHECK_API sipcheck_result sipcheck_unfold(sipcheck_text text, char *out,
                                                              size_t capacity, size_t *size);

/* Writes plain `text` as a quoted string. Twice `text.size` and two more bytes always suffice.
 * Returns SIPCHECK_OK; SIPCHECK_NO_SPACE, with the size needed; or SIPCHECK_INVALID_ARGUMENT if it
 * is not UTF-8, or holds a control byte other than HTAB. */
SIPCHECK_CHECKED SIPCHECK_API sipcheck_result sipcheck_quote(sipcheck_text text, char *out,
                                                             size_t capacity, size_t *size);

SIPCHECK_END_DECLS
#endif
