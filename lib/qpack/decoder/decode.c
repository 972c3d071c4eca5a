/* Reads field sections (RFC 9204 section 4.5). */
#include "qpack/decoder/decoder.h"

typedef struct section_reader {
    sipcheck_qpack_decoder *decoder;
    wire_reader wire;
    uint64_t required, base;
} section_reader;

static sipcheck_result over_limit(sipcheck_qpack_decoder *decoder, const char *error) {
    decoder->error = error;
    decoder->is_integer_too_large = false;
    return SIPCHECK_OVER_LIMIT;
}

/* What a failure of read_integer or read_string means in a whole section. */
static sipcheck_result unreadable(sipcheck_qpack_decoder *decoder, sipcheck_result result) {
    if (result == SIPCHECK_NEED_MORE) {
        return decoder_malformed(decoder, "the field section is cut short");
    }
    over_limit(decoder, "the field section has an integer beyond 62 bits"); /* Section 7.4. */
    decoder->is_integer_too_large = true;
    return SIPCHECK_OVER_LIMIT;
}

/* Section 4.5.1.1. Returns 0 for a value that no encoder can have written. */
static uint64_t unwrap_insert_count(const sipcheck_qpack_decoder *decoder, uint64_t encoded) {
    const uint64_t max_entries = decoder->options.max_table_capacity / ENTRY_OVERHEAD;
    const uint64_t full_range = 2 * max_entries;
    if (encoded == 0 || encoded > full_range) {
        return 0;
    }
    const uint64_t max_value = decoder->table.inserted + max_entries;
    const uint64_t count = max_value / full_range * full_range + encoded - 1;
    if (count <= max_value) {
        return count;
    }
    return count > full_range ? count - full_range : 0;
}

static sipcheck_result read_prefix(section_reader *reader) {
    uint64_t encoded;
    uint64_t delta;
    sipcheck_result result = read_integer(&reader->wire, 8, &encoded);
    const uint8_t *sign = reader->wire.at;
    if (result != SIPCHECK_OK || (result = read_integer(&reader->wire, 7, &delta)) != SIPCHECK_OK) {
        return unreadable(reader->decoder, result);
    }
    reader->required = unwrap_insert_count(reader->decoder, encoded);
    if (encoded != 0 && reader->required == 0) {
        return decoder_malformed(reader->decoder,
                                 "the Required Insert Count is impossible for the table's size");
    }
    const bool is_negative = (*sign & BASE_SIGN_FLAG) != 0;
    if (is_negative && reader->required <= delta) {
        return decoder_malformed(reader->decoder, "the section's Base is negative");
    }
    reader->base = is_negative ? reader->required - delta - 1 : reader->required + delta;
    return SIPCHECK_OK;
}

typedef enum reference_kind {
    REFERENCE_STATIC,
    REFERENCE_RELATIVE,
    REFERENCE_POST_BASE
} reference_kind;

static inline sipcheck_result read_reference(section_reader *reader, unsigned prefix_bits,
                                             reference_kind kind, sipcheck_qpack_field *field) {
    sipcheck_qpack_decoder *decoder = reader->decoder;
    uint64_t index;
    const sipcheck_result result = read_integer(&reader->wire, prefix_bits, &index);
    if (result != SIPCHECK_OK) {
        return unreadable(decoder, result);
    }
    if (kind == REFERENCE_STATIC) {
        if (index >= decoder->statics.count) {
            return decoder_malformed(decoder, "a field refers beyond the static table");
        }
        *field = decoder->statics.entries[index];
        return SIPCHECK_OK;
    }
    /* An index before the first entry wraps to one far beyond the last. */
    index = kind == REFERENCE_RELATIVE ? reader->base - 1 - index : reader->base + index;
    if (index >= reader->required) {
        return decoder_malformed(decoder, "a field refers outside the Required Insert Count");
    }
    if (index < decoder->table.dropped) {
        return decoder_malformed(decoder, "a field refers to an evicted entry");
    }
    *field = table_field(&decoder->table, index);
    return SIPCHECK_OK;
}

static inline sipcheck_result read_literal(section_reader *reader, unsigned prefix_bits,
                                           sipcheck_text *text) {
    wire_string string;
    const sipcheck_result result = read_string(&reader->wire, prefix_bits, MAX_INTEGER, &string);
    return result == SIPCHECK_OK ? decoder_expand(reader->decoder, string, text)
                                 : unreadable(reader->decoder, result);
}

static inline sipcheck_result read_field(section_reader *reader, sipcheck_qpack_field *field) {
    const unsigned first = *reader->wire.at;
    unsigned never_flag;
    sipcheck_result result;
    if (first >= INDEXED) {
        const bool is_static = (first & INDEXED_STATIC_FLAG) != 0;
        return read_reference(reader, 6, is_static ? REFERENCE_STATIC : REFERENCE_RELATIVE, field);
    }
    if (first >= NAME_REFERENCE) {
        const bool is_static = (first & NAME_REFERENCE_STATIC_FLAG) != 0;
        never_flag = NAME_REFERENCE_NEVER_FLAG;
        result =
            read_reference(reader, 4, is_static ? REFERENCE_STATIC : REFERENCE_RELATIVE, field);
    } else if (first >= LITERAL_NAME) {
        never_flag = LITERAL_NAME_NEVER_FLAG;
        result = read_literal(reader, 3, &field->name);
    } else if (first >= INDEXED_POST_BASE) {
        return read_reference(reader, 4, REFERENCE_POST_BASE, field);
    } else {
        never_flag = POST_BASE_NEVER_FLAG;
        result = read_reference(reader, 3, REFERENCE_POST_BASE, field);
    }
    field->indexing = first & never_flag ? SIPCHECK_QPACK_INDEX_NEVER : SIPCHECK_QPACK_INDEX_AUTO;
    return result == SIPCHECK_OK ? read_literal(reader, 7, &field->value) : result;
}

static sipcheck_result read_fields(section_reader reader, sipcheck_qpack_section *section) {
    sipcheck_qpack_decoder *decoder = reader.decoder;
    byte_buffer *fields = &decoder->fields;
    fields->size = decoder->strings.size = 0;
    if (!buffer_reserve(&decoder->strings, &decoder->allocator,
                        huffman_decoding_room((size_t)(reader.wire.end - reader.wire.at)))) {
        return decoder_no_memory(decoder);
    }
    for (size_t room = decoder->options.max_section_size; reader.wire.at < reader.wire.end;) {
        if (!buffer_reserve(fields, &decoder->allocator, sizeof(sipcheck_qpack_field))) {
            return decoder_no_memory(decoder);
        }
        sipcheck_qpack_field *field = (void *)(fields->data + fields->size);
        const sipcheck_result result = read_field(&reader, field);
        if (result != SIPCHECK_OK) {
            return result;
        }
        if (field_size(field) > room) {
            return over_limit(decoder, "the decoded field section is over the size limit");
        }
        room -= field_size(field);
        fields->size += sizeof *field;
    }
    section->fields = (const void *)fields->data;
    section->count = fields->size / sizeof(sipcheck_qpack_field);
    if (reader.required == 0) {
        return SIPCHECK_OK;
    }
    if (reader.required > decoder->reported) {
        decoder->reported = reader.required;
    }
    return sipcheck_qpack_decoder_emit(decoder, SECTION_ACKNOWLEDGMENT, 7, section->stream_id);
}

/* Adds to `*held`, which is made if it is NULL. Returns SIPCHECK_NEED_MORE if all went well. */
static sipcheck_result hold(sipcheck_qpack_decoder *decoder, uint64_t stream_id, const void *data,
                            size_t size, held_section **held) {
    if (*held == NULL) {
        if (decoder->held.count >= decoder->options.max_sections) {
            return over_limit(decoder, "too many field sections are unfinished");
        }
        held_section *made = sipcheck_allocate_zeroed(&decoder->allocator, sizeof *made);
        if (made == NULL) {
            return decoder_no_memory(decoder);
        }
        made->link.id = stream_id;
        if (!sipcheck_id_map_add(&decoder->held, &decoder->allocator, &made->link)) {
            sipcheck_release(&decoder->allocator, made);
            return decoder_no_memory(decoder);
        }
        *held = made;
    }
    return sipcheck_buffer_append(&(*held)->bytes, &decoder->allocator, data, size)
               ? SIPCHECK_NEED_MORE
               : decoder_no_memory(decoder);
}

static sipcheck_result block(const section_reader *reader, const uint8_t *start, uint64_t stream_id,
                             held_section *held) {
    sipcheck_qpack_decoder *decoder = reader->decoder;
    size_t blocked = 0;
    held_section **last = &decoder->blocked;
    for (; *last != NULL; last = &(*last)->next_blocked) {
        blocked += (*last)->required > decoder->table.inserted;
    }
    if (blocked >= decoder->options.max_blocked_streams) {
        return decoder_malformed(decoder, "more streams wait for table entries than was allowed");
    }
    const size_t uncopied = held == NULL ? (size_t)(reader->wire.end - start) : 0;
    const sipcheck_result result = hold(decoder, stream_id, start, uncopied, &held);
    if (result == SIPCHECK_NEED_MORE) {
        held->required = reader->required;
        held->base = reader->base;
        held->prefix_size = (size_t)(reader->wire.at - start);
        *last = held;
    }
    return result;
}

static sipcheck_result take_piece(sipcheck_qpack_decoder *decoder, sipcheck_text piece, bool is_end,
                                  sipcheck_qpack_section *section) {
    held_section *held = (held_section *)sipcheck_id_map_find(&decoder->held, section->stream_id);
    if (section->stream_id > MAX_INTEGER || (held != NULL && held->required > 0)) {
        return SIPCHECK_INVALID_ARGUMENT;
    }
    if (piece.size > decoder->options.max_section_size - (held != NULL ? held->bytes.size : 0)) {
        return over_limit(decoder, "the encoded field section is over the size limit");
    }
    if (held != NULL || !is_end) {
        const sipcheck_result result =
            hold(decoder, section->stream_id, piece.data, piece.size, &held);
        if (result != SIPCHECK_NEED_MORE || !is_end) {
            return result;
        }
        piece = buffer_text(&held->bytes);
    }
    const uint8_t *start = (const uint8_t *)piece.data;
    section_reader reader = {decoder, {start, start + piece.size}, 0, 0};
    const sipcheck_result result = read_prefix(&reader);
    if (result != SIPCHECK_OK) {
        return result;
    }
    if (reader.required > decoder->table.inserted) {
        return block(&reader, start, section->stream_id, held);
    }
    if (held != NULL) {
        sipcheck_qpack_decoder_let_go(decoder, held);
    }
    return read_fields(reader, section);
}

static sipcheck_result conclude(sipcheck_qpack_decoder *decoder, uint64_t stream_id,
                                sipcheck_result result) {
    if (result == SIPCHECK_OVER_LIMIT &&
        sipcheck_qpack_decoder_cancel(decoder, stream_id) != SIPCHECK_OK) {
        return decoder->failure;
    }
    return result;
}

sipcheck_result sipcheck_qpack_decode(sipcheck_qpack_decoder *decoder, uint64_t stream_id,
                                      const void *data, size_t size, bool is_end,
                                      sipcheck_qpack_section *section) {
    *section = (sipcheck_qpack_section){.stream_id = stream_id};
    if (decoder->failure != SIPCHECK_OK) {
        return decoder->failure;
    }
    const sipcheck_text piece = {size > 0 ? data : "", size};
    return conclude(decoder, stream_id, take_piece(decoder, piece, is_end, section));
}

sipcheck_result sipcheck_qpack_decoder_resume(sipcheck_qpack_decoder *decoder,
                                              sipcheck_qpack_section *section) {
    *section = (sipcheck_qpack_section){0};
    if (decoder->failure != SIPCHECK_OK) {
        return decoder->failure;
    }
    held_section *held = decoder->blocked;
    while (held != NULL && held->required > decoder->table.inserted) {
        held = held->next_blocked;
    }
    if (held == NULL) {
        return SIPCHECK_END;
    }
    const wire_reader wire = {held->bytes.data + held->prefix_size,
                              held->bytes.data + held->bytes.size};
    const section_reader reader = {decoder, wire, held->required, held->base};
    section->stream_id = held->link.id;
    sipcheck_qpack_decoder_let_go(decoder, held);
    return conclude(decoder, section->stream_id, read_fields(reader, section));
}
