/* Bytes that came out of order: IP fragments, TCP segments and SCTP chunks. */
#ifndef CLI_INPUT_CAPTURE_STATE_PIECES_H
#define CLI_INPUT_CAPTURE_STATE_PIECES_H

#include "input/capture/state/payload.h"
#include "input/common/budget.h"
#include "input/start/recognize.h"

/* Callers keep a list within this. */
#define MAX_PIECES 4096

typedef struct piece {
    struct piece *next;
    struct piece *children[2]; /* The earlier pieces and the later, in a splay tree. */
    struct piece *other_end;   /* The caller's. */
    uint64_t position;
    stamp when;
    uint32_t size, missing;
    uint8_t flags; /* The caller's. */
    uint8_t data[];
} piece;

/* In order of position, and never overlapping. All zero is an empty list. */
typedef struct piece_list {
    piece *first, *last, *root;
    size_t count;
    size_t span; /* The sum of the wire sizes. */
} piece_list;

typedef enum piece_result {
    PIECE_ADDED,
    PIECE_DUPLICATE,
    PIECE_NO_MEMORY
} piece_result;

static inline payload piece_payload(const piece *part) {
    return (payload){part->data, part->size, part->missing};
}

static inline uint64_t piece_end(const piece *part) {
    return part->position + part->size + part->missing;
}

/* The last piece that starts before `position`, or NULL. */
piece *pieces_before(piece_list *list, uint64_t position);

/* Copies the parts of `bytes` that the list lacks: where two overlap, the first to come wins. */
piece_result pieces_add(piece_list *list, budget *memory, uint64_t position, payload bytes,
                        stamp when, uint8_t flags);

/* Whether the list has other bytes at a place that `bytes` would cover. */
bool pieces_contradict(piece_list *list, uint64_t position, payload bytes);

/* Removes the piece after `before`, or for NULL the first. */
void pieces_remove(piece_list *list, budget *memory, piece *before);
void pieces_clear(piece_list *list, budget *memory);

/* Joins and removes `count` pieces after `before`. The result ends where the first bytes are
 * missing, and views the returned block, which the caller releases. NULL without memory. */
uint8_t *pieces_join(piece_list *list, budget *memory, piece *before, size_t count, payload *whole);

static inline bool piece_may_be_sip(const piece *part) {
    return may_be_part_of_sip(part->data, part->size);
}

#endif
