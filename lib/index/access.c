/* Reads the index. */
#include "base/ascii.h"
#include "index/index.h"
#include "index/names.h"

sipcheck_result sipcheck_header_at(const sipcheck_message *message, size_t index,
                                   sipcheck_header *header) {
    *header = (sipcheck_header){0};
    if (index >= message->header_count) {
        return SIPCHECK_END;
    }
    const sipcheck_slot *slot = &message->internal.slots[index];
    const uint32_t line_end =
        index + 1 < message->header_count ? slot[1].internal.line : message->internal.headers_end;
    header->line = (sipcheck_text){message->internal.input + slot->internal.line,
                                   line_end - slot->internal.line};
    header->value = slot_value(message, index);
    if (slot->internal.id != SLOT_NOT_A_HEADER) {
        header->id = (sipcheck_header_id)slot->internal.id;
        header->name = (sipcheck_text){header->line.data, header_name_size(header->line)};
    }
    return SIPCHECK_OK;
}

size_t sipcheck_header_find(const sipcheck_message *message, sipcheck_header_id id, size_t from) {
    if ((size_t)id >= SIPCHECK_HEADER_ID_COUNT || !has_header(message, id)) {
        return message->header_count;
    }
    const size_t first = message->internal.first[id] - 1U;
    for (size_t index = from > first ? from : first; index < message->header_count; index++) {
        if (message->internal.slots[index].internal.id % SLOT_NOT_A_HEADER == (uint32_t)id) {
            return index;
        }
    }
    return message->header_count;
}

void sipcheck_message_moved(sipcheck_message *message, const void *data, sipcheck_slot *slots) {
    sipcheck_text *const views[] = {
        &message->text,   &message->start_line, &message->method_name, &message->request_uri,
        &message->reason, &message->version,    &message->body};
    /* As integers, since the old buffer may have been freed. */
    const uintptr_t old_input = (uintptr_t)message->internal.input;
    if (message->internal.input_size > 0) {
        for (size_t i = 0; i < COUNT_OF(views); i++) {
            if (views[i]->data != NULL) {
                views[i]->data = (const char *)data + ((uintptr_t)views[i]->data - old_input);
            }
        }
        message->internal.input = data;
    }
    message->internal.slots = slots != NULL ? slots : message->internal.slots;
}
