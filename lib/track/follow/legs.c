/* Finds the leg of a message: the dialog by its tags, and the link by who sent it. */
#include "track/follow/follow.h"

static bool has_tags(const leg *of, unsigned side, const identity *id) {
    return of->parties[side].tag == id->from_tag && of->parties[1 - side].tag == id->to_tag;
}

static bool is_of_dialog(const leg *of, const identity *id) {
    return has_tags(of, 0, id) || has_tags(of, 1, id);
}

static bool names_peer(const step *s, const leg *of, unsigned side) {
    return sipcheck_text_equal(s->seen->message->request_uri,
                               text_of(of->parties[1 - side].target));
}

/* Whether its top Via names the host of that Contact, if one is known. This is asked for every leg,
 * so a long one is not read. */
static bool may_come_from(const step *s, kept_text contact) {
    sipcheck_uri uri;
    return contact.data == NULL || contact.size > MAX_LABEL_SIZE ||
           sipcheck_uri_parse(text_of(contact), &uri) != SIPCHECK_OK ||
           hash_of_host(uri.host, uri.port.value) == s->seen->id.sent_by;
}

/* Without addresses, the request could be on any link of its dialog, even one that was missed. */
static bool may_be_on_link(const step *s, const leg *of, unsigned side) {
    if (!names_peer(s, of, side) && !may_come_from(s, of->parties[side].target)) {
        return false;
    }
    if (s->seen->id.via_count == 1) {
        return s->call->most_vias <= of->parties[0].via_count;
    }
    const leg *other = s->call->legs;
    while (other != NULL && (other == of || !is_of_dialog(other, &s->seen->id))) {
        other = other->next;
    }
    return other == NULL && of->parties[0].via_count == 1;
}

/* A party that has sent no request yet is known only by the address that was called. */
static bool is_first_request_of(const step *s, const leg *of, unsigned side) {
    const sipcheck_endpoint *source = &s->where->source;
    const sipcheck_endpoint *called = &of->parties[side].address;
    if (is_known(source) && is_known(called)) {
        /* It may send from another port than the one that it listens on and names in Via. */
        const uint16_t port = s->seen->via_port;
        const bool listens_there =
            port != 0 ? port == called->port : called->port == 5060 || called->port == 5061;
        return same_address(source, called) && (source->port == called->port || listens_there);
    }
    /* A node's log names only its peers, so the end that has no address is the node itself. */
    const bool has_peers = is_known(called) || is_known(&of->parties[1 - side].address);
    if (has_peers && is_known(source) != is_known(&s->where->destination)) {
        return !is_known(source) && !is_known(called);
    }
    return may_be_on_link(s, of, side);
}

static bool is_sent_by(const step *s, const leg *of, unsigned side) {
    const party *sender = &of->parties[side];
    const sipcheck_endpoint *source = &s->where->source;
    if (sender->via_count == 0) {
        return is_first_request_of(s, of, side);
    }
    return sender->via_count == s->seen->id.via_count &&
           ((is_known(source) && same_end(source, &sender->address)) ||
            (sender->sent_by == s->seen->id.sent_by &&
             !addresses_differ(source, &sender->address)));
}

/* An element that keeps the Call-ID and the tags has one dialog on two links. 0 if it is not this.
 */
static unsigned rank_of(const step *s, const leg *of, unsigned side) {
    if (!has_tags(of, side, &s->seen->id) || !is_sent_by(s, of, side)) {
        return 0;
    }
    const party *peer = &of->parties[1 - side];
    const bool reaches_peer = !ends_differ(&s->where->destination, &peer->address);
    const bool is_known_sender = of->parties[side].via_count != 0;

    return 1U + (reaches_peer ? 4U : 0U) + (is_known_sender ? 2U : 0U) +
           (names_peer(s, of, side) ? 1U : 0U);
}

bool sipcheck_track_find_leg(step *s) {
    unsigned best = 0;
    bool is_tied = false;
    s->leg = NULL;
    for (leg *each = s->call->legs; each != NULL; each = each->next) {
        for (unsigned side = 0; side < 2; side++) {
            const unsigned rank = rank_of(s, each, side);
            is_tied |= rank == best;
            if (rank > best) {
                best = rank;
                is_tied = false;
                s->leg = each;
                s->side = side;
            }
        }
    }
    /* What is known of this link may not hold for the one that the request is really on. */
    if (s->leg != NULL && is_tied && client_of(s)->via_count == 0) {
        sipcheck_track_forget_texts(s, s->leg);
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

/* With the tags swapped, it comes from the address of the other party. */
static bool goes_backwards(const step *s, const leg *of) {
    const unsigned side = has_tags(of, 1, &s->seen->id);
    return is_known(&s->where->source) && s->call->most_vias == 1 &&
           same_end(&s->where->source, &of->parties[1 - side].address) &&
           same_end(&s->where->destination, &of->parties[side].address);
}

bool sipcheck_track_join_leg(step *s) {
    const identity *id = &s->seen->id;
    const leg *same = s->call->legs;
    while (same != NULL && !is_of_dialog(same, id)) {
        same = same->next;
    }
    const bool is_known_dialog = same != NULL;
    const bool is_ended = is_known_dialog && same->is_ended;

    if (!is_known_dialog || goes_backwards(s, same)) {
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
        if (s->leg->first_key == key_of(&t->id) && has_tags(s->leg, 0, &s->seen->id)) {
            return true;
        }
    }
    if (!add_leg(s, t)) {
        return false;
    }
    leg *opened = s->leg;
    opened->opened_by = t->method;
    opened->first_key = key_of(&t->id);
    opened->first_uri = t->uri;
    opened->parties[1].target_mark = s->where->mark;
    note_request(&opened->parties[0], &t->id, t->sent.first);
    if (t->method == SIPCHECK_METHOD_INVITE) {
        opened->parties[0].invite = sipcheck_track_invitation(t);
    } else {
        sipcheck_track_subscribed(s, request);
    }
    /* Its PRACK or NOTIFY came first, so a request of the caller is not in this leg. */
    for (const leg *each = opened->next; each != NULL; each = each->next) {
        if (each->opened_by == SIPCHECK_METHOD_OTHER && is_of_dialog(each, &s->seen->id)) {
            opened->parties[0].invite.has_holes = true;
            opened->is_ended |= each->is_ended;
        }
    }
    return true;
}

void sipcheck_track_end_dialog(const step *s) {
    for (leg *each = s->call->legs; each != NULL; each = each->next) {
        each->is_ended |= is_of_dialog(each, &s->seen->id);
    }
}
