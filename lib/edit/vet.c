#include "edit/vet.h"

#include "edit/changes.h"
#include "index/parse.h"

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
    return sipcheck_is_one_line(text) && sipcheck_vet_values(id, text, value) == 1 &&
           value->text.size == text.size && !value->is_deviant;
}

bool sipcheck_vet_uri(sipcheck_text text, sipcheck_uri *uri) {
    return sipcheck_is_one_line(text) && sipcheck_uri_parse(text, uri) == SIPCHECK_OK;
}
