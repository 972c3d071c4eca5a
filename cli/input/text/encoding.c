#include "input/text/encoding.h"

#include "base/view.h"

#define SAMPLE_SIZE 16

static const struct encoding {
    const char *name; /* As iconv knows it; NULL needs no decoding. */
    const char *mark;
    size_t mark_size, unit_size;
    size_t low_byte; /* Where in a unit an ASCII character stands. */
} encodings[] = {
    {"UTF-32LE", "\xff\xfe\0\0", 4, 4, 0}, {"UTF-32BE", "\0\0\xfe\xff", 4, 4, 3},
    {"UTF-16LE", "\xff\xfe", 2, 2, 0},     {"UTF-16BE", "\xfe\xff", 2, 2, 1},
    {NULL, "\xef\xbb\xbf", 3, 1, 0},
};

static bool has_mark(sipcheck_text start, const struct encoding *encoding) {
    return start.size >= encoding->mark_size &&
           memcmp(start.data, encoding->mark, encoding->mark_size) == 0;
}

static bool is_ascii_in(sipcheck_text start, const struct encoding *encoding) {
    for (size_t i = 0; i < start.size; i++) {
        const char byte = start.data[i];
        const bool is_text = (byte >= ' ' && byte <= '~') || is_one_of(byte, "\t\r\n\033");
        if (i % encoding->unit_size == encoding->low_byte ? !is_text : byte != '\0') {
            return false;
        }
    }
    return start.size == SAMPLE_SIZE;
}

static const struct encoding *encoding_of(sipcheck_text bytes) {
    const sipcheck_text start = view_first(bytes, SAMPLE_SIZE);
    for (size_t i = 0; i < COUNT_OF(encodings); i++) {
        if (has_mark(start, &encodings[i]) || is_ascii_in(start, &encodings[i])) {
            return &encodings[i];
        }
    }
    return NULL;
}

byte_source *encoding_undo(byte_source *source) {
    const sipcheck_text start = source_peek(source, SAMPLE_SIZE);
    const struct encoding *encoding = encoding_of(start);
    if (encoding == NULL) {
        return source;
    }
    source_consume(source, has_mark(start, encoding) ? encoding->mark_size : 0);
    return encoding->name != NULL ? source_decoding(source, encoding->name, encoding->unit_size)
                                  : source;
}

sipcheck_text encoding_preview(sipcheck_text bytes, char *out, size_t size) {
    const struct encoding *encoding = encoding_of(bytes);
    if (encoding == NULL) {
        return view_first(bytes, size);
    }
    bytes = view_from(bytes, has_mark(bytes, encoding) ? encoding->mark_size : 0);
    size = smaller(size, bytes.size / encoding->unit_size);
    for (size_t i = 0; i < size; i++) {
        out[i] = bytes.data[i * encoding->unit_size + encoding->low_byte];
    }
    return (sipcheck_text){out, size};
}

void encoding_close(byte_source *decoded, const byte_source *source) {
    if (decoded != source) {
        source_close(decoded);
    }
}
