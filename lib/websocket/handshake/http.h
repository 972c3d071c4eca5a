/* As much of HTTP/1.1 (RFC 7230) as the handshake needs. */
#ifndef SIPCHECK_WEBSOCKET_HTTP_H
#define SIPCHECK_WEBSOCKET_HTTP_H

#include <sipcheck/websocket.h>

bool sipcheck_http_is_token(sipcheck_text text);
/* Not empty, visible ASCII, and with no fragment (RFC 6455 section 3). */
bool sipcheck_http_is_target(sipcheck_text text);

/* Takes the header line at `*position`, or at 0 the first one. The value is absent if the line has
 * no colon. False after the last. */
bool sipcheck_http_next_line(const sipcheck_websocket_handshake *handshake, size_t *position,
                             sipcheck_param *header);

/* The value of the first header of that name, or an absent text. */
sipcheck_text sipcheck_http_header(const sipcheck_websocket_handshake *handshake, const char *name);

/* A place among the elements of all headers of one name. Set the first three members. */
typedef struct sipcheck_http_list {
    const sipcheck_websocket_handshake *handshake;
    const char *name;
    char separator;
    size_t position;
    sipcheck_text rest;
} sipcheck_http_list;

/* Empty elements are passed over (RFC 7230 section 7). */
bool sipcheck_http_next_element(sipcheck_http_list *list, sipcheck_text *element);

#endif
