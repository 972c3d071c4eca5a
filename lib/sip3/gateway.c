/* The draft's "Compatibility With Earlier SIP Versions": CSeq, branch and CANCEL. */
#include "base/ascii.h"
#include "base/memory.h"
#include "base/options.h"
#include "edit/changes.h"
#include "fields/encode.h"
#include "qpack/buffer.h"
#include "qpack/hash.h"
#include "qpack/id_map.h"

#include <sipcheck/key.h>
#include <sipcheck/sip3.h>

enum {
    DEFAULT_MAX_STREAMS = 65536,
    CANCEL_ROOM = 256 /* For the text of a CANCEL that is not copied from its INVITE. */
};

/* What ties a message to its transaction. */
typedef struct identity {
    sipcheck_value via;
    sipcheck_text call_id, from_tag, to_tag, branch, method;
    uint32_t cseq;
    uint32_t invite_cseq; /* Of a PRACK from SIP/3, for its RAck. */
} identity;

/* One request. Its texts follow it in the same block. */
typedef struct record {
    id_link by_stream, by_transaction, by_dialog;
    sipcheck_text call_id, branch, method, cancel;
    uint32_t cseq, invite_cseq;
    bool has_failed; /* Its final response was not a 2xx. */
} record;

struct sipcheck_sip3_gateway {
    sipcheck_allocator allocator;
    sipcheck_sip3_gateway_options options;
    id_map streams, transactions;
    id_map dialogs; /* The latest INVITE of each. */
};

sipcheck_result sipcheck_sip3_gateway_new(sipcheck_sip3_gateway **gateway,
                                          const sipcheck_sip3_gateway_options *options) {
    *gateway = NULL;
    sipcheck_sip3_gateway_options resolved = SIPCHECK_SIP3_GATEWAY_OPTIONS_INIT;
    if (!copy_options(&resolved, sizeof resolved, options)) {
        return SIPCHECK_INVALID_ARGUMENT;
    }
    const sipcheck_allocator allocator = sipcheck_allocator_or_default(resolved.allocator);
    if ((*gateway = sipcheck_allocate_zeroed(&allocator, sizeof **gateway)) == NULL) {
        return SIPCHECK_NO_MEMORY;
    }
    (*gateway)->allocator = allocator;
    (*gateway)->options = resolved;
    if (resolved.max_streams == 0) {
        (*gateway)->options.max_streams = DEFAULT_MAX_STREAMS;
    }
    return SIPCHECK_OK;
}

void sipcheck_sip3_gateway_free(sipcheck_sip3_gateway *gateway) {
    if (gateway == NULL) {
        return;
    }
    const sipcheck_allocator allocator = gateway->allocator;
    sipcheck_id_map_dissolve(&gateway->transactions, &allocator);
    sipcheck_id_map_dissolve(&gateway->dialogs, &allocator);
    for (id_link *link = sipcheck_id_map_dissolve(&gateway->streams, &allocator), *next;
         link != NULL; link = next) {
        next = link->next;
        sipcheck_release(&allocator, link);
    }
    sipcheck_release(&allocator, gateway);
}

static record *on_stream(const sipcheck_sip3_gateway *gateway, uint64_t stream_id) {
    return (record *)sipcheck_id_map_find(&gateway->streams, stream_id);
}

void sipcheck_sip3_gateway_forget(sipcheck_sip3_gateway *gateway, uint64_t stream_id) {
    record *known = on_stream(gateway, stream_id);
    if (known != NULL) {
        sipcheck_id_map_remove(&gateway->streams, &known->by_stream);
        sipcheck_id_map_remove(&gateway->transactions, &known->by_transaction);
        sipcheck_id_map_remove(&gateway->dialogs, &known->by_dialog);
        sipcheck_release(&gateway->allocator, known);
    }
}

sipcheck_text sipcheck_sip3_gateway_cancel(const sipcheck_sip3_gateway *gateway,
                                           uint64_t stream_id) {
    const record *known = on_stream(gateway, stream_id);
    return known != NULL ? known->cancel : (sipcheck_text){0};
}

static bool identify(const sipcheck_message *message, bool needs_cseq, identity *who) {
    sipcheck_value from, to, call_id, cseq = {0};
    if (sipcheck_first_value(message, SIPCHECK_HEADER_VIA, &who->via) != SIPCHECK_OK ||
        sipcheck_first_value(message, SIPCHECK_HEADER_FROM, &from) != SIPCHECK_OK ||
        sipcheck_first_value(message, SIPCHECK_HEADER_TO, &to) != SIPCHECK_OK ||
        sipcheck_first_value(message, SIPCHECK_HEADER_CALL_ID, &call_id) != SIPCHECK_OK ||
        (needs_cseq && sipcheck_first_value(message, SIPCHECK_HEADER_CSEQ, &cseq) != SIPCHECK_OK)) {
        return false;
    }
    who->call_id = call_id.text;
    who->from_tag = from.address.tag;
    who->to_tag = to.address.tag;
    who->branch = who->via.via.branch;
    who->method = message->is_request ? message->method_name : cseq.cseq.method;
    who->cseq = cseq.cseq.number.value;
    who->invite_cseq = 0;
    /* The index does not look into the method, and it will be written into a CSeq. */
    return !message->is_request || sipcheck_is_token(message->method_name);
}

static uint64_t hash_more(uint64_t hash, sipcheck_text text) {
    return XXH3_64bits_withSeed(text.data != NULL ? text.data : "", text.size, hash);
}

static uint64_t dialog_key(const sipcheck_sip3_gateway *gateway, const identity *who,
                           sipcheck_text to_tag) {
    return hash_more(hash_more(hash_more(gateway->options.seed, who->call_id), who->from_tag),
                     to_tag);
}

/* A request from SIP/3 is known without its branch: its CSeq is ours, and so is unique, and the
 * caller may put a Via above it. */
static uint64_t transaction_key(const sipcheck_sip3_gateway *gateway, const identity *who,
                                sipcheck_text branch) {
    const bool is_cancel = sipcheck_method_lookup(who->method) == SIPCHECK_METHOD_CANCEL;
    return hash_more(dialog_key(gateway, who, branch) + who->cseq,
                     is_cancel ? LITERAL("INVITE") : who->method);
}

static record *look_up(const id_map *map, size_t link_offset, uint64_t key, const identity *who) {
    id_link *link = sipcheck_id_map_find(map, key);
    record *known = link != NULL ? (void *)((char *)link - link_offset) : NULL;
    return known != NULL && sipcheck_text_equal(known->call_id, who->call_id) ? known : NULL;
}

/* A re-INVITE in the message's dialog, or else the INVITE that made the dialog. */
static const record *latest_invite(const sipcheck_sip3_gateway *gateway, const identity *who) {
    const size_t offset = offsetof(record, by_dialog);
    const record *known =
        look_up(&gateway->dialogs, offset, dialog_key(gateway, who, who->to_tag), who);
    return known != NULL
               ? known
               : look_up(&gateway->dialogs, offset, dialog_key(gateway, who, LITERAL("")), who);
}

static char *write_all(char *out, text_pieces pieces) {
    for (size_t i = 0; i < pieces.count; i++) {
        out = copy_text(out, pieces.items[i]);
    }
    return out;
}

/* RFC 3261 section 9.1. */
static char *write_cancel(char *out, const sipcheck_message *invite, const identity *who) {
    out = write_all(out, PIECES(LITERAL("CANCEL "), invite->request_uri,
                                LITERAL(" SIP/2.0\r\nVia: "), who->via.text));
    if (who->via.via.branch.data == NULL && who->branch.data != NULL) {
        out = write_all(out, PIECES(LITERAL(";branch="), who->branch));
    }
    out = copy_text(out, LITERAL("\r\nMax-Forwards: 70\r\n"));
    sipcheck_header header;
    for (size_t i = 0; sipcheck_header_at(invite, i, &header) == SIPCHECK_OK; i++) {
        if (header.id == SIPCHECK_HEADER_ROUTE || header.id == SIPCHECK_HEADER_FROM ||
            header.id == SIPCHECK_HEADER_TO || header.id == SIPCHECK_HEADER_CALL_ID) {
            out = copy_text(out, header.line);
        }
    }
    decimal digits;
    return write_all(out, PIECES(LITERAL("CSeq: "), decimal_text(&digits, who->cseq),
                                 LITERAL(" CANCEL\r\nContent-Length: 0\r\n\r\n")));
}

static sipcheck_text keep(char **out, sipcheck_text text) {
    const char *start = *out;
    *out = copy_text(*out, text);
    return text.data != NULL ? text_between(start, *out) : text;
}

/* A newer record takes the key from an older one. */
static bool file_under(sipcheck_sip3_gateway *gateway, id_map *map, id_link *link, uint64_t key) {
    const id_link *older = sipcheck_id_map_find(map, key);
    if (older != NULL) {
        sipcheck_id_map_remove(map, older);
    }
    link->id = key;
    return sipcheck_id_map_add(map, &gateway->allocator, link);
}

static sipcheck_result add_record(sipcheck_sip3_gateway *gateway, uint64_t stream_id,
                                  const sipcheck_message *request, const identity *who,
                                  uint64_t key) {
    if (gateway->streams.count >= gateway->options.max_streams) {
        return SIPCHECK_OVER_LIMIT;
    }
    const bool is_invite = request->method == SIPCHECK_METHOD_INVITE;
    const size_t size = sizeof(record) + who->call_id.size + who->branch.size + who->method.size +
                        (is_invite ? request->text.size - request->body.size + CANCEL_ROOM : 0);
    record *made = sipcheck_allocate_zeroed(&gateway->allocator, size);
    if (made == NULL) {
        return SIPCHECK_NO_MEMORY;
    }
    char *out = (char *)(made + 1);
    made->call_id = keep(&out, who->call_id);
    made->branch = keep(&out, who->branch);
    made->method = keep(&out, who->method);
    made->cseq = who->cseq;
    made->invite_cseq = who->invite_cseq;
    if (is_invite) {
        made->cancel = text_between(out, write_cancel(out, request, who));
    }
    if (!file_under(gateway, &gateway->streams, &made->by_stream, stream_id)) {
        sipcheck_release(&gateway->allocator, made);
        return SIPCHECK_NO_MEMORY;
    }
    if (!file_under(gateway, &gateway->transactions, &made->by_transaction, key) ||
        (is_invite && !file_under(gateway, &gateway->dialogs, &made->by_dialog,
                                  dialog_key(gateway, who, who->to_tag)))) {
        sipcheck_sip3_gateway_forget(gateway, stream_id);
        return SIPCHECK_NO_MEMORY;
    }
    return SIPCHECK_OK;
}

sipcheck_result sipcheck_sip3_gateway_remember(sipcheck_sip3_gateway *gateway, uint64_t stream_id,
                                               const sipcheck_message *request) {
    if (!request->is_request || on_stream(gateway, stream_id) != NULL) {
        return SIPCHECK_INVALID_ARGUMENT;
    }
    identity who;
    return request->fault == SIPCHECK_FAULT_NONE && identify(request, true, &who)
               ? add_record(gateway, stream_id, request, &who,
                            transaction_key(gateway, &who, who.branch))
               : SIPCHECK_MALFORMED;
}

sipcheck_result sipcheck_sip3_gateway_find(sipcheck_sip3_gateway *gateway,
                                           const sipcheck_message *message, uint64_t *stream_id) {
    identity who;
    if (!identify(message, true, &who)) {
        return SIPCHECK_MALFORMED;
    }
    const size_t offset = offsetof(record, by_transaction);
    const id_map *map = &gateway->transactions;
    record *known = look_up(map, offset, transaction_key(gateway, &who, who.branch), &who);
    if (known == NULL && !message->is_request) {
        known = look_up(map, offset, transaction_key(gateway, &who, LITERAL("")), &who);
    }
    if (known == NULL) {
        return SIPCHECK_END;
    }
    if (message->status >= 200 && sipcheck_text_equal(who.method, known->method)) {
        known->has_failed = message->status >= 300;
    }
    *stream_id = known->by_stream.id;
    return SIPCHECK_OK;
}

/* Gives a new request its CSeq and branch, and remembers it. */
static sipcheck_result adopt(sipcheck_sip3_gateway *gateway, uint64_t stream_id,
                             const sipcheck_message *request, identity *who) {
    const bool is_ack = request->method == SIPCHECK_METHOD_ACK;
    const bool is_prack = request->method == SIPCHECK_METHOD_PRACK;
    const record *invite = is_ack || is_prack ? latest_invite(gateway, who) : NULL;
    if (invite == NULL && (is_ack || is_prack)) {
        return SIPCHECK_END;
    }
    const uint64_t cseq = is_ack ? invite->cseq : stream_id / 4 + 1 + gateway->options.cseq_offset;
    if (cseq > INT32_MAX) {
        return SIPCHECK_OVER_LIMIT;
    }
    who->cseq = (uint32_t)cseq;
    char branch[SIPCHECK_BRANCH_SIZE];
    if (who->branch.data == NULL) {
        /* The ACK of a failure is part of the INVITE's transaction (section 17.1.1.3). */
        who->branch =
            is_ack && invite->has_failed
                ? invite->branch
                : sipcheck_key_as_branch(
                      hash_more(hash_both(gateway->options.seed, stream_id), who->call_id), branch);
    }
    who->invite_cseq = is_prack ? invite->cseq : 0;
    return add_record(gateway, stream_id, request, who, transaction_key(gateway, who, LITERAL("")));
}

sipcheck_result sipcheck_sip3_gateway_restore(sipcheck_sip3_gateway *gateway, uint64_t stream_id,
                                              sipcheck_edits *edits) {
    const sipcheck_message *message = edits->internal.message;
    const bool is_prack = message->method == SIPCHECK_METHOD_PRACK;
    identity who;
    sipcheck_value rack;
    if (message->fault != SIPCHECK_FAULT_NONE || !identify(message, false, &who) ||
        (is_prack && sipcheck_first_value(message, SIPCHECK_HEADER_RACK, &rack) != SIPCHECK_OK)) {
        return SIPCHECK_MALFORMED;
    }
    if (sipcheck_header_find(message, SIPCHECK_HEADER_CSEQ, 0) < message->header_count) {
        return SIPCHECK_INVALID_ARGUMENT;
    }
    sipcheck_result result = SIPCHECK_OK;
    if (message->is_request && on_stream(gateway, stream_id) == NULL) {
        result = adopt(gateway, stream_id, message, &who);
    }
    const record *known = on_stream(gateway, stream_id);
    if (result != SIPCHECK_OK || known == NULL) {
        return result != SIPCHECK_OK ? result : SIPCHECK_END;
    }
    if (who.via.via.branch.data == NULL && known->branch.data != NULL) {
        result = sipcheck_edit_set_param(edits, &who.via, "branch", known->branch);
    }
    decimal digits;
    if (result == SIPCHECK_OK && is_prack) {
        /* The peer has never seen a CSeq, so whatever number it wrote is replaced. */
        result = sipcheck_changes_add(edits, REPLACE_VALUE, rack.cseq.number.text,
                                      PIECES(decimal_text(&digits, known->invite_cseq)));
    }
    if (result == SIPCHECK_OK) {
        const size_t after_call_id = sipcheck_header_find(message, SIPCHECK_HEADER_CALL_ID, 0) + 1;
        const char *place = line_start(message, after_call_id);
        result = sipcheck_changes_add(edits, ADD_LINE, text_at(place),
                                      PIECES(LITERAL("CSeq: "), decimal_text(&digits, known->cseq),
                                             LITERAL(" "), known->method, CRLF));
    }
    return result == SIPCHECK_OK ? sipcheck_edit_ensure_length(edits) : result;
}
