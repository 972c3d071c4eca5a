#include "edit/vet.h"

#include "compose/uri.h"
#include "edit/changes.h"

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

bool sipcheck_vet_value(sipcheck_header_id id, sipcheck_text text, sipcheck_value *value) {
    return sipcheck_is_one_line(text) && sipcheck_is_one_value(id, text, value) &&
           !value->is_deviant;
}

static sipcheck_result vet_edited(const sipcheck_edits *edits, const sipcheck_value *value) {
    const sipcheck_message *const message = edits->internal.message;
    size_t size;
    const text_output to = sipcheck_changes_scratch(edits, &size);
    sipcheck_changes_render(edits, value != NULL ? REPLACE_VALUE : REPLACE_URI,
                            value != NULL ? value->text : message->request_uri, &to);
    if (output_result(&to) != SIPCHECK_OK) {
        return SIPCHECK_NO_SPACE;
    }
    bool is_sound;
    if (value != NULL) {
        sipcheck_value now;
        is_sound = sipcheck_count_values(line_id(message, value->header_index), output_so_far(&to),
                                         &now) == 1 &&
                   (value->is_deviant || !now.is_deviant);
    } else {
        sipcheck_uri old;
        sipcheck_uri now;
        sipcheck_request_uri(message, &old);
        is_sound = sipcheck_uri_parse(output_so_far(&to), &now) == SIPCHECK_OK &&
                   (old.is_deviant || !now.is_deviant) &&
                   (sipcheck_has_method_param(&old) || !sipcheck_has_method_param(&now));
    }
    return is_sound ? SIPCHECK_OK : SIPCHECK_INVALID_ARGUMENT;
}

sipcheck_result sipcheck_vet_and_settle(sipcheck_edits *edits, const sipcheck_edits *before,
                                        const sipcheck_value *value, sipcheck_result result) {
    return sipcheck_changes_settle(edits, before,
                                   result == SIPCHECK_OK ? vet_edited(edits, value) : result);
}

bool sipcheck_vet_uri(sipcheck_text text, sipcheck_uri *uri) {
    return sipcheck_is_one_line(text) && sipcheck_uri_parse(text, uri) == SIPCHECK_OK;
}
