#include "qpack/decoder/decoder.h"

#include "base/memory.h"

sipcheck_result sipcheck_qpack_decoder_new(sipcheck_qpack_decoder **decoder,
                                           const sipcheck_qpack_options *options) {
    *decoder = NULL;
    sipcheck_qpack_decoder made = {.error = ""};
    if (!sipcheck_qpack_resolve_options(options, &made.options)) {
        return SIPCHECK_INVALID_ARGUMENT;
    }
    made.allocator = sipcheck_allocator_or_default(made.options.allocator);
    made.statics = sipcheck_qpack_static_entries(made.options.static_table);
    if (buffer_reserve(&made.output, &made.allocator, MAX_INTEGER_SIZE)) {
        *decoder = sipcheck_allocate_zeroed(&made.allocator, sizeof made);
    }
    if (*decoder == NULL) {
        buffer_free(&made.output, &made.allocator);
        return SIPCHECK_NO_MEMORY;
    }
    **decoder = made;
    return SIPCHECK_OK;
}

void sipcheck_qpack_decoder_free(sipcheck_qpack_decoder *decoder) {
    if (decoder == NULL) {
        return;
    }
    const sipcheck_allocator allocator = decoder->allocator;
    for (id_link *link = sipcheck_id_map_dissolve(&decoder->held, &allocator), *next; link != NULL;
         link = next) {
        next = link->next;
        buffer_free(&((held_section *)link)->bytes, &allocator);
        sipcheck_release(&allocator, link);
    }
    sipcheck_qpack_table_free(&decoder->table, &allocator);
    buffer_free(&decoder->partial, &allocator);
    buffer_free(&decoder->output, &allocator);
    buffer_free(&decoder->fields, &allocator);
    buffer_free(&decoder->strings, &allocator);
    buffer_free(&decoder->finished, &allocator);
    sipcheck_release(&allocator, decoder);
}

const char *sipcheck_qpack_decoder_error(const sipcheck_qpack_decoder *decoder) {
    return decoder->error;
}

static void put_instruction(byte_buffer *output, unsigned leading, unsigned prefix_bits,
                            uint64_t value) {
    const uint8_t *end = write_integer(output->data + output->size, leading, prefix_bits, value);
    output->size = (size_t)(end - output->data);
}

sipcheck_result sipcheck_qpack_decoder_emit(sipcheck_qpack_decoder *decoder, unsigned leading,
                                            unsigned prefix_bits, uint64_t value) {
    if (!buffer_reserve(&decoder->output, &decoder->allocator, 2 * MAX_INTEGER_SIZE)) {
        return decoder_no_memory(decoder);
    }
    put_instruction(&decoder->output, leading, prefix_bits, value);
    return SIPCHECK_OK;
}

sipcheck_text sipcheck_qpack_decoder_take_output(sipcheck_qpack_decoder *decoder) {
    const uint64_t increment = decoder->table.inserted - decoder->reported;
    if (increment > 0) {
        put_instruction(&decoder->output, INSERT_COUNT_INCREMENT, 6, increment);
        decoder->reported += increment;
    }
    return buffer_take(&decoder->output);
}

void sipcheck_qpack_decoder_let_go(sipcheck_qpack_decoder *decoder, held_section *held) {
    for (held_section **place = &decoder->blocked; *place; place = &(*place)->next_blocked) {
        if (*place == held) {
            *place = held->next_blocked;
            break;
        }
    }
    sipcheck_id_map_remove(&decoder->held, &held->link);
    buffer_free(&decoder->finished, &decoder->allocator);
    decoder->finished = held->bytes;
    sipcheck_release(&decoder->allocator, held);
}

sipcheck_result sipcheck_qpack_decoder_cancel(sipcheck_qpack_decoder *decoder, uint64_t stream_id) {
    if (decoder->failure != SIPCHECK_OK) {
        return decoder->failure;
    }
    if (stream_id > MAX_INTEGER) {
        return SIPCHECK_INVALID_ARGUMENT;
    }
    held_section *held = (held_section *)sipcheck_id_map_find(&decoder->held, stream_id);
    if (held != NULL) {
        sipcheck_qpack_decoder_let_go(decoder, held);
    }
    /* Without a table there are no references to release (section 2.2.2.2). */
    return decoder->options.max_table_capacity == 0
               ? SIPCHECK_OK
               : sipcheck_qpack_decoder_emit(decoder, STREAM_CANCELLATION, 6, stream_id);
}

static sipcheck_result set_capacity(sipcheck_qpack_decoder *decoder, uint64_t capacity) {
    const size_t most = decoder->options.max_table_capacity;
    if (capacity > most) {
        return decoder_malformed(decoder, "the table's capacity is set above what was advertised");
    }
    if (capacity > 0 && decoder->table.entries == NULL &&
        !sipcheck_qpack_table_allocate(&decoder->table, &decoder->allocator, most)) {
        return SIPCHECK_NO_MEMORY;
    }
    sipcheck_qpack_table_set_capacity(&decoder->table, (size_t)capacity);
    return SIPCHECK_OK;
}

/* Insert with Name Reference, Insert with Literal Name, or Duplicate. */
typedef struct insertion {
    bool has_name, has_value; /* As literals. What is missing comes from the entry at `index`. */
    bool is_static;
    uint64_t index;
    wire_string name, value;
} insertion;

static sipcheck_result too_large(sipcheck_qpack_decoder *decoder) {
    return decoder_malformed(decoder, "a new entry is larger than the table's capacity");
}

static sipcheck_result insert(sipcheck_qpack_decoder *decoder, const insertion *what) {
    dynamic_table *table = &decoder->table;
    const bool is_dynamic = !what->has_name && !what->is_static;
    const uint64_t absolute = table->inserted - 1 - what->index;
    sipcheck_qpack_field field = {0};
    if (is_dynamic) {
        if (!table_has(table, absolute)) {
            return decoder_malformed(decoder, "an insertion refers to an entry that is not there");
        }
        field = table_field(table, absolute);
    } else if (what->is_static) {
        if (what->index >= decoder->statics.count) {
            return decoder_malformed(decoder, "an insertion refers beyond the static table");
        }
        field = decoder->statics.entries[what->index];
    }
    decoder->strings.size = 0;
    if (!buffer_reserve(&decoder->strings, &decoder->allocator,
                        huffman_decoding_room(what->name.size + what->value.size))) {
        return SIPCHECK_NO_MEMORY;
    }
    if ((what->has_name && decoder_expand(decoder, what->name, &field.name) != SIPCHECK_OK) ||
        (what->has_value && decoder_expand(decoder, what->value, &field.value) != SIPCHECK_OK)) {
        return SIPCHECK_MALFORMED;
    }
    if (field_size(&field) > table->capacity) {
        return too_large(decoder);
    }
    sipcheck_qpack_table_make_way(table, field_size(&field));
    if (is_dynamic) {
        const sipcheck_qpack_field moved = table_field(table, absolute);
        field.name = moved.name;
        field.value = what->has_value ? field.value : moved.value;
    }
    sipcheck_qpack_table_insert(table, &field);
    return SIPCHECK_OK;
}

static sipcheck_result read_instruction(void *codec, wire_reader *reader) {
    sipcheck_qpack_decoder *decoder = codec;
    /* No code has four bytes, so a longer string cannot fit, and need not be waited for. */
    const uint64_t longest = 4 * (uint64_t)decoder->table.capacity;
    const uint8_t first = *reader->at;
    insertion what = {.has_value = first >= INSERT_WITH_LITERAL_NAME};
    sipcheck_result result;
    if (first >= INSERT_WITH_NAME_REFERENCE || !what.has_value) {
        what.is_static = (first & INSERT_STATIC_FLAG) != 0;
        result = read_integer(reader, what.has_value ? 6 : 5, &what.index);
        if (result == SIPCHECK_OVER_LIMIT) {
            return decoder_malformed(decoder, "an instruction has an integer beyond 62 bits");
        }
    } else {
        what.has_name = true;
        result = read_string(reader, 5, longest, &what.name);
    }
    if (result == SIPCHECK_OK && what.has_value) {
        result = read_string(reader, 7, longest, &what.value);
    }
    if (result != SIPCHECK_OK) {
        return result == SIPCHECK_OVER_LIMIT ? too_large(decoder) : result;
    }
    return !what.has_value && first >= SET_CAPACITY ? set_capacity(decoder, what.index)
                                                    : insert(decoder, &what);
}

sipcheck_result sipcheck_qpack_decoder_receive(sipcheck_qpack_decoder *decoder, const void *data,
                                               size_t size) {
    if (decoder->failure == SIPCHECK_OK) {
        decoder->failure = sipcheck_qpack_read_instructions(&decoder->partial, &decoder->allocator,
                                                            data, size, read_instruction, decoder);
    }
    return decoder->failure;
}
