/* The tracker's memory: the table of calls, their queues, and all that a call owns. */
#ifndef SIPCHECK_TRACK_STATE_STORE_H
#define SIPCHECK_TRACK_STATE_STORE_H

#include "track/state/state.h"

uint64_t sipcheck_track_call_key(const sipcheck_tracker *tracker, sipcheck_text call_id);
call *sipcheck_track_find_call(const sipcheck_tracker *tracker, uint64_t key);

/* Whatever allocates may evict the calls that are in a queue, and returns NULL or false if there is
 * still no room. A new call is in none. */
call *sipcheck_track_add_call(sipcheck_tracker *tracker, uint64_t key);
transaction *sipcheck_track_add_transaction(const step *s);
leg *sipcheck_track_add_leg(const step *s);

/* Replaces `kept` by a copy of `text`. It is left absent if `text` is absent, empty or too large.
 */
bool sipcheck_track_keep(const step *s, kept_text *kept, sipcheck_text text);

static inline void forget(const step *s, kept_text *kept) {
    if (kept->data != NULL) {
        sipcheck_track_keep(s, kept, (sipcheck_text){0});
    }
}

/* These take the item out of the list at `place`. */
void sipcheck_track_drop_transaction(const step *s, transaction **place);
void sipcheck_track_drop_leg(const step *s, leg **place);
void sipcheck_track_forget_texts(const step *s, leg *of);

/* Moves a call to the end of a queue, or with QUEUE_NONE out of any. */
void sipcheck_track_queue(sipcheck_tracker *tracker, call *moved, queue_id to);

/* Calls leave their queue long after they were last used. This fetches the next ones' memory. */
void sipcheck_track_prefetch_after(const sipcheck_tracker *tracker, const call *oldest);

/* Hands the call to `on_call`, and frees it. */
void sipcheck_track_release(sipcheck_tracker *tracker, call *released);
void sipcheck_track_evict(sipcheck_tracker *tracker, call *evicted);
void sipcheck_track_free_table(sipcheck_tracker *tracker);

#endif
