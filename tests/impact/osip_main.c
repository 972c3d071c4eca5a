/* oSIP2's parser, which also takes a multipart body apart, and its parser of SDP. */
#include "impact/receiver.h"

#include <osipparser2/osip_parser.h>
#include <osipparser2/sdp_message.h>

#include <strings.h>

static void tell_param(const char *field, osip_list_t *params, char *name) {
    osip_generic_param_t *param = NULL;
    osip_generic_param_get_byname(params, name, &param);
    tell(field, param != NULL ? param->gvalue : NULL);
}

static void tell_host(const char *field, const osip_from_t *address) {
    tell(field, address != NULL && address->url != NULL ? address->url->host : NULL);
}

static void tell_fields(osip_message_t *sip) {
    if (sip->req_uri != NULL) {
        tell("uri-user", sip->req_uri->username);
        tell("uri-host", sip->req_uri->host);
    }
    osip_via_t *via = osip_list_get(&sip->vias, 0);
    if (via != NULL) {
        tell("via-host", via->host);
        tell("via-port", via->port);
        tell_param("branch", &via->via_params, (char[]){"branch"});
    }
    if (sip->from != NULL) {
        tell_param("from-tag", &sip->from->gen_params, (char[]){"tag"});
    }
    if (sip->to != NULL) {
        tell_param("to-tag", &sip->to->gen_params, (char[]){"tag"});
    }
    char *call_id = NULL;
    osip_call_id_to_str(sip->call_id, &call_id);
    tell("call-id", call_id);
    tell("cseq", sip->cseq != NULL ? sip->cseq->number : NULL);
    tell_host("contact-host", osip_list_get(&sip->contacts, 0));
    const bool has_route = osip_list_size(&sip->routes) > 0;
    tell_host("route-host", osip_list_get(has_route ? &sip->routes : &sip->record_routes, 0));
}

static bool read_message(char *message, size_t size) {
    osip_message_t *sip = NULL;
    if (osip_message_init(&sip) != 0 || osip_message_parse(sip, message, size) != 0) {
        return false;
    }
    tell_fields(sip);
    const osip_content_type_t *type = sip->content_type;
    const osip_body_t *body = osip_list_get(&sip->bodies, 0);
    if (type == NULL || type->type == NULL || type->subtype == NULL || body == NULL) {
        return true;
    }
    if (strcasecmp(type->subtype, "sdp") == 0) {
        sdp_message_t *sdp = NULL;
        tell_body(sdp_message_init(&sdp) == 0 && sdp_message_parse(sdp, body->body) == 0);
    } else if (strcasecmp(type->type, "multipart") == 0) {
        tell_body(true);
    }
    return true;
}

int main(int argc, char **argv) {
    if (argc < 2 || parser_init() != 0) {
        return EXIT_FAILURE;
    }
    osip_trace_initialize(TRACE_LEVEL0, stderr);
    return read_files(argv + 1, read_message);
}
