#include "route.h"

#include "../net/reply.h"
#include "../net/transport.h"

#include <sipcheck/key.h>
#include <sipcheck/validate.h>

#include <stdio.h>

enum {
    EDIT_ROOM = 4096,
    TEXT_SIZE = 512
};

static const sipcheck_text none = {NULL, 0};

static bool first(const sipcheck_message *message, sipcheck_header_id id, sipcheck_value *value) {
    return sipcheck_first_value(message, id, value) == SIPCHECK_OK;
}

static bool is_ours(const router *self, sipcheck_text host, sipcheck_number port) {
    peer named;
    return peer_from_parts(&named, none, host, port.value) &&
           (peer_same_address(&named, &self->local) || peer_same_address(&named, &self->websocket));
}

static const peer *local_for(const router *self, const peer *side) {
    return side->protocol == PROTOCOL_WS ? &self->websocket : &self->local;
}

/* Our URI as seen from `side`. A WebSocket client can only be reached over its own connection, so
 * the URI names that too. A proxy for the open internet signs this (RFC 5626 section 5.2). */
static sipcheck_text own_uri(const router *self, const peer *side, char text[TEXT_SIZE]) {
    char host[PEER_HOST_SIZE];
    const peer *const local = local_for(self, side);
    const int size = snprintf(text, TEXT_SIZE, "sip:%s:%u;transport=%s", peer_host(local, host),
                              peer_port(local), protocols[side->protocol].in_uri);
    if (side->protocol == PROTOCOL_WS) {
        snprintf(text + size, TEXT_SIZE - (size_t)size, ";flow=%s:%u", peer_host(side, host),
                 peer_port(side));
    }
    return sipcheck_text_of(text);
}

static bool read_flow(const sipcheck_uri *own, peer *client) {
    sipcheck_param flow;
    const bool has_flow =
        sipcheck_uri_find_param(own, "flow", &flow) && peer_from_text(client, flow.value);
    client->protocol = PROTOCOL_WS;
    return has_flow;
}

/* The same for a retransmission, a CANCEL, and the ACK of a failure. */
static uint64_t branch_key(const router *self, const sipcheck_message *request) {
    uint64_t key;
    sipcheck_key(request, SIPCHECK_KEY_BRANCH, self->seed, &key);
    return key;
}

static void reject(const router *self, const sipcheck_message *request, const peer *source,
                   unsigned status) {
    char room[EDIT_ROOM];
    sipcheck_edits edits;
    sipcheck_edit_init(&edits, request, room, sizeof room);
    if (reply_start(&edits, source, status, branch_key(self, request)) &&
        (status != 420 || reply_unsupported(&edits, request, SIPCHECK_HEADER_PROXY_REQUIRE))) {
        reply_send(&edits, request, *source);
    }
}

/* RFC 3261 sections 16.4 and 16.5. Returns 0, or a status to answer with. */
static unsigned choose_target(const router *self, const sipcheck_message *request,
                              const peer *source, sipcheck_edits *edits, peer *target) {
    sipcheck_uri uri;
    sipcheck_request_uri(request, &uri);
    /* A strict router has put our Record-Route, which has `lr`, in place of the target. */
    const bool was_strict = is_ours(self, uri.host, uri.port) &&
                            sipcheck_uri_find_param(&uri, "lr", NULL) &&
                            sipcheck_edit_from_strict_router(edits, &uri) == SIPCHECK_OK;
    sipcheck_cursor routes = sipcheck_values(request, SIPCHECK_HEADER_ROUTE);
    sipcheck_value value;
    while (sipcheck_next_value(&routes, &value) == SIPCHECK_OK &&
           value.address.uri.text.data != uri.text.data) {
        if (!is_ours(self, value.address.uri.host, value.address.uri.port)) {
            if (sipcheck_edit_to_strict_router(edits, NULL) != SIPCHECK_OK) {
                return 500;
            }
            return peer_from_uri(target, &value.address.uri) ? 0 : 404;
        }
        if (sipcheck_edit_remove_value(edits, &value) != SIPCHECK_OK) {
            return 500;
        }
        if (read_flow(&value.address.uri, target) &&
            (source->protocol != PROTOCOL_WS || !peer_same_address(source, target))) {
            return transport_is_connected(target) ? 0 : 430; /* RFC 5626 section 5.3 */
        }
    }
    const bool is_for_us = !was_strict && is_ours(self, uri.host, uri.port);
    /* The ACK of a failure has a To tag too, but must go the way of its INVITE. */
    const bool is_in_dialog = first(request, SIPCHECK_HEADER_ROUTE, &value) &&
                              first(request, SIPCHECK_HEADER_TO, &value) &&
                              value.address.tag.data != NULL;
    if (!is_for_us && (is_in_dialog || !self->has_next_hop) && peer_from_uri(target, &uri)) {
        return 0;
    }
    if (!self->has_next_hop) {
        return 404;
    }
    *target = self->next_hop;
    if (!is_for_us) {
        return 0;
    }
    char host[PEER_HOST_SIZE];
    uri = (sipcheck_uri){.scheme = SIPCHECK_SCHEME_SIP,
                         .user = uri.user,
                         .host = sipcheck_text_of(peer_host(target, host)),
                         .port.value = peer_port(target)};
    const sipcheck_result result = sipcheck_edit_set_uri(edits, NULL, &uri);
    return result == SIPCHECK_OK ? 0 : result == SIPCHECK_NO_SPACE ? 414 : 500;
}

static bool record_route(const router *self, sipcheck_edits *edits, const peer *side) {
    char text[TEXT_SIZE];
    return sipcheck_edit_push_record_route(edits, own_uri(self, side, text)) == SIPCHECK_OK;
}

/* So that the registrar sends calls for a WebSocket client through us (RFC 3327). */
static bool push_path(const router *self, const sipcheck_message *request, sipcheck_edits *edits,
                      const peer *client) {
    char uri[TEXT_SIZE];
    char text[2 * TEXT_SIZE];
    char host[PEER_HOST_SIZE];
    snprintf(text, sizeof text, "<sip:%s:%u;lr>, <%s;lr>", peer_host(&self->local, host),
             peer_port(&self->local), own_uri(self, client, uri).data);
    return sipcheck_edit_insert_header(edits,
                                       sipcheck_header_find(request, SIPCHECK_HEADER_PATH, 0),
                                       "Path", sipcheck_text_of(text)) == SIPCHECK_OK;
}

/* With no state, the Via has to remember which connection the response goes back on. */
static bool push_via(const router *self, sipcheck_edits *edits, uint64_t key, const peer *source,
                     const peer *target) {
    char text[TEXT_SIZE];
    char host[PEER_HOST_SIZE];
    char branch[SIPCHECK_BRANCH_SIZE];
    snprintf(text, sizeof text, "SIP/2.0/%s %s:%u;source-port=%u",
             protocols[target->protocol].in_via, peer_host(local_for(self, target), host),
             peer_port(local_for(self, target)), peer_port(source));
    return sipcheck_edit_push_via(edits, sipcheck_text_of(text),
                                  sipcheck_key_as_branch(key, branch)) == SIPCHECK_OK;
}

/* RFC 3261 sections 16.3 and 16.6. Returns 0, or a status to answer with. */
static unsigned forward_request(const router *self, const sipcheck_message *request,
                                const peer *source, sipcheck_edits *edits) {
    const uint64_t key = branch_key(self, request);
    char tag[SIPCHECK_TAG_SIZE];
    sipcheck_value to;
    sipcheck_uri uri;
    if (!first(request, SIPCHECK_HEADER_TO, &to) ||
        sipcheck_request_uri(request, &uri) != SIPCHECK_OK) {
        return 400;
    }
    if (sipcheck_text_equal(to.address.tag, sipcheck_key_as_tag(key, tag))) {
        return 0; /* The ACK of our own rejection. */
    }
    if (uri.scheme != SIPCHECK_SCHEME_SIP && uri.scheme != SIPCHECK_SCHEME_TEL) {
        return 416;
    }
    const sipcheck_result hops = sipcheck_edit_decrement_max_forwards(edits);
    if (hops != SIPCHECK_OK) {
        return hops == SIPCHECK_END ? 483 : 400;
    }
    if (sipcheck_header_find(request, SIPCHECK_HEADER_PROXY_REQUIRE, 0) < request->header_count &&
        request->method != SIPCHECK_METHOD_ACK && request->method != SIPCHECK_METHOD_CANCEL) {
        return 420;
    }
    peer target;
    const unsigned status = choose_target(self, request, source, edits, &target);
    if (status != 0) {
        return status;
    }
    /* Where the transport changes, each side gets its own entry (RFC 5658 section 6). */
    const bool is_one_side = source->protocol == target.protocol && source->protocol != PROTOCOL_WS;
    const bool needs_path =
        request->method == SIPCHECK_METHOD_REGISTER && source->protocol == PROTOCOL_WS;
    const bool is_recorded =
        request->method != SIPCHECK_METHOD_INVITE || to.address.tag.data != NULL ||
        ((is_one_side || record_route(self, edits, source)) && record_route(self, edits, &target));
    if (!is_recorded || (needs_path && !push_path(self, request, edits, source)) ||
        reply_note_source(edits, source) != SIPCHECK_OK ||
        !push_via(self, edits, key, source, &target)) {
        return 500;
    }
    return transport_send(&target, edits) ? 0 : 503;
}

static void forward_response(const router *self, const sipcheck_message *response,
                             sipcheck_edits *edits) {
    sipcheck_cursor vias = sipcheck_values(response, SIPCHECK_HEADER_VIA);
    sipcheck_value top;
    sipcheck_value next;
    uint64_t port;
    peer target;
    if (sipcheck_next_value(&vias, &top) != SIPCHECK_OK ||
        !is_ours(self, top.via.host, top.via.port) ||
        sipcheck_next_value(&vias, &next) != SIPCHECK_OK ||
        !peer_from_parts(&target, next.via.transport,
                         next.via.received.data != NULL ? next.via.received : next.via.host,
                         next.via.rport.value != 0 ? next.via.rport.value : next.via.port.value)) {
        return;
    }
    if (sipcheck_param_number(&top, "source-port", &port) == SIPCHECK_OK) {
        peer source = target;
        peer_set_port(&source, (uint16_t)port);
        target = transport_is_connected(&source) ? source : target;
    }
    if (sipcheck_edit_remove_value(edits, &top) == SIPCHECK_OK) {
        transport_send(&target, edits);
    }
}

void route_message(void *context, const sipcheck_message *message, const peer *source) {
    const router *const self = context;
    const sipcheck_header_set needed = sipcheck_role_headers(SIPCHECK_ROLE_PROXY);
    char room[EDIT_ROOM];
    sipcheck_edits edits;
    sipcheck_edit_init(&edits, message, room, sizeof room);

    unsigned status = sipcheck_admit(message, &needed, NULL, NULL);
    if (status == 0 && message->is_request) {
        status = forward_request(self, message, source, &edits);
    } else if (status == 0) {
        forward_response(self, message, &edits);
    }
    if (status != 0) {
        reject(self, message, source, status);
    }
}
