/* Sofia-SIP's parser with all of its headers, and the checks that nta makes by default. */
#include "impact/receiver.h"

#include <sofia-sip/msg.h>
#include <sofia-sip/msg_mime.h>
#include <sofia-sip/sdp.h>
#include <sofia-sip/sip_extra.h>
#include <sofia-sip/sip_header.h>
#include <sofia-sip/sip_parser.h>
#include <sofia-sip/sip_util.h>

#include <strings.h>

static const msg_mclass_t *all_headers;
/* By default nta lets a fault pass in a header of these kinds only. */
static const unsigned lenient_kinds =
    sip_mask_proxy | sip_mask_registrar | sip_mask_pref | sip_mask_privacy;

static void tell_fields(const sip_t *sip) {
    if (sip->sip_request != NULL) {
        tell("uri-user", sip->sip_request->rq_url->url_user);
        tell("uri-host", sip->sip_request->rq_url->url_host);
    }
    tell("via-host", sip->sip_via->v_host);
    tell("via-port", sip->sip_via->v_port);
    tell("branch", sip->sip_via->v_branch);
    tell("from-tag", sip->sip_from->a_tag);
    tell("to-tag", sip->sip_to->a_tag);
    tell("call-id", sip->sip_call_id->i_id);
    tell_number("cseq", sip->sip_cseq->cs_seq);
    tell("contact-host", sip->sip_contact != NULL ? sip->sip_contact->m_url->url_host : NULL);
    const sip_route_t *route = sip->sip_route != NULL ? sip->sip_route : sip->sip_record_route;
    tell("route-host", route != NULL ? route->r_url->url_host : NULL);
}

static void read_body(msg_t *msg, const sip_t *sip) {
    const char *type = sip->sip_content_type != NULL ? sip->sip_content_type->c_type : NULL;
    const sip_payload_t *body = sip->sip_payload;
    if (type == NULL || body == NULL) {
        return;
    }
    if (strcasecmp(type, "application/sdp") == 0) {
        sdp_parser_t *sdp = sdp_parse(msg_home(msg), body->pl_data, (issize_t)body->pl_len, 0);
        tell_body(sdp_session(sdp) != NULL);
    } else if (strncasecmp(type, "multipart/", strlen("multipart/")) == 0) {
        tell_body(msg_multipart_parse(msg_home(msg), sip->sip_content_type, sip->sip_payload));
    }
}

static bool read_message(char *message, size_t size) {
    msg_t *msg = msg_make(all_headers, 0, message, (ssize_t)size);
    const sip_t *sip = sip_object(msg);
    if (sip == NULL || (sip->sip_flags & MSG_FLG_ERROR) != 0 || sip_sanity_check(sip) < 0) {
        return false;
    }
    const bool is_request = sip->sip_request != NULL;
    const unsigned mask = ~(lenient_kinds | (is_request ? sip_mask_response : sip_mask_request));
    const char *version = is_request ? sip->sip_request->rq_version : sip->sip_status->st_version;
    if ((msg_extract_errors(msg) & mask) != 0 || strcasecmp(version, "SIP/2.0") != 0) {
        return false;
    }
    tell_number("discarded", sip->sip_error != NULL);
    tell_fields(sip);
    read_body(msg, sip);
    return true;
}

int main(int argc, char **argv) {
    all_headers = sip_extend_mclass(NULL);
    return argc > 1 && all_headers != NULL ? read_files(argv + 1, read_message) : EXIT_FAILURE;
}
