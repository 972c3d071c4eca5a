#include "fields/lone.h"

#include "base/ascii.h"
#include "index/parse.h"

size_t sipcheck_count_values(sipcheck_header_id id, sipcheck_text text, sipcheck_value *first) {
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

bool sipcheck_is_one_value(sipcheck_header_id id, sipcheck_text text, sipcheck_value *value) {
    return sipcheck_count_values(id, text, value) == 1 && value->text.size == text.size;
}

sipcheck_result sipcheck_next_value_as(sipcheck_text *rest, sipcheck_header_id id,
                                       sipcheck_value *value) {
    *value = (sipcheck_value){.header_index = SIZE_MAX};
    if (sipcheck_header_describe(id) == NULL || rest->size > INT32_MAX) {
        *rest = (sipcheck_text){0};
        return sipcheck_header_describe(id) == NULL ? SIPCHECK_INVALID_ARGUMENT
                                                    : SIPCHECK_OVER_LIMIT;
    }
    if (rest->data == NULL) {
        return SIPCHECK_END;
    }
    const sipcheck_text text = text_trim(*rest);
    sipcheck_slot slot;
    sipcheck_message line;
    index_lone_value(&line, &slot, id, text);
    sipcheck_cursor cursor = sipcheck_line_values(&line, 0);
    const sipcheck_result result = sipcheck_next_value(&cursor, value);
    const uint32_t next = cursor.internal.position;
    *rest = next != 0 ? text_between(text.data + next, text_end(text)) : (sipcheck_text){0};
    value->header_index = SIZE_MAX;
    return result;
}
