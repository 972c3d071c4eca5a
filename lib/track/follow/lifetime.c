/* The clock, and how long each thing is kept. */
#include "track/follow/follow.h"

/* A little over the timers of a transaction, which end its retransmissions. */
#define SETTLING_TIME (TRANSACTION_TIMEOUT + 8 * SECOND)
#define MAX_HELD_TIME (24 * 3600 * SECOND)
/* After such a silence the capture may have been stopped, and after such a step the clock was set.
 */
#define MAX_SILENCE (600 * SECOND)
#define MAX_STEP (MAX_HELD_TIME + 3600 * SECOND)
#define MAX_STEP_BACK (60 * SECOND)

static bool is_ringing(const transaction *t) {
    return t->method == SIPCHECK_METHOD_INVITE && t->has_provisional && !has_final(t) &&
           !t->is_acked;
}

static bool is_complete(const transaction *t) {
    return t->method == SIPCHECK_METHOD_INVITE ? t->is_acked : has_final(t) && !t->awaits_notify;
}

/* In the order of their first messages, so that a cause is reported before its symptoms. */
static void settle(step *s, bool is_last) {
    transaction *due[MAX_TRANSACTIONS];
    size_t count = 0;
    for (transaction *t = s->call->transactions; t != NULL; t = t->next) {
        t->is_due = is_last || (s->tracker->clock - t->touched > SETTLING_TIME && !is_ringing(t));
        if (t->is_due && count < COUNT_OF(due)) {
            due[count++] = t;
        }
    }
    if (count == 0) {
        return;
    }
    while (count > 0) {
        s->transaction = due[--count];
        if (sipcheck_track_check_absences(s)) {
            sipcheck_track_summarise_silence(s);
        }
    }
    for (transaction **place = &s->call->transactions; *place != NULL;) {
        if ((*place)->is_due) {
            sipcheck_track_drop_transaction(s, place);
        } else {
            place = &(*place)->next;
        }
    }
}

static bool is_live(const leg *dialog) {
    return dialog->is_confirmed && !dialog->is_ended;
}

static bool has_bye(const leg *dialog) {
    return dialog->parties[0].has_ended || dialog->parties[1].has_ended;
}

static bool has_live_leg(const call *of) {
    for (const leg *each = of->legs; each != NULL; each = each->next) {
        if (is_live(each)) {
            return true;
        }
    }
    return false;
}

/* Once a call has been hung up, what follows is compared with none of them. */
static void shed_texts(const step *s) {
    bool is_hung_up = false;
    for (leg *each = s->call->legs; each != NULL; each = each->next) {
        if (has_bye(each)) {
            sipcheck_track_forget_texts(s, each);
            is_hung_up = true;
        }
    }
    for (transaction *t = s->call->transactions; t != NULL && is_hung_up; t = t->next) {
        forget(s, &t->request);
    }
}

void sipcheck_track_park(sipcheck_tracker *tracker, call *parked) {
    step s = {.tracker = tracker, .call = parked};
    /* So each busy call is gone through only now and then. */
    if (tracker->clock - parked->settled > SECOND) {
        parked->settled = tracker->clock;
        settle(&s, false);
    }
    bool is_over = !has_live_leg(parked);
    for (const transaction *t = parked->transactions; t != NULL && is_over; t = t->next) {
        is_over = is_complete(t);
    }
    if (is_over) {
        shed_texts(&s);
    }
    parked->touched = tracker->clock;
    sipcheck_track_queue(tracker, parked, is_over ? QUEUE_CLOSING : QUEUE_OPEN);
}

/* A dialog that a BYE has ended stays, to know a request that comes after it. */
static void shrink(const step *s) {
    forget(s, &s->call->refused.response);
    for (leg **place = &s->call->legs; *place != NULL;) {
        leg *each = *place;
        if (is_live(each)) {
            place = &each->next;
            continue;
        }

        const bool has_user_agent =
            each->parties[0].via_count == 1 || each->parties[1].via_count == 1;
        sipcheck_track_report_suspicions(s, each);
        if (has_bye(each) && has_user_agent) {
            sipcheck_track_forget_texts(s, each);
            place = &each->next;
        } else {
            sipcheck_track_drop_leg(s, place);
        }
    }
}

static void quieten(sipcheck_tracker *tracker, call *idle) {
    step s = {.tracker = tracker, .call = idle};
    sipcheck_track_prefetch_after(tracker, idle);
    sipcheck_track_queue(tracker, idle, QUEUE_NONE);
    settle(&s, false);
    if (idle->transactions == NULL) {
        shrink(&s);
    }
    sipcheck_track_queue(
        tracker, idle, idle->transactions != NULL || has_live_leg(idle) ? QUEUE_HELD : QUEUE_ENDED);
}

static void end_call(sipcheck_tracker *tracker, call *ended) {
    step s = {.tracker = tracker, .call = ended};
    sipcheck_track_prefetch_after(tracker, ended);
    sipcheck_track_queue(tracker, ended, QUEUE_NONE);
    settle(&s, true);
    for (leg *each = ended->legs; each != NULL; each = each->next) {
        sipcheck_track_report_suspicions(&s, each);
    }
    sipcheck_track_release(tracker, ended);
}

static call *idle_for(const sipcheck_tracker *tracker, queue_id id, int64_t time) {
    call *oldest = tracker->queues[id].oldest;
    return oldest != NULL && tracker->clock - oldest->touched > time ? oldest : NULL;
}

static void set_clock(sipcheck_tracker *tracker, int64_t time) {
    const int64_t ahead = time_between(tracker->latest_time, time);
    if (ahead == SIPCHECK_NO_TIME) {
        const int64_t behind = time_between(time, tracker->latest_time);
        if (behind != SIPCHECK_NO_TIME && behind <= MAX_STEP_BACK) {
            return;
        }
    } else if (ahead <= MAX_STEP && tracker->clock < INT64_MAX / 4) {
        tracker->clock += ahead;
    }
    if (tracker->latest_time != SIPCHECK_NO_TIME &&
        (ahead == SIPCHECK_NO_TIME || ahead > MAX_SILENCE)) {
        tracker->last_gap = tracker->clock;
    }
    tracker->latest_time = time;
}

void sipcheck_track_advance(sipcheck_tracker *tracker, int64_t time) {
    if (time != SIPCHECK_NO_TIME) {
        set_clock(tracker, time);
    }
    const queue *queues = tracker->queues;
    call *idle = NULL;
    while ((idle = idle_for(tracker, QUEUE_OPEN, SETTLING_TIME)) != NULL ||
           (idle = idle_for(tracker, QUEUE_CLOSING, SETTLING_TIME)) != NULL) {
        quieten(tracker, idle);
    }
    while ((idle = idle_for(tracker, QUEUE_HELD, MAX_HELD_TIME)) != NULL ||
           (idle = idle_for(tracker, QUEUE_ENDED, tracker->options.linger * SECOND)) != NULL) {
        end_call(tracker, idle);
    }
    for (queue_id id = QUEUE_ENDED; id <= QUEUE_CLOSING; id++) {
        while ((idle = queues[id].oldest) != NULL &&
               queues[QUEUE_ENDED].memory + queues[QUEUE_CLOSING].memory >
                   tracker->options.max_memory / 4) {
            end_call(tracker, idle);
        }
    }
}

void sipcheck_track_release_all(sipcheck_tracker *tracker) {
    for (;;) {
        call *oldest = NULL;
        for (size_t id = 0; id < QUEUE_COUNT; id++) {
            call *each = tracker->queues[id].oldest;
            oldest =
                oldest == NULL || (each != NULL && each->touched < oldest->touched) ? each : oldest;
        }
        if (oldest == NULL) {
            return;
        }
        end_call(tracker, oldest);
    }
}
