/* Finds the part of an automaton that fits a word, such as the names among all hosts. */
#include "gen/lower/automaton.h"

typedef struct selection {
    size_t count;
    uint8_t states[MAX_STATES];
    uint8_t places[MAX_STATES]; /* By state: where it is in `states`, plus one. */
} selection;

static void select_state(selection *s, uint8_t state) {
    if (s->places[state] == 0) {
        s->states[s->count++] = state;
        s->places[state] = (uint8_t)s->count;
    }
}

/* With all that `state` leads to, if that fits. It must not lead back to the start, which is cut
 * short. */
static void try_adding(const automaton *a, selection *s, uint8_t state) {
    selection more = *s;
    bool restarts = state == STATE_START;
    select_state(&more, state);
    for (size_t i = s->count; i < more.count && more.count <= NARROW_STATES; i++) {
        for (unsigned byte = 0; byte < 256 && more.count <= NARROW_STATES; byte++) {
            restarts |= a->next[byte][more.states[i]] == STATE_START;
            select_state(&more, a->next[byte][more.states[i]]);
        }
    }
    if (more.count <= NARROW_STATES && !restarts) {
        *s = more;
    }
}

void automaton_narrow(const automaton *a, uint64_t rows[256]) {
    selection s = {0};
    select_state(&s, STATE_REJECT);
    select_state(&s, STATE_ACCEPT);
    select_state(&s, STATE_START);
    for (unsigned byte = 0; byte < 256; byte++) {
        try_adding(a, &s, a->next[byte][STATE_START]);
    }
    for (unsigned byte = 0; byte < 256; byte++) {
        rows[byte] = 0;
        for (size_t i = 0; i < s.count; i++) {
            const uint8_t next = a->next[byte][s.states[i]];
            const size_t number =
                s.places[next] != 0 && next != STATE_START ? s.places[next] - 1U : STATE_REJECT;
            rows[byte] |= (uint64_t)(number * NARROW_BITS) << i * NARROW_BITS;
        }
    }
}
