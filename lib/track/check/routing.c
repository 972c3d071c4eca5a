/* A user agent's requests against the route set and remote target that it was given: RFC 3261
 * section 12, and RFC 6141 section 4. */
#include "track/check/checks.h"

enum {
    MAX_ROUTE_SIZE = 4096
};

static void keep_route(const step *s, party *sender, const uri_list *list, bool is_reversed) {
    char joined[MAX_ROUTE_SIZE];
    size_t size = 0;
    sender->knows_route = false;
    for (size_t i = 0; i < list->count; i++) {
        const sipcheck_text uri = list->uris[is_reversed ? list->count - 1 - i : i];
        if (uri.size == 0 || uri.size >= sizeof joined - size) {
            return;
        }
        memcpy(joined + size, uri.data, uri.size);
        size += uri.size;
        joined[size++] = '\n';
    }
    sender->knows_route =
        sipcheck_track_keep(s, &sender->route, (sipcheck_text){joined, size}) || size == 0;
}

/* Proxies further on add theirs in front. */
static void check_record_route(const step *s, const uri_list *asked, const uri_list *returned) {
    const blame what =
        BLAME(RECORD_ROUTE, &s->transaction->sent.first, .header = SIPCHECK_HEADER_RECORD_ROUTE);
    if (returned->count < asked->count) {
        REPORT_BLAME(s, what, "the %u has %zu Record-Route value%s, but its %s had %zu",
                     s->seen->message->status, returned->count, plural(returned->count),
                     name_of(s->seen->method), asked->count);
        return;
    }
    const sipcheck_text *copies = returned->uris + (returned->count - asked->count);
    for (size_t i = 0; i < asked->count; i++) {
        sipcheck_text lost;
        if (sipcheck_track_uris_differ(asked->uris[i], copies[i], &lost)) {
            sipcheck_track_report_uri(s, what, "this Record-Route", copies[i],
                                      "the one in its place in the request", asked->uris[i], lost);
            return;
        }
    }
}

void sipcheck_track_learn_routes(const step *s, const sipcheck_message *request) {
    party *caller = client_of(s);
    party *callee = server_of(s);
    uri_list asked;
    uri_list returned;
    caller->knows_route = callee->knows_route = false;
    caller->route_mark = s->where->mark;
    callee->route_mark = s->transaction->sent.first;
    if (request == NULL ||
        !sipcheck_track_read_routes(s->seen->message, SIPCHECK_HEADER_RECORD_ROUTE, &returned) ||
        !sipcheck_track_read_routes(request, SIPCHECK_HEADER_RECORD_ROUTE, &asked)) {
        return;
    }
    check_record_route(s, &asked, &returned);
    /* A subscriber takes its route set from the first NOTIFY (RFC 6665 section 4.4.1). */
    if (s->seen->method == SIPCHECK_METHOD_INVITE && caller->via_count == 1) {
        keep_route(s, caller, &returned, true);
    }
    /* If the response has more, the next hop is a proxy and not the callee. */
    if (returned.count <= asked.count) {
        keep_route(s, callee, &asked, false);
    }
}

void sipcheck_track_propose_target(const step *s, party *sender) {
    const sipcheck_text contact = sipcheck_track_contact(&s->tracker->memo, s->seen->message);
    const bool is_unchanged = !has_header(s->seen->message, SIPCHECK_HEADER_CONTACT) ||
                              sipcheck_text_equal(contact, text_of(sender->target));
    if (!s->seen->is_exact ||
        (!is_unchanged && !sipcheck_track_keep(s, &sender->other_target, contact))) {
        forget(s, &sender->target);
    }
}

static void set_target(const step *s, party *of, const sipcheck_message *message,
                       sipcheck_mark mark) {
    if (message != NULL && !has_header(message, SIPCHECK_HEADER_CONTACT)) {
        return;
    }
    const sipcheck_text contact =
        message != NULL ? sipcheck_track_contact(&s->tracker->memo, message) : (sipcheck_text){0};
    of->target_mark = mark;
    if (!sipcheck_text_equal(contact, text_of(of->target))) {
        forget(s, &of->other_target);
        of->other_target = of->target;
        of->target = (kept_text){0};
        sipcheck_track_keep(s, &of->target, contact);
    }
}

void sipcheck_track_learn_targets(const step *s, const sipcheck_message *request) {
    set_target(s, server_of(s), request != NULL ? s->seen->message : NULL, s->where->mark);
    set_target(s, client_of(s), request, s->transaction->sent.first);
    /* By sending this response, the server shows that it has the client's. */
    forget(s, &client_of(s)->other_target);
}

static void split_route(kept_text route, uri_list *list) {
    list->count = 0;
    for (sipcheck_text rest = text_of(route); rest.size > 0 && list->count < MAX_ROUTES;) {
        list->uris[list->count++] = take_until(&rest, '\n');
    }
}

static bool is_strict_router(sipcheck_text uri) {
    sipcheck_uri read;
    return sipcheck_uri_parse(uri, &read) == SIPCHECK_OK &&
           !sipcheck_uri_find_param(&read, "lr", NULL);
}

/* Turns a request for a strict router into the usual form, and returns its target. */
static sipcheck_text loosen(sipcheck_text request_uri, uri_list *sent) {
    const sipcheck_text target = sent->uris[sent->count - 1];
    memmove(sent->uris + 1, sent->uris, (sent->count - 1) * sizeof *sent->uris);
    sent->uris[0] = request_uri;
    return target;
}

/* Returns whether it found a fault. */
static bool check_route(const step *s, const uri_list *wanted, const uri_list *sent,
                        bool is_strict) {
    const blame what = BLAME(ROUTE_SET, &client_of(s)->route_mark, .header = SIPCHECK_HEADER_ROUTE,
                             .related_header = SIPCHECK_HEADER_RECORD_ROUTE);
    const char *method = name_of(s->seen->method);
    if (sent->count == 0 && wanted->count > 0) {
        const sipcheck_text first = sipcheck_track_shown_uri(wanted->uris[0]);
        REPORT_BLAME(s, what, "the %s has no Route, but Record-Route asked for it to pass '%.*s'",
                     method, SIPCHECK_PRINTF_ARGS(first));
        return true;
    }
    if (sent->count != wanted->count) {
        REPORT_BLAME(s, what, "the %s has %zu Route value%s, but the dialog's Record-Route had %zu",
                     method, sent->count, plural(sent->count), wanted->count);
        return true;
    }
    for (size_t i = 0; i < sent->count; i++) {
        sipcheck_text lost;
        if (sipcheck_track_uris_differ(wanted->uris[i], sent->uris[i], &lost)) {
            const bool is_request_uri = is_strict && i == 0;
            sipcheck_track_report_uri(
                s, what, is_request_uri ? "the Request-URI" : "this Route", sent->uris[i],
                is_request_uri ? "the first Record-Route, which has no lr and so goes there,"
                               : "the Record-Route for its place",
                wanted->uris[i], lost);
            return true;
        }
    }
    return false;
}

/* Leaving the parameter out does no harm if the request takes that transport all the same. */
static bool keeps_transport(const step *s, sipcheck_text target, sipcheck_text lost) {
    sipcheck_uri uri;
    sipcheck_param transport;
    sipcheck_value via;
    return is_word(lost, LITERAL("transport")) && sipcheck_uri_parse(target, &uri) == SIPCHECK_OK &&
           sipcheck_uri_find_param(&uri, "transport", &transport) &&
           has_value(s->seen->message, SIPCHECK_HEADER_VIA, &via) &&
           has_prefix(via.via.transport, transport.value);
}

static void check_target(const step *s, sipcheck_text sent, certainty how) {
    bool is_certain = how == TARGET_CERTAIN;
    const party *peer = server_of(s);
    sipcheck_text lost;
    sipcheck_text lost_of_other;
    if (!sipcheck_track_uris_differ(text_of(peer->target), sent, &lost) ||
        keeps_transport(s, text_of(peer->target), lost) ||
        (!is_certain && peer->other_target.data != NULL &&
         !sipcheck_track_uris_differ(text_of(peer->other_target), sent, &lost_of_other))) {
        return;
    }
    /* A change of Contact may have been missed, but hardly one to the URI that was dialled. */
    is_certain |=
        how != ROUTE_IN_DOUBT && s->side == 0 && sipcheck_track_hash(sent) == s->leg->first_uri;
    const blame what = {is_certain ? EXCHANGE_REMOTE_TARGET : EXCHANGE_UNKNOWN_TARGET,
                        &peer->target_mark, .related_header = SIPCHECK_HEADER_CONTACT};
    sipcheck_track_report_uri(s, what,
                              sent.data == s->seen->message->request_uri.data ? "the Request-URI"
                                                                              : "the last Route",
                              sent, "the peer's Contact", text_of(peer->target), lost);
}

/* The address that opened the dialog may be an outbound proxy, or the router's own behind a NAT. */
static bool is_astray(const step *s, sipcheck_text first_route, sipcheck_text target) {
    const sipcheck_endpoint *sent_to = &s->where->destination;
    const bool is_reliable = s->where->is_reliable;
    const bool goes_as_before = !peers_differ(sent_to, &server_of(s)->address, is_reliable);
    const sipcheck_endpoint router = sipcheck_track_uri_address(first_route);
    if (is_known(&router) && !peers_differ(sent_to, &router, is_reliable)) {
        return false;
    }
    const sipcheck_endpoint contact = sipcheck_track_uri_address(target);
    const bool goes_to_contact = is_known(&contact) && !ends_differ(sent_to, &contact);
    if (!is_known(&router)) {
        return goes_to_contact && !goes_as_before;
    }
    const bool may_be_nat =
        sipcheck_track_is_private(&router) != sipcheck_track_is_private(sent_to);
    return router.ip_version == sent_to->ip_version &&
           (!goes_as_before || (goes_to_contact && !may_be_nat));
}

static void check_next_hop(const step *s, sipcheck_text first_route, sipcheck_text target) {
    if (is_known(&s->where->destination) && is_astray(s, first_route, target)) {
        const sipcheck_text shown = sipcheck_track_shown_uri(first_route);
        REPORT(s,
               (NEXT_HOP, &client_of(s)->route_mark, .header = SIPCHECK_HEADER_ROUTE,
                .at = first_route, .related_header = SIPCHECK_HEADER_RECORD_ROUTE),
               "the %s is sent to %s, and not to its first Route, '%.*s'", name_of(s->seen->method),
               sipcheck_track_end_text(&s->where->destination).bytes, SIPCHECK_PRINTF_ARGS(shown));
    }
}

/* An agent of RFC 2543 knows no lr, and takes every router for a strict one. */
static bool routes_strictly(const step *s, sipcheck_text first_route) {
    return is_strict_router(first_route) ||
           (!s->seen->id.has_cookie &&
            !sipcheck_track_leads_elsewhere(first_route, s->seen->message->request_uri));
}

static void check_with_route_set(const step *s, uri_list *sent, certainty how) {
    sipcheck_text target = s->seen->message->request_uri;
    uri_list wanted;
    split_route(client_of(s)->route, &wanted);
    const bool is_strict =
        wanted.count > 0 && sent->count > 0 && routes_strictly(s, wanted.uris[0]);
    if (is_strict) {
        target = loosen(target, sent);
    }
    if (how == ROUTE_IN_DOUBT) {
        check_target(s, target, how);
    } else if (!check_route(s, &wanted, sent, is_strict)) {
        check_target(s, target, how);
        if (sent->count > 0) {
            check_next_hop(s, sent->uris[0], target);
        }
    }
}

void sipcheck_track_check_routing(const step *s, certainty how) {
    const sipcheck_text target = s->seen->message->request_uri;
    const bool is_joined = s->leg->opened_by == SIPCHECK_METHOD_OTHER;
    uri_list sent;
    if (!s->seen->is_exact ||
        !sipcheck_track_read_routes(s->seen->message, SIPCHECK_HEADER_ROUTE, &sent)) {
        return;
    }
    const bool is_forwarded = s->seen->id.via_count > 1;
    if (!is_forwarded && client_of(s)->knows_route) {
        check_with_route_set(s, &sent, how);
        return;
    }
    /* That is the target, so the request is for a strict router. */
    if (sent.count > 0 && is_strict_router(sent.uris[sent.count - 1])) {
        return;
    }
    if (!is_forwarded && (s->side == 0 || is_joined)) {
        check_target(s, target, how == ROUTE_IN_DOUBT ? how : TARGET_LIKELY);
    } else if (is_forwarded && sent.count > 0 && s->leg->opened_by == SIPCHECK_METHOD_INVITE &&
               how != ROUTE_IN_DOUBT) {
        check_next_hop(s, sent.uris[0], target);
    }
}
