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

byte_source *encoding_undo(byte_source *source) {
    const sipcheck_text start = view_first(source_peek(source, SAMPLE_SIZE), SAMPLE_SIZE);
    for (size_t i = 0; i < COUNT_OF(encodings); i++) {
        const struct encoding *encoding = &encodings[i];
        if (has_mark(start, encoding)) {
            source_consume(source, encoding->mark_size);
        } else if (!is_ascii_in(start, encoding)) {
            continue;
        }
        return encoding->name != NULL ? source_decoding(source, encoding->name, encoding->unit_size)
                                      : source;
    }
    return source;
}

void encoding_close(byte_source *decoded, const byte_source *source) {
    if (decoded != source) {
        source_close(decoded);
    }
}
