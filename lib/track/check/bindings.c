/* The 2xx to a REGISTER against the contacts that it was asked for: RFC 3261 section 10.3. */
#include "track/check/checks.h"

enum {
    /* Of each message. The others are not compared. */
    MAX_CONTACTS = 16
};

typedef struct binding {
    sipcheck_text uri, user, at;
    int64_t seconds; /* Or -1. */
} binding;

typedef struct bindings {
    binding items[MAX_CONTACTS];
    size_t count;
} bindings;

static bool read_bindings(const sipcheck_message *message, bindings *read) {
    const int64_t otherwise = header_number(message, SIPCHECK_HEADER_EXPIRES);
    sipcheck_cursor cursor = sipcheck_values(message, SIPCHECK_HEADER_CONTACT);
    sipcheck_value value;
    sipcheck_result result;
    read->count = 0;
    while ((result = sipcheck_next_value(&cursor, &value)) == SIPCHECK_OK &&
           read->count < MAX_CONTACTS) {
        const sipcheck_address *address = &value.address;
        read->items[read->count++] =
            (binding){address->uri.text, address->uri.user, value.text,
                      address->expires.text.data != NULL ? address->expires.value : otherwise};
    }
    return result == SIPCHECK_END;
}

int64_t sipcheck_track_shortest_expiry(const sipcheck_message *request) {
    if (request->method != SIPCHECK_METHOD_REGISTER) {
        const int64_t seconds = header_number(request, SIPCHECK_HEADER_EXPIRES);
        return seconds > 0 ? seconds : -1;
    }
    bindings asked;
    int64_t shortest = -1;
    read_bindings(request, &asked);
    for (size_t i = 0; i < asked.count; i++) {
        const int64_t seconds = asked.items[i].seconds;
        shortest = seconds > 0 && (shortest < 0 || seconds < shortest) ? seconds : shortest;
    }
    return shortest;
}

/* A proxy or the registrar may write what it sees of a client behind a NAT in its place. */
static bool may_stand_for(const step *s, const binding *listed, const binding *asked) {
    if (!sipcheck_text_equal(listed->user, asked->user)) {
        return false;
    }
    const sipcheck_endpoint own = sipcheck_track_uri_address(asked->uri);
    const sipcheck_endpoint other = sipcheck_track_uri_address(listed->uri);
    const bool is_reachable = is_known(&own) && !sipcheck_track_is_private(&own) &&
                              !addresses_differ(&own, &s->transaction->source);
    return !is_reachable || same_address(&own, &other) || s->seen->id.via_count > 1;
}

/* "Contact: *" has no URI, and so is the same as each. */
static bool same_contact(const binding *a, const binding *b) {
    sipcheck_text lost;
    return !sipcheck_track_uris_differ(a->uri, b->uri, &lost) &&
           !sipcheck_track_uris_differ(b->uri, a->uri, &lost);
}

static void check_binding(const step *s, const binding *asked, const bindings *listed) {
    blame what = BLAME(BINDING, &s->transaction->sent.first, .header = SIPCHECK_HEADER_CONTACT);
    const binding *same = NULL;
    bool has_likeness = false;
    for (const binding *each = listed->items; each < listed->items + listed->count; each++) {
        if (!same_contact(asked, each)) {
            has_likeness = has_likeness || may_stand_for(s, each, asked);
        } else if (same == NULL || each->seconds < same->seconds) {
            same = each;
        }
    }
    if (same == NULL && !has_likeness && asked->seconds != 0 && asked->uri.data != NULL) {
        const sipcheck_text shown = sipcheck_track_shown_uri(asked->uri);
        REPORT_BLAME(s, what, "the 2xx does not list the contact '%.*s' that was registered",
                     SIPCHECK_PRINTF_ARGS(shown));
    } else if (same != NULL && asked->seconds == 0 && same->seconds > 0) {
        what.at = same->at;
        REPORT_BLAME(s, what, "the 2xx still lists this contact, which the REGISTER removed");
    } else if (same != NULL && asked->seconds >= 0 && same->seconds > asked->seconds) {
        what.at = same->at;
        REPORT_BLAME(s, what,
                     "the 2xx lists this contact for %u seconds, but the REGISTER asked for %u",
                     (unsigned)same->seconds, (unsigned)asked->seconds);
    }
}

void sipcheck_track_check_bindings(const step *s, const sipcheck_message *request) {
    bindings asked;
    bindings listed;
    if (request == NULL || !read_bindings(request, &asked) ||
        !read_bindings(s->seen->message, &listed)) {
        return;
    }
    for (size_t i = 0; i < asked.count; i++) {
        check_binding(s, &asked.items[i], &listed);
    }
}
