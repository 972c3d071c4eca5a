#include "finding/sentence.h"

enum {
    MAX_CAPTURED = 48
};

static bool is_printable(char byte) {
    return byte >= ' ' && byte <= '~';
}

static void put(sipcheck_sentence *sentence, char byte) {
    if (sentence->size + 1 < sizeof sentence->bytes) {
        sentence->bytes[sentence->size++] = byte;
    }
}

void sipcheck_sentence_add_hex(sipcheck_sentence *sentence, char byte) {
    static const char digits[] = "0123456789ABCDEF";
    put(sentence, digits[(uint8_t)byte >> 4]);
    put(sentence, digits[(uint8_t)byte & 0xF]);
}

void sipcheck_sentence_add_byte(sipcheck_sentence *sentence, char byte) {
    if (is_printable(byte)) {
        put(sentence, byte);
        return;
    }
    put(sentence, '\\');
    put(sentence, 'x');
    sipcheck_sentence_add_hex(sentence, byte);
}

const char *sipcheck_sentence_add_until(sipcheck_sentence *sentence, const char *string,
                                        char mark) {
    for (;;) {
        /* In a local, since each byte that is stored might change the member. */
        size_t size = sentence->size;
        for (; is_printable(*string) && *string != mark && size + 1 < sizeof sentence->bytes;
             string++) {
            sentence->bytes[size++] = *string;
        }
        sentence->size = size;
        if (*string == '\0' || *string == mark) {
            return string;
        }
        sipcheck_sentence_add_byte(sentence, *string++);
    }
}

void sipcheck_sentence_add(sipcheck_sentence *sentence, const char *string) {
    sipcheck_sentence_add_until(sentence, string, '\0');
}

void sipcheck_sentence_add_number(sipcheck_sentence *sentence, uint64_t number) {
    char digits[20];
    size_t count = 0;
    do {
        digits[count++] = (char)('0' + number % 10);
        number /= 10;
    } while (number > 0);
    while (count > 0) {
        put(sentence, digits[--count]);
    }
}

void sipcheck_sentence_add_captured(sipcheck_sentence *sentence, sipcheck_text text) {
    for (size_t i = 0; i < text.size && i < MAX_CAPTURED; i++) {
        sipcheck_sentence_add_byte(sentence, text.data[i]);
    }
    if (text.size > MAX_CAPTURED) {
        sipcheck_sentence_add(sentence, "...");
    }
}
