/* Edits of one value of a header. */
#include "edit/changes.h"
#include "edit/vet.h"

static bool is_new_value(const sipcheck_edits *edits, const sipcheck_value *beside,
                         sipcheck_text text, bool may_deviate) {
    const sipcheck_message *const message = edits->internal.message;
    sipcheck_value value;
    return sipcheck_vet_place(message, beside) && beside->text.size > 0 &&
           sipcheck_is_one_line(text) &&
           sipcheck_is_one_value(line_id(message, beside->header_index), text, &value) &&
           (may_deviate || !value.is_deviant);
}

sipcheck_result sipcheck_edit_insert_value(sipcheck_edits *edits, const sipcheck_value *value,
                                           sipcheck_edit_side side, sipcheck_text text) {
    if ((unsigned)side > SIPCHECK_EDIT_SIDE_AFTER || !is_new_value(edits, value, text, false)) {
        return SIPCHECK_INVALID_ARGUMENT;
    }
    /* The grammar tells which separator, if any, makes two values of this header. The comma
     * comes last, since Privacy takes it too, as a deviation. */
    const sipcheck_header_id id = line_id(edits->internal.message, value->header_index);
    const sipcheck_text separators[] = {LITERAL(";"), LITERAL(", ")};
    const bool is_before = side == SIPCHECK_EDIT_SIDE_BEFORE;
    for (size_t i = 0; i < COUNT_OF(separators); i++) {
        const sipcheck_text pair =
            sipcheck_changes_join(edits, PIECES(is_before ? text : value->text, separators[i],
                                                is_before ? value->text : text));
        sipcheck_value first;
        if (pair.data == NULL) {
            return SIPCHECK_NO_SPACE;
        }
        if (sipcheck_count_values(id, pair, &first) != 2) {
            continue;
        }
        return is_before
                   ? sipcheck_changes_add(edits, ADD_VALUE_BEFORE, text_at(value->text.data),
                                          PIECES(text, separators[i]))
                   : sipcheck_changes_add(edits, ADD_VALUE_AFTER, text_at(text_end(value->text)),
                                          PIECES(separators[i], text));
    }
    return SIPCHECK_INVALID_ARGUMENT;
}

sipcheck_result sipcheck_edit_replace_value(sipcheck_edits *edits, const sipcheck_value *value,
                                            sipcheck_text text) {
    if (!is_new_value(edits, value, text, value->is_deviant)) {
        return SIPCHECK_INVALID_ARGUMENT;
    }
    return sipcheck_changes_add(edits, REPLACE_VALUE, value->text, PIECES(text));
}

sipcheck_result sipcheck_edit_remove_value(sipcheck_edits *edits, const sipcheck_value *value) {
    const sipcheck_message *const message = edits->internal.message;
    if (!sipcheck_vet_place(message, value)) {
        return SIPCHECK_INVALID_ARGUMENT;
    }
    const sipcheck_slot *const slot = &message->internal.slots[value->header_index];
    const char *const line_end = message->internal.input + slot->internal.value_end;
    const char *next = text_end(value->text);
    while (next < line_end && is_between_values(*next)) {
        next++;
    }
    if (next == line_end && value->text.data == message->internal.input + slot->internal.value) {
        return sipcheck_edit_remove_header(edits, value->header_index);
    }
    return sipcheck_changes_add(edits, REMOVE_VALUE, text_between(value->text.data, next),
                                NO_PIECES);
}
