/* Input: a byte of options, then steps: a byte for the kind and the stream, and counted bytes. */
#include "fuzz/target.h"

#include <sipcheck/qpack.h>

enum {
    FIELD_OVERHEAD = 32
};

typedef struct decoding {
    record *to;
    sipcheck_qpack_decoder *decoder;
    size_t max_section_size;
} decoding;

static bool is_final(sipcheck_result result) {
    return result == SIPCHECK_MALFORMED || result == SIPCHECK_NO_MEMORY;
}

static void observe_section(const decoding *d, sipcheck_result result,
                            const sipcheck_qpack_section *section) {
    record_number(d->to, "the result of decoding", result);
    size_t size = 0;
    for (size_t i = 0; result == SIPCHECK_OK && i < section->count; i++) {
        const sipcheck_qpack_field *field = &section->fields[i];
        record_number(d->to, "the stream", section->stream_id);
        record_bytes(d->to, "a name", field->name);
        record_bytes(d->to, "a value", field->value);
        record_number(d->to, "the indexing", field->indexing);
        size += field->name.size + field->value.size + FIELD_OVERHEAD;
    }
    REQUIRE(size <= d->max_section_size, "a section expands to %zu bytes, past the limit", size);
}

static sipcheck_result decode(const decoding *d, uint64_t stream, sipcheck_text rest, split how,
                              uint64_t *random) {
    sipcheck_result result = SIPCHECK_NEED_MORE;
    do {
        const sipcheck_text piece = take_piece(&rest, how, random);
        char *copy = exact_copy(piece);
        sipcheck_qpack_section section;
        result =
            sipcheck_qpack_decode(d->decoder, stream, copy, piece.size, rest.size == 0, &section);
        if (result != SIPCHECK_NEED_MORE || rest.size == 0) {
            observe_section(d, result, &section);
        }
        free(copy);
    } while (result == SIPCHECK_NEED_MORE && rest.size > 0);
    return result;
}

static sipcheck_result receive(const decoding *d, sipcheck_text rest, split how, uint64_t *random) {
    sipcheck_result result = SIPCHECK_OK;
    while (result == SIPCHECK_OK && rest.size > 0) {
        const sipcheck_text piece = take_piece(&rest, how, random);
        char *copy = exact_copy(piece);
        result = sipcheck_qpack_decoder_receive(d->decoder, copy, piece.size);
        free(copy);
    }
    record_number(d->to, "the result of receiving", result);
    while (!is_final(result) && result != SIPCHECK_END) {
        sipcheck_qpack_section section;
        result = sipcheck_qpack_decoder_resume(d->decoder, &section);
        observe_section(d, result, &section);
    }
    return result;
}

static void observe(record *to, sipcheck_text input, split how, memory_meter *meter,
                    uint64_t *random) {
    static const size_t capacities[] = {4096, 220, 64, 0};
    const uint8_t flags = take_byte(&input);
    const sipcheck_allocator allocator = metered_allocator(meter);
    sipcheck_qpack_options options = SIPCHECK_QPACK_OPTIONS_INIT;
    options.allocator = &allocator;
    options.max_table_capacity = capacities[flags % 4];
    options.max_blocked_streams = 3 - flags / 4 % 4;
    options.max_section_size = flags & 16 ? 100 : 4096;
    options.static_table = flags & 32 ? SIPCHECK_QPACK_STATIC_HTTP3 : SIPCHECK_QPACK_STATIC_SIP3;
    decoding d = {to, NULL, options.max_section_size};
    sipcheck_result result = sipcheck_qpack_decoder_new(&d.decoder, &options);
    while (!is_final(result) && input.size > 0) {
        const uint8_t step = take_byte(&input);
        const uint64_t stream = step / 4 % 8;
        if (step % 4 == 0) {
            result = receive(&d, take_counted(&input), how, random);
        } else if (step % 4 == 3) {
            result = sipcheck_qpack_decoder_cancel(d.decoder, stream);
        } else {
            result = decode(&d, stream, take_counted(&input), how, random);
        }
        record_bytes(to, "the decoder stream", sipcheck_qpack_decoder_take_output(d.decoder));
    }
    REQUIRE(result != SIPCHECK_MALFORMED || sipcheck_qpack_decoder_error(d.decoder)[0] != '\0',
            "a fault has no cause");
    REQUIRE(result != SIPCHECK_NO_MEMORY || has_failed(meter), "memory is short for no reason");
    sipcheck_qpack_decoder_free(d.decoder);
}

void fuzz_target(sipcheck_text input) {
    require_splits_agree(observe, input);
}
