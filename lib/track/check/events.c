/* Subscriptions: RFC 6665, and those that REFER makes, RFC 3515. Only a dialog's one subscription
 * is compared with its NOTIFYs, or a row of REFERs. */
#include "track/check/checks.h"

enum {
    /* Seconds that a notifier may take off its 2xx, so that the refresh comes in time. */
    ROUNDING = 10
};

typedef struct event {
    sipcheck_text type, id;
    uint64_t hash;
} event;

static bool read_event(const sipcheck_message *message, event *read) {
    sipcheck_value value;
    sipcheck_param id;
    if (message == NULL || !has_value(message, SIPCHECK_HEADER_EVENT, &value)) {
        return false;
    }
    read->type = value.token;
    read->id = sipcheck_find_param(&value, "id", &id) ? id.value : (sipcheck_text){0};
    read->hash = sipcheck_track_hash(read->type) + 3 * sipcheck_track_hash(read->id);
    return true;
}

void sipcheck_track_subscribed(const step *s, const sipcheck_message *request) {
    subscription *events = &s->leg->events;
    const bool is_refer = s->seen->method == SIPCHECK_METHOD_REFER;
    event asked = {0};
    const bool is_read = request != NULL && (is_refer || read_event(request, &asked));
    if (events->count == 0) {
        *events = (subscription){.event = asked.hash,
                                 .side = (uint8_t)s->side,
                                 .is_refer = is_refer,
                                 .first_cseq = s->transaction->id.cseq};
    }
    events->is_mixed |= !is_read || events->event != asked.hash || events->side != s->side;
    events->follows_ended = is_refer && events->is_terminated;
    events->count += events->count < UINT32_MAX;
    events->request = s->transaction->sent.first;
    events->latest_cseq = s->transaction->id.cseq;
    events->is_terminated = false;
    const int64_t seconds = is_read ? header_number(request, SIPCHECK_HEADER_EXPIRES) : -1;
    if (seconds < 0 || (events->longest >= 0 && seconds > events->longest)) {
        events->longest = seconds;
    }
}

/* Whether the NOTIFY must come back over the same link. */
static bool is_on_path(const step *s) {
    const sipcheck_message *response = s->seen->message;
    uri_list routes;
    if (s->transaction->id.via_count != 1 || !is_known(&s->where->source) ||
        !sipcheck_track_read_routes(response, SIPCHECK_HEADER_RECORD_ROUTE, &routes)) {
        return false;
    }
    const sipcheck_endpoint nearest = sipcheck_track_uri_address(
        routes.count > 0 ? routes.uris[routes.count - 1]
                         : sipcheck_track_contact(&s->tracker->memo, response));
    return s->transaction->id.to_tag != 0 ||
           (is_known(&nearest) && !ends_differ(&nearest, &s->where->source));
}

void sipcheck_track_check_accepted(const step *s, const sipcheck_message *request) {
    const sipcheck_message *response = s->seen->message;
    if (request == NULL) {
        return;
    }
    const int64_t asked = header_number(request, SIPCHECK_HEADER_EXPIRES);
    const int64_t granted = header_number(response, SIPCHECK_HEADER_EXPIRES);
    if (s->seen->method == SIPCHECK_METHOD_SUBSCRIBE && asked >= 0 && granted > asked) {
        REPORT(s,
               (SUBSCRIPTION_LENGTHENED, &s->transaction->sent.first,
                .header = SIPCHECK_HEADER_EXPIRES),
               "the 2xx grants %u seconds, but the SUBSCRIBE asked for %u", (unsigned)granted,
               (unsigned)asked);
    }
    if (s->leg != NULL && granted >= 0 && s->leg->events.latest_cseq == s->seen->id.cseq) {
        s->leg->events.longest = granted;
    }
    /* RFC 5839, RFC 4488 and RFC 7614 have ways to do without. */
    s->transaction->awaits_notify = response->status != 204 && asked != 0 && !s->call->has_notify &&
                                    !has_header(request, SIPCHECK_HEADER_REFER_SUB) &&
                                    !has_header(request, SIPCHECK_HEADER_REQUIRE) && is_on_path(s);
}

static bool may_name_refer(const step *s, sipcheck_text text) {
    const subscription *events = &s->leg->events;
    uint64_t id = 0;
    if (!read_decimal(text, &id)) {
        return false;
    }
    const bool may_be_unseen = s->leg->opened_by == SIPCHECK_METHOD_OTHER || events->is_terminated;
    const bool is_between =
        events->count > 2 && id > events->first_cseq && id < events->latest_cseq;
    return id == events->first_cseq || id == events->latest_cseq || is_between || may_be_unseen;
}

static void check_refer_id(const step *s, const event *told) {
    const subscription *events = &s->leg->events;
    const blame what =
        BLAME(NOTIFY_MISMATCH, &events->request, .header = SIPCHECK_HEADER_EVENT, .at = told->id,
              .related_header = SIPCHECK_HEADER_CSEQ, .reference = "RFC 3515 section 2.4.6");
    if (told->id.data == NULL && events->follows_ended) {
        REPORT(s,
               (REFER_ID, &events->request, .header = SIPCHECK_HEADER_EVENT,
                .related_header = SIPCHECK_HEADER_CSEQ),
               "the NOTIFY for a later REFER of the dialog has no id");
    } else if (told->id.data != NULL && !may_name_refer(s, told->id)) {
        REPORT_BLAME(s, what, "the NOTIFY has id=%.*s, but the REFER had CSeq %u",
                     SIPCHECK_PRINTF_ARGS(told->id), events->latest_cseq);
    }
}

static void check_state(const step *s, const sipcheck_value *state, bool is_last) {
    const subscription *events = &s->leg->events;
    sipcheck_param expires;
    uint64_t seconds = 0;
    if (is_last) {
        return;
    }
    if (events->is_terminated && (!events->is_refer || events->count == 1)) {
        REPORT(s, (NOTIFY_MISMATCH, &events->end, .header = SIPCHECK_HEADER_SUBSCRIPTION_STATE),
               "the NOTIFY goes on with a subscription that its sender has terminated");
    } else if (!events->is_refer && events->longest >= 0 &&
               sipcheck_find_param(state, "expires", &expires) &&
               read_decimal(expires.value, &seconds) &&
               seconds > (uint64_t)events->longest + ROUNDING) {
        REPORT(s,
               (NOTIFY_MISMATCH, &events->request, .header = SIPCHECK_HEADER_SUBSCRIPTION_STATE,
                .at = expires.value, .related_header = SIPCHECK_HEADER_EXPIRES,
                .reference = "RFC 6665 section 4.2.2"),
               "the NOTIFY gives the subscription %.*s seconds, but it was made for %u",
               SIPCHECK_PRINTF_ARGS(expires.value), (unsigned)events->longest);
    }
}

/* In a call, other events are often sent unasked, but this body reports on a REFER. */
static bool has_fragment(const sipcheck_message *notify) {
    return has_prefix(header_text(notify, SIPCHECK_HEADER_CONTENT_TYPE),
                      LITERAL("message/sipfrag"));
}

/* The latest request that asks for a subscription outside a dialog, from where this NOTIFY goes. */
static transaction *find_subscribe(const step *s) {
    transaction *t = s->call->transactions;
    while (t != NULL && !(subscribes(t->method) && t->id.to_tag == 0 &&
                          !addresses_differ(&t->source, &s->where->destination))) {
        t = t->next;
    }
    return t;
}

void sipcheck_track_check_first_notify(const step *s) {
    transaction *t = s->seen->is_exact && !s->call->has_gaps ? find_subscribe(s) : NULL;
    if (t == NULL || !t->is_exact) {
        return;
    }
    const char *method = name_of(t->method);
    const bool is_refused =
        t->failure >= 400 && !asks_for_retry(t->failure) && !is_server_failure(t->failure);
    recalled room;
    event asked;
    event told;
    if (s->seen->id.to_tag != t->id.from_tag && s->call->most_vias == 1) {
        REPORT(s,
               (NOTIFY_MISMATCH, &t->sent.first, .header = SIPCHECK_HEADER_TO,
                .at = s->seen->to_tag, .related_header = SIPCHECK_HEADER_FROM),
               "the NOTIFY's To tag is not the From tag of the %s", method);
    } else if (is_refused && s->seen->id.from_tag == t->failure_tag) {
        REPORT(s, (NOTIFY_MISMATCH, &t->final.first), "the NOTIFY is for a %s that got a %u",
               method, t->failure);
    } else if (t->method == SIPCHECK_METHOD_SUBSCRIBE && read_event(s->seen->message, &told) &&
               read_event(sipcheck_track_recall_request(t, &room), &asked) &&
               asked.hash != told.hash) {
        REPORT(s, (NOTIFY_MISMATCH, &t->sent.first, .header = SIPCHECK_HEADER_EVENT),
               "the NOTIFY's event or id is not that of the SUBSCRIBE");
    }
}

static void check_against_subscription(const step *s, const event *told,
                                       const sipcheck_value *state, bool is_last) {
    const subscription *events = &s->leg->events;
    const blame what = BLAME(NOTIFY_MISMATCH, &events->request, .header = SIPCHECK_HEADER_EVENT);
    const bool has_event =
        events->is_refer ? is_word(told->type, LITERAL("refer")) : told->hash == events->event;
    const bool has_no_other_use = subscribes(s->leg->opened_by);
    if (has_event) {
        if (events->is_refer) {
            check_refer_id(s, told);
        }
        check_state(s, state, is_last);
    } else if (events->is_refer && (has_no_other_use || has_fragment(s->seen->message))) {
        REPORT_BLAME(s, what, "the NOTIFY for a REFER does not have 'Event: refer'");
    } else if (has_no_other_use) {
        REPORT_BLAME(s, what, "the NOTIFY's event or id is not that of the SUBSCRIBE");
    }
}

void sipcheck_track_check_notify(const step *s) {
    subscription *events = &s->leg->events;
    sipcheck_value state;
    event told;
    if (!has_value(s->seen->message, SIPCHECK_HEADER_SUBSCRIPTION_STATE, &state) ||
        !read_event(s->seen->message, &told)) {
        return;
    }
    const bool is_last = has_prefix(state.text, LITERAL("terminated"));
    const bool has_one_subscription =
        events->count > 0 && !events->is_mixed && events->side != s->side;
    const bool is_in_order = s->seen->id.cseq >= client_of(s)->cseq;
    if (s->seen->is_exact && has_one_subscription && is_in_order) {
        check_against_subscription(s, &told, &state, is_last);
    }
    if (is_last && (!events->is_refer || is_word(told.type, LITERAL("refer")))) {
        events->is_terminated = true;
        events->end = s->where->mark;
    }
}
