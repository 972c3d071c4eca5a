/* Input: a signalling byway. Every split gives the same, and an event that is written reads back.
 */
#include "fuzz/target.h"
#include "fuzz/targets/watcher.h"

#include <sipcheck/ripp.h>

static void require_round_trip(const sipcheck_ripp_event *event) {
    size_t size = 0;
    REQUIRE(sipcheck_ripp_event_write(event, NULL, 0, &size) == SIPCHECK_NO_SPACE,
            "an event that was read cannot be written");
    char *json = allocate(size + 1, 1);
    json[0] = '[';
    sipcheck_ripp_event_write(event, json + 1, size, &size);
    sipcheck_ripp_events *events = NULL;
    sipcheck_ripp_events_new(&events, SIPCHECK_RIPP_DIRECTION_UNKNOWN, NULL, NULL);
    sipcheck_ripp_event again;
    const sipcheck_result result =
        sipcheck_ripp_events_next(events, &(sipcheck_text){json, size + 1}, &again);
    REQUIRE(size > SIPCHECK_RIPP_MAX_EVENT_SIZE ||
                (result == SIPCHECK_OK && again.type == event->type && again.code == event->code &&
                 again.sequence == event->sequence && again.direction == event->direction &&
                 sipcheck_text_equal(again.reason, event->reason)),
            "an event changes when it is written");
    sipcheck_ripp_events_free(events);
    free(json);
}

static void observe(record *to, sipcheck_text input, split how, memory_meter *meter,
                    uint64_t *random) {
    (void)meter;
    watcher w = {.to = to, .size = input.size};
    sipcheck_ripp_events *events = NULL;
    sipcheck_ripp_events_new(&events, (sipcheck_ripp_direction)(input.size % 3), on_finding, &w);
    while (input.size > 0) {
        for (sipcheck_text piece = take_piece(&input, how, random); piece.size > 0;) {
            sipcheck_ripp_event event;
            const sipcheck_result result = sipcheck_ripp_events_next(events, &piece, &event);
            if (result != SIPCHECK_NEED_MORE && result != SIPCHECK_END) {
                record_number(to, "the result", result);
                record_bytes(to, "the event", event.json);
            }
            if (result == SIPCHECK_OK && how == SPLIT_NOWHERE) {
                require_round_trip(&event);
            }
        }
    }
    sipcheck_ripp_events_end_byway(events);
    sipcheck_ripp_events_free(events);
}

void fuzz_target(sipcheck_text input) {
    require_splits_agree(observe, input);
}
