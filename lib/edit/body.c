/* Edits of the parts of a multipart, and the lengths around any edit inside a body. */
#include "edit/body.h"

#include "base/take.h"

#define LENGTH_NAME LITERAL("Content-Length: ")
#define WIDEST_LENGTH LITERAL("4294967295")

/* By address, as the caller's view may be of any object. */
static bool holds(sipcheck_text whole, sipcheck_text inner) {
    const uintptr_t offset = (uintptr_t)inner.data - (uintptr_t)whole.data;
    return whole.data != NULL && inner.data != NULL && offset <= whole.size &&
           inner.size <= whole.size - offset;
}

static bool find_child(const sipcheck_part *whole, sipcheck_text text, sipcheck_part *child) {
    sipcheck_part_cursor cursor = sipcheck_parts(whole);
    while (sipcheck_next_part(&cursor, child) == SIPCHECK_OK) {
        if (holds(child->content, text)) {
            return true;
        }
    }
    return false;
}

static sipcheck_result find_body(const sipcheck_edits *edits, sipcheck_text text,
                                 sipcheck_part *body) {
    if (edits->internal.is_response || edits->internal.body.data != NULL) {
        return SIPCHECK_CONFLICT;
    }
    return sipcheck_body(edits->internal.message, body) == SIPCHECK_OK && holds(body->content, text)
               ? SIPCHECK_OK
               : SIPCHECK_INVALID_ARGUMENT;
}

sipcheck_result sipcheck_changes_find_part(const sipcheck_edits *edits, sipcheck_text text,
                                           sipcheck_part *part) {
    const sipcheck_result result = find_body(edits, text, part);
    sipcheck_part child;
    for (unsigned depth = 0; result == SIPCHECK_OK && find_child(part, text, &child); depth++) {
        if (depth == edits->internal.message->internal.max_nesting) {
            return SIPCHECK_OVER_LIMIT;
        }
        *part = child;
    }
    return result;
}

/* A length is set in two passes. The first, which may fail, makes room for the widest number; the
 * second writes the digits there. */
typedef enum pass {
    MAKE_ROOM,
    WRITE_DIGITS
} pass;

static sipcheck_text edited_length(const sipcheck_edits *edits, sipcheck_text content,
                                   decimal *digits) {
    size_t size;
    const text_output count = output_to(NULL, 0, &size);
    sipcheck_changes_render(edits, REPLACE_CONTENT, content, &count);
    return decimal_text(digits, (uint32_t)size);
}

static sipcheck_result set_length(sipcheck_edits *edits, pass step, sipcheck_text old,
                                  sipcheck_text content) {
    const size_t index = sipcheck_changes_find(edits, REPLACE_LENGTH, old.data);
    change *const item = &changes_of(edits)[index];
    if (step == WRITE_DIGITS) {
        decimal storage;
        const sipcheck_text digits = edited_length(edits, content, &storage);
        memcpy(edits->internal.room + item->text, digits.data, digits.size);
        item->text_size = (uint32_t)digits.size;
    } else if (index == edits->internal.count || item->kind != REPLACE_LENGTH ||
               target_of(edits, item).data != old.data) {
        return sipcheck_changes_add(edits, REPLACE_LENGTH, old, PIECES(WIDEST_LENGTH));
    }
    return SIPCHECK_OK;
}

/* From the inside out, as the digits of one length count in the next. */
static sipcheck_result set_part_lengths(sipcheck_edits *edits, pass step,
                                        const sipcheck_part *whole, sipcheck_text target,
                                        unsigned levels) {
    sipcheck_part part;
    if (levels == 0 || !find_child(whole, target, &part)) {
        return SIPCHECK_OK;
    }
    sipcheck_result result = set_part_lengths(edits, step, &part, target, levels - 1);
    sipcheck_header header;
    for (sipcheck_text rest = part.headers;
         result == SIPCHECK_OK && sipcheck_body_next_header(&rest, &header);) {
        if (header.id == SIPCHECK_HEADER_CONTENT_LENGTH && header.value.size > 0) {
            result = set_length(edits, step, header.value, part.content);
        }
    }
    return result;
}

static sipcheck_result set_added_length(sipcheck_edits *edits, pass step) {
    if (step == MAKE_ROOM) {
        return sipcheck_changes_add_length(edits, UINT32_MAX);
    }
    decimal storage;
    size_t size;
    const text_output to = output_to(edits->internal.room + edits->internal.length_line,
                                     edits->internal.length_line_size, &size);
    output_text(&to, LENGTH_NAME);
    output_text(&to, edited_length(edits, edits->internal.message->body, &storage));
    output_text(&to, CRLF);
    edits->internal.length_line_size = (uint32_t)size;
    return SIPCHECK_OK;
}

static sipcheck_result set_lengths(sipcheck_edits *edits, pass step, sipcheck_text target) {
    const sipcheck_message *const message = edits->internal.message;
    sipcheck_part body;
    sipcheck_body(message, &body);
    sipcheck_result result =
        set_part_lengths(edits, step, &body, target, message->internal.max_nesting);
    size_t index = sipcheck_header_find(message, SIPCHECK_HEADER_CONTENT_LENGTH, 0);
    if (result == SIPCHECK_OK && index == message->header_count) {
        return set_added_length(edits, step);
    }
    while (result == SIPCHECK_OK && index < message->header_count) {
        const sipcheck_text digits = slot_value(message, index);
        result =
            digits.size > 0 ? set_length(edits, step, digits, message->body) : SIPCHECK_MALFORMED;
        index = sipcheck_header_find(message, SIPCHECK_HEADER_CONTENT_LENGTH, index + 1);
    }
    return result;
}

sipcheck_result sipcheck_changes_settle_body(sipcheck_edits *edits, const sipcheck_edits *before,
                                             sipcheck_text target, sipcheck_result result) {
    if (result == SIPCHECK_OK && (result = set_lengths(edits, MAKE_ROOM, target)) == SIPCHECK_OK) {
        set_lengths(edits, WRITE_DIGITS, target);
    }
    return sipcheck_changes_settle(edits, before, result);
}

/* RFC 2046 section 5.1.1 lets a reader go by the start of the line alone. */
static bool has_delimiter(sipcheck_text content, sipcheck_text boundary) {
    for (size_t i = 0; content.data != NULL && i + 2 + boundary.size <= content.size; i++) {
        const char *const at = content.data + i;
        size_t same = 0;
        if ((i == 0 || at[-1] == '\n' || at[-1] == '\r') && at[0] == '-' && at[1] == '-') {
            while (same < boundary.size && at[2 + same] == boundary.data[same]) {
                same++;
            }
            if (same == boundary.size) {
                return true;
            }
        }
    }
    return false;
}

/* The multipart of which `part` is one, if `content` has no delimiter of any around it. */
static sipcheck_result find_parent(const sipcheck_edits *edits, const sipcheck_part *part,
                                   sipcheck_text content, sipcheck_part *parent) {
    const sipcheck_result result = find_body(edits, part->content, parent);
    if (result != SIPCHECK_OK) {
        return result;
    }
    sipcheck_part child;
    for (unsigned depth = 0;
         find_child(parent, part->content, &child) && !has_delimiter(content, parent->boundary);
         depth++) {
        if (depth == edits->internal.message->internal.max_nesting) {
            return SIPCHECK_OVER_LIMIT;
        }
        if (child.headers.data == part->headers.data && child.headers.size == part->headers.size &&
            child.content.size == part->content.size) {
            return SIPCHECK_OK;
        }
        *parent = child;
    }
    return SIPCHECK_INVALID_ARGUMENT;
}

sipcheck_result sipcheck_edit_set_part(sipcheck_edits *edits, const sipcheck_part *part,
                                       sipcheck_text content) {
    const sipcheck_text old = part->content;
    sipcheck_part whole;
    sipcheck_result result = part->headers.data != NULL ? find_parent(edits, part, content, &whole)
                                                        : find_body(edits, old, &whole);
    if (result != SIPCHECK_OK) {
        return result;
    }
    if (part->headers.data == NULL && old.size != whole.content.size) {
        return SIPCHECK_INVALID_ARGUMENT;
    }
    /* A part with no content may lack the empty line, which its Content-Length would not count. */
    if (part->headers.data != NULL && text_end(part->headers) == old.data) {
        return SIPCHECK_MALFORMED;
    }
    const sipcheck_edits before = *edits;
    result = sipcheck_changes_add(edits, REPLACE_CONTENT, old, PIECES(content));
    return sipcheck_changes_settle_body(edits, &before, old, result);
}

/* The start of the line that ends just before `at`. */
static const char *line_before(sipcheck_text within, const char *at) {
    for (at--; at > within.data && at[-1] != '\n';) {
        at--;
    }
    return at;
}

sipcheck_result sipcheck_edit_remove_part(sipcheck_edits *edits, const sipcheck_part *part) {
    sipcheck_part whole;
    sipcheck_result result = find_parent(edits, part, NO_TEXT, &whole);
    if (result != SIPCHECK_OK) {
        return result;
    }
    size_t others = 0;
    sipcheck_part each;
    sipcheck_part_cursor cursor = sipcheck_parts(&whole);
    while ((result = sipcheck_next_part(&cursor, &each)) == SIPCHECK_OK) {
        others += each.headers.data != part->headers.data &&
                  !sipcheck_changes_remove(edits, line_before(whole.content, each.headers.data));
    }
    if (result != SIPCHECK_END || others == 0) {
        return result != SIPCHECK_END ? result : SIPCHECK_INVALID_ARGUMENT;
    }
    /* From its own delimiter up to the next. */
    const char *end = text_end(part->content);
    end += *end == '\r';
    end += *end == '\n';
    const sipcheck_text old = text_between(line_before(whole.content, part->headers.data), end);
    const sipcheck_edits before = *edits;
    result = sipcheck_changes_add(edits, REPLACE_LINES, old, NO_PIECES);
    return sipcheck_changes_settle_body(edits, &before, old, result);
}
