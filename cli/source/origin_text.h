/* Addresses and times as text, both ways. */
#ifndef CLI_SOURCE_ORIGIN_TEXT_H
#define CLI_SOURCE_ORIGIN_TEXT_H

#include "source/sink.h"

/* Returned by value, so that `f(x).text` can stand in an argument list. */
typedef struct short_string {
    char text[64];
} short_string;

/* "192.0.2.1:5060" or "[2001:db8::1]:5060"; the bare address if there is no port; else empty. */
short_string endpoint_text(const endpoint *point);

/* Reads those forms, also with IPv4 in brackets, or with a dot before the port as tcpdump has. */
bool endpoint_parse(sipcheck_text text, endpoint *point);

/* Takes a number off the start of `text`. False if there is none, or it is too great for a port. */
bool endpoint_take_port(sipcheck_text *text, endpoint *point);

/* RFC 3339 in UTC with microseconds, or nanoseconds where needed. Empty if unknown. */
short_string time_text(const origin *where);

#endif
