/* What a response, a CANCEL, the ACK of a failure and a retransmission copy from their request. */
#include "track/check/checks.h"
#include "track/state/media.h"

/* These may be set anew at each sending, and a receiver's log may add to Via. */
static bool may_vary(sipcheck_header_id id) {
    return id == SIPCHECK_HEADER_TIMESTAMP || id == SIPCHECK_HEADER_DATE ||
           id == SIPCHECK_HEADER_VIA || id == SIPCHECK_HEADER_CONTENT_LENGTH;
}

static bool next_steady_header(const sipcheck_message *message, size_t *index,
                               sipcheck_header *header) {
    while (sipcheck_header_at(message, (*index)++, header) == SIPCHECK_OK) {
        if (!may_vary(header->id)) {
            return true;
        }
    }
    return false;
}

/* A client that falls back to another transport may write that into Contact too. */
static bool has_same_transport(const sipcheck_message *a, const sipcheck_message *b) {
    sipcheck_value via_a;
    sipcheck_value via_b;
    return has_value(a, SIPCHECK_HEADER_VIA, &via_a) && has_value(b, SIPCHECK_HEADER_VIA, &via_b) &&
           sipcheck_text_equal_nocase(via_a.via.transport, via_b.via.transport);
}

void sipcheck_track_check_retransmission(const step *s) {
    transaction *t = s->transaction;
    const sipcheck_message *again = s->seen->message;
    recalled room;
    if (!t->id.has_cookie || sipcheck_text_equal(text_of(t->request), again->text) ||
        sipcheck_track_recall_request(t, &room) == NULL ||
        !has_same_transport(&room.message, again)) {
        return;
    }
    const sipcheck_message *first = &room.message;
    blame what = BLAME(RETRANSMISSION, &t->sent.first);
    const char *part = NULL;
    if (!sipcheck_text_equal(first->request_uri, again->request_uri)) {
        what.at = again->request_uri;
        part = "its Request-URI differs";
    }
    sipcheck_header a;
    sipcheck_header b;
    for (size_t in_first = 0, in_again = 0; part == NULL;) {
        const bool has_a = next_steady_header(first, &in_first, &a);
        const bool has_b = next_steady_header(again, &in_again, &b);
        if (!has_a && !has_b) {
            break;
        }
        if (!has_a || !has_b || a.id != b.id || !sipcheck_text_equal(a.value, b.value)) {
            what.header = has_b ? b.id : a.id;
            what.at = has_b ? b.value : (sipcheck_text){0};
            part = "its headers differ";
        }
    }
    if (part == NULL && t->is_body_exact && s->seen->is_body_exact &&
        !sipcheck_track_same_lines(first->body, again->body)) {
        what.header = SIPCHECK_HEADER_CONTENT_TYPE;
        part = "its body differs";
    }
    if (part != NULL) {
        REPORT_BLAME(s, what, "this %s has the branch and CSeq of an earlier one, but %s",
                     name_of(t->method), part);
    }
}

/* Returns whether it found a fault. The To tag is left to the caller. */
static bool check_parties(const step *s, transaction *t, exchange_rule rule) {
    const facts *seen = s->seen;
    blame what = {rule, &t->sent.first, .header = SIPCHECK_HEADER_FROM};
    if (seen->id.from_tag != t->id.from_tag) {
        what.at = seen->from_tag;
        REPORT_BLAME(s, what, "the From tag is not that of the %s", name_of(t->method));
        return true;
    }
    recalled room;
    facts request;
    if (seen->id.uris == t->id.uris || sipcheck_track_recall_request(t, &room) == NULL ||
        !sipcheck_track_read(&s->tracker->memo, &room.message, &request)) {
        return false;
    }
    const bool is_from = sipcheck_track_leads_elsewhere(request.from, seen->from);
    if (!is_from && !sipcheck_track_leads_elsewhere(request.to, seen->to)) {
        return false;
    }
    what.header = is_from ? SIPCHECK_HEADER_FROM : SIPCHECK_HEADER_TO;
    sipcheck_track_report_uri(s, what, is_from ? "From" : "To", is_from ? seen->from : seen->to,
                              t->method == SIPCHECK_METHOD_INVITE ? "the INVITE's"
                                                                  : "the request's",
                              is_from ? request.from : request.to, (sipcheck_text){0});
    return true;
}

void sipcheck_track_check_echo(const step *s) {
    transaction *t = s->transaction;
    const identity *id = &s->seen->id;
    const sipcheck_mark *asked = &t->sent.first;
    const char *method = name_of(t->method);
    /* A 100 goes no further than one hop, so only its top Via matters. */
    const bool is_forwarded = s->seen->message->status != 100;
    const bool differs_below = is_forwarded && id->lower_vias != t->id.lower_vias;
    if (is_forwarded && id->via_count != t->id.via_count) {
        REPORT(s, (RESPONSE_VIA, asked, .header = SIPCHECK_HEADER_VIA),
               "the response has %u Via value%s, but its %s had %u", id->via_count,
               plural(id->via_count), method, t->id.via_count);
    } else if (id->branch != t->id.branch || id->sent_by != t->id.sent_by || differs_below) {
        REPORT(s, (RESPONSE_VIA, asked, .header = SIPCHECK_HEADER_VIA), "%s is not that of the %s",
               differs_below                ? "the branch or address of a Via, or their order,"
               : id->branch != t->id.branch ? "the top Via's branch"
                                            : "the top Via's address",
               method);
    } else if (id->cseq != t->id.cseq || id->method != t->id.method) {
        REPORT(s, (RESPONSE_CSEQ, asked, .header = SIPCHECK_HEADER_CSEQ),
               "CSeq is '%u %.*s', but the request with this branch had '%u %s'", id->cseq,
               SIPCHECK_PRINTF_ARGS(s->seen->method_name), t->id.cseq, method);
    } else if (!check_parties(s, t, EXCHANGE_RESPONSE_PARTY) && t->id.to_tag != 0 &&
               id->to_tag != t->id.to_tag && (id->to_tag != 0 || is_forwarded)) {
        REPORT(s, (RESPONSE_PARTY, asked, .header = SIPCHECK_HEADER_TO, .at = s->seen->to_tag),
               "the To tag is not that of the %s", method);
    }
}

static bool has_routes_of(const sipcheck_message *message, const sipcheck_message *invite) {
    uri_list wanted;
    uri_list sent;
    if (!sipcheck_track_read_routes(invite, SIPCHECK_HEADER_ROUTE, &wanted) ||
        !sipcheck_track_read_routes(message, SIPCHECK_HEADER_ROUTE, &sent)) {
        return true;
    }
    bool has_all = sent.count >= wanted.count;
    for (size_t i = 0; has_all && i < wanted.count; i++) {
        has_all = !sipcheck_track_leads_elsewhere(wanted.uris[i], sent.uris[i]);
    }
    return has_all;
}

/* Returns whether it found a fault. */
static bool check_against_invite(const step *s, transaction *invite, exchange_rule rule) {
    const sipcheck_message *message = s->seen->message;
    const identity *id = &s->seen->id;
    blame what = {rule, &invite->sent.first, .header = SIPCHECK_HEADER_VIA};
    if (id->branch != invite->id.branch || id->sent_by != invite->id.sent_by) {
        REPORT_BLAME(
            s, what, "the %s's top Via has another %s than the INVITE's, so it matches nothing",
            name_of(message->method), id->branch != invite->id.branch ? "branch" : "address");
        return true;
    }
    if (id->cseq != invite->id.cseq) {
        what.header = SIPCHECK_HEADER_CSEQ;
        REPORT_BLAME(s, what, "the %s has CSeq %u, but its INVITE had %u", name_of(message->method),
                     id->cseq, invite->id.cseq);
        return true;
    }
    recalled room;
    if (check_parties(s, invite, rule)) {
        return true;
    }
    if (sipcheck_track_recall_request(invite, &room) == NULL) {
        return false;
    }
    sipcheck_text lost;
    if (sipcheck_track_uris_differ(room.message.request_uri, message->request_uri, &lost)) {
        what.header = SIPCHECK_HEADER_OTHER;
        sipcheck_track_report_uri(s, what, "the Request-URI", message->request_uri, "the INVITE's",
                                  room.message.request_uri, lost);
        return true;
    }
    if (!has_routes_of(message, &room.message)) {
        what.header = SIPCHECK_HEADER_ROUTE;
        REPORT_BLAME(s, what, "the %s does not have the Route of its INVITE",
                     name_of(message->method));
        return true;
    }
    return false;
}

void sipcheck_track_check_cancel(const step *s, transaction *invite) {
    const sipcheck_mark *asked = &invite->sent.first;
    if (check_against_invite(s, invite, EXCHANGE_CANCEL_MISMATCH)) {
        return;
    }
    if (s->seen->id.to_tag != invite->id.to_tag) {
        REPORT(s, (CANCEL_MISMATCH, asked, .header = SIPCHECK_HEADER_TO, .at = s->seen->to_tag),
               "%s",
               invite->id.to_tag == 0 ? "the CANCEL has a To tag, but its INVITE had none"
                                      : "the CANCEL's To tag is not that of its INVITE");
    } else if (is_known(&invite->source) && same_end(&s->where->source, &invite->source) &&
               ends_differ(&s->where->destination, &invite->destination) &&
               invite->has_provisional && !invite->is_seen_elsewhere) {
        REPORT(s, (CANCEL_MISMATCH, asked), "the CANCEL is sent to %s, but its INVITE went to %s",
               sipcheck_track_end_text(&s->where->destination).bytes,
               sipcheck_track_end_text(&invite->destination).bytes);
    }
}

void sipcheck_track_check_failure_ack(const step *s, transaction *invite) {
    /* A stateless server may answer each copy of the INVITE with another tag. */
    const bool has_one_tag = !invite->has_several_tags && invite->sent.repeats == 0;
    if (!check_against_invite(s, invite, EXCHANGE_ACK_MISMATCH) && has_one_tag &&
        s->seen->id.to_tag != invite->failure_tag) {
        REPORT(s,
               (ACK_MISMATCH, &invite->final.first, .header = SIPCHECK_HEADER_TO,
                .at = s->seen->to_tag),
               "the ACK does not have the To tag of the %u that it acknowledges", invite->failure);
    }
}

/* A proxy forwards a 2xx to an INVITE even after a failure (RFC 3261 section 16.7). */
static unsigned conflicting_status(const transaction *t, unsigned status, uint64_t tag) {
    const bool may_fork = t->method == SIPCHECK_METHOD_INVITE;
    if (t->failure != 0 && t->failure != status &&
        (!may_fork || !is_success(status) || tag == t->failure_tag)) {
        return t->failure;
    }
    return t->success != 0 && t->success != status && (!may_fork || tag == t->success_tag)
               ? t->success
               : 0;
}

static void check_final(const step *s, unsigned status) {
    const transaction *t = s->transaction;
    /* Then each of several servers may have answered. */
    if (t->is_seen_elsewhere || is_multicast(&t->destination)) {
        return;
    }
    const unsigned earlier = conflicting_status(t, status, s->seen->id.to_tag);
    if (earlier != 0) {
        REPORT(s, (FINAL_CONFLICT, &t->final.first), "the %s gets a %u after it got a %u",
               name_of(t->method), status, earlier);
    } else if (t->success != 0 && t->failure == 0 && !is_success(status)) {
        REPORT(s, (LATE_FAILURE, &t->final.first), "the INVITE gets a %u after another callee's %u",
               status, t->success);
    }
}

void sipcheck_track_check_status(const step *s) {
    const transaction *t = s->transaction;
    const unsigned status = s->seen->message->status;
    if (status >= 200 && has_final(t)) {
        check_final(s, status);
    } else if (t->method != SIPCHECK_METHOD_INVITE && status > 100 && status < 200) {
        REPORT(s, (PROVISIONAL_NON_INVITE, &t->sent.first),
               "the %s gets a %u, which only an INVITE may", name_of(t->method), status);
    } else if (t->method != SIPCHECK_METHOD_INVITE && status == 408) {
        REPORT(s, (TIMEOUT_NON_INVITE, &t->sent.first),
               "the %s gets a 408, which only an INVITE should", name_of(t->method));
    }
}

void sipcheck_track_report_unmatched(const step *s, const transaction *waiting) {
    const sipcheck_message *message = s->seen->message;
    blame what = BLAME(UNMATCHED, &waiting->sent.first, .header = SIPCHECK_HEADER_VIA);
    if (message->is_request) {
        what.reference = message->method == SIPCHECK_METHOD_ACK ? "RFC 3261 section 17.1.1.3"
                                                                : "RFC 3261 section 9.1";
        REPORT_BLAME(s, what, "the %s has the CSeq of an INVITE, but not its branch",
                     name_of(message->method));
    } else {
        REPORT_BLAME(s, what,
                     "the %u has the CSeq of the %s that waits for a response, but not its branch",
                     message->status, name_of(waiting->method));
    }
}
