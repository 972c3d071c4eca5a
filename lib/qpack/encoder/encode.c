/* Writes field sections (RFC 9204 section 4.5): plans every field, updates the table, and only
 * then refers to it, so that no insertion pushes out what a later field needs. */
#include "qpack/encoder/encoder.h"

enum {
    PREFIX_ROOM = 2 * MAX_INTEGER_SIZE,
    FIELD_ROOM = 2 * MAX_INTEGER_SIZE
};

typedef struct section_writer {
    sipcheck_qpack_encoder *encoder;
    uint8_t *out;
    uint64_t base;
    uint64_t begin, end; /* The entries that it may refer to. */
    sent_section sent;
} section_writer;

static bool can_refer(const section_writer *writer, uint64_t index) {
    return index >= writer->begin && index < writer->end;
}

typedef struct reference_form {
    unsigned leading, prefix_bits;
} reference_form;

static inline void refer(section_writer *writer, uint64_t index, reference_form relative,
                         reference_form post_base) {
    if (index < writer->sent.oldest) {
        writer->sent.oldest = index;
    }
    if (index >= writer->sent.required) {
        writer->sent.required = index + 1;
    }
    writer->out = index < writer->base
                      ? write_integer(writer->out, relative.leading, relative.prefix_bits,
                                      writer->base - 1 - index)
                      : write_integer(writer->out, post_base.leading, post_base.prefix_bits,
                                      index - writer->base);
}

static void write_name(section_writer *writer, const field_plan *plan) {
    sipcheck_qpack_encoder *encoder = writer->encoder;
    const bool never = plan->is_never_indexed;
    const unsigned leading = NAME_REFERENCE | (never ? NAME_REFERENCE_NEVER_FLAG : 0);
    if (plan->static_name != NO_STATIC) {
        writer->out =
            write_integer(writer->out, leading | NAME_REFERENCE_STATIC_FLAG, 4, plan->static_name);
        return;
    }
    const uint64_t index = writer->end > 0 ? sipcheck_qpack_find_name(encoder, plan) : NO_ENTRY;
    if (can_refer(writer, index)) {
        entry_marks *marks = marks_of(encoder, index);
        if (table_field(&encoder->table, index).value.size == 0) {
            marks->seen.time = encoder->time;
        }
        refer(writer, index, (reference_form){leading, 4},
              (reference_form){POST_BASE_NAME_REFERENCE | (never ? POST_BASE_NEVER_FLAG : 0), 3});
        return;
    }
    writer->out = sipcheck_qpack_write_string(writer->out,
                                              LITERAL_NAME | (never ? LITERAL_NAME_NEVER_FLAG : 0),
                                              3, plan->field->name, encoder->options.avoid_huffman);
}

static inline void write_field(section_writer *writer, const field_plan *plan) {
    const sipcheck_qpack_encoder *encoder = writer->encoder;
    if (plan->static_field != NO_STATIC) {
        writer->out =
            write_integer(writer->out, INDEXED | INDEXED_STATIC_FLAG, 6, plan->static_field);
        return;
    }
    uint64_t index = plan->entry;
    if (index != NO_ENTRY && (!can_refer(writer, index) || marks_of(encoder, index)->is_renewed)) {
        index = sipcheck_qpack_find_field(encoder, plan, writer->end);
    }
    if (can_refer(writer, index)) {
        refer(writer, index, (reference_form){INDEXED, 6}, (reference_form){INDEXED_POST_BASE, 4});
        return;
    }
    write_name(writer, plan);
    writer->out = sipcheck_qpack_write_string(writer->out, 0, 7, plan->field->value,
                                              encoder->options.avoid_huffman);
}

/* Section 4.5.1. The prefix is known last, and is put before `fields`. Returns its start. */
static uint8_t *write_prefix(const section_writer *writer, uint8_t *fields) {
    const uint64_t required = writer->sent.required;
    uint8_t prefix[PREFIX_ROOM] = {0};
    uint8_t *end = prefix + 2;
    if (required > 0) {
        end = write_integer(prefix, 0, 8, required % writer->encoder->full_range + 1);
        end = writer->base >= required
                  ? write_integer(end, 0, 7, writer->base - required)
                  : write_integer(end, BASE_SIGN_FLAG, 7, required - writer->base - 1);
    }
    const size_t size = (size_t)(end - prefix);
    return memcpy(fields - size, prefix, size);
}

/* Takes all memory before anything is changed, but for the encoder stream's. */
static sipcheck_result reserve(sipcheck_qpack_encoder *encoder, const sipcheck_qpack_field *fields,
                               size_t count) {
    uint64_t room = PREFIX_ROOM + HUFFMAN_SLACK;
    for (size_t i = 0; i < count; i++) {
        room += (uint64_t)fields[i].name.size + fields[i].value.size + FIELD_ROOM;
    }
    if (room > INT32_MAX || count > INT32_MAX / sizeof(field_plan)) {
        encoder->error = "the fields are too large for one section";
        return SIPCHECK_OVER_LIMIT;
    }
    const sipcheck_allocator *allocator = &encoder->allocator;
    return buffer_reserve(&encoder->section, allocator, (size_t)room) &&
                   buffer_reserve(&encoder->plans, allocator, (count + 1) * sizeof(field_plan)) &&
                   buffer_reserve(&encoder->sent, allocator, sizeof(sent_section))
               ? SIPCHECK_OK
               : SIPCHECK_NO_MEMORY;
}

sipcheck_result sipcheck_qpack_encode(sipcheck_qpack_encoder *encoder, uint64_t stream_id,
                                      const sipcheck_qpack_field *fields, size_t count,
                                      sipcheck_text *encoded) {
    *encoded = (sipcheck_text){0};
    if (encoder->failure != SIPCHECK_OK) {
        return encoder->failure;
    }
    const sipcheck_result result =
        stream_id <= MAX_INTEGER ? reserve(encoder, fields, count) : SIPCHECK_INVALID_ARGUMENT;
    if (result != SIPCHECK_OK) {
        return result;
    }
    const dynamic_table *table = &encoder->table;
    /* Sections are counted in place of streams, which errs on the safe side. */
    const bool can_block = encoder->blocked < encoder->max_blocked;
    field_plan *plans = (void *)encoder->plans.data;
    encoder->time++;
    for (size_t i = 0; i < count; i++) {
        sipcheck_qpack_plan_field(encoder, &fields[i], can_block, &plans[i]);
    }

    uint8_t *const start = encoder->section.data + PREFIX_ROOM;
    section_writer writer = {encoder, start, table->inserted, 0, 0, {stream_id, NO_ENTRY, 0}};
    if (table->capacity > 0 &&
        encoder->sent.size / sizeof(sent_section) < encoder->options.max_sections) {
        if (!sipcheck_qpack_update_table(encoder, plans, count, can_block)) {
            return SIPCHECK_NO_MEMORY;
        }
        writer.begin = encoder->draining > table->dropped ? encoder->draining : table->dropped;
        writer.end = can_block ? table->inserted : encoder->known_received;
        /* A post-base index has only four bits in its first byte. */
        if (table->inserted - writer.base > 15) {
            writer.base = writer.end;
        }
    }
    for (size_t i = 0; i < count; i++) {
        write_field(&writer, &plans[i]);
    }

    if (writer.sent.required > 0) {
        sipcheck_qpack_encoder_track(encoder, writer.sent);
    }
    const uint8_t *prefix = write_prefix(&writer, start);
    *encoded = (sipcheck_text){(const char *)prefix, (size_t)(writer.out - prefix)};
    return SIPCHECK_OK;
}
