/* Edits of whole lines and of the whole body. */
#include "base/take.h"
#include "edit/changes.h"
#include "edit/vet.h"

sipcheck_result sipcheck_edit_insert_header(sipcheck_edits *edits, size_t index, const char *name,
                                            sipcheck_text text) {
    const sipcheck_message *const message = edits->internal.message;
    const sipcheck_text name_text = sipcheck_text_of(name);
    if (index > message->header_count || !sipcheck_is_token(name_text) ||
        !sipcheck_is_one_line(text) ||
        sipcheck_header_lookup(name_text) == SIPCHECK_HEADER_CONTENT_LENGTH) {
        return SIPCHECK_INVALID_ARGUMENT;
    }
    return sipcheck_changes_add(edits, ADD_LINE, text_at(line_start(message, index)),
                                PIECES(name_text, LITERAL(": "), text, CRLF));
}

static sipcheck_result replace_line(sipcheck_edits *edits, size_t index, sipcheck_text text) {
    sipcheck_header header;
    if (sipcheck_header_at(edits->internal.message, index, &header) != SIPCHECK_OK ||
        header.name.data == NULL) {
        return SIPCHECK_INVALID_ARGUMENT;
    }
    if (header.value.size == 0) {
        return sipcheck_changes_add(edits, REPLACE_LINES, header.line,
                                    PIECES(header.name, LITERAL(": "), text, CRLF));
    }
    /* A blank text after a fold would make a line that some take for the end of the headers. */
    const sipcheck_text lead = text_between(header.line.data, header.value.data);
    return sipcheck_changes_add(
        edits, REPLACE_LINES, header.line,
        PIECES(skip_space(text).size > 0 ? lead : text_trim(lead), text, CRLF));
}

sipcheck_result sipcheck_edit_replace_header(sipcheck_edits *edits, size_t index,
                                             sipcheck_text text) {
    if (!sipcheck_vet_line(edits->internal.message, index) || !sipcheck_is_one_line(text)) {
        return SIPCHECK_INVALID_ARGUMENT;
    }
    return replace_line(edits, index, text);
}

sipcheck_result sipcheck_edit_remove_header(sipcheck_edits *edits, size_t index) {
    const sipcheck_message *const message = edits->internal.message;
    if (!sipcheck_vet_line(message, index)) {
        return SIPCHECK_INVALID_ARGUMENT;
    }
    const sipcheck_text line =
        text_between(line_start(message, index), line_start(message, index + 1));
    return sipcheck_changes_add(edits, REPLACE_LINES, line, NO_PIECES);
}

static sipcheck_result set_length(sipcheck_edits *edits, size_t length) {
    const sipcheck_message *const message = edits->internal.message;
    size_t index = sipcheck_header_find(message, SIPCHECK_HEADER_CONTENT_LENGTH, 0);
    if (edits->internal.is_response || index == message->header_count) {
        return sipcheck_changes_add_length(edits, length);
    }
    decimal digits;
    sipcheck_result result = SIPCHECK_OK;
    while (result == SIPCHECK_OK && index < message->header_count) {
        result = replace_line(edits, index, decimal_text(&digits, (uint32_t)length));
        index = sipcheck_header_find(message, SIPCHECK_HEADER_CONTENT_LENGTH, index + 1);
    }
    return result;
}

sipcheck_result sipcheck_edit_set_body(sipcheck_edits *edits, sipcheck_text body) {
    if (body.size > INT32_MAX) {
        return SIPCHECK_OVER_LIMIT;
    }
    const size_t count = edits->internal.count;
    if (edits->internal.body.data != NULL ||
        (count > 0 &&
         changes_of(edits)[count - 1].begin > edits->internal.message->internal.headers_end)) {
        return SIPCHECK_CONFLICT;
    }
    const sipcheck_edits before = *edits;
    edits->internal.body = body.data != NULL ? body : LITERAL("");
    return sipcheck_changes_settle(edits, &before, set_length(edits, body.size));
}

sipcheck_result sipcheck_edit_ensure_length(sipcheck_edits *edits) {
    const sipcheck_message *const message = edits->internal.message;
    if (edits->internal.length_line_size > 0 ||
        sipcheck_header_find(message, SIPCHECK_HEADER_CONTENT_LENGTH, 0) < message->header_count) {
        return SIPCHECK_OK;
    }
    return sipcheck_changes_add_length(edits, message->body.size);
}
