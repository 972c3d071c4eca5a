/* Status lines, and a response as edits to its request: most header lines are removed. */
#include "base/utf8.h"
#include "edit/changes.h"
#include "edit/vet.h"

static bool is_answered(const sipcheck_message *message) {
    sipcheck_value cseq;
    if (message->fault == SIPCHECK_FAULT_START_LINE &&
        sipcheck_first_value(message, SIPCHECK_HEADER_CSEQ, &cseq) == SIPCHECK_OK &&
        sipcheck_method_lookup(cseq.cseq.method) == SIPCHECK_METHOD_ACK) {
        return false;
    }
    return message->is_request && message->method != SIPCHECK_METHOD_ACK;
}

/* RFC 3261 sections 12.1.1 and 10.3, RFC 3903 section 6, and RFC 3428 section 9. */
static bool echoes_route(sipcheck_method method, unsigned status) {
    return status > 100 && status < 300 && method != SIPCHECK_METHOD_REGISTER &&
           method != SIPCHECK_METHOD_PUBLISH && method != SIPCHECK_METHOD_MESSAGE;
}

static bool is_copied(sipcheck_header_id id, bool is_first, unsigned status,
                      sipcheck_method method) {
    switch (id) {
    case SIPCHECK_HEADER_VIA:
        return true;
    case SIPCHECK_HEADER_RECORD_ROUTE:
        return echoes_route(method, status);
    case SIPCHECK_HEADER_TIMESTAMP:
        return status == 100 && is_first;
    case SIPCHECK_HEADER_FROM:
    case SIPCHECK_HEADER_TO:
    case SIPCHECK_HEADER_CALL_ID:
    case SIPCHECK_HEADER_CSEQ:
        return is_first;
    default:
        return false;
    }
}

/* Whether every reader takes it as one whole header: its only line breaks are proper folds. */
static bool is_whole(const sipcheck_message *message, const sipcheck_header *header) {
    if (message->fault == SIPCHECK_FAULT_NONE) {
        return true;
    }
    const char *const end = text_end(header->value);
    for (const char *at = header->line.data; at < end; at++) {
        if ((*at == '\r' && at[1] != '\n') || (*at == '\n' && at[-1] != '\r')) {
            return false;
        }
    }
    return text_end(header->line)[-1] == '\n';
}

static sipcheck_result remove_lines(sipcheck_edits *edits, size_t first, size_t stop) {
    const sipcheck_message *const message = edits->internal.message;
    const sipcheck_text lines = text_between(line_start(message, first), line_start(message, stop));
    return lines.size > 0 ? sipcheck_changes_add(edits, REPLACE_LINES, lines, NO_PIECES)
                          : SIPCHECK_OK;
}

static sipcheck_result keep_line(sipcheck_edits *edits, size_t index, const sipcheck_header *header,
                                 sipcheck_text to_tag) {
    const sipcheck_message *const message = edits->internal.message;
    sipcheck_result result = SIPCHECK_OK;
    /* What stands between this value and the next line may be a bare LF or CR. */
    const sipcheck_text ending =
        text_between(text_end(header->value), line_start(message, index + 1));
    if (message->fault != SIPCHECK_FAULT_NONE && !sipcheck_text_equal(ending, CRLF)) {
        result = sipcheck_changes_add(edits, REPLACE_LINES, ending, PIECES(CRLF));
    }
    sipcheck_value to;
    if (result == SIPCHECK_OK && header->id == SIPCHECK_HEADER_TO && to_tag.data != NULL &&
        sipcheck_first_value(message, SIPCHECK_HEADER_TO, &to) == SIPCHECK_OK &&
        to.address.tag.data == NULL) {
        result = sipcheck_changes_set_param(edits, &to, "tag", to_tag);
    }
    return result;
}

static sipcheck_result select_lines(sipcheck_edits *edits, unsigned status, sipcheck_text to_tag) {
    const sipcheck_message *const message = edits->internal.message;
    size_t first_unwanted = 0;
    bool is_seen[SIPCHECK_HEADER_ID_COUNT] = {false};
    for (size_t i = 0; i < message->header_count; i++) {
        const sipcheck_header_id id = line_id(message, i);
        const bool is_first = !is_seen[id];
        is_seen[id] = true;
        sipcheck_header header;
        if (!is_copied(id, is_first, status, message->method) ||
            sipcheck_header_at(message, i, &header) != SIPCHECK_OK) {
            continue;
        }
        if (!is_whole(message, &header)) {
            if (header.id == SIPCHECK_HEADER_VIA) {
                return SIPCHECK_MALFORMED;
            }
            continue;
        }
        sipcheck_result result = remove_lines(edits, first_unwanted, i);
        if (result == SIPCHECK_OK) {
            result = keep_line(edits, i, &header, to_tag);
        }
        if (result != SIPCHECK_OK) {
            return result;
        }
        first_unwanted = i + 1;
    }
    return remove_lines(edits, first_unwanted, message->header_count);
}

/* A Via or a body that was meant for the next hop must not end up in the response. */
static bool has_only_param_changes(const sipcheck_edits *edits) {
    for (size_t i = 0; i < edits->internal.count; i++) {
        if (changes_of(edits)[i].kind != ADD_PARAM && changes_of(edits)[i].kind != REPLACE_PARAM) {
            return false;
        }
    }
    return edits->internal.body.data == NULL;
}

static bool is_status_line(unsigned status, sipcheck_text reason) {
    return status >= 100 && status <= 699 && sipcheck_is_one_line(reason);
}

/* RFC 3261 section 25.1. What is an escape already stays one, so a phrase can be passed on. */
static void output_reason(const text_output *to, sipcheck_text reason) {
    while (reason.size > 0) {
        size_t kept = 0;
        if (text_escape_at(reason, 0) >= 0) {
            kept = strlen("%XX");
        } else if ((uint8_t)reason.data[0] >= 0x80) {
            const uint8_t lead = (uint8_t)reason.data[0];
            const size_t size = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
            kept = size <= reason.size && is_utf8((sipcheck_text){reason.data, size}) ? size : 0;
        }
        if (kept > 0) {
            output_text(to, (sipcheck_text){reason.data, kept});
        } else {
            sipcheck_output_escaped(to, (sipcheck_text){reason.data, ++kept}, " \t;/?:@&=+$,");
        }
        reason = text_between(reason.data + kept, text_end(reason));
    }
}

static sipcheck_result replace_start_line(sipcheck_edits *edits, unsigned status,
                                          sipcheck_text reason) {
    const sipcheck_message *const message = edits->internal.message;
    size_t size;
    const text_output to = sipcheck_changes_scratch(edits, &size);
    output_text(&to, LITERAL("SIP/2.0 "));
    output_number(&to, status);
    output_byte(&to, ' ');
    if (reason.data != NULL) {
        output_reason(&to, reason);
    } else {
        output_text(&to, sipcheck_text_of(sipcheck_reason_phrase(status)));
    }
    output_text(&to, CRLF);
    return sipcheck_changes_add_joined(edits, REPLACE_LINES,
                                       text_between(message->text.data, line_start(message, 0)),
                                       sipcheck_changes_keep(&to));
}

sipcheck_result sipcheck_edit_set_status(sipcheck_edits *edits, unsigned status,
                                         sipcheck_text reason) {
    const sipcheck_message *const message = edits->internal.message;
    if (message->status == 0 || message->fault != SIPCHECK_FAULT_NONE ||
        !is_status_line(status, reason)) {
        return SIPCHECK_INVALID_ARGUMENT;
    }
    return replace_start_line(edits, status, reason);
}

sipcheck_result sipcheck_edit_respond(sipcheck_edits *edits, unsigned status, sipcheck_text reason,
                                      sipcheck_text to_tag) {
    const sipcheck_message *const message = edits->internal.message;
    if (!is_status_line(status, reason) ||
        (to_tag.data != NULL ? !sipcheck_is_token(to_tag) : status != 100)) {
        return SIPCHECK_INVALID_ARGUMENT;
    }
    if (!is_answered(message)) {
        return SIPCHECK_END;
    }
    if (sipcheck_header_find(message, SIPCHECK_HEADER_VIA, 0) == message->header_count) {
        return SIPCHECK_MALFORMED;
    }
    if (!has_only_param_changes(edits)) {
        return SIPCHECK_CONFLICT;
    }
    const sipcheck_edits before = *edits;
    edits->internal.is_response = true;
    sipcheck_result result = replace_start_line(edits, status, reason);
    if (result == SIPCHECK_OK) {
        result = select_lines(edits, status, to_tag);
    }
    if (result == SIPCHECK_OK) {
        result = sipcheck_changes_add_length(edits, 0);
    }
    return sipcheck_changes_settle(edits, &before, result);
}
