/* The way into the RUE profile, and what its stages share. */
#include "base/options.h"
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

void sipcheck_rue_reset(sipcheck_rue *rue) {
    memset(rue->facts, 0, sizeof rue->facts);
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

/* One walk serves every URL, so that many of them cannot multiply the work. */
static void gather_parts(named_parts *named, const sipcheck_part *whole, unsigned levels) {
    if (whole->id.size > 0 && named->count < MAX_NAMED_PARTS) {
        named->parts[named->count++] = *whole;
    } else if (whole->id.size > 0) {
        named->may_hide_more = true;
    }
    named->may_hide_more |=
        sipcheck_part_is(whole, "application/pkcs7-mime") ||
        (part_is_multipart(whole) && (levels == 0 || whole->encoding.data != NULL));
    sipcheck_part_cursor cursor = sipcheck_parts(whole);
    for (sipcheck_part part; levels > 0 && sipcheck_next_part(&cursor, &part) == SIPCHECK_OK;) {
        gather_parts(named, &part, levels - 1);
    }
}

bool sipcheck_rue_follow_cid(rue_check *c, sipcheck_text url, sipcheck_part *part) {
    named_parts *named = &c->rue->named;
    if (!c->has_whole_body) {
        return false;
    }
    if (!c->has_named_parts) {
        c->has_named_parts = true;
        named->count = 0;
        named->may_hide_more = false;
        sipcheck_body(c->message, part);
        gather_parts(named, part, c->message->internal.max_nesting);
    }
    for (size_t i = 0; i < named->count; i++) {
        if (cid_names(url, named->parts[i].id)) {
            *part = named->parts[i];
            /* A signed block has the Content-ID of what it wraps (RFC 7852 section 6.1). */
            return !part_is_multipart(part);
        }
    }
    *part = (sipcheck_part){0};
    return !named->may_hide_more;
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
    c.hop = (sipcheck_rue_hop)SIPCHECK_RUE_HOP_INIT;
    (void)copy_options(&c.hop, sizeof c.hop, hop);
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
