#include "input/capture/state/pieces.h"

#include <string.h>

static piece **link_after(piece_list *list, piece *before) {
    return before != NULL ? &before->next : &list->first;
}

/* Makes the piece at `position`, or else one beside that place, the root of a tree that is not
 * empty. Pieces may come in any order, and each costs a logarithm on average. */
static piece *splay(piece *root, uint64_t position) {
    piece *sides[2] = {NULL, NULL};
    piece **ends[2] = {&sides[0], &sides[1]};
    while (root->position != position) {
        const bool way = position > root->position;
        piece *child = root->children[way];
        if (child != NULL && child->position != position && (position > child->position) == way) {
            root->children[way] = child->children[!way];
            child->children[!way] = root;
            root = child;
        }
        if (root->children[way] == NULL) {
            break;
        }
        *ends[!way] = root;
        ends[!way] = &root->children[way];
        root = root->children[way];
    }
    for (size_t side = 0; side < 2; side++) {
        *ends[side] = root->children[side];
        root->children[side] = sides[side];
    }
    return root;
}

piece *pieces_before(piece_list *list, uint64_t position) {
    if (list->root == NULL) {
        return NULL;
    }
    piece *root = list->root = splay(list->root, position);
    if (root->position < position) {
        return root;
    }
    if (root->children[0] != NULL) {
        root->children[0] = splay(root->children[0], position);
    }
    return root->children[0];
}

static void plant(piece_list *list, piece *part) {
    part->children[0] = part->children[1] = NULL;
    if (list->root != NULL) {
        piece *near = splay(list->root, part->position);
        const bool way = part->position > near->position;
        part->children[!way] = near;
        part->children[way] = near->children[way];
        near->children[way] = NULL;
    }
    list->root = part;
}

static void uproot(piece_list *list, piece *part) {
    splay(list->root, part->position);
    list->root = part->children[1];
    if (part->children[0] != NULL) {
        list->root = splay(part->children[0], part->position);
        list->root->children[1] = part->children[1];
    }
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
    plant(list, part);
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
    piece *before = pieces_before(list, position);
    uint64_t at = before != NULL && piece_end(before) > position ? piece_end(before) : position;
    while (at < end) {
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

bool pieces_contradict(piece_list *list, uint64_t position, payload bytes) {
    const uint64_t end = position + bytes.size;
    const piece *part = pieces_before(list, position);
    for (part = part != NULL ? part : list->first; part != NULL && part->position < end;
         part = part->next) {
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
    uproot(list, part);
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
