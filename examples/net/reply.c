#include "reply.h"

#include "transport.h"

#include <sipcheck/key.h>

sipcheck_result reply_note_source(sipcheck_edits *edits, const peer *source) {
    char host[PEER_HOST_SIZE];
    return sipcheck_edit_set_received(edits, sipcheck_text_of(peer_host(source, host)),
                                      peer_port(source));
}

bool reply_start(sipcheck_edits *edits, const peer *source, unsigned status, uint64_t key) {
    char tag[SIPCHECK_TAG_SIZE];
    reply_note_source(edits, source); /* Fails if the Via is what is broken. */
    return sipcheck_edit_respond(edits, status, (sipcheck_text){NULL, 0},
                                 sipcheck_key_as_tag(key, tag)) == SIPCHECK_OK;
}

bool reply_unsupported(sipcheck_edits *edits, const sipcheck_message *request,
                       sipcheck_header_id id) {
    sipcheck_cursor required = sipcheck_values(request, id);
    sipcheck_value value;
    for (int i = 0; i < 16 && sipcheck_next_value(&required, &value) == SIPCHECK_OK; i++) {
        if (sipcheck_edit_insert_header(edits, request->header_count, "Unsupported", value.text) !=
            SIPCHECK_OK) {
            return false;
        }
    }
    return true;
}

/* RFC 3261 section 18.2.2, RFC 3581 section 4. */
void reply_send(sipcheck_edits *edits, const sipcheck_message *request, peer source) {
    sipcheck_value top;
    if (source.protocol == PROTOCOL_UDP &&
        sipcheck_first_value(request, SIPCHECK_HEADER_VIA, &top) == SIPCHECK_OK &&
        !top.via.has_rport) {
        peer_set_port(&source, top.via.port.value != 0 ? (uint16_t)top.via.port.value : 5060);
    }
    transport_send(&source, edits);
}
