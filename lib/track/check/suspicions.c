/* A fault that a missed reliable response would explain. Such a response takes a PRACK, and so a
 * CSeq: the client's next request tells whether there was one. */
#include "track/check/checks.h"

void sipcheck_track_suspect(const step *s, exchange_rule rule, sipcheck_mark related,
                            const char *sentence) {
    suspicion *suspected = &client_of(s)->suspected;
    if (suspected->sentence == NULL) {
        *suspected =
            (suspicion){s->where->mark, related, rule, sentence, s->seen->message->is_request};
    }
}

static void report(const step *s, exchange_rule rule, const char *doubt) {
    party *client = client_of(s);
    const party *server = server_of(s);
    const suspicion suspected = client->suspected;
    client->suspected.sentence = NULL;
    if (suspected.sentence == NULL || client->invite.has_holes) {
        return;
    }
    const blame what = {rule, &suspected.related, .on = &suspected.mark,
                        .source = suspected.is_own ? &client->address : &server->address,
                        .destination = suspected.is_own ? &server->address : &client->address};
    REPORT_BLAME(s, what, "%s%s", suspected.sentence, doubt);
}

void sipcheck_track_settle_suspicion(const step *s) {
    report(s, client_of(s)->suspected.rule, "");
}

void sipcheck_track_report_suspicions(const step *s, leg *of) {
    if (s->call->has_gaps || s->call->has_stray_prack) {
        return;
    }
    for (unsigned side = 0; side < 2; side++) {
        const step of_side = {.tracker = s->tracker, .call = s->call, .leg = of, .side = side};
        const party *client = &of->parties[side];
        /* A PRACK may pass a proxy by, and so show only on the first hop. */
        if (client->suspected.sentence != NULL &&
            (client->via_count == 1 || s->call->leg_count == 1)) {
            report(&of_side,
                   client->suspected.rule == EXCHANGE_RSEQ ? EXCHANGE_RSEQ_GAP
                                                           : EXCHANGE_SDP_UNSEEN,
                   ", unless the input has missed a reliable response");
        }
    }
}
