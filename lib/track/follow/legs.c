/* Finds the leg of a message: the dialog by its tags, and the link by who sent it. */
#include "track/follow/follow.h"

static bool has_tags(const leg *of, unsigned side, const identity *id) {
    return of->parties[side].tag == id->from_tag && of->parties[1 - side].tag == id->to_tag;
}

/* A party that has sent no request yet is known only by the address that was called. */
static bool is_first_request_of(const step *s, const leg *of, const party *sender) {
    const sipcheck_endpoint *source = &s->where->source;
    if (!is_known(source) || !is_known(&sender->address)) {
        return s->call->most_vias <= of->parties[0].via_count;
    }
    const uint16_t port = s->seen->via_port;
    return same_end(source, &sender->address) ||
           (same_address(source, &sender->address) && s->where->is_reliable &&
            (port != 0 ? port == sender->address.port
                       : sender->address.port == 5060 || sender->address.port == 5061));
}

static bool is_sent_by(const step *s, const leg *of, const party *sender) {
    const sipcheck_endpoint *source = &s->where->source;
    if (sender->via_count == 0) {
        return is_first_request_of(s, of, sender);
    }
    return sender->via_count == s->seen->id.via_count &&
           ((is_known(source) && same_end(source, &sender->address)) ||
            (sender->sent_by == s->seen->id.sent_by &&
             !addresses_differ(source, &sender->address)));
}

bool sipcheck_track_find_leg(step *s) {
    s->leg = NULL;
    for (leg *each = s->call->legs; each != NULL; each = each->next) {
        for (unsigned side = 0; side < 2; side++) {
            if (!has_tags(each, side, &s->seen->id) || !is_sent_by(s, each, &each->parties[side])) {
                continue;
            }
            const bool reaches_peer =
                !ends_differ(&s->where->destination, &each->parties[1 - side].address);
            if (s->leg == NULL || reaches_peer) {
                s->leg = each;
                s->side = side;
            }
            if (reaches_peer) {
                return true;
            }
        }
    }
    return s->leg != NULL;
}

static bool add_leg(step *s, const transaction *t) {
    s->side = 0;
    s->leg = sipcheck_track_add_leg(s);
    if (s->leg == NULL) {
        return false;
    }
    party *parties = s->leg->parties;
    parties[0].tag = t->id.from_tag;
    parties[0].address = t->source;
    parties[1].tag = s->seen->id.to_tag;
    parties[1].address = t->destination;
    s->leg->first_cseq = t->id.cseq;
    return true;
}

bool sipcheck_track_join_leg(step *s) {
    const identity *id = &s->seen->id;
    const leg *same = s->call->legs;
    while (same != NULL && !has_tags(same, 0, id) && !has_tags(same, 1, id)) {
        same = same->next;
    }
    const bool is_known_dialog = same != NULL;
    const bool is_ended = is_known_dialog && same->is_ended;
    const unsigned side = is_known_dialog && has_tags(same, 1, id);
    /* With the tags swapped, it comes from the address of the other party. */
    if (!is_known_dialog || (is_known(&s->where->source) &&
                             same_end(&s->where->source, &same->parties[1 - side].address) &&
                             same_end(&s->where->destination, &same->parties[side].address) &&
                             s->call->most_vias == 1)) {
        sipcheck_track_check_tags(s);
    }
    if (!add_leg(s, s->transaction)) {
        return false;
    }
    s->leg->is_confirmed = s->seen->method != SIPCHECK_METHOD_PRACK;
    s->leg->is_ended = is_ended;
    return true;
}

bool sipcheck_track_open_leg(step *s, const sipcheck_message *request) {
    const transaction *t = s->transaction;
    s->side = 0;
    for (s->leg = s->call->legs; s->leg != NULL; s->leg = s->leg->next) {
        if (s->leg->first_branch == t->id.branch + t->id.sent_by &&
            s->leg->first_cseq == t->id.cseq && has_tags(s->leg, 0, &s->seen->id)) {
            return true;
        }
    }
    if (!add_leg(s, t)) {
        return false;
    }
    leg *opened = s->leg;
    opened->opened_by = t->method;
    opened->first_branch = t->id.branch + t->id.sent_by;
    opened->first_uri = request != NULL ? sipcheck_track_hash(request->request_uri) : 0;
    opened->parties[1].target_mark = s->where->mark;
    note_request(&opened->parties[0], &t->id, t->sent.first);
    if (t->method == SIPCHECK_METHOD_INVITE) {
        invitation *invite = &opened->parties[0].invite;
        const facts asked = {
            .message = request, .is_exact = true, .is_body_exact = t->is_body_exact};
        *invite = (invitation){.request = t->sent.first, .cseq = t->id.cseq, .is_pending = true};
        sipcheck_track_invited(invite, &asked, request != NULL);
    } else {
        sipcheck_track_subscribed(s, request);
    }
    /* Its PRACK or NOTIFY came first, so a request of the caller is not in this leg. */
    for (const leg *each = opened->next; each != NULL; each = each->next) {
        if (each->opened_by == SIPCHECK_METHOD_OTHER &&
            (has_tags(each, 0, &s->seen->id) || has_tags(each, 1, &s->seen->id))) {
            opened->parties[0].invite.has_holes = true;
            opened->is_ended |= each->is_ended;
        }
    }
    return true;
}

void sipcheck_track_end_dialog(const step *s) {
    for (leg *each = s->call->legs; each != NULL; each = each->next) {
        each->is_ended |= has_tags(each, 0, &s->seen->id) || has_tags(each, 1, &s->seen->id);
    }
}
