/* The vector index leaves a bit in the message for each break of the head: a byte that is not
 * plain, as letters, digits and "+-._" are. Most runs end at the next break, and a lexer finds that
 * in half the time that it would take to classify a vector. All that follows a run waits for its
 * end, and so does the recovery from a mispredicted branch. */
#ifndef SIPCHECK_SIMD_BREAKS_H
#define SIPCHECK_SIMD_BREAKS_H

#include "base/word.h"
#include "index/index.h"

enum {
    /* `breaks` has a word for each, from the offset `marked_from`, and one more at each end. */
    MARKED_BLOCKS = 64,
    /* So many bits of a word are left after it is shifted to a byte's bit. */
    BREAKS_IN_WORD = 56
};
_Static_assert(sizeof((sipcheck_message){0}.internal.breaks) ==
                   (MARKED_BLOCKS + 2) * sizeof(uint64_t),
               "the size is fixed");

/* Only a head that the vector index took is marked, so all its lines end in CRLF. */
static inline bool is_marked(const sipcheck_message *message) {
    return message != NULL && message->internal.marked_from != 0;
}

static inline break_map breaks_of(const sipcheck_message *message) {
    const uintptr_t marked = (uintptr_t)message->internal.input + message->internal.marked_from;
    return (break_map){(const uint8_t *)message->internal.breaks, marked - 64};
}

#endif
