/* Multipart bodies: RFC 2046 section 5.1.1. */
#include "body/parts.h"

#include "base/zero.h"
#include "body/entry.h"
#include "body/headers.h"
#include "body/lines.h"
#include "index/index.h"

bool sipcheck_part_is(const sipcheck_part *part, const char *media_type) {
    sipcheck_text subtype = sipcheck_text_of(media_type);
    const sipcheck_text type = take_until(&subtype, '/');
    return sipcheck_text_equal_nocase(part->media_type.subtype, subtype) &&
           sipcheck_text_equal_nocase(part->media_type.type, type);
}

static void take_media_type(sipcheck_part *part, const sipcheck_value *value) {
    sipcheck_param boundary;
    part->media_type = value->media_type;
    if (part_is_multipart(part) && sipcheck_find_param(value, "boundary", &boundary)) {
        part->boundary = unwrapped(boundary.value, '"', '"');
    }
}

/* A type that SIP's grammar refuses may still be one that the peer acts on. */
COLD static void take_loose_media_type(sipcheck_part *part, sipcheck_text text) {
    entry_parts parts;
    if (sipcheck_entry_read(SIPCHECK_ENTRY_MIME_TYPE, text, &parts, NULL)) {
        part->media_type = (sipcheck_media_type){parts.mime.type, parts.mime.subtype};
        if (part_is_multipart(part)) {
            part->boundary = unwrapped(parts.mime.boundary, '"', '"');
        }
    }
}

/* A comment straight after the boundary reads as a deviant part of it. */
static bool is_read_exactly(sipcheck_result result, const sipcheck_value *type) {
    return result == SIPCHECK_OK &&
           (!type->is_deviant || memchr(type->text.data, '(', type->text.size) == NULL);
}

/* RFC 2045 section 6.2, RFC 3261 section 20.2. */
static bool is_identity(sipcheck_text encoding) {
    static const char *const names[] = {"identity", "binary", "8bit", "7bit", ""};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        if (sipcheck_text_equal_nocase(encoding, sipcheck_text_of(names[i]))) {
            return true;
        }
    }
    return false;
}

/* The first of each header counts. */
static void take_header(sipcheck_part *part, sipcheck_header header) {
    sipcheck_value value;
    if (header.id == SIPCHECK_HEADER_CONTENT_TYPE && part->media_type.type.data == NULL) {
        if (is_read_exactly(sipcheck_body_next_value(&header, &value), &value)) {
            take_media_type(part, &value);
        } else {
            take_loose_media_type(part, value.text);
        }
    } else if (header.id == SIPCHECK_HEADER_CONTENT_DISPOSITION && part->disposition.data == NULL) {
        if (sipcheck_body_next_value(&header, &value) == SIPCHECK_OK) {
            part->disposition = value.token;
        }
    } else if (header.id == SIPCHECK_HEADER_CONTENT_ID && part->id.data == NULL) {
        /* Not by the grammar: many have no '@', and are referred to all the same. */
        part->id = unwrapped(header.value, '<', '>');
    } else if ((header.id == SIPCHECK_HEADER_CONTENT_ENCODING ||
                sipcheck_text_equal_nocase(header.name, LITERAL("Content-Transfer-Encoding"))) &&
               part->encoding.data == NULL && !is_identity(header.value)) {
        part->encoding = header.value;
    }
}

sipcheck_result sipcheck_body(const sipcheck_message *message, sipcheck_part *body) {
    static const sipcheck_header_id seldom[] = {SIPCHECK_HEADER_CONTENT_DISPOSITION,
                                                SIPCHECK_HEADER_CONTENT_ID,
                                                SIPCHECK_HEADER_CONTENT_ENCODING};
    zero_bytes(body, sizeof *body);
    body->content = message->body;
    if (message->body.size == 0) {
        return SIPCHECK_END;
    }
    sipcheck_value type;
    if (is_read_exactly(sipcheck_first_value(message, SIPCHECK_HEADER_CONTENT_TYPE, &type),
                        &type)) {
        take_media_type(body, &type);
    } else {
        take_loose_media_type(body, type.text);
    }
    for (size_t i = 0; i < COUNT_OF(seldom); i++) {
        sipcheck_header header;
        if (has_header(message, seldom[i])) {
            sipcheck_header_at(message, find_first(message, seldom[i]), &header);
            take_header(body, header);
        }
    }
    return SIPCHECK_OK;
}

sipcheck_part_cursor sipcheck_parts(const sipcheck_part *whole) {
    sipcheck_part_cursor cursor = {{whole->content, whole->boundary, PARTS_DONE, 0, {0}}};
    if (part_is_multipart(whole) && whole->encoding.data == NULL) {
        const bool is_readable = whole->boundary.size > 0 && whole->content.size > 0;
        cursor.internal.state = is_readable ? PARTS_BEFORE_FIRST : PARTS_BROKEN;
    }
    return cursor;
}

/* The whole line must match, so that one boundary may start with another. Returns the state that
 * follows the line if it is a delimiter, and else PARTS_BROKEN. */
static uint32_t state_after(sipcheck_text line, sipcheck_text boundary) {
    if (line.size < boundary.size + 2 || line.data[0] != '-' || line.data[1] != '-' ||
        memcmp(line.data + 2, boundary.data, boundary.size) != 0) {
        return PARTS_BROKEN;
    }
    sipcheck_text rest = text_between(line.data + 2 + boundary.size, text_end(line));
    const bool is_last = take_prefix(&rest, LITERAL("--"));
    if (skip_space(rest).size > 0) {
        return PARTS_BROKEN;
    }
    return is_last ? PARTS_DONE : PARTS_INSIDE;
}

/* Moves past the next delimiter, and returns what stands before it. The line end before a delimiter
 * belongs to the delimiter. */
static sipcheck_text take_to_delimiter(sipcheck_part_cursor *cursor) {
    sipcheck_text *rest = &cursor->internal.rest;
    const sipcheck_text all = *rest;
    size_t end_before = 0;
    cursor->internal.state = PARTS_BROKEN;
    while (rest->size > 0) {
        const body_line line = take_line(rest);
        cursor->internal.state = state_after(line.text, cursor->internal.boundary);
        if (cursor->internal.state != PARTS_BROKEN) {
            cursor->internal.flags |= end_before == 1 || line.end_size == 1 ? PARTS_SAW_BARE_LF : 0;
            return text_between(all.data, line.text.data - end_before);
        }
        end_before = line.end_size;
    }
    return all;
}

sipcheck_result sipcheck_next_part(sipcheck_part_cursor *cursor, sipcheck_part *part) {
    zero_bytes(part, sizeof *part);
    if (cursor->internal.state == PARTS_BEFORE_FIRST) {
        take_to_delimiter(cursor);
    }
    /* A delimiter with nothing but line ends after it was meant to close. */
    if (cursor->internal.state != PARTS_INSIDE || skip_space(cursor->internal.rest).size == 0) {
        const bool is_done = cursor->internal.state == PARTS_DONE;
        cursor->internal.state = PARTS_DONE;
        return is_done ? SIPCHECK_END : SIPCHECK_MALFORMED;
    }
    const sipcheck_text text = take_to_delimiter(cursor);
    sipcheck_split_head(text, &part->headers, &part->content);
    if (part->content.data == NULL) {
        part->content = (sipcheck_text){text_end(text), 0};
    }
    sipcheck_header header;
    for (sipcheck_text rest = part->headers; sipcheck_body_next_header(&rest, &header);) {
        take_header(part, header);
    }
    return SIPCHECK_OK;
}

/* By media type if that is set, and else by URL. */
typedef struct wanted_part {
    const char *media_type;
    sipcheck_text url;
    bool tells_doubt; /* That a part may have been missed. */
} wanted_part;

/* Whether a peer might give it a type other than the one that was read. A part with no
 * Content-Type is plain text (RFC 2046 section 5.1); a message's body must have one. */
static bool is_type_in_doubt(const sipcheck_message *message, const sipcheck_part *part) {
    const bool is_read = part->media_type.type.data != NULL;
    if (part->headers.data == NULL) {
        const size_t first = find_first(message, SIPCHECK_HEADER_CONTENT_TYPE);
        return !is_read || sipcheck_header_find(message, SIPCHECK_HEADER_CONTENT_TYPE, first + 1) <
                               message->header_count;
    }
    size_t types = 0;
    sipcheck_header header;
    for (sipcheck_text rest = part->headers; sipcheck_body_next_header(&rest, &header);) {
        if (header.name.data == NULL) {
            return true;
        }
        types += header.id == SIPCHECK_HEADER_CONTENT_TYPE;
    }
    return types > (size_t)is_read;
}

/* What it means that `part` itself is not the one wanted. */
static sipcheck_result result_of_miss(const sipcheck_message *message, const wanted_part *wanted,
                                      const sipcheck_part *part) {
    if (!wanted->tells_doubt) {
        return SIPCHECK_END;
    }
    if (is_type_in_doubt(message, part)) {
        return SIPCHECK_MALFORMED;
    }
    return part->encoding.data != NULL && part_is_multipart(part) ? SIPCHECK_UNSUPPORTED
                                                                  : SIPCHECK_END;
}

/* Starts from `*part`, and leaves what it finds there. */
static sipcheck_result search(const sipcheck_message *message, const wanted_part *wanted,
                              sipcheck_part *part, unsigned levels) {
    if (wanted->media_type != NULL ? sipcheck_part_is(part, wanted->media_type)
                                   : cid_names(wanted->url, part->id)) {
        return SIPCHECK_OK;
    }
    sipcheck_result result = result_of_miss(message, wanted, part);
    sipcheck_result next = SIPCHECK_END;
    sipcheck_part_cursor cursor = sipcheck_parts(part);
    while (result != SIPCHECK_OK && (next = sipcheck_next_part(&cursor, part)) == SIPCHECK_OK) {
        const sipcheck_result below =
            levels > 0 ? search(message, wanted, part, levels - 1) : SIPCHECK_OVER_LIMIT;
        result = below != SIPCHECK_END ? below : result;
    }
    return result == SIPCHECK_END && wanted->tells_doubt ? next : result;
}

static sipcheck_result find(const sipcheck_message *message, wanted_part wanted,
                            sipcheck_part *part) {
    const sipcheck_result result =
        sipcheck_body(message, part) == SIPCHECK_OK
            ? search(message, &wanted, part, message->internal.max_nesting)
            : SIPCHECK_END;
    if (result != SIPCHECK_OK) {
        zero_bytes(part, sizeof *part);
    }
    return result;
}

sipcheck_result sipcheck_find_part(const sipcheck_message *message, const char *media_type,
                                   sipcheck_part *part) {
    /* A message that was refused has told its fault already, and cannot be forwarded. */
    const wanted_part wanted = {.media_type = media_type,
                                .tells_doubt = message->fault == SIPCHECK_FAULT_NONE};
    return find(message, wanted, part);
}

sipcheck_result sipcheck_find_cid(const sipcheck_message *message, sipcheck_text url,
                                  sipcheck_part *part) {
    return find(message, (wanted_part){.url = url}, part);
}
