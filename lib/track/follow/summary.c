/* What a call's summary says: its parties, its outcome and why, and its times. */
#include "track/follow/follow.h"

/* Over such a time, the input's clock has jumped. */
#define MAX_DURATION (7 * 24 * 3600 * SECOND)

typedef struct labels {
    char bytes[4 * MAX_LABEL_SIZE];
    size_t size;
} labels;

static size_t add_label(labels *to, sipcheck_text text, size_t room) {
    const size_t size = text.size < room ? text.size : room;
    if (size > 0) {
        memcpy(to->bytes + to->size, text.data, size);
    }
    to->size += size;
    return size;
}

/* Most URIs have no ':' but their scheme's, nor anything to cut, and need not be read again. */
static size_t add_uri(labels *to, sipcheck_text uri) {
    if (uri.size == 0) {
        return 0;
    }
    sipcheck_text rest = uri;
    const bool is_plain =
        take_prefix(&rest, LITERAL("sip:")) && memchr(rest.data, ':', rest.size) == NULL &&
        memchr(rest.data, ';', rest.size) == NULL && memchr(rest.data, '?', rest.size) == NULL;
    sipcheck_uri read;
    if (is_plain || has_prefix(uri, LITERAL("urn:service:"))) {
        return add_label(to, uri, MAX_LABEL_SIZE);
    }
    size_t size = 0;
    if (sipcheck_uri_parse(uri, &read) == SIPCHECK_OK && read.password.data != NULL) {
        size = add_label(to, text_between(uri.data, read.password.data - 1), MAX_LABEL_SIZE - 1);
        size += add_label(to, LITERAL("@"), 1);
    }
    return size + add_label(to, sipcheck_track_shown_uri(uri), MAX_LABEL_SIZE - size);
}

static void set_labels(const step *s) {
    sipcheck_call *shown = &s->call->shown;
    sipcheck_text *const texts[] = {&shown->call_id, &shown->method, &shown->from, &shown->to};
    labels joined;
    joined.size = 0;
    size_t sizes[COUNT_OF(texts)];
    sizes[0] = add_label(&joined, s->seen->call_id, MAX_LABEL_SIZE);
    sizes[1] = add_label(&joined, s->seen->method_name, MAX_LABEL_SIZE);
    sizes[2] = add_uri(&joined, s->seen->from);
    sizes[3] = add_uri(&joined, s->seen->to);
    const bool is_kept =
        sipcheck_track_keep(s, &s->call->labels, (sipcheck_text){joined.bytes, joined.size});
    for (size_t i = 0, at = 0; i < COUNT_OF(texts); at += sizes[i++]) {
        *texts[i] = is_kept && sizes[i] > 0 ? (sipcheck_text){s->call->labels.data + at, sizes[i]}
                                            : (sipcheck_text){0};
    }
    s->call->caller_tag = s->seen->id.from_tag;
    s->call->has_request = s->seen->message->is_request;
}

void sipcheck_track_begin_summary(const step *s) {
    sipcheck_call *shown = &s->call->shown;
    if (shown->messages++ == 0) {
        shown->first = s->where->mark;
        shown->ringing_delay = shown->answer_delay = shown->duration = SIPCHECK_NO_TIME;
        set_labels(s);
    } else if (!s->call->has_request && s->seen->message->is_request) {
        set_labels(s);
    }
}

static int64_t delay_until_now(const step *s, int64_t since) {
    const int64_t delay = time_between(since, s->where->mark.time);
    return delay <= MAX_DURATION ? delay : SIPCHECK_NO_TIME;
}

static void set_cause(const step *s, sipcheck_party by) {
    static const sipcheck_header_id causes[] = {SIPCHECK_HEADER_REASON, SIPCHECK_HEADER_WARNING};
    const sipcheck_message *message = s->seen->message;
    labels joined;
    joined.size = 0;
    for (size_t i = 0; i < COUNT_OF(causes); i++) {
        for (size_t index = find_first(message, causes[i]);
             index < message->header_count && joined.size + 2 < MAX_LABEL_SIZE;
             index = sipcheck_header_find(message, causes[i], index + 1)) {
            add_label(&joined, LITERAL(", "), joined.size > 0 ? 2 : 0);
            add_label(&joined, slot_value(message, index), MAX_LABEL_SIZE - joined.size);
        }
    }
    sipcheck_track_keep(s, &s->call->cause, (sipcheck_text){joined.bytes, joined.size});
    s->call->shown.cause = text_of(s->call->cause);
    s->call->shown.ended_by = by;
}

static void set_status(const step *s, sipcheck_outcome outcome, uint16_t status,
                       sipcheck_text reason) {
    sipcheck_call *shown = &s->call->shown;
    reason.size = reason.size < MAX_LABEL_SIZE ? reason.size : MAX_LABEL_SIZE;
    sipcheck_track_keep(s, &s->call->reason, reason);
    shown->outcome = outcome;
    shown->status = status;
    shown->reason = text_of(s->call->reason);
    if (outcome != SIPCHECK_OUTCOME_CANCELLED) {
        forget(s, &s->call->cause);
        shown->cause = (sipcheck_text){0};
        shown->ended_by = SIPCHECK_PARTY_UNKNOWN;
    }
}

static bool can_open(const facts *request) {
    switch (request->method) {
    case SIPCHECK_METHOD_REGISTER:
    case SIPCHECK_METHOD_PUBLISH:
        return true;
    case SIPCHECK_METHOD_BYE:
    case SIPCHECK_METHOD_CANCEL:
    case SIPCHECK_METHOD_PRACK:
    case SIPCHECK_METHOD_UPDATE:
        return false;
    default:
        return request->id.to_tag == 0;
    }
}

/* A later try, or the same one nearer to its sender, or its sender's turn to another server. */
static bool replaces(const step *s, const attempt *last) {
    const identity *id = &s->seen->id;
    if (!last->is_seen || id->method != last->id.method) {
        return !last->is_seen;
    }
    if (s->seen->method == SIPCHECK_METHOD_INVITE && is_success(last->status)) {
        return false;
    }
    const bool is_same_sender =
        id->sent_by == last->id.sent_by && id->via_count == last->id.via_count;
    if (id->cseq == last->id.cseq) {
        const bool is_parallel_fork =
            id->via_count > 1 && last->status == 0 && id->lower_vias == last->id.lower_vias;
        const bool is_late_copy = id->has_cookie && same_branch(id, &last->id) && last->status != 0;
        return id->via_count < last->id.via_count ||
               (is_same_sender && !is_parallel_fork && !is_late_copy);
    }
    /* An element that keeps the Call-ID, but numbers its own requests, is no later try. */
    return is_same_sender || (last->status != 0 && id->cseq > last->id.cseq);
}

/* The delays of RFC 6076 section 4.3 run on through challenges, redirections and failovers. A new
 * try after a refusal, or after a pause, starts them anew. */
static bool goes_on_with(const step *s, const attempt *last) {
    const unsigned status = last->status;
    if (status == 0) {
        return time_between(last->mark.time, s->where->mark.time) <= 2 * TRANSACTION_TIMEOUT;
    }
    const bool is_forked = s->seen->id.cseq == last->id.cseq;
    return (asks_for_retry(status) || status / 100 == 3 || is_server_failure(status) ||
            is_forked) &&
           time_between(last->final_time, s->where->mark.time) <= TRANSACTION_TIMEOUT;
}

static void begin_attempt(const step *s) {
    attempt *last = &s->call->opener;
    sipcheck_call *shown = &s->call->shown;
    for (transaction *t = s->call->transactions; t != NULL; t = t->next) {
        t->is_opener = t == s->transaction;
    }
    const bool is_retry = last->is_seen && goes_on_with(s, last);
    /* A refresh whose response is missed leaves the outcome as it was. */
    if (!is_success(last->status)) {
        set_status(s, SIPCHECK_OUTCOME_UNKNOWN, 0, (sipcheck_text){0});
    }
    shown->ringing_delay = SIPCHECK_NO_TIME;
    *last = (attempt){.id = s->seen->id,
                      .mark = s->where->mark,
                      .first_time = is_retry ? last->first_time : s->where->mark.time,
                      .destination =
                          s->seen->message->is_request ? s->where->destination : s->where->source,
                      .final_time = SIPCHECK_NO_TIME,
                      .is_seen = true};
    s->call->caller_tag = s->seen->id.from_tag;
}

void sipcheck_track_summarise_request(const step *s) {
    call *owner = s->call;
    sipcheck_call *shown = &owner->shown;
    const identity *id = &s->seen->id;
    const uint64_t answer_tag = owner->opener.answer_tag;
    if (can_open(s->seen)) {
        if (replaces(s, &owner->opener)) {
            begin_attempt(s);
        }
    } else if (s->seen->method == SIPCHECK_METHOD_CANCEL) {
        if (owner->opener.is_seen && shown->status == 0 && same_branch(id, &owner->opener.id)) {
            shown->outcome = SIPCHECK_OUTCOME_CANCELLED;
            set_cause(s, SIPCHECK_PARTY_CALLER);
        }
    } else if (s->seen->method == SIPCHECK_METHOD_BYE &&
               shown->ended_by == SIPCHECK_PARTY_UNKNOWN && owner->opener.is_seen &&
               (answer_tag == 0 || answer_tag == id->to_tag || answer_tag == id->from_tag)) {
        set_cause(s, id->from_tag == owner->caller_tag ? SIPCHECK_PARTY_CALLER
                                                       : SIPCHECK_PARTY_CALLEE);
        if (is_success(owner->opener.status)) {
            shown->duration = delay_until_now(s, owner->opener.final_time);
        }
    }
}

static void take_response(const step *s) {
    attempt *opener = &s->call->opener;
    sipcheck_call *shown = &s->call->shown;
    const sipcheck_message *response = s->seen->message;
    const uint16_t status = response->status;
    if (status == 100 || is_success(opener->status) ||
        (opener->status != 0 && !is_success(status))) {
        return;
    }
    if (shown->ringing_delay == SIPCHECK_NO_TIME && !is_challenge(status) && status / 100 != 3 &&
        s->seen->method == SIPCHECK_METHOD_INVITE) {
        shown->ringing_delay = delay_until_now(s, opener->first_time);
    }
    if (status < 200) {
        return;
    }
    opener->status = status;
    opener->final_time = s->where->mark.time;
    if (is_success(status)) {
        set_status(s, SIPCHECK_OUTCOME_SUCCEEDED, status, response->reason);
        shown->answer_delay = delay_until_now(s, opener->first_time);

        opener->answer_tag = s->seen->id.to_tag;
    } else if (status == 487) {
        set_status(s, SIPCHECK_OUTCOME_CANCELLED, status, response->reason);
        if (shown->cause.data == NULL) {
            set_cause(s, shown->ended_by);
        }
    } else {
        set_status(s, SIPCHECK_OUTCOME_REJECTED, status, response->reason);
        set_cause(s, SIPCHECK_PARTY_CALLEE);
        shown->answer_delay = SIPCHECK_NO_TIME;
    }
}

/* Where the input has only a proxy's forks, the caller gets the 2xx of any. */
static bool is_success_of_fork(const step *s) {
    const identity *id = &s->seen->id;
    const identity *opener = &s->call->opener.id;
    return is_success(s->seen->message->status) && same_request(id, opener) &&
           id->via_count == opener->via_count && id->sent_by == opener->sent_by &&
           id->lower_vias == opener->lower_vias;
}

void sipcheck_track_summarise_response(const step *s) {
    if (s->transaction->is_opener || is_success_of_fork(s)) {
        take_response(s);
    }
}

void sipcheck_track_summarise_stray(const step *s) {
    const attempt *last = &s->call->opener;
    const identity *id = &s->seen->id;
    const sipcheck_message *message = s->seen->message;
    const bool shows_retry =
        last->status >= 300 && id->cseq > last->id.cseq && id->sent_by == last->id.sent_by;
    if (message->is_request && shows_retry) {
        set_status(s, SIPCHECK_OUTCOME_UNKNOWN, 0, (sipcheck_text){0});
    } else if (message->status >= 200 && shows_retry && id->method == last->id.method) {
        begin_attempt(s);
        take_response(s);
    }
}

void sipcheck_track_summarise_silence(const step *s) {
    if (s->transaction->is_opener && s->call->opener.status == 0) {
        set_status(s, SIPCHECK_OUTCOME_UNANSWERED, 0, (sipcheck_text){0});
        s->call->shown.answer_delay = SIPCHECK_NO_TIME;
    }
}
