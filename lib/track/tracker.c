/* The tracker's public functions. */
#include "base/memory.h"
#include "base/options.h"
#include "track/follow/follow.h"

enum {
    MAX_USER_SIZE = 4096
};

static void start_afresh(sipcheck_tracker *tracker) {
    tracker->clock = 0;
    tracker->last_gap = tracker->last_loss = -1;
    tracker->latest_time = SIPCHECK_NO_TIME;
    memset(tracker->links, 0, sizeof tracker->links);
}

sipcheck_result sipcheck_tracker_new(sipcheck_tracker **tracker,
                                     const sipcheck_tracker_options *options,
                                     const sipcheck_allocator *allocator) {
    sipcheck_tracker_options taken = SIPCHECK_TRACKER_OPTIONS_INIT;
    *tracker = NULL;
    if (!copy_options(&taken, sizeof taken, options) || taken.user_size > MAX_USER_SIZE) {
        return SIPCHECK_INVALID_ARGUMENT;
    }
    taken.max_memory =
        taken.max_memory != 0 ? taken.max_memory : SIPCHECK_TRACKER_DEFAULT_MAX_MEMORY;
    const sipcheck_allocator heap = sipcheck_allocator_or_default(allocator);
    sipcheck_tracker *made = heap.reallocate(heap.context, NULL, sizeof *made);
    if (made == NULL) {
        return SIPCHECK_NO_MEMORY;
    }
    memset(made, 0, sizeof *made);
    made->memo.seed = taken.seed;
    made->options = taken;
    made->allocator = heap;
    start_afresh(made);
    *tracker = made;
    return SIPCHECK_OK;
}

/* NULL if an end is unknown. */
static link_use *use_link(sipcheck_tracker *tracker, const sipcheck_sighting *where) {
    uint64_t key = 0;
    link_use *link = sipcheck_track_link(tracker, &where->source, &where->destination, &key);
    if (link != NULL) {
        *link = (link_use){.key = key,
                           .mark = where->mark,
                           .has_carried_response = link->key == key && link->has_carried_response};
    }
    return link;
}

/* A message from well before the call's latest is out of its order, as in two files put end to end.
 * One from days before only shows that the clock was set. */
static bool is_out_of_order(call *of, int64_t time) {
    const int64_t behind =
        of->shown.messages > 0 ? time_between(time, of->latest_time) : SIPCHECK_NO_TIME;
    const bool is_late = behind > 2 * SECOND && behind < 24 * 3600 * SECOND;
    of->latest_time = is_late ? of->latest_time : time;
    return is_late;
}

static call *follow(sipcheck_tracker *tracker, facts *seen, const sipcheck_sighting *where) {
    const uint64_t key = sipcheck_track_call_key(tracker, seen->call_id);
    step s = {tracker, sipcheck_track_find_call(tracker, key), seen, where, NULL, NULL, 0};
    s.call = s.call != NULL ? s.call : sipcheck_track_add_call(tracker, key);
    if (s.call == NULL) {
        return NULL;
    }
    sipcheck_track_queue(tracker, s.call, QUEUE_NONE);
    seen->is_exact &= !is_out_of_order(s.call, where->mark.time) && !where->is_head_altered;
    seen->is_body_exact &= !where->is_body_altered;
    s.call->has_notify |= seen->method == SIPCHECK_METHOD_NOTIFY;
    if (seen->id.via_count > s.call->most_vias) {
        s.call->most_vias = seen->id.via_count;
    }
    sipcheck_track_begin_summary(&s);
    if (!seen->message->is_request) {
        sipcheck_track_response(&s);
    } else if (seen->method == SIPCHECK_METHOD_ACK) {
        sipcheck_track_ack(&s);
    } else {
        sipcheck_track_request(&s);
    }
    sipcheck_track_park(tracker, s.call);
    return s.call;
}

sipcheck_result sipcheck_tracker_feed(sipcheck_tracker *tracker, const sipcheck_message *message,
                                      const sipcheck_sighting *sighting,
                                      const sipcheck_call **its_call) {
    sipcheck_sighting where = SIPCHECK_SIGHTING_INIT;
    if (its_call != NULL) {
        *its_call = NULL;
    }
    if (!copy_options(&where, sizeof where, sighting)) {
        return SIPCHECK_INVALID_ARGUMENT;
    }
    tracker->has_failed = false;
    sipcheck_track_advance(tracker, where.mark.time);
    link_use *link = use_link(tracker, &where);
    facts seen;
    if (link != NULL) {
        link->has_carried_response |= message == NULL || !message->is_request;
    }
    if (message == NULL || !sipcheck_track_read(&tracker->memo, message, &seen)) {
        return message == NULL ? SIPCHECK_OK : SIPCHECK_MALFORMED;
    }
    const call *followed = follow(tracker, &seen, &where);
    if (followed == NULL) {
        return tracker->has_failed ? SIPCHECK_NO_MEMORY : SIPCHECK_OVER_LIMIT;
    }
    if (link != NULL) {
        link->call_key = followed->key;
        link->branch = seen.id.branch;
        link->method = seen.method;
        link->status = message->status;
    }
    if (its_call != NULL) {
        *its_call = &followed->shown;
    }
    return tracker->has_failed ? SIPCHECK_NO_MEMORY : SIPCHECK_OK;
}

bool sipcheck_tracker_bounce(sipcheck_tracker *tracker, sipcheck_text quoted,
                             const sipcheck_sighting *sighting, const char *cause) {
    sipcheck_sighting where = SIPCHECK_SIGHTING_INIT;

    if (!copy_options(&where, sizeof where, sighting)) {
        return false;
    }
    sipcheck_track_advance(tracker, where.mark.time);
    return sipcheck_track_bounce(tracker, quoted, &where, cause);
}

void sipcheck_tracker_gap(sipcheck_tracker *tracker) {
    tracker->last_gap = tracker->last_loss = tracker->clock;
}

void sipcheck_tracker_finish(sipcheck_tracker *tracker) {
    sipcheck_track_release_all(tracker);
    start_afresh(tracker);
}

uint64_t sipcheck_tracker_evictions(const sipcheck_tracker *tracker) {
    return tracker->evictions;
}

void sipcheck_tracker_free(sipcheck_tracker *tracker) {
    if (tracker == NULL) {
        return;
    }
    tracker->options.on_finding = NULL;
    tracker->options.on_call = NULL;
    sipcheck_track_release_all(tracker);
    sipcheck_track_free_table(tracker);
    tracker->allocator.release(tracker->allocator.context, tracker);
}

const char *sipcheck_outcome_name(sipcheck_outcome outcome) {
    static const char *const names[] = {"unknown", "succeeded", "cancelled", "rejected",
                                        "unanswered"};
    return names[(size_t)outcome < COUNT_OF(names) ? outcome : SIPCHECK_OUTCOME_UNKNOWN];
}
