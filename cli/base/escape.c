#include "base/escape.h"

#include "base/view.h"

#include <locale.h>
#include <wchar.h>

#define BROKEN UINT32_MAX
#define HEX_ESCAPE_WIDTH 4

typedef struct character {
    uint32_t code; /* BROKEN for a byte that starts no valid sequence. */
    size_t size;
} character;

static const struct {
    uint32_t first, last;
} unsafe_ranges[] = {
    {0x00, 0x1f},     {0x7f, 0x9f},                       /* Controls. */
    {0xad, 0xad},     {0x61c, 0x61c},   {0x200b, 0x200f}, /* Invisible, or they reorder text. */
    {0x2028, 0x202e}, {0x2060, 0x2069}, {0xfeff, 0xfeff},
    {0xfffe, 0xffff}, /* Not allowed in XML. */
    {BROKEN, BROKEN},
};

static const char *const replacements[][128] = {
    [ESCAPE_TERMINAL] = {['\t'] = " "},
    [ESCAPE_MARKUP] = {['\t'] = "\t",
                       ['&'] = "&amp;",
                       ['<'] = "&lt;",
                       ['>'] = "&gt;",
                       ['"'] = "&quot;",
                       ['\''] = "&#39;"},
    [ESCAPE_JSON] =
        {['\t'] = "\\t", ['\n'] = "\\n", ['\r'] = "\\r", ['"'] = "\\\"", ['\\'] = "\\\\"},
};

static bool is_continuation(char byte) {
    return (byte & 0xc0) == 0x80;
}

/* RFC 3629 section 3 */
static character first_character(sipcheck_text text) {
    static const uint32_t lowest_of_size[] = {0, 0, 0x80, 0x800, 0x10000};
    const character broken = {BROKEN, 1};
    const uint8_t lead = (uint8_t)text.data[0];
    if (lead < 0x80) {
        return (character){lead, 1};
    }
    const size_t size = lead >= 0xf0 ? 4 : lead >= 0xe0 ? 3 : 2;
    if (lead < 0xc0 || lead > 0xf4 || text.size < size) {
        return broken;
    }
    uint32_t code = lead & (0x7fU >> size);
    for (size_t i = 1; i < size; i++) {
        if (!is_continuation(text.data[i])) {
            return broken;
        }
        code = code << 6 | ((uint8_t)text.data[i] & 0x3fU);
    }
    if (code < lowest_of_size[size] || code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff)) {
        return broken;
    }
    return (character){code, size};
}

static bool is_unsafe(uint32_t code) {
    if (code >= ' ' && code <= '~') {
        return false;
    }
    for (size_t i = 0; i < COUNT_OF(unsafe_ranges); i++) {
        if (code >= unsafe_ranges[i].first && code <= unsafe_ranges[i].last) {
            return true;
        }
    }
    return false;
}

static void put_character(FILE *out, const char *bytes, character found, escaping style) {
    if (found.code < 0x80 && replacements[style][found.code] != NULL) {
        fputs_unlocked(replacements[style][found.code], out);
    } else if (!is_unsafe(found.code)) {
        fwrite_unlocked(bytes, 1, found.size, out);
    } else if (style == ESCAPE_JSON) {
        fprintf(out, "\\u%04x", found.code == BROKEN ? 0xfffd : found.code);
    } else {
        for (size_t i = 0; i < found.size; i++) {
            fprintf(out, "\\x%02X", (uint8_t)bytes[i]);
        }
    }
}

#define IS_PLAIN(c)                                                                                \
    ((c) >= ' ' && (c) <= '~' && (c) != '&' && (c) != '<' && (c) != '>' && (c) != '"' &&           \
     (c) != '\'' && (c) != '\\')

/* No style changes it. */
static bool is_plain_byte(char byte) {
    static const bool plain[UINT8_MAX + 1] = {FOR_ASCII(IS_PLAIN)};
    return plain[(uint8_t)byte];
}

void put_text(FILE *out, sipcheck_text text, escaping style) {
    while (text.size > 0) {
        const size_t plain = view_span(text, is_plain_byte);
        fwrite_unlocked(text.data, 1, plain, out);
        text = view_from(text, plain);
        if (text.size > 0) {
            const character found = first_character(text);
            put_character(out, text.data, found, style);
            text = view_from(text, found.size);
        }
    }
}

static size_t wide_character_width(uint32_t code) {
    static bool has_locale;
    if (!has_locale) {
        setlocale(LC_CTYPE, "C.UTF-8");
        has_locale = true;
    }
    const int width = wcwidth((wchar_t)code);
    return width >= 0 ? (size_t)width : 1;
}

size_t text_width(sipcheck_text text) {
    size_t width = view_span(text, is_plain_byte);
    text = view_from(text, width);
    while (text.size > 0) {
        const character found = first_character(text);
        if (found.code != '\t' && is_unsafe(found.code)) {
            width += HEX_ESCAPE_WIDTH * found.size;
        } else {
            width += found.code < 0x80 ? 1 : wide_character_width(found.code);
        }
        text = view_from(text, found.size);
    }
    return width;
}

size_t character_start(sipcheck_text text, size_t offset) {
    for (size_t back = 1; back <= 3 && back <= offset && offset < text.size; back++) {
        if (first_character(view_from(text, offset - back)).size > back) {
            return offset - back;
        }
    }
    return offset;
}
