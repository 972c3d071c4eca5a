#include "qpack/wire.h"

#include "base/options.h"
#include "qpack/huffman.h"

/* How much is copied at a time to finish a partial instruction. */
enum {
    TOP_UP_SIZE = 256
};

uint8_t *sipcheck_qpack_write_string(uint8_t *out, unsigned leading, unsigned prefix_bits,
                                     sipcheck_text text, bool avoid_huffman) {
    uint8_t *const plain = write_integer(out, leading, prefix_bits, text.size);
    const size_t size = avoid_huffman ? text.size : sipcheck_huffman_encode(text, plain);
    if (size >= text.size) {
        return copy_text(plain, text);
    }
    uint8_t *const start = write_integer(out, leading | 1U << prefix_bits, prefix_bits, size);
    if (start != plain) {
        memmove(start, plain, size);
    }
    return start + size;
}

/* Leaves `reader` after the last whole instruction. */
static sipcheck_result run(wire_reader *reader, instruction_handler handler, void *codec) {
    while (reader->at < reader->end) {
        wire_reader attempt = *reader;
        const sipcheck_result result = handler(codec, &attempt);
        if (result != SIPCHECK_OK) {
            return result == SIPCHECK_NEED_MORE ? SIPCHECK_OK : result;
        }
        *reader = attempt;
    }
    return SIPCHECK_OK;
}

sipcheck_result sipcheck_qpack_read_instructions(byte_buffer *partial,
                                                 const sipcheck_allocator *allocator,
                                                 const uint8_t *data, size_t size,
                                                 instruction_handler handler, void *codec) {
    sipcheck_result result = SIPCHECK_OK;
    while (partial->size > 0 && size > 0 && result == SIPCHECK_OK) {
        const size_t piece = size < TOP_UP_SIZE ? size : TOP_UP_SIZE;
        if (!sipcheck_buffer_append(partial, allocator, data, piece)) {
            return SIPCHECK_NO_MEMORY;
        }
        data += piece;
        size -= piece;
        wire_reader reader = {partial->data, partial->data + partial->size};
        result = run(&reader, handler, codec);
        buffer_remove(partial, 0, (size_t)(reader.at - partial->data));
    }
    if (size == 0 || result != SIPCHECK_OK) {
        return result;
    }
    wire_reader reader = {data, data + size};
    result = run(&reader, handler, codec);
    if (result == SIPCHECK_OK &&
        !sipcheck_buffer_append(partial, allocator, reader.at, (size_t)(reader.end - reader.at))) {
        return SIPCHECK_NO_MEMORY;
    }
    return result;
}

bool sipcheck_qpack_resolve_options(const sipcheck_qpack_options *given,
                                    sipcheck_qpack_options *options) {
    *options = (sipcheck_qpack_options)SIPCHECK_QPACK_OPTIONS_INIT;
    if (!copy_options(options, sizeof *options, given)) {
        return false;
    }
    if (options->max_section_size == 0) {
        options->max_section_size = SIPCHECK_QPACK_DEFAULT_MAX_SECTION_SIZE;
    }
    if (options->max_sections == 0) {
        options->max_sections = SIPCHECK_QPACK_DEFAULT_MAX_SECTIONS;
    }
    return options->max_table_capacity <= SIPCHECK_QPACK_MAX_TABLE_CAPACITY &&
           options->max_section_size <= INT32_MAX && options->max_sections <= INT32_MAX &&
           (unsigned)options->static_table <= SIPCHECK_QPACK_STATIC_HTTP3;
}
