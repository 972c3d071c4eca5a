/* libre's decoders of a message, of the addresses that a dialog needs, and of SDP. */
#include "impact/receiver.h"

#include <re.h>

static void tell_view(const char *name, const struct pl *view) {
    tell_text(name, view->p, view->l);
}

static void tell_host(const char *name, const struct sip_hdr *header) {
    struct sip_addr address;
    if (header != NULL && sip_addr_decode(&address, &header->val) == 0) {
        tell_view(name, &address.uri.host);
    }
}

static void tell_fields(const struct sip_msg *sip) {
    tell_view("uri-user", &sip->uri.user);
    tell_view("uri-host", &sip->uri.host);
    tell_number("via-port", sa_port(&sip->via.addr));
    tell_view("branch", &sip->via.branch);
    tell_view("from-tag", &sip->from.tag);
    tell_view("to-tag", &sip->to.tag);
    tell_view("call-id", &sip->callid);
    tell_number("cseq", sip->cseq.num);
    tell_host("contact-host", sip_msg_hdr(sip, SIP_HDR_CONTACT));
    const struct sip_hdr *route = sip_msg_hdr(sip, SIP_HDR_ROUTE);
    tell_host("route-host", route != NULL ? route : sip_msg_hdr(sip, SIP_HDR_RECORD_ROUTE));
}

static bool read_message(char *message, size_t size) {
    struct mbuf *bytes = mbuf_alloc(size + 1);
    if (bytes == NULL || mbuf_write_mem(bytes, (const uint8_t *)message, size) != 0) {
        abort();
    }
    bytes->pos = 0;
    struct sip_msg *sip = NULL;
    if (sip_msg_decode(&sip, bytes) != 0) {
        return false;
    }
    tell_fields(sip);
    if (msg_ctype_cmp(&sip->ctyp, "application", "sdp")) {
        struct sa local;
        struct sdp_session *session = NULL;
        if (sa_set_str(&local, "192.0.2.2", 0) != 0 || sdp_session_alloc(&session, &local) != 0) {
            abort();
        }
        tell_body(sdp_decode(session, sip->mb, true) == 0);
    }
    return true;
}

int main(int argc, char **argv) {
    return argc > 1 ? read_files(argv + 1, read_message) : EXIT_FAILURE;
}
