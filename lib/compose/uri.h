/* Writes URIs, for the builders and the edits. */
#ifndef SIPCHECK_COMPOSE_URI_H
#define SIPCHECK_COMPOSE_URI_H

#include "base/output.h"

#include <sipcheck/fields.h>

static inline bool has_number(sipcheck_number number) {
    return number.value != 0 || number.text.data != NULL;
}

/* An IPv6 address gets its brackets. */
void sipcheck_output_host_port(const text_output *to, sipcheck_text host, sipcheck_number port);

/* Whether `read` is what sipcheck_output_host_port makes of `given`. */
bool sipcheck_is_same_host(sipcheck_text given, sipcheck_text read);

/* As sipcheck_build_uri, unchecked. */
void sipcheck_output_uri(const text_output *to, const sipcheck_uri *uri);

/* Whether the URI that was written from `given` reads back as the same parts. */
bool sipcheck_is_same_uri(const sipcheck_uri *given, const sipcheck_uri *read);

/* The parameter that a Request-URI must not have (RFC 3261 section 19.1.1), if `uri` has it. */
bool sipcheck_has_method_param(const sipcheck_uri *uri);

/* A URI that was parsed, without that parameter and without its headers. */
void sipcheck_output_request_uri(const text_output *to, const sipcheck_uri *uri);

/* Whether a Route or Record-Route value names a loose router. */
bool sipcheck_is_loose_route(const sipcheck_value *route);

#endif
