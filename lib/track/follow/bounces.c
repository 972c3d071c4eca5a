/* A packet that came back, as in an ICMP error: RFC 3261 section 18.4. */
#include "body/lines.h"
#include "track/follow/follow.h"

enum {
    MAX_QUOTED_HEADERS = 64
};

/* What is quoted may also be another message, a keep-alive or no SIP at all. */
static bool may_quote(const link_use *last, const sipcheck_message *message, sipcheck_text quoted) {
    sipcheck_value via;
    if (has_value(message, SIPCHECK_HEADER_VIA, &via)) {
        return sipcheck_track_hash(via.via.branch) == last->branch;
    }
    const sipcheck_text start =
        sipcheck_text_of(last->status != 0 ? "SIP/" : name_of(last->method));
    return quoted.size == 0 ||
           (quoted.size >= 4 && has_prefix(start, (sipcheck_text){quoted.data, 3}));
}

/* By what is quoted of it, or else it is the last on its link. */
static bool find_bounced(sipcheck_tracker *tracker, sipcheck_text quoted,
                         const sipcheck_sighting *where, link_use *bounced) {
    uint64_t key = 0;
    const link_use *last = sipcheck_track_link(tracker, &where->source, &where->destination, &key);
    const bool has_last = last != NULL && last->key == key && last->call_key != 0;
    sipcheck_message message;
    sipcheck_slot slots[MAX_QUOTED_HEADERS];
    facts seen;
    /* The line that the quote cuts short would be misread. */
    const sipcheck_text lines = quoted.size > 0 ? whole_lines(quoted) : quoted;
    sipcheck_parse(&message, slots, COUNT_OF(slots), lines.data, lines.size, NULL);
    if (!sipcheck_track_read(&tracker->memo, &message, &seen)) {
        *bounced = has_last ? *last : (link_use){0};
        return has_last && may_quote(last, &message, quoted);
    }
    *bounced = (link_use){.call_key = sipcheck_track_call_key(tracker, seen.call_id),
                          .branch = seen.id.branch,
                          .method = seen.method,
                          .status = message.status};
    if (has_last && last->call_key == bounced->call_key && last->branch == bounced->branch) {
        bounced->mark = last->mark;
    }
    return true;
}

static transaction *find_transaction(const call *of, const link_use *bounced) {
    transaction *t = of->transactions;
    while (t != NULL && (t->id.branch != bounced->branch || t->method != bounced->method)) {
        t = t->next;
    }
    return t;
}

/* One that comes for a message whose work is done, such as a late copy, changes nothing. */
static bool is_needed(const transaction *t, const link_use *bounced) {
    if (t == NULL) {
        return bounced->method == SIPCHECK_METHOD_ACK;
    }
    return bounced->status == 0 ? !has_final(t)
                                : t->method == SIPCHECK_METHOD_INVITE && !t->is_acked;
}

static const sipcheck_mark *mark_of(const transaction *t, const link_use *bounced) {
    if (t != NULL && bounced->status == 0) {
        return &t->sent.last;
    }
    if (t != NULL && bounced->status >= 200 && has_final(t)) {
        return &t->final.last;
    }
    return bounced->mark.number != 0 || bounced->mark.place != 0 ? &bounced->mark : NULL;
}

bool sipcheck_track_bounce(sipcheck_tracker *tracker, sipcheck_text quoted,
                           const sipcheck_sighting *where, const char *cause) {
    link_use bounced;
    if (!find_bounced(tracker, quoted, where, &bounced)) {
        return false;
    }
    step s = {.tracker = tracker, .call = sipcheck_track_find_call(tracker, bounced.call_key)};
    if (s.call == NULL) {
        return false;
    }
    s.transaction = find_transaction(s.call, &bounced);
    if (!is_needed(s.transaction, &bounced)) {
        return true;
    }
    if (s.transaction != NULL && bounced.status == 0) {
        s.transaction->is_bounced = true;
    }
    REPORT(&s,
           (UNREACHABLE, mark_of(s.transaction, &bounced), .on = &where->mark,
            .source = &where->source, .destination = &where->destination),
           "the %s%s to %s came back with %s", bounced.status != 0 ? "response to the " : "",
           name_of(bounced.method), sipcheck_track_end_text(&where->destination).bytes, cause);
    return true;
}
