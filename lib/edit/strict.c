/* Strict routers, which carry the next hop in the Request-URI and the target in the last Route. */
#include "base/take.h"
#include "compose/uri.h"
#include "edit/changes.h"

/* Of the values that the list has not removed. */
static sipcheck_result find_route(const sipcheck_edits *edits, bool wants_last,
                                  sipcheck_value *found) {
    sipcheck_cursor cursor = sipcheck_values(edits->internal.message, SIPCHECK_HEADER_ROUTE);
    sipcheck_result outcome = SIPCHECK_END;
    sipcheck_value value;
    for (sipcheck_result result; (result = sipcheck_next_value(&cursor, &value)) != SIPCHECK_END;) {
        if (!sipcheck_changes_remove_value(edits, &value)) {
            *found = value;
            outcome = result;
            if (!wants_last) {
                break;
            }
        }
    }
    return outcome;
}

/* Then the message's own values no longer tell the route. */
static bool writes_a_route(const sipcheck_edits *edits) {
    const sipcheck_message *const message = edits->internal.message;
    for (size_t i = 0; i < edits->internal.count; i++) {
        const change *const item = &changes_of(edits)[i];
        const bool is_line = item->kind == ADD_LINE || item->kind == PUSH_LINE;
        const char *const at = target_of(edits, item).data;
        if (is_line ? has_prefix(text_of_change(edits, item), LITERAL("Route:"))
                    : item->text_size > 0 && at >= line_start(message, 0) &&
                          at < line_start(message, message->header_count) &&
                          line_id(message, line_holding(message, item->begin)) ==
                              SIPCHECK_HEADER_ROUTE) {
            return true;
        }
    }
    return false;
}

static sipcheck_result take_route(const sipcheck_edits *edits, bool wants_last,
                                  sipcheck_value *route) {
    if (edits->internal.message->request_uri.size == 0) {
        return SIPCHECK_INVALID_ARGUMENT;
    }
    return edits->internal.is_response || writes_a_route(edits)
               ? SIPCHECK_CONFLICT
               : find_route(edits, wants_last, route);
}

static sipcheck_text joined_request_uri(const sipcheck_edits *edits, const sipcheck_value *route) {
    size_t size;
    const text_output to = sipcheck_changes_scratch(edits, &size);
    sipcheck_output_request_uri(&to, &route->address.uri);
    return sipcheck_changes_keep(&to);
}

sipcheck_result sipcheck_edit_from_strict_router(sipcheck_edits *edits, sipcheck_uri *target) {
    const sipcheck_edits before = *edits;
    sipcheck_value last;
    sipcheck_result result = take_route(edits, true, &last);
    if (result == SIPCHECK_OK) {
        result = sipcheck_edit_remove_value(edits, &last);
    }
    if (result == SIPCHECK_OK) {
        result =
            sipcheck_changes_add_joined(edits, REPLACE_URI, edits->internal.message->request_uri,
                                        joined_request_uri(edits, &last));
    }
    if (result == SIPCHECK_OK && target != NULL) {
        *target = last.address.uri;
    }
    return sipcheck_changes_settle(edits, &before, result);
}

static sipcheck_result append_target(sipcheck_edits *edits) {
    const sipcheck_message *const message = edits->internal.message;
    size_t below = message->header_count;
    while (line_id(message, below - 1) != SIPCHECK_HEADER_ROUTE) {
        below--;
    }
    size_t size;
    const text_output to = sipcheck_changes_scratch(edits, &size);
    output_text(&to, LITERAL("Route: <"));
    const size_t start = size;
    sipcheck_changes_render(edits, REPLACE_URI, message->request_uri, &to);
    sipcheck_uri target;
    if (output_result(&to) == SIPCHECK_OK &&
        sipcheck_uri_parse((sipcheck_text){to.bytes + start, size - start}, &target) !=
            SIPCHECK_OK) {
        return SIPCHECK_MALFORMED;
    }
    output_text(&to, LITERAL(">\r\n"));
    return sipcheck_changes_add_joined(edits, ADD_LINE, text_at(line_start(message, below)),
                                       sipcheck_changes_keep(&to));
}

sipcheck_result sipcheck_edit_to_strict_router(sipcheck_edits *edits, sipcheck_uri *next_hop) {
    const sipcheck_edits before = *edits;
    sipcheck_value first;
    sipcheck_result result = take_route(edits, false, &first);
    if (result == SIPCHECK_OK && !sipcheck_is_loose_route(&first)) {
        result = append_target(edits);
        if (result == SIPCHECK_OK) {
            result = sipcheck_edit_remove_value(edits, &first);
        }
        if (result == SIPCHECK_OK) {
            result =
                sipcheck_changes_supersede(edits, REPLACE_URI, edits->internal.message->request_uri,
                                           joined_request_uri(edits, &first));
        }
    }
    if (result == SIPCHECK_OK && next_hop != NULL) {
        *next_hop = first.address.uri;
    }
    return sipcheck_changes_settle(edits, &before, result);
}
