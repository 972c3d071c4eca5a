/* SIP, SIPS, tel and other absolute URIs. */
#ifndef SIPCHECK_URI_H
#define SIPCHECK_URI_H

#include <sipcheck/message.h>

SIPCHECK_BEGIN_DECLS

typedef enum sipcheck_scheme {
    SIPCHECK_SCHEME_OTHER = 0,
    SIPCHECK_SCHEME_SIP = 1,
    SIPCHECK_SCHEME_SIPS = 2,
    SIPCHECK_SCHEME_TEL = 3
} sipcheck_scheme;

/* Views into the parsed text, with their %XX escapes. */
typedef struct sipcheck_uri {
    sipcheck_text text;
    sipcheck_text user; /* Of a tel URI, the number. */
    sipcheck_text password;
    sipcheck_text host; /* An IPv6 address keeps its brackets. */
    sipcheck_number port;
    sipcheck_text params;  /* From the first ';'. */
    sipcheck_text headers; /* After the '?'. */
    sipcheck_text opaque;  /* Of any other scheme, all that follows the colon. */
    sipcheck_scheme scheme;
    bool is_deviant; /* The URI, or the value that holds it, is outside the grammar but readable. */
} sipcheck_uri;

/* A name and its value: a parameter of a URI or of a header value, or a header of a URI or HTTP. */
typedef struct sipcheck_param {
    sipcheck_text name;
    sipcheck_text value; /* As written, with any quotes. Absent if there is no '='. */
} sipcheck_param;

/* Read all of `text`, or the Request-URI. They return SIPCHECK_OK, or SIPCHECK_MALFORMED and an
 * empty `uri`; for a response, the second returns SIPCHECK_END. */
SIPCHECK_API sipcheck_result sipcheck_uri_parse(sipcheck_text text, sipcheck_uri *uri);
SIPCHECK_API sipcheck_result sipcheck_request_uri(const sipcheck_message *message,
                                                  sipcheck_uri *uri);

/* Take the first item off `rest`, a copy of `uri.params` or of `uri.headers`. False at the end. */
SIPCHECK_API bool sipcheck_uri_next_param(sipcheck_text *rest, sipcheck_param *param);
SIPCHECK_API bool sipcheck_uri_next_header(sipcheck_text *rest, sipcheck_param *header);

/* The first parameter of that name, ignoring case and escapes. `param` may be NULL. */
SIPCHECK_API bool sipcheck_uri_find_param(const sipcheck_uri *uri, const char *name,
                                          sipcheck_param *param);

/* Equivalence by RFC 3261 section 19.1.4, and RFC 3966 section 4 for tel. URIs of other schemes
 * must match byte for byte after the scheme. To keep the time linear, URIs with more than
 * SIPCHECK_MAX_COMPARED_PARAMS parameters or headers are equal only if those are written alike.
 *
 * A header's value is compared as that header's are: the case of a token or a host does not count,
 * and that of a Call-ID, a user, a quoted string or free text does. It counts throughout a value
 * that cannot be read or passes 512 bytes. */
#define SIPCHECK_MAX_COMPARED_PARAMS 64
SIPCHECK_API bool sipcheck_uri_equal(const sipcheck_uri *a, const sipcheck_uri *b);

/* Decodes %XX into `out`, which gets no terminator and may get any byte. `text.size` bytes always
 * suffice. `*size` is the decoded size, also with SIPCHECK_NO_SPACE. A '%' that is not followed by
 * two hex digits gives SIPCHECK_MALFORMED. */
SIPCHECK_API sipcheck_result sipcheck_unescape(sipcheck_text text, char *out, size_t capacity,
                                               size_t *size);

typedef enum sipcheck_uri_part {
    SIPCHECK_URI_PART_USER = 0,
    SIPCHECK_URI_PART_PASSWORD = 1,
    SIPCHECK_URI_PART_PARAM = 2, /* One name or one value, as is the next. */
    SIPCHECK_URI_PART_HEADER = 3
} sipcheck_uri_part;

/* Writes `text`, which may hold any byte, with %XX for each byte that this part of a SIP URI does
 * not allow. Three times `text.size` always suffices. Returns SIPCHECK_OK; SIPCHECK_NO_SPACE, with
 * the size needed; or SIPCHECK_INVALID_ARGUMENT for an unknown part. */
SIPCHECK_CHECKED SIPCHECK_API sipcheck_result sipcheck_escape(sipcheck_text text,
                                                              sipcheck_uri_part part, char *out,
                                                              size_t capacity, size_t *size);

SIPCHECK_END_DECLS
#endif
