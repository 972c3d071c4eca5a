/* libsipcheck at its three depths, through the public API. */
#include "parsers.h"

#include <sipcheck/sipcheck.h>

typedef struct indexed {
    sipcheck_message message;
    sipcheck_slot slots[SIPCHECK_DEFAULT_MAX_HEADERS];
} indexed;

static bool make_index(indexed *out, sipcheck_text text) {
    return sipcheck_parse(&out->message, out->slots, COUNT_OF(out->slots), text.data, text.size,
                          NULL) == SIPCHECK_OK;
}

static bool index_only(sipcheck_text text, facts *found) {
    (void)found;
    indexed input;
    return make_index(&input, text);
}

static bool route(sipcheck_text text, facts *found) {
    indexed input;
    const sipcheck_message *message = &input.message;
    sipcheck_uri uri;
    sipcheck_value via, from, to, call_id, cseq;
    if (!make_index(&input, text) ||
        (message->is_request && sipcheck_request_uri(message, &uri) != SIPCHECK_OK) ||
        sipcheck_first_value(message, SIPCHECK_HEADER_VIA, &via) != SIPCHECK_OK ||
        sipcheck_first_value(message, SIPCHECK_HEADER_FROM, &from) != SIPCHECK_OK ||
        sipcheck_first_value(message, SIPCHECK_HEADER_TO, &to) != SIPCHECK_OK ||
        sipcheck_first_value(message, SIPCHECK_HEADER_CALL_ID, &call_id) != SIPCHECK_OK ||
        sipcheck_first_value(message, SIPCHECK_HEADER_CSEQ, &cseq) != SIPCHECK_OK) {
        return false;
    }
    if (found) {
        facts_append(found, FACT_CALL_ID, call_id.call_id.text);
        facts_append_number(found, FACT_CSEQ_NUMBER, cseq.cseq.number.value);
        facts_append(found, FACT_CSEQ_METHOD, cseq.cseq.method);
        facts_append(found, FACT_BRANCH, via.via.branch);
        facts_append(found, FACT_FROM_TAG, from.address.tag);
    }
    return true;
}

/* A message with errors is not refused: finding them is the work that is measured. */
static bool validate(sipcheck_text text, facts *found) {
    (void)found;
    indexed input;
    const bool is_framed = make_index(&input, text);
    sipcheck_validate(&input.message, NULL, NULL);
    return is_framed;
}

const parser index_parser = {"index", NULL, index_only, false};
const parser route_parser = {"route", NULL, route, true};
const parser validate_parser = {"validate", NULL, validate, false};
