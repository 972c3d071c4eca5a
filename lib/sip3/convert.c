#include "sip3/convert.h"

#include "base/ascii.h"
#include "edit/changes.h"

enum {
    LONGEST_NAME = 64, /* More than any header that has a compact form. */
    START_LINE_ROOM = 32
};

static sipcheck_qpack_indexing indexing_of(const sipcheck_header_set *never_indexed,
                                           sipcheck_header_id id) {
    return never_indexed != NULL && sipcheck_header_set_has(never_indexed, id)
               ? SIPCHECK_QPACK_INDEX_NEVER
               : SIPCHECK_QPACK_INDEX_AUTO;
}

static char *write_start_line(char *out, const message_head *head, sipcheck_text reason) {
    if (head->status == 0) {
        out = copy_text(copy_text(out, head->method), LITERAL(" "));
        return copy_text(copy_text(out, head->request_uri), LITERAL(" SIP/2.0\r\n"));
    }
    decimal digits;
    out = copy_text(copy_text(out, LITERAL("SIP/2.0 ")), decimal_text(&digits, head->status));
    return copy_text(copy_text(copy_text(out, LITERAL(" ")), reason), CRLF);
}

bool sipcheck_sip3_lay_out(const sipcheck_qpack_section *section, const message_head *head,
                           byte_buffer *text, const sipcheck_allocator *allocator,
                           sipcheck_header_set *never_indexed) {
    const sipcheck_text reason = sipcheck_text_of(sipcheck_reason_phrase(head->status));
    size_t room = START_LINE_ROOM + reason.size;
    for (size_t i = 0; i < section->count; i++) {
        room += section->fields[i].name.size + section->fields[i].value.size + strlen(": \r\n");
    }
    text->size = 0;
    if (!buffer_reserve(text, allocator, room)) {
        return false;
    }
    *never_indexed = (sipcheck_header_set){0};
    char *out = write_start_line((char *)text->data, head, reason);
    for (size_t i = 0; i < section->count; i++) {
        const sipcheck_qpack_field *field = &section->fields[i];
        const bool is_pseudo = field->name.data[0] == ':';
        const sipcheck_header_id id =
            is_pseudo ? SIPCHECK_HEADER_OTHER : sipcheck_header_lookup(field->name);
        if (field->indexing == SIPCHECK_QPACK_INDEX_NEVER) {
            sipcheck_header_set_add(never_indexed, id);
        }
        if (!is_pseudo) {
            /* The RFC's spelling differs from a long name in case alone. */
            const sipcheck_header_info *info = sipcheck_header_describe(id);
            out =
                copy_text(out, info ? (sipcheck_text){info->name, field->name.size} : field->name);
            out = copy_text(copy_text(copy_text(out, LITERAL(": ")), field->value), CRLF);
        }
    }
    text->size = (size_t)((uint8_t *)copy_text(out, CRLF) - text->data);
    return true;
}

static sipcheck_text long_lower_name(const sipcheck_header *header, char **out) {
    const bool is_compact = header->name.size == 1 && header->id != SIPCHECK_HEADER_OTHER;
    const sipcheck_text name =
        is_compact ? sipcheck_text_of(sipcheck_header_describe(header->id)->name) : header->name;
    char *lower = *out;
    for (size_t i = 0; i < name.size; i++) {
        lower[i] = ascii_lower(name.data[i]);
    }
    *out += name.size;
    return (sipcheck_text){lower, name.size};
}

/* A fold is a line end and the blanks after it, and means one space (RFC 3261 section 7.3.1). */
static sipcheck_text unfold(sipcheck_text value, char **out) {
    if (value.size == 0 || memchr(value.data, '\n', value.size) == NULL) {
        return value;
    }
    const char *start = *out;
    bool is_in_fold = false;
    for (size_t i = 0; i < value.size; i++) {
        const char byte = value.data[i];
        if (!is_in_fold || !ascii_is_space(byte)) {
            is_in_fold = byte == '\r' || byte == '\n';
            *(*out)++ = (char)(is_in_fold ? ' ' : byte);
        }
    }
    return text_between(start, *out);
}

static sipcheck_qpack_field number_field(sipcheck_text name, size_t number, char **out) {
    decimal digits;
    const char *start = *out;
    *out = copy_text(*out, decimal_text(&digits, (uint32_t)number));
    return (sipcheck_qpack_field){.name = name, .value = text_between(start, *out)};
}

bool sipcheck_sip3_list_fields(const sipcheck_message *message,
                               const sipcheck_header_set *never_indexed, byte_buffer *room,
                               const sipcheck_allocator *allocator,
                               sipcheck_qpack_section *section) {
    const size_t most = message->header_count + 2;
    const size_t head_size = message->text.size - message->body.size;
    if (!buffer_reserve(room, allocator,
                        most * (sizeof(sipcheck_qpack_field) + LONGEST_NAME) + head_size)) {
        return false;
    }
    sipcheck_qpack_field *const fields = (void *)room->data;
    sipcheck_qpack_field *field = fields;
    char *out = (char *)(fields + most);
    if (message->is_request) {
        *field++ =
            (sipcheck_qpack_field){.name = LITERAL(":method"), .value = message->method_name};
        *field++ = (sipcheck_qpack_field){LITERAL(":request-uri"), message->request_uri,
                                          indexing_of(never_indexed, SIPCHECK_HEADER_OTHER)};
    } else {
        *field++ = number_field(LITERAL(":status"), message->status, &out);
    }
    sipcheck_header header;
    for (size_t i = 0; sipcheck_header_at(message, i, &header) == SIPCHECK_OK; i++) {
        if (header.name.data == NULL) {
            /* No name at all would hide from the user which line it is. */
            *field++ = (sipcheck_qpack_field){.name = header.line};
        } else if (header.id != SIPCHECK_HEADER_CSEQ) {
            field->name = long_lower_name(&header, &out);
            field->value = unfold(header.value, &out);
            field->indexing = indexing_of(never_indexed, header.id);
            field++;
        }
    }
    /* Nothing else tells the peer that a response is whole while its stream stays open. */
    if (!message->is_request &&
        sipcheck_header_find(message, SIPCHECK_HEADER_CONTENT_LENGTH, 0) == message->header_count) {
        *field++ = number_field(LITERAL("content-length"), message->body.size, &out);
    }
    *section = (sipcheck_qpack_section){.fields = fields, .count = (size_t)(field - fields)};
    return true;
}
