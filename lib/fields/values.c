/* Iteration over a header's values: the fast lexers first, and the careful ones if they refuse. */
#include "base/ascii.h"
#include "base/hints.h"
#include "base/zero.h"
#include "index/index.h"
#include "kernel/kernel.h"
#include "lex/read.h"

_Static_assert(sizeof(sipcheck_address) <= sizeof((sipcheck_value){0}.reserved) &&
                   sizeof(sipcheck_auth) <= sizeof((sipcheck_value){0}.reserved),
               "every view must fit the room that sipcheck_value has for good");

static sipcheck_cursor cursor_at(const sipcheck_message *message, size_t index, size_t stop) {
    const uint32_t id = index < stop ? message->internal.slots[index].internal.id : 0;
    return (sipcheck_cursor){{message, (uint32_t)index, (uint32_t)stop, 0, id % SLOT_NOT_A_HEADER}};
}

sipcheck_cursor sipcheck_values(const sipcheck_message *message, sipcheck_header_id id) {
    return cursor_at(message, sipcheck_header_find(message, id, 0), message->header_count);
}

sipcheck_cursor sipcheck_line_values(const sipcheck_message *message, size_t index) {
    return index < message->header_count ? cursor_at(message, index, index + 1)
                                         : cursor_at(message, 0, 0);
}

COLD static sipcheck_result read_any_value(const sipcheck_message *message, value_place *place,
                                           sipcheck_value *value) {
    if (place->p == place->end && sipcheck_headers[place->id].may_be_empty) {
        return SIPCHECK_END;
    }
    lex_trace trace;
    trace_init_muted(&trace, message->internal.max_nesting);
    return sipcheck_read_value_carefully(place, value, &trace);
}

/* `*position` is 0 at the start of the line, and again once the line is used up. */
static inline sipcheck_result read_value(const sipcheck_message *message, size_t index,
                                         uint32_t *position, sipcheck_value *value) {
    const sipcheck_slot *slot = &message->internal.slots[index];
    const uint8_t *input = bytes_of(message->internal.input);
    value_place place = {input + (*position != 0 ? *position : slot->internal.value),
                         input + slot->internal.value_end, (sipcheck_header_id)slot->internal.id};
    sipcheck_result result = SIPCHECK_OK;
    if (slot->internal.id == SLOT_NOT_A_HEADER) {
        *value = (sipcheck_value){.text = slot_value(message, index)};
        place.p = place.end;
        result = SIPCHECK_MALFORMED;
    } else if (!kernel_in_use()->read->value(message, &place, value)) {
        result = read_any_value(message, &place, value);
    }
    value->header_index = index;
    *position = place.p < place.end ? (uint32_t)(place.p - input) : 0;
    return result;
}

sipcheck_result sipcheck_next_value(sipcheck_cursor *cursor, sipcheck_value *value) {
    const sipcheck_message *message = cursor->internal.message;
    while (cursor->internal.index < cursor->internal.stop) {
        const uint32_t index = cursor->internal.index;
        sipcheck_result result = SIPCHECK_END;
        if (message->internal.slots[index].internal.id % SLOT_NOT_A_HEADER == cursor->internal.id) {
            result = read_value(message, index, &cursor->internal.position, value);
        }
        cursor->internal.index += cursor->internal.position == 0;
        if (result != SIPCHECK_END) {
            return result;
        }
    }
    zero_bytes(value, sizeof *value);
    return SIPCHECK_END;
}

/* The first comma outside "..." and <...>, or the end of the text. */
static const char *end_of_element(sipcheck_text text) {
    const char *at = text.data;
    for (char closer = '\0'; at < text_end(text) && (closer != '\0' || *at != ','); at++) {
        if (closer == '"' && *at == '\\' && at + 1 < text_end(text)) {
            at++;
        } else if (closer != '\0') {
            closer = (char)(*at == closer ? '\0' : closer);
        } else if (*at == '"' || *at == '<') {
            closer = *at == '<' ? '>' : '"';
        }
    }
    return at;
}

sipcheck_result sipcheck_next_value_resuming(sipcheck_cursor *cursor, sipcheck_value *value) {
    const sipcheck_result result = sipcheck_next_value(cursor, value);
    const sipcheck_message *message = cursor->internal.message;
    if (result == SIPCHECK_OK || result == SIPCHECK_END ||
        !sipcheck_headers[cursor->internal.id].info.is_list) {
        return result;
    }
    const char *const end = text_end(value->text);
    const char *const comma = end_of_element(value->text);
    const char *next = comma;
    while (next < end && (*next == ',' || ascii_is_space(*next))) {
        next++;
    }
    value->text = text_trim(text_between(value->text.data, comma));
    if (next < end) {
        cursor->internal.index = (uint32_t)value->header_index;
        cursor->internal.position = (uint32_t)(next - message->internal.input);
    }
    return result;
}

sipcheck_result sipcheck_first_by_cursor(const sipcheck_message *message, sipcheck_header_id id,
                                         sipcheck_value *value) {
    sipcheck_cursor cursor = sipcheck_values(message, id);
    return sipcheck_next_value(&cursor, value);
}

sipcheck_result sipcheck_first_value(const sipcheck_message *message, sipcheck_header_id id,
                                     sipcheck_value *value) {
    return kernel_in_use()->read->first_value(message, id, value);
}
