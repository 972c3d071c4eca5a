/* Requests outside and inside a dialog: RFC 3261 sections 8.1.1 and 12.2.1.1. */
#include "base/options.h"
#include "base/take.h"
#include "compose/lines.h"
#include "compose/uri.h"
#include "fields/encode.h"
#include "fields/lone.h"

enum {
    MAX_OWN_LINES = 64 /* With the credentials of an ACK. */
};

/* Whom a request is between, and how it gets there. All texts have been read by their grammar. */
typedef struct course {
    sipcheck_text from, new_tag, to, call_id;
    sipcheck_uri target;
    sipcheck_text routes[SIPCHECK_BUILD_MAX_ROUTES];
    size_t route_count;
    const sipcheck_message *invite; /* Whose credentials it repeats, or NULL. */
} course;

static bool add_route(course *way, const sipcheck_value *route) {
    if (way->route_count == COUNT_OF(way->routes)) {
        return false;
    }
    way->routes[way->route_count++] = route->text;
    return true;
}

static void output_head(const text_output *to, const sipcheck_request *request, const course *way) {
    sipcheck_value first;
    const bool is_strict = way->route_count > 0 &&
                           sipcheck_is_one_value(SIPCHECK_HEADER_ROUTE, way->routes[0], &first) &&
                           !sipcheck_is_loose_route(&first);
    sipcheck_output_request_line(to, request->method,
                                 is_strict ? &first.address.uri : &way->target);
    sipcheck_output_header_start(to, SIPCHECK_HEADER_VIA, request->via);
    output_text(to, LITERAL(";branch="));
    output_text(to, request->branch);
    output_text(to, LITERAL("\r\n"));
    for (size_t i = is_strict ? 1 : 0; i < way->route_count; i++) {
        sipcheck_output_header(to, SIPCHECK_HEADER_ROUTE, way->routes[i]);
    }
    if (is_strict) {
        output_text(to, LITERAL("Route: <"));
        sipcheck_output_request_uri(to, &way->target);
        output_text(to, LITERAL(">\r\n"));
    }
    sipcheck_output_header_start(to, SIPCHECK_HEADER_FROM, way->from);
    output_text(to, way->new_tag.data != NULL ? LITERAL(";tag=") : LITERAL(""));
    output_text(to, way->new_tag);
    output_text(to, LITERAL("\r\n"));
    sipcheck_output_header(to, SIPCHECK_HEADER_TO, way->to);
    sipcheck_output_header(to, SIPCHECK_HEADER_CALL_ID, way->call_id);
    sipcheck_output_cseq(to, request->cseq, request->method);
    if (way->invite != NULL) {
        sipcheck_output_credentials(to, way->invite);
    }
}

static sipcheck_result admit(sipcheck_text text, const sipcheck_request *request) {
    sipcheck_slot slots[MAX_OWN_LINES + SIPCHECK_BUILD_MAX_ROUTES + SIPCHECK_BUILD_MAX_HEADERS];
    sipcheck_options options = SIPCHECK_OPTIONS_INIT;
    options.max_size = INT32_MAX;
    sipcheck_message message;
    if (sipcheck_parse(&message, slots, COUNT_OF(slots), text.data, text.size, &options) ==
        SIPCHECK_OVER_LIMIT) {
        return SIPCHECK_OVER_LIMIT;
    }
    sipcheck_header_set all;
    memset(&all, 0xFF, sizeof all);
    return sipcheck_admit(&message, &all, request->on_finding, request->context) == 0
               ? SIPCHECK_OK
               : SIPCHECK_INVALID_ARGUMENT;
}

static bool read_given(sipcheck_header_id id, sipcheck_text text, sipcheck_value *value) {
    return sipcheck_is_one_line(text) && sipcheck_is_one_value(id, text, value);
}

static sipcheck_result write_request(const text_output *to, const sipcheck_request *request,
                                     course *way) {
    sipcheck_value via;
    if (!sipcheck_is_token(request->method) || !sipcheck_is_token(request->branch) ||
        !read_given(SIPCHECK_HEADER_VIA, request->via, &via) || via.via.branch.data != NULL ||
        (request->uri.data != NULL &&
         sipcheck_uri_parse(request->uri, &way->target) != SIPCHECK_OK)) {
        return SIPCHECK_INVALID_ARGUMENT;
    }
    output_head(to, request, way);
    sipcheck_result result =
        sipcheck_output_rest(to, request->headers, request->header_count, request->body);
    if (result == SIPCHECK_OK && output_result(to) != SIPCHECK_OK) {
        return SIPCHECK_NO_SPACE;
    }
    result = result == SIPCHECK_OK ? admit(output_so_far(to), request) : result;
    return result == SIPCHECK_OK ? result : output_refused(to, result);
}

sipcheck_result sipcheck_build_request(const sipcheck_request *request, char *out, size_t capacity,
                                       size_t *size) {
    const text_output to = output_to(out, capacity, size);
    sipcheck_request taken = SIPCHECK_REQUEST_INIT;
    sipcheck_value value;
    if (!copy_options(&taken, sizeof taken, request) || !sipcheck_is_token(taken.tag) ||
        !sipcheck_is_one_line(taken.route) ||
        !read_given(SIPCHECK_HEADER_CALL_ID, taken.call_id, &value) ||
        !read_given(SIPCHECK_HEADER_FROM, taken.from, &value) || value.address.tag.data != NULL ||
        !read_given(SIPCHECK_HEADER_TO, taken.to, &value)) {
        return SIPCHECK_INVALID_ARGUMENT;
    }
    course way = {.from = taken.from,
                  .new_tag = taken.tag,
                  .to = taken.to,
                  .call_id = taken.call_id,
                  .target = value.address.uri};
    for (sipcheck_text rest = taken.route; rest.size > 0;) {
        if (sipcheck_next_value_as(&rest, SIPCHECK_HEADER_ROUTE, &value) != SIPCHECK_OK) {
            return SIPCHECK_INVALID_ARGUMENT;
        }
        if (!add_route(&way, &value)) {
            return SIPCHECK_OVER_LIMIT;
        }
    }
    return write_request(&to, &taken, &way);
}

/* RFC 3261 sections 12.1.1 and 12.1.2: each side goes by what it received. */
static sipcheck_result take_route_set(course *way, const sipcheck_message *received) {
    sipcheck_cursor routes = sipcheck_values(received, SIPCHECK_HEADER_RECORD_ROUTE);
    sipcheck_value route;
    sipcheck_result result;
    while ((result = sipcheck_next_value(&routes, &route)) == SIPCHECK_OK) {
        if (!add_route(way, &route)) {
            return SIPCHECK_OVER_LIMIT;
        }
    }
    for (size_t i = 0; !received->is_request && i < way->route_count / 2; i++) {
        const sipcheck_text swapped = way->routes[i];
        way->routes[i] = way->routes[way->route_count - 1 - i];
        way->routes[way->route_count - 1 - i] = swapped;
    }
    return result == SIPCHECK_END ? SIPCHECK_OK : SIPCHECK_MALFORMED;
}

static bool has_own_parties(const sipcheck_request *request) {
    return request->from.data != NULL || request->tag.data != NULL || request->to.data != NULL ||
           request->call_id.data != NULL || request->route.data != NULL;
}

sipcheck_result sipcheck_build_in_dialog(const sipcheck_request *request,
                                         const sipcheck_message *sent,
                                         const sipcheck_message *received, char *out,
                                         size_t capacity, size_t *size) {
    const text_output to = output_to(out, capacity, size);
    const bool is_caller = sent->is_request;
    const sipcheck_message *const opener = is_caller ? sent : received;
    const sipcheck_message *const response = is_caller ? received : sent;
    sipcheck_request taken = SIPCHECK_REQUEST_INIT;
    if (!copy_options(&taken, sizeof taken, request) || has_own_parties(&taken) ||
        !opener->is_request || response->status <= 100 || response->status >= 300) {
        return SIPCHECK_INVALID_ARGUMENT;
    }
    message_core asked;
    message_core answered;
    sipcheck_value contact;
    const bool has_target =
        sipcheck_first_value(received, SIPCHECK_HEADER_CONTACT, &contact) == SIPCHECK_OK &&
        !contact.address.is_star;
    if (!sipcheck_read_core(opener, &asked) || !sipcheck_read_core(response, &answered) ||
        (!has_target && taken.uri.data == NULL)) {
        return SIPCHECK_MALFORMED;
    }
    if (!sipcheck_is_answer(&asked, &answered)) {
        return SIPCHECK_INVALID_ARGUMENT;
    }
    const bool is_its_ack = is_caller && taken.cseq == asked.cseq.cseq.number.value &&
                            sipcheck_method_lookup(taken.method) == SIPCHECK_METHOD_ACK;
    course way = {.from = is_caller ? asked.from.text : answered.to.text,
                  .to = is_caller ? answered.to.text : asked.from.text,
                  .call_id = asked.call_id.text,
                  .target = contact.address.uri,
                  .invite = is_its_ack ? opener : NULL};
    const sipcheck_result result = take_route_set(&way, received);
    return result == SIPCHECK_OK ? write_request(&to, &taken, &way) : result;
}
