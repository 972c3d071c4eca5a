#include "track/state/facts.h"

#include "base/word.h"

#include <sipcheck/body.h>

static uint64_t mix(uint64_t hash, uint64_t word) {
    hash = (hash ^ word) * UINT64_C(0x9E3779B97F4A7C15);
    return hash ^ hash >> 29;
}

/* Setting bit 5 folds no two bytes of a token together but for a letter's cases. */
uint64_t sipcheck_track_hash(sipcheck_text text) {
    if (text.size == 0) {
        return 0;
    }
    uint64_t hash = mix(0, text.size);
    size_t at = 0;
    for (; text.size - at > 8; at += 8) {
        hash = mix(hash, load_word(text.data + at) | EACH_BYTE(0x20));
    }
    return mix(hash, load_bytes(bytes_of(text.data) + at, text.size - at) | EACH_BYTE(0x20)) | 1;
}

static bool read_vias(facts *read) {
    identity *id = &read->id;
    sipcheck_cursor cursor = sipcheck_values(read->message, SIPCHECK_HEADER_VIA);
    sipcheck_value value;
    sipcheck_result result;
    while ((result = sipcheck_next_value(&cursor, &value)) == SIPCHECK_OK &&
           id->via_count < UINT16_MAX) {
        const sipcheck_via *via = &value.via;
        /* Some stacks write the default port out when they copy a Via. */
        const uint32_t port = via->port.value == 5060 ? 0 : via->port.value;
        const uint64_t sent_by = mix(sipcheck_track_hash(via->host), port);
        const uint64_t branch = sipcheck_track_hash(via->branch);
        if (id->via_count++ > 0) {
            id->lower_vias = mix(mix(id->lower_vias, sent_by), branch);
            continue;
        }
        id->sent_by = sent_by;
        id->branch = branch;
        id->has_cookie =
            via->branch.size > strlen("z9hG4bK") && has_prefix(via->branch, LITERAL("z9hG4bK"));
        read->via_port = (uint16_t)via->port.value;
    }
    return result == SIPCHECK_END && id->via_count > 0;
}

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

static bool read_party(const sipcheck_message *message, sipcheck_header_id id, sipcheck_text *uri,
                       sipcheck_text *tag) {
    sipcheck_value value;
    const bool is_read = has_value(message, id, &value);
    *uri = is_read ? value.address.uri.text : (sipcheck_text){0};
    *tag = is_read ? value.address.tag : guess_tag(header_text(message, id));
    return is_read;
}

bool sipcheck_track_read(const sipcheck_message *message, facts *read) {
    sipcheck_value cseq;
    read->call_id = header_text(message, SIPCHECK_HEADER_CALL_ID);
    if (read->call_id.size == 0 || !has_value(message, SIPCHECK_HEADER_CSEQ, &cseq) ||
        (!message->is_request && message->status == 0)) {
        return false;
    }
    read->message = message;
    read->method_name = message->is_request ? message->method_name : cseq.cseq.method;
    read->method = message->is_request ? message->method : sipcheck_method_lookup(cseq.cseq.method);
    read->via_port = 0;
    read->id = (identity){.method = sipcheck_track_hash(read->method_name),
                          .cseq = cseq.cseq.number.value};
    const bool has_vias = read_vias(read);
    const bool has_from = read_party(message, SIPCHECK_HEADER_FROM, &read->from, &read->from_tag);
    const bool has_to = read_party(message, SIPCHECK_HEADER_TO, &read->to, &read->to_tag);
    read->id.from_tag = sipcheck_track_hash(read->from_tag);
    read->id.to_tag = sipcheck_track_hash(read->to_tag);
    read->id.uris = mix(mix(0, sipcheck_track_hash(read->from)), sipcheck_track_hash(read->to));
    read->is_exact = has_vias && has_from && has_to && message->body.data != NULL &&
                     sipcheck_text_equal(cseq.cseq.method, read->method_name);
    /* Bytes past Content-Length may be the rest of the body. */
    read->is_body_exact = message->fault == SIPCHECK_FAULT_NONE &&
                          (message->framing == SIPCHECK_FRAMING_STREAM ||
                           message->internal.input_size - message->consumed <= strlen("\r\n"));
    return true;
}

sipcheck_text sipcheck_track_contact(const sipcheck_message *message) {
    sipcheck_cursor cursor = sipcheck_values(message, SIPCHECK_HEADER_CONTACT);
    sipcheck_value value;
    if (sipcheck_next_value(&cursor, &value) != SIPCHECK_OK) {
        return (sipcheck_text){0};
    }
    const sipcheck_text uri = value.address.uri.text;
    return sipcheck_next_value(&cursor, &value) == SIPCHECK_END ? uri : (sipcheck_text){0};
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

presence sipcheck_track_sdp(const facts *read, sipcheck_text *sdp) {
    const sipcheck_message *message = read->message;
    if (!read->is_exact || !read->is_body_exact) {
        return UNKNOWN;
    }
    if (message->body.size == 0) {
        return ABSENT;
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
