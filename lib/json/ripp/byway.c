/* The endless array of a signalling byway. Jansson cannot stop in the middle of a value, so this
 * finds where each event ends, and gives it that. */
#include "json/ripp/ripp.h"

#include <stdlib.h>

typedef enum array_state {
    BEFORE_ARRAY,
    BEFORE_FIRST,
    AFTER_COMMA,
    IN_EVENT,
    AFTER_EVENT,
    CLOSED,
    BROKEN
} array_state;

struct sipcheck_ripp_events {
    sipcheck_finding_handler handler;
    void *context;
    event_history history;
    json_t *last; /* Holds the texts of the event that was returned last. */
    array_state state;
    bracket_scan scan;
    size_t position; /* In the byway, of the next byte. */
    size_t start;    /* Of what findings count from: the event, or a stray byte. */
    size_t size;     /* Of the event so far, which may pass the buffer's. */
    char buffer[SIPCHECK_RIPP_MAX_EVENT_SIZE];
};

sipcheck_result sipcheck_ripp_events_new(sipcheck_ripp_events **events,
                                         sipcheck_ripp_direction direction,
                                         sipcheck_finding_handler handler, void *context) {
    *events = NULL;
    if ((unsigned)direction > SIPCHECK_RIPP_DIRECTION_TO_CLIENT) {
        return SIPCHECK_INVALID_ARGUMENT;
    }
    *events = calloc(1, sizeof **events);
    if (*events == NULL) {
        return SIPCHECK_NO_MEMORY;
    }
    (*events)->handler = handler;
    (*events)->context = context;
    (*events)->history.byway = direction;
    return SIPCHECK_OK;
}

void sipcheck_ripp_events_free(sipcheck_ripp_events *events) {
    if (events != NULL) {
        json_decref(events->last);
        free(events);
    }
}

static void add_start(void *context, const sipcheck_finding *finding) {
    const sipcheck_ripp_events *events = context;
    sipcheck_finding placed = *finding;
    placed.offset += events->start;
    events->handler(events->context, &placed);
}

static sipcheck_reporter reporter_of(sipcheck_ripp_events *events) {
    return (sipcheck_reporter){.input = events->buffer,
                               .handler = events->handler != NULL ? add_start : NULL,
                               .context = events};
}

static sipcheck_result finish_event(sipcheck_ripp_events *events, sipcheck_ripp_event *event) {
    sipcheck_reporter reporter = reporter_of(events);
    events->state = AFTER_EVENT;
    if (events->size > sizeof events->buffer) {
        REPORT(&reporter, RULE(JSON_LIMIT), (sipcheck_text){0}, NULL,
               "the event has %zu bytes, which is over the limit of 64 KiB", events->size);
        return SIPCHECK_OVER_LIMIT;
    }
    load_fault fault;
    const placed_json json =
        sipcheck_json_load((sipcheck_text){events->buffer, events->size}, &fault);
    events->last = json.value;
    if (json.value == NULL) {
        REPORT(&reporter, fault.rule, fault.at, NULL, "the event cannot be read: %s", fault.words);
        return fault.result;
    }
    return sipcheck_ripp_read_event(json, &events->history, event, &reporter) ? SIPCHECK_OK
                                                                              : SIPCHECK_MALFORMED;
}

/* Returns how many bytes belong to the event. */
static size_t gather(sipcheck_ripp_events *events, sipcheck_text input) {
    size_t size = 0;
    do {
        scan_byte(&events->scan, input.data[size++]);
    } while (size < input.size && events->scan.depth > 0);
    if (events->size + size <= sizeof events->buffer) {
        memcpy(events->buffer + events->size, input.data, size);
    }
    events->size += size;
    return size;
}

static array_state state_after(array_state state, char byte) {
    static const struct {
        array_state from;
        char byte;
        array_state to;
    } moves[] = {{BEFORE_ARRAY, '[', BEFORE_FIRST}, {BEFORE_FIRST, '{', IN_EVENT},
                 {BEFORE_FIRST, ']', CLOSED},       {AFTER_COMMA, '{', IN_EVENT},
                 {AFTER_EVENT, ',', AFTER_COMMA},   {AFTER_EVENT, ']', CLOSED},
                 {AFTER_EVENT, '{', IN_EVENT}};
    for (size_t i = 0; i < COUNT_OF(moves); i++) {
        if (moves[i].from == state && moves[i].byte == byte) {
            return moves[i].to;
        }
    }
    return BROKEN;
}

static void step(sipcheck_ripp_events *events, char byte) {
    static const char *const expected[] = {[BEFORE_ARRAY] = "'['",
                                           [BEFORE_FIRST] = "an event",
                                           [AFTER_COMMA] = "an event",
                                           [AFTER_EVENT] = "','",
                                           [CLOSED] = "nothing after the array"};
    const array_state before = events->state;
    events->state = state_after(before, byte);
    events->start = events->position;
    events->size = 0;
    events->scan = (bracket_scan){0};
    /* A missing comma loses nothing, so reading goes on. */
    if (events->state == BROKEN || (before == AFTER_EVENT && events->state == IN_EVENT)) {
        sipcheck_reporter reporter = reporter_of(events);
        REPORT(&reporter, RULE(RIPP_EVENTS_ARRAY), ((sipcheck_text){events->buffer, 1}), NULL,
               "unexpected '%.*s' on the byway%s; expected %s", 1, &byte,
               events->state == BROKEN ? ", whose rest is passed over" : "", expected[before]);
    }
}

sipcheck_result sipcheck_ripp_events_next(sipcheck_ripp_events *events, sipcheck_text *input,
                                          sipcheck_ripp_event *event) {
    *event = (sipcheck_ripp_event){0};
    json_decref(events->last);
    events->last = NULL;
    while (input->size > 0) {
        const bool was_broken = events->state == BROKEN;
        if (!was_broken && events->state != IN_EVENT && !ascii_is_space(input->data[0])) {
            step(events, input->data[0]);
        }
        const size_t size = events->state == IN_EVENT ? gather(events, *input) : 1;
        events->position += size;
        *input = text_between(input->data + size, text_end(*input));
        if (events->state == IN_EVENT && events->scan.depth == 0) {
            return finish_event(events, event);
        }
        if (events->state == BROKEN && !was_broken) {
            return SIPCHECK_MALFORMED;
        }
    }
    return events->state == CLOSED ? SIPCHECK_END : SIPCHECK_NEED_MORE;
}

void sipcheck_ripp_events_end_byway(sipcheck_ripp_events *events) {
    if (events->state == IN_EVENT) {
        sipcheck_reporter reporter = reporter_of(events);
        REPORT(&reporter, RULE(RIPP_EVENTS_CUT), (sipcheck_text){0}, NULL,
               "the byway ends %zu bytes into an event", events->size);
    }
    events->state = BEFORE_ARRAY;
    events->position = 0;
}
