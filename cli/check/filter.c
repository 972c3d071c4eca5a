#include "check/filter.h"

#include "base/view.h"
#include "source/origin_text.h"

static bool parse_network(filter_term *term) {
    sipcheck_text prefix = term->text;
    const sipcheck_text address = view_take_until(&prefix, '/');
    if (!endpoint_parse(address, &term->network)) {
        return false;
    }
    const uint64_t all_bits = term->network.ip_version == 4 ? 32 : 128;
    uint64_t bits = all_bits;
    if (address.size < term->text.size && (!view_take_number(&prefix, &bits) || prefix.size > 0)) {
        return false;
    }
    term->prefix_bits = (unsigned)bits;
    return bits <= all_bits;
}

bool filter_add(message_filter *filter, filter_kind kind, sipcheck_text text) {
    filter_term term = {.kind = kind, .text = text};
    if (text.size == 0 || (kind == FILTER_ADDRESS && !parse_network(&term))) {
        return false;
    }
    filter->terms = reallocate(filter->terms, (filter->count + 1) * sizeof term);
    filter->terms[filter->count++] = term;
    return true;
}

static bool is_in_network(const filter_term *term, const endpoint *point) {
    const endpoint *network = &term->network;
    const unsigned whole = term->prefix_bits / 8;
    const unsigned rest = term->prefix_bits % 8;
    return point->ip_version == network->ip_version &&
           (network->port == 0 || network->port == point->port) &&
           memcmp(point->address, network->address, whole) == 0 &&
           (rest == 0 || (point->address[whole] ^ network->address[whole]) >> (8 - rest) == 0);
}

static bool matches(const filter_term *term, const subject *about) {
    const origin *where = about->origin;
    if (term->kind == FILTER_ADDRESS) {
        return is_in_network(term, &where->src) || is_in_network(term, &where->dst) ||
               (about->message == NULL && where->src.ip_version == 0);
    }
    /* What belongs to no message may concern any call: a gap in the capture, say. */
    if (about->message == NULL) {
        return true;
    }
    if (term->kind == FILTER_CALL_ID) {
        return sipcheck_text_equal(view_first(term->text, MAX_LABEL_SIZE), subject_call_id(about));
    }
    return sipcheck_text_equal_nocase(term->text, subject_method(about));
}

bool filter_passes(const message_filter *filter, const subject *about) {
    unsigned asked = 0;
    unsigned matched = 0;
    for (size_t i = 0; i < filter->count; i++) {
        const unsigned kind = 1U << filter->terms[i].kind;
        asked |= kind;
        if ((matched & kind) == 0 && matches(&filter->terms[i], about)) {
            matched |= kind;
        }
    }
    return asked == matched;
}
