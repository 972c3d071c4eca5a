#define SIPCHECK_WARN_UNUSED_RESULT
#include "bindings.h"

#include <sipcheck/build.h>

static bool read_contact(const binding *from, time_t now, sipcheck_value *contact) {
    sipcheck_text text = {from->contact, from->size};
    return from->expiry > now &&
           sipcheck_next_value_as(&text, SIPCHECK_HEADER_CONTACT, contact) == SIPCHECK_OK;
}

/* Replaces the bindings that `contact` names by `fresh`. Returns the status. */
static unsigned update_one(bindings *all, const sipcheck_value *contact, const binding *fresh,
                           time_t now) {
    binding *place = NULL;
    for (binding *each = all->items; each < all->items + MAX_BINDINGS; each++) {
        sipcheck_value old;
        if (read_contact(each, now, &old)) {
            if (!contact->address.is_star &&
                !sipcheck_uri_equal(&old.address.uri, &contact->address.uri)) {
                continue;
            }
            /* The same number is a retransmission, as no transaction layer takes those out. */
            if (each->call == fresh->call && each->cseq > fresh->cseq) {
                return 500;
            }
        }
        each->expiry = 0;
        place = place != NULL ? place : each;
    }
    if (fresh->expiry <= now) {
        return 200;
    }
    if (place == NULL) {
        return 403;
    }
    *place = *fresh;
    const sipcheck_result result = sipcheck_build_value(
        SIPCHECK_HEADER_CONTACT, contact, place->contact, sizeof place->contact, &place->size);
    return result == SIPCHECK_OK ? 200 : result == SIPCHECK_NO_SPACE ? 513 : 400;
}

unsigned bindings_update(bindings *all, const sipcheck_message *request, uint64_t call,
                         time_t now) {
    sipcheck_value value;
    const uint64_t usual =
        sipcheck_first_value(request, SIPCHECK_HEADER_EXPIRES, &value) == SIPCHECK_OK
            ? value.number.value
            : MAX_SECONDS;
    sipcheck_first_value(request, SIPCHECK_HEADER_CSEQ, &value);
    binding fresh = {.call = call, .cseq = value.cseq.number.value};
    bindings changed = *all;
    unsigned status = 200;
    sipcheck_cursor contacts = sipcheck_values(request, SIPCHECK_HEADER_CONTACT);
    while (status == 200 && sipcheck_next_value(&contacts, &value) == SIPCHECK_OK) {
        uint64_t seconds = usual;
        sipcheck_param_number(&value, "expires", &seconds);
        fresh.expiry = now + (time_t)(seconds < MAX_SECONDS ? seconds : MAX_SECONDS);
        status = update_one(&changed, &value, &fresh, now);
    }
    if (status == 200) {
        *all = changed;
    }
    return status;
}

bool bindings_list(const bindings *all, sipcheck_edits *response, size_t index, time_t now) {
    for (const binding *each = all->items; each < all->items + MAX_BINDINGS; each++) {
        sipcheck_value contact;
        if (!read_contact(each, now, &contact)) {
            continue;
        }
        char room[2 * MAX_CONTACT_SIZE];
        sipcheck_text text = {room, 0};
        contact.address.expires.value = (uint32_t)(each->expiry - now);
        if (sipcheck_build_value(SIPCHECK_HEADER_CONTACT, &contact, room, sizeof room,
                                 &text.size) != SIPCHECK_OK ||
            sipcheck_edit_insert_header(response, index, "Contact", text) != SIPCHECK_OK) {
            return false;
        }
    }
    return true;
}
