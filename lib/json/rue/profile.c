/* The way into the RUE profile, and what its stages share. */
#include "body/parts.h"
#include "json/rue/rue.h"

#include <stdlib.h>

sipcheck_result sipcheck_rue_new(sipcheck_rue **rue, sipcheck_text config) {
    *rue = NULL;
    load_fault fault = {0};
    json_t *loaded = config.data != NULL ? sipcheck_json_load(config, &fault).value : NULL;
    if (config.data != NULL && (string_at(loaded, "phone-number").data == NULL ||
                                string_at(loaded, "provider-domain").data == NULL)) {
        json_decref(loaded);
        return fault.result == SIPCHECK_NO_MEMORY ? SIPCHECK_NO_MEMORY : SIPCHECK_MALFORMED;
    }
    *rue = calloc(1, sizeof **rue);
    if (*rue == NULL) {
        json_decref(loaded);
        return SIPCHECK_NO_MEMORY;
    }
    (*rue)->config = loaded;
    return SIPCHECK_OK;
}

void sipcheck_rue_free(sipcheck_rue *rue) {
    if (rue != NULL) {
        json_decref(rue->config);
        free(rue);
    }
}

sipcheck_text sipcheck_rue_place_of(const rue_check *c, sipcheck_header_id id) {
    const sipcheck_message *message = c->message;
    sipcheck_header header;
    if (sipcheck_header_at(message, sipcheck_header_find(message, id, 0), &header) == SIPCHECK_OK) {
        return header.value;
    }
    return (sipcheck_text){message->internal.input + message->internal.headers_end, 0};
}

bool sipcheck_rue_lists(const rue_check *c, sipcheck_header_id id, const char *token) {
    sipcheck_cursor cursor = sipcheck_values(c->message, id);
    sipcheck_value value;
    while (sipcheck_next_value(&cursor, &value) != SIPCHECK_END) {
        if (sipcheck_text_equal_nocase(value.token, sipcheck_text_of(token))) {
            return true;
        }
    }
    return false;
}

bool sipcheck_rue_follow_cid(const rue_check *c, sipcheck_text url, sipcheck_part *part) {
    if (!c->has_whole_body || !has_prefix(url, LITERAL("cid:"))) {
        return false;
    }
    const sipcheck_result result = sipcheck_find_cid(c->message, url, part);
    if (result == SIPCHECK_OK) {
        /* A signed or encrypted block has the Content-ID of what it wraps (RFC 7852 section 6.1).
         */
        return !sipcheck_part_is_multipart(part);
    }
    const bool may_be_hidden =
        sipcheck_find_part(c->message, "application/pkcs7-mime", part) != SIPCHECK_END ||
        (sipcheck_body(c->message, part) == SIPCHECK_OK && part->encoding.data != NULL);
    *part = (sipcheck_part){0};
    return !may_be_hidden;
}

/* RFC 5031 section 4.2; RFC 6881 section 15 for a test call. */
static bool is_emergency_urn(sipcheck_text uri) {
    if (!take_prefix(&uri, LITERAL("urn:service:"))) {
        return false;
    }
    take_prefix(&uri, LITERAL("test."));
    return take_prefix(&uri, LITERAL("sos")) && (uri.size == 0 || uri.data[0] == '.');
}

static void read_basics(rue_check *c) {
    const sipcheck_message *message = c->message;
    sipcheck_first_value(message, SIPCHECK_HEADER_VIA, &c->via);
    sipcheck_first_value(message, SIPCHECK_HEADER_FROM, &c->from);
    sipcheck_first_value(message, SIPCHECK_HEADER_CALL_ID, &c->call_id);
    sipcheck_first_value(message, SIPCHECK_HEADER_CSEQ, &c->cseq);
    sipcheck_request_uri(message, &c->request_uri);
    c->is_initial = sipcheck_first_value(message, SIPCHECK_HEADER_TO, &c->to) == SIPCHECK_OK &&
                    message->is_request && c->to.address.tag.data == NULL;
    c->method = message->is_request ? message->method : sipcheck_method_lookup(c->cseq.cseq.method);
    c->is_emergency =
        c->is_initial && c->method == SIPCHECK_METHOD_INVITE &&
        (is_emergency_urn(c->request_uri.text) || is_emergency_urn(c->to.address.uri.text));
    c->has_whole_body = !body_is_cut(message) && !c->hop.is_body_altered;
}

size_t sipcheck_rue_check(sipcheck_rue *rue, const sipcheck_message *message,
                          const sipcheck_rue_hop *hop, sipcheck_finding_handler handler,
                          void *context) {
    if (message->body.data == NULL || (!message->is_request && message->status == 0)) {
        return 0;
    }
    line_finder finder = {message, handler, context, 0};
    rue_check c = {.rue = rue, .message = message, .reporter = sipcheck_line_reporter(&finder)};
    if (hop != NULL) {
        memcpy(&c.hop, hop, hop->struct_size < sizeof *hop ? hop->struct_size : sizeof *hop);
    }
    read_basics(&c);
    c.is_from_device = sipcheck_rue_is_from_device(&c);

    sipcheck_rue_check_signalling(&c);
    if (c.method == SIPCHECK_METHOD_REGISTER) {
        sipcheck_rue_check_register(&c);
    } else if (c.method == SIPCHECK_METHOD_INVITE) {
        sipcheck_rue_check_call(&c);
    }
    if (c.is_emergency) {
        sipcheck_rue_check_emergency(&c);
    }
    if (rue->config != NULL && c.is_from_device) {
        sipcheck_rue_check_config(&c);
    }
    sipcheck_rue_check_media(&c);
    return c.reporter.errors;
}
