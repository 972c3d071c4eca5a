#include "track/state/blame.h"

#include "track/state/places.h"

enum {
    MAX_COMPARED = 128
};

static void hand_over(void *context, const sipcheck_finding *finding) {
    const pending_finding *pending = context;
    const step *s = pending->s;
    const blame *what = &pending->what;
    const bool is_current = what->on == NULL;
    const sipcheck_exchange exchange = {
        .finding = finding,
        .call = &s->call->shown,
        .is_current = is_current,
        .mark = is_current ? s->where->mark : *what->on,
        .source = is_current ? s->where->source : *what->source,
        .destination = is_current ? s->where->destination : *what->destination,
        .related = what->related,
        .related_header =
            what->related_header != SIPCHECK_HEADER_OTHER ? what->related_header : what->header,
    };
    s->tracker->options.on_finding(s->tracker->options.context, &exchange);
}

static bool has_reported(const call *of, exchange_rule rule) {
    return has_rule(&of->reported[0], rule) || has_rule(&of->reported[1], rule);
}

static bool is_symptom(const call *of, exchange_rule rule) {
    const exchange_rule *cause = sipcheck_track_advice[rule].causes;
    while (cause != NULL && *cause != EXCHANGE_RULE_COUNT && !has_reported(of, *cause)) {
        cause++;
    }
    return cause != NULL && *cause != EXCHANGE_RULE_COUNT;
}

static bool is_from_callee(const step *s) {
    const identity *id = &s->seen->id;
    const bool is_callees_request = id->to_tag == s->call->caller_tag && id->to_tag != id->from_tag;
    return is_callees_request == s->seen->message->is_request;
}

/* A fault of each party is reported apart. One on an earlier message is reported once for both. */
static bool is_news(const step *s, const blame *what) {
    const bool is_current = what->on == NULL;
    rule_set *reported = &s->call->reported[is_current && is_from_callee(s)];
    if (is_symptom(s->call, what->rule) ||
        (is_current ? has_rule(reported, what->rule) : has_reported(s->call, what->rule))) {
        return false;
    }
    add_rule(reported, what->rule);
    return true;
}

static void place_finding(const sipcheck_message *message, sipcheck_draft *draft) {
    if (draft->at.data == NULL) {
        draft->at = draft->header != SIPCHECK_HEADER_OTHER ? header_text(message, draft->header)
                                                           : message->start_line;
    }
    if (draft->at.data == NULL) {
        draft->at = (sipcheck_text){message->internal.input + message->internal.headers_end, 0};
        return;
    }
    for (size_t i = 0; i < message->header_count; i++) {
        const sipcheck_text value = slot_value(message, i);
        if (draft->at.data >= value.data && draft->at.data <= text_end(value)) {
            draft->header_number = i + 1;
            return;
        }
    }
    /* It is in the start line or the body. */
    draft->header = SIPCHECK_HEADER_OTHER;
}

bool sipcheck_track_blame(const step *s, const blame *what, pending_finding *pending) {
    if (!is_checking(s) || !is_news(s, what)) {
        return false;
    }
    *pending = (pending_finding){
        .s = s,
        .what = *what,
        .reporter = {.handler = hand_over, .context = pending},
        .draft = {.rule = &sipcheck_track_rules.rules[what->rule],
                  .header = what->header,
                  .fix = sipcheck_track_advice[what->rule].fix,
                  .reference = what->reference},
    };
    if (what->on == NULL) {
        pending->reporter.input = s->seen->message->internal.input;
        pending->draft.at = what->at;
        place_finding(s->seen->message, &pending->draft);
    }
    return true;
}

void sipcheck_track_report_uri(const step *s, blame what, const char *sent_in, sipcheck_text sent,
                               const char *expected_in, sipcheck_text expected,
                               sipcheck_text lost) {
    what.at = sent;
    if (lost.data != NULL) {
        REPORT_BLAME(s, what, "%s drops or changes the parameter '%.*s' of %s", sent_in,
                     SIPCHECK_PRINTF_ARGS(lost), expected_in);
    } else {
        const sipcheck_text shown = sipcheck_track_shown_uri(sent);
        const sipcheck_text wanted = sipcheck_track_shown_uri(expected);
        REPORT_BLAME(s, what, "%s is '%.*s', but %s is '%.*s'", sent_in,
                     SIPCHECK_PRINTF_ARGS(shown), expected_in, SIPCHECK_PRINTF_ARGS(wanted));
    }
}

const sipcheck_message *sipcheck_track_recall(kept_text kept, recalled *room) {
    if (kept.data == NULL) {
        return NULL;
    }
    sipcheck_parse(&room->message, room->slots, RECALLED_HEADERS, kept.data, kept.size, NULL);
    return room->message.body.data != NULL ? &room->message : NULL;
}

const sipcheck_message *sipcheck_track_recall_request(transaction *of, recalled *room) {
    if (of->compared == MAX_COMPARED) {
        return NULL;
    }
    of->compared++;
    return sipcheck_track_recall(of->request, room);
}
