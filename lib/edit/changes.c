#include "edit/changes.h"

#include <string.h>

_Static_assert(sizeof(change) == 20, "edit.h states the size of a change");

/* Each offset is divided into eight steps, from what clings to the bytes before it to what clings
 * to those after it. A change claims from step `first` of its begin to step `last` of its end. So
 * removing a value conflicts with adding a parameter to it, but not with adding a line below. */
enum {
    STEPS = 8
};
static const struct {
    int first, last;
} reaches[] = {
    [ADD_URI_PARAM] = {0, 0},    [ADD_CLOSING_BRACKET] = {1, 1},
    [ADD_PARAM] = {2, 2},        [ADD_VALUE_AFTER] = {3, 3},
    [ADD_LINE] = {4, 4},         [PUSH_LINE] = {4, 4},
    [ADD_VALUE_BEFORE] = {5, 5}, [ADD_OPENING_BRACKET] = {6, 6},
    [REPLACE_PARAM] = {7, -1},   [REPLACE_URI] = {7, 0},
    [REPLACE_VALUE] = {6, 2},    [REMOVE_VALUE] = {5, 3},
    [REPLACE_LINES] = {5, -1},
};

static int64_t first_step(const change *item) {
    return (int64_t)item->begin * STEPS + reaches[item->kind].first;
}

static int64_t last_step(const change *item) {
    return (int64_t)item->end * STEPS + reaches[item->kind].last;
}

static bool is_addition(const change *item) {
    return item->kind < REPLACE_PARAM;
}

static bool overlap(const change *earlier, const change *later) {
    return last_step(earlier) >= first_step(later) && !(is_addition(earlier) && is_addition(later));
}

void sipcheck_edit_init(sipcheck_edits *edits, const sipcheck_message *message, void *room,
                        size_t room_size) {
    const size_t padding = (size_t)(-(uintptr_t)room % _Alignof(change));
    const size_t size = room_size > padding ? room_size - padding : 0;
    *edits = (sipcheck_edits){.internal = {
                                  .message = message,
                                  .room = (char *)room + (size > 0 ? padding : 0),
                                  .text_start = size < INT32_MAX ? (uint32_t)size : INT32_MAX,
                              }};
}

size_t sipcheck_changes_find(const sipcheck_edits *edits, change_kind kind, const char *place) {
    const int64_t step =
        (int64_t)(place - edits->internal.message->internal.input) * STEPS + reaches[kind].first;
    size_t low = 0;
    for (size_t high = edits->internal.count; low < high;) {
        const size_t middle = (low + high) / 2;
        if (last_step(&changes_of(edits)[middle]) < step) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

sipcheck_result sipcheck_changes_add_joined(sipcheck_edits *edits, change_kind kind,
                                            sipcheck_text target, sipcheck_text text) {
    change *const list = changes_of(edits);
    const size_t count = edits->internal.count;
    const uint32_t begin = (uint32_t)(target.data - edits->internal.message->internal.input);
    change added = {.begin = begin,
                    .end = begin + (uint32_t)target.size,
                    .serial = (uint16_t)count,
                    .kind = (uint8_t)kind};
    size_t place = count;
    while (place > 0 && first_step(&list[place - 1]) + (kind == PUSH_LINE) > first_step(&added)) {
        place--;
    }
    if ((place > 0 && overlap(&list[place - 1], &added)) ||
        (place < count && overlap(&added, &list[place]))) {
        return SIPCHECK_CONFLICT;
    }
    if (count == SIPCHECK_EDIT_MAX_CHANGES) {
        return SIPCHECK_OVER_LIMIT;
    }
    if (text.data == NULL || (size_t)(text.data - (const char *)&list[count]) < sizeof(change)) {
        return SIPCHECK_NO_SPACE;
    }
    added.text = edits->internal.text_start -= (uint32_t)text.size;
    added.text_size = (uint32_t)text.size;
    if (place < count) {
        memmove(&list[place + 1], &list[place], (count - place) * sizeof(change));
    }
    list[place] = added;
    edits->internal.count++;
    return SIPCHECK_OK;
}

sipcheck_result sipcheck_changes_add_length(sipcheck_edits *edits, size_t length) {
    decimal digits;
    const sipcheck_text line = sipcheck_changes_join(
        edits, PIECES(LITERAL("Content-Length: "), decimal_text(&digits, (uint32_t)length), CRLF));
    if (line.data == NULL) {
        return SIPCHECK_NO_SPACE;
    }
    edits->internal.length_line = edits->internal.text_start -= (uint32_t)line.size;
    edits->internal.length_line_size = (uint32_t)line.size;
    return SIPCHECK_OK;
}

sipcheck_result sipcheck_changes_settle(sipcheck_edits *edits, const sipcheck_edits *before,
                                        sipcheck_result result) {
    if (result != SIPCHECK_OK) {
        change *const list = changes_of(edits);
        size_t kept = 0;
        for (size_t i = 0; i < edits->internal.count; i++) {
            if (list[i].serial < before->internal.count) {
                list[kept++] = list[i];
            }
        }
        *edits = *before;
    }
    return result;
}
