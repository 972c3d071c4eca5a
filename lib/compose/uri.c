#include "compose/uri.h"

#include "base/take.h"

#include <sipcheck/build.h>

static bool needs_brackets(sipcheck_text host) {
    return host.size > 0 && host.data[0] != '[' && memchr(host.data, ':', host.size) != NULL;
}

void sipcheck_output_host_port(const text_output *to, sipcheck_text host, sipcheck_number port) {
    const bool is_bare = needs_brackets(host);
    output_text(to, is_bare ? LITERAL("[") : LITERAL(""));
    output_text(to, host);
    output_text(to, is_bare ? LITERAL("]") : LITERAL(""));
    if (has_number(port)) {
        output_byte(to, ':');
        output_number(to, port.value);
    }
}

bool sipcheck_is_same_host(sipcheck_text given, sipcheck_text read) {
    return sipcheck_text_equal(given, needs_brackets(given) ? unwrapped(read, '[', ']') : read);
}

void sipcheck_output_uri(const text_output *to, const sipcheck_uri *uri) {
    switch (uri->scheme) {
    case SIPCHECK_SCHEME_SIP:
    case SIPCHECK_SCHEME_SIPS:
        output_text(to, uri->scheme == SIPCHECK_SCHEME_SIP ? LITERAL("sip:") : LITERAL("sips:"));
        output_text(to, uri->user);
        if (uri->password.data != NULL) {
            output_byte(to, ':');
            output_text(to, uri->password);
        }
        output_text(to, uri->user.size > 0 ? LITERAL("@") : LITERAL(""));
        sipcheck_output_host_port(to, uri->host, uri->port);
        break;
    case SIPCHECK_SCHEME_TEL:
        output_text(to, LITERAL("tel:"));
        output_text(to, uri->user);
        break;
    default:
        output_text(to, uri->text);
        return;
    }
    output_text(to, uri->params);
    if (uri->headers.size > 0) {
        output_byte(to, '?');
        output_text(to, uri->headers);
    }
}

bool sipcheck_is_same_uri(const sipcheck_uri *given, const sipcheck_uri *read) {
    if (given->scheme == SIPCHECK_SCHEME_OTHER) {
        return sipcheck_text_equal(given->text, read->text);
    }
    return given->scheme == read->scheme && sipcheck_text_equal(given->user, read->user) &&
           sipcheck_text_equal(given->params, read->params) &&
           sipcheck_text_equal(given->headers, read->headers) &&
           (given->scheme == SIPCHECK_SCHEME_TEL ||
            (sipcheck_text_equal(given->password, read->password) &&
             sipcheck_is_same_host(given->host, read->host)));
}

sipcheck_result sipcheck_build_uri(const sipcheck_uri *uri, char *out, size_t capacity,
                                   size_t *size) {
    const text_output to = output_to(out, capacity, size);
    sipcheck_output_uri(&to, uri);
    if (output_result(&to) != SIPCHECK_OK) {
        return SIPCHECK_NO_SPACE;
    }
    sipcheck_uri read;
    return sipcheck_uri_parse(output_so_far(&to), &read) == SIPCHECK_OK &&
                   sipcheck_is_same_uri(uri, &read)
               ? SIPCHECK_OK
               : output_refused(&to, SIPCHECK_INVALID_ARGUMENT);
}

bool sipcheck_has_method_param(const sipcheck_uri *uri) {
    /* RFC 5552 section 2.1 uses the name for HTTP's methods. */
    return uri->scheme != SIPCHECK_SCHEME_TEL && sipcheck_uri_find_param(uri, "method", NULL) &&
           !sipcheck_uri_find_param(uri, "voicexml", NULL);
}

void sipcheck_output_request_uri(const text_output *to, const sipcheck_uri *uri) {
    const char *at = uri->text.data;
    const char *const end = uri->headers.data != NULL ? uri->headers.data - 1 : text_end(uri->text);
    sipcheck_uri rest = {.params = sipcheck_has_method_param(uri) ? uri->params : LITERAL("")};
    for (sipcheck_param method; sipcheck_uri_find_param(&rest, "method", &method);) {
        output_text(to, text_between(at, method.name.data - 1));
        at = text_end(method.value.data != NULL ? method.value : method.name);
        rest.params = text_between(at, end);
    }
    output_text(to, text_between(at, end));
}

bool sipcheck_is_loose_route(const sipcheck_value *route) {
    /* Where the brackets were forgotten, the parameter reads as the header's. */
    const bool is_bare = route->address.uri.text.data == route->text.data;
    return sipcheck_uri_find_param(&route->address.uri, "lr", NULL) ||
           (is_bare && sipcheck_find_param(route, "lr", NULL));
}
