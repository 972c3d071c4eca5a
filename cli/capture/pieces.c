#include "capture/pieces.h"

#include <string.h>

static piece **link_after(piece_list *list, piece *before) {
    return before != NULL ? &before->next : &list->first;
}

static piece *insert(piece_list *list, budget *memory, piece *before, uint64_t position,
                     payload bytes) {
    piece *part = budget_take(memory, sizeof *part + bytes.size);
    if (part == NULL) {
        return NULL;
    }
    piece **link = link_after(list, before);
    part->next = *link;
    part->position = position;
    part->size = (uint32_t)bytes.size;
    part->missing = (uint32_t)bytes.missing;
    memcpy(part->data, bytes.data, bytes.size);
    *link = part;
    if (part->next == NULL) {
        list->last = part;
    }
    list->count++;
    list->span += wire_size(bytes);
    return part;
}

piece_result pieces_add(piece_list *list, budget *memory, uint64_t position, payload bytes,
                        stamp when, uint8_t flags) {
    const uint64_t end = position + wire_size(bytes);
    piece_result result = PIECE_DUPLICATE;
    piece *before = list->last != NULL && piece_end(list->last) <= position ? list->last : NULL;
    for (uint64_t at = position; at < end;) {
        piece *next = *link_after(list, before);
        if (next == NULL || next->position > at) {
            const uint64_t stop = next != NULL && next->position < end ? next->position : end;
            const payload rest = payload_after(bytes, (size_t)(at - position));
            next = insert(list, memory, before, at, payload_first(rest, (size_t)(stop - at)));
            if (next == NULL) {
                return PIECE_NO_MEMORY;
            }
            next->when = when;
            next->flags = flags;
            result = PIECE_ADDED;
        }
        at = piece_end(next) > at ? piece_end(next) : at;
        before = next;
    }
    return result;
}

bool pieces_contradict(const piece_list *list, uint64_t position, payload bytes) {
    const uint64_t end = position + bytes.size;
    if (list->last == NULL || piece_end(list->last) <= position) {
        return false;
    }
    for (const piece *part = list->first; part != NULL && part->position < end; part = part->next) {
        const uint64_t from = part->position > position ? part->position : position;
        const uint64_t to = part->position + part->size < end ? part->position + part->size : end;
        if (from < to && memcmp(part->data + (from - part->position),
                                bytes.data + (from - position), (size_t)(to - from)) != 0) {
            return true;
        }
    }
    return false;
}

void pieces_remove(piece_list *list, budget *memory, piece *before) {
    piece **link = link_after(list, before);
    piece *part = *link;
    *link = part->next;
    if (part->next == NULL) {
        list->last = before;
    }
    list->count--;
    list->span -= wire_size(piece_payload(part));
    budget_release(memory, part);
}

void pieces_clear(piece_list *list, budget *memory) {
    while (list->first != NULL) {
        pieces_remove(list, memory, NULL);
    }
}

uint8_t *pieces_join(piece_list *list, budget *memory, piece *before, size_t count,
                     payload *whole) {
    size_t capacity = 0;
    const piece *part = *link_after(list, before);
    for (size_t i = 0; i < count; i++, part = part->next) {
        capacity += part->size;
    }
    uint8_t *block = budget_take(memory, capacity);
    *whole = (payload){block, 0, 0};
    for (size_t i = 0; i < count; i++) {
        part = *link_after(list, before);
        if (block != NULL && whole->missing == 0) {
            memcpy(block + whole->size, part->data, part->size);
            whole->size += part->size;
        } else {
            whole->missing += part->size;
        }
        whole->missing += part->missing;
        pieces_remove(list, memory, before);
    }
    return block;
}
