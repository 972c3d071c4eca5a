#include "edit/changes.h"

#include <string.h>

_Static_assert(sizeof(change) == 20, "edit.h states the size of a change");

/* Each offset is divided into sixteen steps, from what clings to the bytes before it to what clings
 * to those after it. A change claims from step `first` of its begin to step `last` of its end. So
 * removing a value conflicts with adding a parameter to it, but not with adding a line below. */
enum {
    STEPS = 16
};
static const struct {
    int first, last;
} reaches[] = {
    [ADD_URI_PARAM] = {0, 0},      [ADD_CLOSING_BRACKET] = {1, 1}, [ADD_PARAM] = {2, 2},
    [ADD_VALUE_AFTER] = {3, 3},    [ADD_LAST_LINES] = {3, 3},      [ADD_SDP_LINES] = {4, 4},
    [ADD_LINE] = {4, 4},           [PUSH_LINE] = {4, 4},           [ADD_VALUE_BEFORE] = {5, 5},
    [SET_NAME] = {6, 6},           [ADD_OPENING_BRACKET] = {7, 7}, [REPLACE_PARAM] = {8, -1},
    [REPLACE_URI_HEAD] = {8, -1},  [REPLACE_URI] = {8, 0},         [REPLACE_VALUE] = {6, 2},
    [REMOVE_VALUE] = {5, 3},       [REPLACE_LINES] = {5, -1},      [REPLACE_LENGTH] = {8, -1},
    [REPLACE_SDP_PIECE] = {8, -1}, [REPLACE_SDP_LINES] = {5, 3},   [REPLACE_CONTENT] = {4, 4},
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

static int64_t step_at(const sipcheck_edits *edits, const char *place, int step) {
    return (int64_t)(place - edits->internal.message->internal.input) * STEPS + step;
}

size_t sipcheck_changes_find(const sipcheck_edits *edits, change_kind kind, const char *place) {
    const int64_t step = step_at(edits, place, reaches[kind].first);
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

text_output sipcheck_changes_scratch(const sipcheck_edits *edits, size_t *size) {
    const size_t used = edits->internal.count * sizeof(change);
    return output_to(edits->internal.room + used, edits->internal.text_start - used, size);
}

sipcheck_text sipcheck_changes_keep(const text_output *scratch) {
    if (output_result(scratch) != SIPCHECK_OK || scratch->capacity == 0) {
        return NO_TEXT;
    }
    char *const start = scratch->bytes + scratch->capacity - *scratch->size;
    return (sipcheck_text){memmove(start, scratch->bytes, *scratch->size), *scratch->size};
}

/* Past the last change that one of `kind` at `target` would conflict with. */
static size_t find_stop(const sipcheck_edits *edits, change_kind kind, sipcheck_text target,
                        size_t first) {
    const int64_t last = step_at(edits, text_end(target), reaches[kind].last);
    while (first < edits->internal.count && first_step(&changes_of(edits)[first]) <= last) {
        first++;
    }
    return first;
}

sipcheck_result sipcheck_changes_supersede(sipcheck_edits *edits, change_kind kind,
                                           sipcheck_text target, sipcheck_text text) {
    change *const list = changes_of(edits);
    const size_t first = sipcheck_changes_find(edits, kind, target.data);
    const size_t stop = find_stop(edits, kind, target, first);
    if (text.data != NULL && first < stop) {
        memmove(&list[first], &list[stop], (edits->internal.count - stop) * sizeof(change));
        edits->internal.count -= (uint32_t)(stop - first);
        for (size_t i = 0; i < edits->internal.count; i++) {
            list[i].serial = 0; /* They must stay below the count. */
        }
    }
    return sipcheck_changes_add_joined(edits, kind, target, text);
}

void sipcheck_changes_render(const sipcheck_edits *edits, change_kind kind, sipcheck_text target,
                             const text_output *to) {
    const size_t first = sipcheck_changes_find(edits, kind, target.data);
    const size_t stop = find_stop(edits, kind, target, first);
    const char *written = target.data;
    for (const change *item = changes_of(edits) + first; item < changes_of(edits) + stop; item++) {
        const sipcheck_text old = target_of(edits, item);
        output_text(to, old.data > written ? text_between(written, old.data) : NO_TEXT);
        output_text(to, text_of_change(edits, item));
        written = text_end(old);
    }
    output_text(to, written < text_end(target) ? text_between(written, text_end(target)) : NO_TEXT);
}

bool sipcheck_changes_remove(const sipcheck_edits *edits, const char *place) {
    const size_t next = sipcheck_changes_find(edits, REPLACE_PARAM, place);
    const change *const item = &changes_of(edits)[next];
    return next < edits->internal.count && item->text_size == 0 &&
           target_of(edits, item).data <= place && place < text_end(target_of(edits, item));
}

bool sipcheck_changes_remove_value(const sipcheck_edits *edits, const sipcheck_value *value) {
    const size_t next = sipcheck_changes_find(edits, REMOVE_VALUE, value->text.data);
    const change *const item = &changes_of(edits)[next];
    return next < edits->internal.count && item->text_size == 0 &&
           (item->kind == REMOVE_VALUE || item->kind == REPLACE_LINES) &&
           target_of(edits, item).data <= value->text.data;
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
