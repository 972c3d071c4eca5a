#include "track/state/facts.h"

#include <sipcheck/body.h>

/* A call whose From or To is faulty is the very one that people want followed. */
static sipcheck_text guess_tag(sipcheck_text text) {
    while (text.data != NULL) {
        sipcheck_text piece = text_trim(take_until(&text, ';'));
        if (take_prefix(&piece, LITERAL("tag="))) {
            return piece;
        }
    }
    return text;
}

typedef struct party_facts {
    sipcheck_text uri, tag;
    uint64_t uri_hash, tag_hash;
} party_facts;

static party_facts read_party(header_memo *memo, const sipcheck_message *message,
                              sipcheck_header_id id) {
    const sipcheck_text text = header_text(message, id);
    const memo_address *read = sipcheck_track_address(memo, message, id, text);
    if (read == NULL) {
        const sipcheck_text tag = guess_tag(text);
        return (party_facts){.tag = tag, .tag_hash = sipcheck_track_hash(tag)};
    }
    return (party_facts){part_of(text, read->uri), part_of(text, read->tag), read->uri_hash,
                         read->tag_hash};
}

/* Returns whether all could be read. */
static bool read_vias(header_memo *memo, facts *read) {
    const memo_vias *vias = sipcheck_track_vias(memo, read->message);
    read->id.branch = vias->branch;
    read->id.sent_by = vias->sent_by;
    read->id.lower_vias = vias->lower_vias;
    read->id.second_branch = vias->second_branch;
    read->id.via_count = vias->count;
    read->id.has_cookie = vias->has_cookie;
    read->via_port = vias->port;
    return vias->is_whole;
}

/* Bytes past Content-Length may be the rest of the body. */
static bool has_whole_body(const sipcheck_message *message) {
    return message->fault == SIPCHECK_FAULT_NONE &&
           (message->framing == SIPCHECK_FRAMING_STREAM ||
            message->internal.input_size - message->consumed <= strlen("\r\n"));
}

bool sipcheck_track_read(header_memo *memo, const sipcheck_message *message, facts *read) {
    const sipcheck_text cseq_text = header_text(message, SIPCHECK_HEADER_CSEQ);
    const memo_cseq *cseq = sipcheck_track_cseq(memo, message, cseq_text);
    read->call_id = header_text(message, SIPCHECK_HEADER_CALL_ID);
    if (read->call_id.size == 0 || cseq == NULL || (!message->is_request && message->status == 0)) {
        return false;
    }
    read->message = message;
    read->method_name = part_of(cseq_text, cseq->method_name);
    read->method = cseq->method;
    read->id.method = cseq->method_hash;
    read->id.cseq = cseq->number;
    const bool has_one_method =
        !message->is_request || sipcheck_text_equal(message->method_name, read->method_name);
    if (!has_one_method) {
        read->method_name = message->method_name;
        read->method = message->method;
        read->id.method = sipcheck_track_hash(message->method_name);
    }
    const bool has_vias = read_vias(memo, read);
    const party_facts from = read_party(memo, message, SIPCHECK_HEADER_FROM);
    const party_facts to = read_party(memo, message, SIPCHECK_HEADER_TO);
    read->from = from.uri;
    read->to = to.uri;
    read->from_tag = from.tag;
    read->to_tag = to.tag;
    read->id.from_tag = from.tag_hash;
    read->id.to_tag = to.tag_hash;
    read->id.uris = mix(mix(0, from.uri_hash), to.uri_hash);
    read->is_exact = has_one_method && has_vias && from.uri.data != NULL && to.uri.data != NULL &&
                     message->body.data != NULL;
    read->is_body_exact = has_whole_body(message);
    return true;
}

sipcheck_text sipcheck_track_contact(header_memo *memo, const sipcheck_message *message) {
    const sipcheck_header_id id = SIPCHECK_HEADER_CONTACT;
    const sipcheck_text text = header_text(message, id);
    const memo_address *read = sipcheck_track_address(memo, message, id, text);
    const bool is_alone =
        read != NULL &&
        sipcheck_header_find(message, id, find_first(message, id) + 1) >= message->header_count;
    return is_alone ? part_of(text, read->uri) : (sipcheck_text){0};
}

static presence find_option(const sipcheck_message *message, sipcheck_header_id id,
                            sipcheck_text option) {
    presence found = ABSENT;
    sipcheck_cursor cursor = sipcheck_values(message, id);
    sipcheck_value value;
    for (sipcheck_result result; (result = sipcheck_next_value(&cursor, &value)) != SIPCHECK_END;) {
        if (result != SIPCHECK_OK) {
            found = UNKNOWN;
        } else if (is_word(value.text, option)) {
            return PRESENT;
        }
    }
    return found;
}

bool sipcheck_track_may_list(const sipcheck_message *message, sipcheck_header_id id,
                             sipcheck_text option) {
    return has_header(message, id) && find_option(message, id, option) != ABSENT;
}

bool sipcheck_track_lists(const sipcheck_message *message, sipcheck_header_id id,
                          sipcheck_text option) {
    return has_header(message, id) && find_option(message, id, option) == PRESENT;
}

/* Nearly every body is, which spares the search among its parts. */
static bool is_plain_sdp(const sipcheck_message *message) {
    return sipcheck_text_equal(header_text(message, SIPCHECK_HEADER_CONTENT_TYPE),
                               LITERAL("application/sdp")) &&
           !has_header(message, SIPCHECK_HEADER_CONTENT_DISPOSITION) &&
           !has_header(message, SIPCHECK_HEADER_CONTENT_ENCODING) &&
           has_prefix(message->body, LITERAL("v="));
}

presence sipcheck_track_sdp(const facts *read, sipcheck_text *sdp) {
    const sipcheck_message *message = read->message;
    if (!read->is_exact || !read->is_body_exact) {
        return UNKNOWN;
    }
    if (message->body.size == 0) {
        return ABSENT;
    }
    if (is_plain_sdp(message)) {
        *sdp = message->body;
        return PRESENT;
    }
    /* Any other body may hide one, as S/MIME does. */
    sipcheck_part part;
    if (sipcheck_find_part(message, "application/sdp", &part) != SIPCHECK_OK ||
        part.encoding.data != NULL || !has_prefix(part.content, LITERAL("v=")) ||
        (part.disposition.data != NULL && !is_word(part.disposition, LITERAL("session")))) {
        return UNKNOWN;
    }
    *sdp = part.content;
    return PRESENT;
}
