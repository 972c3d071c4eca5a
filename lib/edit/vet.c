#include "edit/vet.h"

#include "edit/changes.h"
#include "index/parse.h"

#include <string.h>

/* Eight bytes at once: a byte outside 0x20 to 0x7E sets a top bit in one of the sums. */
static bool is_printable(const char *bytes) {
    const uint64_t each = UINT64_C(0x0101010101010101);
    uint64_t word;
    memcpy(&word, bytes, sizeof word);
    return (((word - each * 0x20) | (word + each)) & each * 0x80) == 0;
}

bool sipcheck_vet_text(sipcheck_text text) {
    size_t i = 0;
    while (text.size - i >= sizeof(uint64_t) && is_printable(text.data + i)) {
        i += sizeof(uint64_t);
    }
    for (; i < text.size; i++) {
        const unsigned char byte = (unsigned char)text.data[i];
        if ((byte < ' ' && byte != '\t') || byte == 0x7F) {
            return false;
        }
    }
    return true;
}

bool sipcheck_vet_token(sipcheck_text text) {
    sipcheck_value value;
    /* Require is a list of plain tokens. */
    return sipcheck_vet_value(SIPCHECK_HEADER_REQUIRE, text, &value);
}

bool sipcheck_vet_line(const sipcheck_message *message, size_t index) {
    return index < message->header_count &&
           line_id(message, index) != SIPCHECK_HEADER_CONTENT_LENGTH;
}

bool sipcheck_vet_place(const sipcheck_message *message, const sipcheck_value *value) {
    if (!sipcheck_vet_line(message, value->header_index) || value->text.data == NULL) {
        return false;
    }
    const sipcheck_slot *const slot = &message->internal.slots[value->header_index];
    const uintptr_t begin = (uintptr_t)value->text.data - (uintptr_t)message->internal.input;
    return begin >= slot->internal.value && begin <= slot->internal.value_end &&
           value->text.size <= slot->internal.value_end - begin;
}

size_t sipcheck_vet_values(sipcheck_header_id id, sipcheck_text text, sipcheck_value *first) {
    if (text.size == 0 || text.size > INT32_MAX) {
        return 0;
    }
    sipcheck_slot slot;
    sipcheck_message line;
    index_lone_value(&line, &slot, id, text);
    sipcheck_cursor cursor = sipcheck_line_values(&line, 0);
    sipcheck_value other;
    sipcheck_result result;
    size_t count = 0;
    while ((result = sipcheck_next_value(&cursor, count == 0 ? first : &other)) == SIPCHECK_OK) {
        count++;
    }
    return result == SIPCHECK_END ? count : 0;
}

bool sipcheck_vet_value(sipcheck_header_id id, sipcheck_text text, sipcheck_value *value) {
    return sipcheck_vet_text(text) && sipcheck_vet_values(id, text, value) == 1 &&
           value->text.size == text.size && !value->is_deviant;
}

bool sipcheck_vet_uri(sipcheck_text text, sipcheck_uri *uri) {
    return sipcheck_vet_text(text) && sipcheck_uri_parse(text, uri) == SIPCHECK_OK;
}
