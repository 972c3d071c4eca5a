/* belle-sip's parsers of a message and of SDP, and the check that its provider makes first. */
#include "impact/receiver.h"

#include <belle-sip/belle-sip.h>

#include <strings.h>

static void tell_host(const char *field, belle_sip_header_t *header) {
    if (header != NULL && BELLE_SIP_OBJECT_IS_INSTANCE_OF(header, belle_sip_header_address_t)) {
        const belle_sip_uri_t *uri = belle_sip_header_address_get_uri((void *)header);
        tell(field, uri != NULL ? belle_sip_uri_get_host(uri) : NULL);
    }
}

/* A header that it cannot read is kept as one that it does not know. */
static void *header_of(belle_sip_message_t *sip, const char *name) {
    belle_sip_header_t *header = belle_sip_message_get_header(sip, name);
    return header != NULL && !BELLE_SIP_OBJECT_IS_INSTANCE_OF(header, belle_sip_header_extension_t)
               ? header
               : NULL;
}

static void tell_fields(belle_sip_message_t *sip) {
    const belle_sip_uri_t *uri =
        belle_sip_message_is_request(sip) ? belle_sip_request_get_uri((void *)sip) : NULL;
    if (uri != NULL) {
        tell("uri-user", belle_sip_uri_get_user(uri));
        tell("uri-host", belle_sip_uri_get_host(uri));
    }
    const belle_sip_header_via_t *via = header_of(sip, "Via");
    if (via != NULL) {
        tell("via-host", belle_sip_header_via_get_host(via));
        tell_number("via-port", belle_sip_header_via_get_port(via));
        tell("branch", belle_sip_header_via_get_branch(via));
    }
    const belle_sip_header_from_t *from = header_of(sip, "From");
    const belle_sip_header_to_t *to = header_of(sip, "To");
    const belle_sip_header_call_id_t *call_id = header_of(sip, "Call-ID");
    const belle_sip_header_cseq_t *cseq = header_of(sip, "CSeq");
    tell("from-tag", from != NULL ? belle_sip_header_from_get_tag(from) : NULL);
    tell("to-tag", to != NULL ? belle_sip_header_to_get_tag(to) : NULL);
    tell("call-id", call_id != NULL ? belle_sip_header_call_id_get_call_id(call_id) : NULL);
    tell_number("cseq", cseq != NULL ? belle_sip_header_cseq_get_seq_number(cseq) : 0);
    tell_host("contact-host", header_of(sip, "Contact"));
    belle_sip_header_t *route = header_of(sip, "Route");
    tell_host("route-host", route != NULL ? route : header_of(sip, "Record-Route"));
}

static bool read_message(char *message, size_t size) {
    size_t head_size = 0;
    belle_sip_message_t *sip = belle_sip_message_parse_raw(message, size, &head_size);
    if (sip == NULL || !belle_sip_message_check_headers(sip)) {
        return false;
    }
    long long known = 0;
    for (const belle_sip_list_t *each = belle_sip_message_get_all_headers(sip); each != NULL;
         each = each->next) {
        known += !BELLE_SIP_OBJECT_IS_INSTANCE_OF(each->data, belle_sip_header_extension_t);
    }
    tell_number("known", known);
    tell_fields(sip);
    const belle_sip_header_content_type_t *type = header_of(sip, "Content-Type");
    if (type != NULL && strcasecmp(belle_sip_header_content_type_get_subtype(type), "sdp") == 0) {
        tell_body(belle_sdp_session_description_parse(message + head_size) != NULL);
    }
    return true;
}

int main(int argc, char **argv) {
    bctbx_set_log_level_mask(NULL, BCTBX_LOG_FATAL);
    /* Loads the grammar of SDP once, not in each child. */
    belle_sdp_session_description_parse("v=0\r\n");
    return argc > 1 ? read_files(argv + 1, read_message) : EXIT_FAILURE;
}
