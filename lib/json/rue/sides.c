/* Which side sent a message. It is the device's unless something shows that it is the provider's.
 */
#include "json/rue/rue.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

static const sipcheck_text nothing = {0};

/* Never 0, which marks an empty place. */
static uint64_t hash_fact(fact kind, sipcheck_text a, sipcheck_text b) {
    return XXH64(b.data, b.size, XXH64(a.data, a.size, kind)) | UINT64_C(1) << 63;
}

static uint64_t *row_of(const rue_check *c, fact kind, uint64_t hash) {
    return c->rue->facts[kind >= FACT_DEVICE_REQUEST][hash % FACT_ROWS];
}

static size_t place_in_row(const uint64_t *row, uint64_t hash) {
    size_t place = 0;
    while (place < FACTS_IN_ROW - 1 && row[place] != hash) {
        place++;
    }
    return place;
}

/* Nothing is known of an absent `a`. */
void sipcheck_rue_remember(rue_check *c, fact kind, sipcheck_text a, sipcheck_text b) {
    if (a.data != NULL) {
        const uint64_t hash = hash_fact(kind, a, b);
        uint64_t *row = row_of(c, kind, hash);
        memmove(row + 1, row, place_in_row(row, hash) * sizeof *row);
        row[0] = hash;
    }
}

bool sipcheck_rue_recall(const rue_check *c, fact kind, sipcheck_text a, sipcheck_text b) {
    const uint64_t hash = hash_fact(kind, a, b);
    const uint64_t *row = row_of(c, kind, hash);
    return a.data != NULL && row[place_in_row(row, hash)] == hash;
}

static bool has_second_via(const rue_check *c) {
    sipcheck_cursor cursor = sipcheck_values(c->message, SIPCHECK_HEADER_VIA);
    sipcheck_value value;
    sipcheck_next_value(&cursor, &value);
    return sipcheck_next_value(&cursor, &value) != SIPCHECK_END;
}

static bool is_device_sent_by(const rue_check *c) {
    return sipcheck_rue_recall(c, FACT_DEVICE_SENT_BY, c->via.via.host, c->via.via.port.text);
}

/* Whether the configuration's subscriber is the party in `one`, and not that in `other`. */
static bool is_only(const rue_check *c, const sipcheck_value *one, const sipcheck_value *other) {
    return sipcheck_rue_is_subscriber(c, &one->address.uri) &&
           !sipcheck_rue_is_subscriber(c, &other->address.uri);
}

static bool is_provider_request(const rue_check *c) {
    if (has_second_via(c) || rue_has(c, SIPCHECK_HEADER_RECORD_ROUTE)) {
        return true;
    }
    if (c->method == SIPCHECK_METHOD_REGISTER || is_device_sent_by(c)) {
        return false;
    }
    /* A CANCEL or an ACK from a proxy has one Via, and the branch of its INVITE. */
    return sipcheck_rue_recall(c, FACT_PROVIDER_REQUEST, c->call_id.text, c->via.via.branch) ||
           sipcheck_rue_recall(c, FACT_DEVICE_CONTACT, c->request_uri.host,
                               c->request_uri.port.text) ||
           rue_has(c, SIPCHECK_HEADER_P_ASSERTED_IDENTITY) || is_only(c, &c->to, &c->from);
}

static bool is_provider_response(const rue_check *c) {
    return c->method == SIPCHECK_METHOD_REGISTER || c->message->status == 407 ||
           is_device_sent_by(c) || is_only(c, &c->from, &c->to) ||
           sipcheck_rue_recall(c, FACT_DEVICE_REQUEST, c->call_id.text, c->via.via.branch);
}

static bool is_from_device(const rue_check *c) {
    if (c->hop.sender != SIPCHECK_RUE_SIDE_UNKNOWN) {
        return c->hop.sender == SIPCHECK_RUE_SIDE_DEVICE;
    }
    if (sipcheck_rue_recall(c, FACT_DEVICE_ADDRESS, c->hop.source, nothing)) {
        return true;
    }
    if (sipcheck_rue_recall(c, FACT_DEVICE_ADDRESS, c->hop.destination, nothing) ||
        sipcheck_rue_recall(c, FACT_PROVIDER_ADDRESS, c->hop.source, nothing)) {
        return false;
    }
    return !(c->message->is_request ? is_provider_request(c) : is_provider_response(c));
}

bool sipcheck_rue_is_from_device(rue_check *c) {
    const bool is_device = is_from_device(c);
    if (!c->message->is_request) {
        return is_device;
    }
    sipcheck_rue_remember(c, is_device ? FACT_DEVICE_REQUEST : FACT_PROVIDER_REQUEST,
                          c->call_id.text, c->via.via.branch);
    if (is_device && c->method == SIPCHECK_METHOD_REGISTER) {
        sipcheck_value contact;
        sipcheck_first_value(c->message, SIPCHECK_HEADER_CONTACT, &contact);
        sipcheck_rue_remember(c, FACT_DEVICE_ADDRESS, c->hop.source, nothing);
        sipcheck_rue_remember(c, FACT_PROVIDER_ADDRESS, c->hop.destination, nothing);
        sipcheck_rue_remember(c, FACT_DEVICE_SENT_BY, c->via.via.host, c->via.via.port.text);
        sipcheck_rue_remember(c, FACT_DEVICE_CONTACT, contact.address.uri.host,
                              contact.address.uri.port.text);
    }
    return is_device;
}
