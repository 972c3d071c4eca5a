#include "qpack/encoder/encoder.h"

#include "base/memory.h"

enum {
    MIN_HISTORY = 512,
    HISTORY_PER_ENTRY = 8
};

sipcheck_result sipcheck_qpack_encoder_new(sipcheck_qpack_encoder **encoder,
                                           const sipcheck_qpack_options *options) {
    *encoder = NULL;
    sipcheck_qpack_options resolved;
    if (!sipcheck_qpack_resolve_options(options, &resolved)) {
        return SIPCHECK_INVALID_ARGUMENT;
    }
    const sipcheck_allocator allocator = sipcheck_allocator_or_default(resolved.allocator);
    sipcheck_qpack_encoder *made = sipcheck_allocate_zeroed(&allocator, sizeof *made);
    if (made == NULL) {
        return SIPCHECK_NO_MEMORY;
    }
    made->allocator = allocator;
    made->options = resolved;
    made->statics = sipcheck_qpack_static_entries(resolved.static_table);
    made->error = "";
    sipcheck_qpack_index_static_table(made);
    *encoder = made;
    return SIPCHECK_OK;
}

void sipcheck_qpack_encoder_free(sipcheck_qpack_encoder *encoder) {
    if (encoder == NULL) {
        return;
    }
    const sipcheck_allocator allocator = encoder->allocator;
    sipcheck_qpack_table_free(&encoder->table, &allocator);
    sipcheck_release(&allocator, encoder->buckets);
    buffer_free(&encoder->sent, &allocator);
    buffer_free(&encoder->plans, &allocator);
    buffer_free(&encoder->section, &allocator);
    buffer_free(&encoder->output, &allocator);
    buffer_free(&encoder->partial, &allocator);
    sipcheck_release(&allocator, encoder);
}

const char *sipcheck_qpack_encoder_error(const sipcheck_qpack_encoder *encoder) {
    return encoder->error;
}

sipcheck_text sipcheck_qpack_encoder_take_output(sipcheck_qpack_encoder *encoder) {
    return buffer_take(&encoder->output);
}

/* One block for the four arrays that stand beside the table. */
static bool allocate_notes(sipcheck_qpack_encoder *encoder) {
    const size_t slots = encoder->table.mask + 1;
    const size_t names = MAX_STATIC_ENTRIES + OTHER_NAME_SLOTS;
    const size_t history =
        slots * HISTORY_PER_ENTRY > MIN_HISTORY ? slots * HISTORY_PER_ENTRY : MIN_HISTORY;
    encoder->buckets = sipcheck_allocate_zeroed(
        &encoder->allocator, slots * (2 * sizeof(uint64_t) + sizeof(entry_marks)) +
                                 names * sizeof(name_record) + history * sizeof(sighting));
    if (encoder->buckets == NULL) {
        return false;
    }
    encoder->marks = (void *)(encoder->buckets + 2 * slots);
    encoder->names = (void *)(encoder->marks + slots);
    encoder->history = (void *)(encoder->names + names);
    encoder->history_mask = history - 1;
    return true;
}

sipcheck_result sipcheck_qpack_encoder_set_peer(sipcheck_qpack_encoder *encoder,
                                                uint64_t max_table_capacity,
                                                uint64_t max_blocked_streams) {
    if (encoder->failure != SIPCHECK_OK) {
        return encoder->failure;
    }
    if (encoder->table.capacity > 0) {
        return SIPCHECK_INVALID_ARGUMENT;
    }
    const size_t own = encoder->options.max_table_capacity;
    const size_t capacity = max_table_capacity < own ? (size_t)max_table_capacity : own;
    if (capacity < ENTRY_OVERHEAD) {
        return SIPCHECK_OK;
    }
    if (!sipcheck_qpack_table_allocate(&encoder->table, &encoder->allocator, capacity) ||
        !allocate_notes(encoder)) {
        sipcheck_qpack_table_free(&encoder->table, &encoder->allocator);
        return SIPCHECK_NO_MEMORY;
    }
    sipcheck_qpack_table_set_capacity(&encoder->table, capacity);
    encoder->full_range = 2 * (max_table_capacity / ENTRY_OVERHEAD);
    encoder->max_blocked = max_blocked_streams;
    return SIPCHECK_OK;
}

void sipcheck_qpack_encoder_track(sipcheck_qpack_encoder *encoder, sent_section section) {
    memcpy(encoder->sent.data + encoder->sent.size, &section, sizeof section);
    encoder->sent.size += sizeof section;
    marks_of(encoder, section.oldest)->pins++;
    if (section.required > encoder->known_received) {
        marks_of(encoder, section.required - 1)->blockers++;
        encoder->blocked++;
    }
}

static const sent_section *sent_at(const sipcheck_qpack_encoder *encoder, size_t offset) {
    return (const void *)(encoder->sent.data + offset);
}

static void untrack(sipcheck_qpack_encoder *encoder, size_t offset) {
    const sent_section *section = sent_at(encoder, offset);
    marks_of(encoder, section->oldest)->pins--;
    if (section->required > encoder->known_received) {
        marks_of(encoder, section->required - 1)->blockers--;
        encoder->blocked--;
    }
    buffer_remove(&encoder->sent, offset, sizeof *section);
}

static void note_received(sipcheck_qpack_encoder *encoder, uint64_t count) {
    for (; encoder->known_received < count; encoder->known_received++) {
        encoder->blocked -= marks_of(encoder, encoder->known_received)->blockers;
    }
}

static sipcheck_result malformed(sipcheck_qpack_encoder *encoder, const char *error) {
    encoder->error = error;
    return SIPCHECK_MALFORMED;
}

static sipcheck_result acknowledge(sipcheck_qpack_encoder *encoder, uint64_t stream_id) {
    for (size_t offset = 0; offset < encoder->sent.size; offset += sizeof(sent_section)) {
        if (sent_at(encoder, offset)->stream_id == stream_id) {
            note_received(encoder, sent_at(encoder, offset)->required);
            untrack(encoder, offset);
            return SIPCHECK_OK;
        }
    }
    return malformed(encoder, "a stream is acknowledged that has no section outstanding");
}

static void cancel(sipcheck_qpack_encoder *encoder, uint64_t stream_id) {
    for (size_t offset = encoder->sent.size; offset > 0;) {
        offset -= sizeof(sent_section);
        if (sent_at(encoder, offset)->stream_id == stream_id) {
            untrack(encoder, offset);
        }
    }
}

static sipcheck_result read_instruction(void *codec, wire_reader *reader) {
    sipcheck_qpack_encoder *encoder = codec;
    const uint8_t first = *reader->at;
    uint64_t value;
    const sipcheck_result result =
        read_integer(reader, first >= SECTION_ACKNOWLEDGMENT ? 7 : 6, &value);
    if (result != SIPCHECK_OK) {
        return result == SIPCHECK_NEED_MORE
                   ? result
                   : malformed(encoder, "an instruction has an integer beyond 62 bits");
    }
    if (first >= SECTION_ACKNOWLEDGMENT) {
        return acknowledge(encoder, value);
    }
    if (first >= STREAM_CANCELLATION) {
        cancel(encoder, value);
    } else if (value == 0 || value > encoder->table.inserted - encoder->known_received) {
        return malformed(encoder, "an Insert Count Increment is 0 or beyond what was sent");
    } else {
        note_received(encoder, encoder->known_received + value);
    }
    return SIPCHECK_OK;
}

sipcheck_result sipcheck_qpack_encoder_receive(sipcheck_qpack_encoder *encoder, const void *data,
                                               size_t size) {
    if (encoder->failure == SIPCHECK_OK) {
        encoder->failure = sipcheck_qpack_read_instructions(&encoder->partial, &encoder->allocator,
                                                            data, size, read_instruction, encoder);
    }
    return encoder->failure;
}
